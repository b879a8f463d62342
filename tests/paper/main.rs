//! The paper's own algorithms, and the cell that they write through.
#![cfg(not(loom))]

mod cell;
#[path = "../common/mod.rs"]
mod common;
mod sort;
