//! k-d trees (section 6 of the paper).
//!
//! The static tree and the forest keep their points in [`packed`] trees, and the dynamic tree in
//! linked nodes. All three are searched by the code in [`query`], through a [`view`].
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
mod items;
mod loose;
mod packed;
mod plane;
mod points;
mod query;
mod rule;
mod tree;
mod view;

pub use builder::{KdSplit, KdTreeBuilder};
pub use dynamic::{DynamicKdTree, DynamicKdTreeBuilder, KdBalance};
pub use forest::{KdForest, KdForestBuilder};
pub use query::{InBox, Neighbor, Search, Within};
pub use tree::KdTree;

/// No tree is higher, which bounds the stack of every search.
const MAX_HEIGHT: usize = 96;

/// No leaf holds more points, so one word has a bit for each.
const MAX_LEAF: usize = 64;
