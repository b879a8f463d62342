//! The priority trees (section 7).

mod dynamic;
mod fixed;

pub use dynamic::DynamicPriorityTree;
pub use fixed::{PriorityTree, PriorityTreeBuilder};
