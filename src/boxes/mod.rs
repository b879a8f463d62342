//! A k-d tree over boxes, split by the surface-area heuristic (section 6.3).

mod axis;
mod build;
mod builder;
mod cell;
mod finish;
mod heuristic;
mod node;
mod overlap;
mod ray;
mod sweep;
mod tree;

pub use builder::BoxTreeBuilder;
pub use cell::BoundingBox;
pub use ray::{Ray, RayHit};
pub use tree::BoxTree;

/// The most splits above a leaf, which bounds every stack.
const MAX_DEPTH: usize = 64;
