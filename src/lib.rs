//! Parallel sorting and geometry that write little to memory.
//!
//! ```
//! use writelight::{IntervalTree, KdTree};
//!
//! let points = [[0.0, 0.0], [3.0, 4.0], [1.0, 1.0]];
//! assert_eq!(KdTree::new(&points)?.nearest(&[2.5, 3.0]).unwrap().id, 1);
//!
//! let shifts = [9..12, 11..17, 18..22];
//! assert_eq!(IntervalTree::new(&shifts)?.stab(&11).count(), 2);
//! # Ok::<(), writelight::Error>(())
//! ```
//!
//! | Question | Fixed input | Changing input |
//! |---|---|---|
//! | In what order? | [`sort`](sort()), [`sort_unstable`], [`sort_permutation`] | |
//! | Which points are nearest, within a radius, in a box? | [`KdTree`], [`MatrixKdTree`] | [`DynamicKdTree`], [`KdForest`] |
//! | Each point's neighbours, all close pairs? On a globe? In a matrix? | [`WithMetric`], [`GreatCircle`], [`Periodic`], [`MatrixKdTree`] | |
//! | Each point's neighbours? All close pairs? | the same two | |
//! | What does a ray hit first, or at all? Which boxes overlap? | [`BoxTree`] | |
//! | Triangles, Voronoi cells, interpolation, the outline? | [`Delaunay`], [`convex_hull`] | [`DynamicDelaunay`] |
//! | Triangles that keep an outline, holes or breaklines? | [`ConstrainedDelaunay`] | |
//! | Which intervals hold a key, or overlap a range? | [`IntervalTree`] | [`DynamicIntervalTree`] |
//! | Which pairs have x in a range and y above a bound? | [`PriorityTree`] | [`DynamicPriorityTree`] |
//! | Which pairs are in a rectangle? How many, how heavy? | [`RangeTree`] | [`DynamicRangeTree`] |
//!
//! A static structure reads a slice and answers with indices into it. A dynamic one owns its items
//! and answers with [`Handle`]s. Your own types go in through [`Point`], [`Interval`] and
//! [`BoundingBox`]. Bad input is an [`Error`], and options go through each type's `builder`.
//!
//! # Costs
//!
//! The algorithms follow Blelloch, Gu, Shun and Sun, *Parallel Write-Efficient Algorithms and Data
//! Structures for Computational Geometry* (SPAA 2018), here called the paper. Costs are given in its
//! model: *reads* and *writes* of a large memory, beside which each task has a small memory that is
//! free, and *depth* or *span*, the longest chain of those accesses. Work and span both leave out
//! the steps taken in small memory, so neither is a time. n is the number of items and k that of
//! results. A query writes nothing and runs as one task, unless it says otherwise.
//!
//! Every `new` has a `new_in`, and every function an `_in`, that takes a [`Context`]: a [`Memory`]
//! that places and observes data, such as [`Counting`], and a [`Parallel`] scheduler. The
//! frameworks under the structures are public, in [`incremental`] and [`alpha`], and so are the
//! parallel loops, in [`primitives`].
//!
//! # Files
//!
//! A static structure over plain numbers has [`save`](KdTree::save), [`load`](KdTree::load),
//! [`open`](KdTree::open), which maps the file, and [`from_bytes`](KdTree::from_bytes), which
//! borrows it and allocates nothing. On [`Disk`] it is built in files, and so can outgrow RAM.
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `std` | on | `write_to` and `read_from`. Without it the crate needs only `alloc`. |
//! | `rayon` | on | [`Rayon`], as the scheduler of every `new` |
//! | `disk` | on | `save`, `load`, `open` and [`Disk`] |
//! | `serde` | | `Serialize` and `Deserialize` for the dynamic structures and [`Handle`] |
//! | `glam`, `nalgebra`, `mint`, `geo-types` | | those crates' points as [`Point`]s, which lists the versions accepted |
//!
//! If another crate turns on `allocator-api2/nightly`, [`Memory::Allocator`] becomes the standard
//! library's unstable trait: build with `RUSTFLAGS='-Zcrate-attr=feature(allocator_api)'`.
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
mod parts;
pub mod primitives;
mod priority;
mod range;
mod sort;
mod storage;

pub use alpha::{Alpha, Handle};
pub use backend::exports::*;
pub use boxes::{BoundingBox, BoxStrategy, BoxTree, BoxTreeBuilder, Ray, RayHit};
pub use delaunay::{
    ConstrainedDelaunay, ConstrainedDelaunayBuilder, Delaunay, DelaunayBuilder, DelaunayStrategy,
    DynamicDelaunay, Rings, Voronoi,
};
#[cfg(feature = "std")]
pub use error::FileError;
pub use error::{Contents, Error};
pub use geometry::exports::*;
pub use hull::{convex_hull, convex_hull_in};
pub use interval::{DynamicIntervalTree, IntervalCursor, IntervalTree, IntervalTreeBuilder};
pub use kd::{
    DynamicKdTree, DynamicKdTreeBuilder, InBox, KdBalance, KdForest, KdForestBuilder, KdSplit,
    KdTree, KdTreeBuilder, MatrixKdTree, Neighbor, NeighborBuffer, NeighborTable, Search,
    WithMetric, Within,
};
pub use parts::keys::{Interval, Monoid, TreeKey};
pub use priority::{DynamicPriorityTree, PriorityTree, PriorityTreeBuilder};
pub use range::{DynamicRangeTree, RangeTree, RangeTreeBuilder};
pub use sort::*;
#[cfg(feature = "disk")]
pub use storage::Mapped;
pub use storage::{Borrowed, Storable};

/// The examples in the manual are tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/backends.md")]
#[doc = include_str!("../docs/meshes.md")]
#[doc = include_str!("../docs/neighbours.md")]
struct Manual;
