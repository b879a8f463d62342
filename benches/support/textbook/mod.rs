//! The textbook algorithms, written on the public API so that they are counted like ours.
//!
//! Each gets the small memory that we get. A subproblem that fits there is read once and solved
//! uncounted, and its result is written once.

pub mod delaunay;
pub mod kd;
pub mod sort;
pub mod trees;
