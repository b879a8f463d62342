//! The queries of every k-d tree.

mod candidates;
mod lists;
mod many;
mod methods;
mod nearest;
mod regions;
mod search;
mod walk;

pub use regions::{InBox, Within};
pub use search::{Neighbor, Search};
