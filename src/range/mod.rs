//! The range trees (section 7).

mod dynamic;
mod fixed;

pub use dynamic::DynamicRangeTree;
pub use fixed::{RangeTree, RangeTreeBuilder};
