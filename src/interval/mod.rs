//! The interval trees (section 7).

mod dynamic;
mod fixed;

pub use dynamic::DynamicIntervalTree;
pub use fixed::{IntervalCursor, IntervalTree, IntervalTreeBuilder};
