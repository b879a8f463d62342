//! k-d trees (section 6 of the paper).
//!
//! The static tree and the forest keep their points in [`packed`] trees, and the dynamic tree in
//! linked nodes. All are searched by the code in [`query`], through a [`view`] and a [`gauge`], and
//! for many points at once by that in [`sets`].
//!
//! A point may take tens of kilobytes, so no frame that recurses or forks holds one. A waiting
//! thread runs other tasks, and forks pile up as calls do. Functions that need a point by value
//! are kept out of line. `inline(always)` is on those steps of the innermost loops that are too long
//! for the compiler to be sure to inline.

mod build;
mod builder;
mod dynamic;
mod file;
mod forest;
mod gauge;
mod items;
mod loose;
mod matrix;
mod methods;
mod packed;
mod plane;
mod points;
mod query;
mod rule;
mod sets;
mod tree;
mod view;
mod whole;

pub use builder::{KdSplit, KdTreeBuilder};
pub use dynamic::{DynamicKdTree, DynamicKdTreeBuilder, KdBalance};
pub use forest::{KdForest, KdForestBuilder};
pub use matrix::MatrixKdTree;
pub use query::{InBox, Neighbor, NeighborBuffer, Search, Within};
pub use sets::{NeighborTable, WithMetric};
pub use tree::KdTree;

/// No tree is higher, which bounds the stack of every search.
const MAX_HEIGHT: usize = 96;

/// No leaf holds more points, so one word has a bit for each.
const MAX_LEAF: usize = 64;
