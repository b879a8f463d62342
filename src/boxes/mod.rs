//! Trees over boxes, split by the surface-area heuristic: a hierarchy that lists each object once,
//! and the paper's k-d tree (section 6.3).

mod axis;
mod builder;
mod cast;
mod cell;
mod file;
mod hierarchy;
mod planes;
mod ray;
mod tree;

pub use builder::{BoxStrategy, BoxTreeBuilder};
pub use cell::BoundingBox;
pub use ray::{Ray, RayHit};
pub use tree::BoxTree;

/// The most splits above a leaf, which bounds every stack.
const MAX_DEPTH: usize = 64;

/// What an inner node costs a ray, where an object in a leaf costs 1.
const STEP: f64 = 1.0;
