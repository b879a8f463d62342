//! What the tour and the benchmarks share. Each of them uses a part.
#![allow(dead_code)]

pub mod doubling;
pub mod jobs;
pub mod meter;
pub mod random;
pub mod textbook;
pub mod workloads;
