//! Parallel, write-efficient sorting and geometry.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod alpha;
mod backend;
mod boxes;
mod delaunay;
mod error;
mod geometry;
mod hull;
pub mod incremental;
mod interval;
mod kd;
mod primitives;
mod priority;
mod range;
mod sort;

pub use alpha::exports::*;
pub use backend::exports::*;
pub use boxes::*;
pub use delaunay::*;
pub use error::Error;
pub use geometry::exports::*;
pub use hull::*;
pub use interval::*;
pub use kd::*;
pub use priority::*;
pub use range::*;
pub use sort::*;
