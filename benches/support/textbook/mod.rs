//! The textbook algorithms, written on the public API so that they are counted like ours.

pub mod kd;
pub mod sort;
pub mod trees;
