//! Constrained Delaunay triangulation: the points are triangulated, and the edges then inserted.

mod builder;
mod cavity;
mod crossings;
mod file;
mod insert;
mod interior;
mod marks;
mod polygon;
mod queries;
mod region;
mod rings;

use core::fmt;

pub use self::builder::ConstrainedDelaunayBuilder;
pub use self::rings::Rings;
use super::{Delaunay, copy};
use crate::{Array, Backend, Context, Error, Point};

/// A triangulation that has the edges you give, and is otherwise as Delaunay as it can be. It is
/// built in parallel, and every decision is exact.
///
/// It covers the convex hull of the points, and [`interior`](Self::interior) picks the triangles
/// inside the rings that the edges close. Points, their [coordinates](Delaunay#coordinates) and
/// their duplicates are as for [`Delaunay`], and so is the set of triangles the same for every seed
/// and order of the input.
///
/// An edge that runs through a vertex is split there into *pieces*, so edges may touch, overlap,
/// repeat, and cross at a vertex. An end that is a duplicate stands for its original, and an edge of
/// no length is ignored. No point is ever added, so edges cannot cross anywhere else.
///
/// ```
/// use writelight::ConstrainedDelaunay;
///
/// // A flat rhombus, which would by itself be cut along its short diagonal.
/// let points = [[0, 0], [4, -1], [8, 0], [4, 1]];
/// let mesh = ConstrainedDelaunay::new(&points, &[[0, 2], [2, 3], [3, 0]])?;
/// assert!(mesh.neighbors(0).eq([1, 2, 3]));
///
/// let mut inside: Vec<usize> = mesh.interior().flatten().collect();
/// inside.sort();
/// assert_eq!(inside, [0, 2, 3]);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct ConstrainedDelaunay<C: Backend = Context> {
    /// Not Delaunay across the edges that are kept, so only some of its queries are right.
    inner: Delaunay<C>,
    /// The [`marks`] of each triangle.
    marks: Array<u8, C>,
    left_out: Array<u32, C>,
}

impl ConstrainedDelaunay {
    /// Triangulates `points` with `edges`, each of which is two indices into them.
    ///
    /// Beyond the cost of [`Delaunay::new`], each piece of an edge reads and writes in proportion to
    /// the triangles that it crosses. Long pieces go in in random order, which keeps those few, but
    /// on one thread if they span most of the mesh.
    ///
    /// # Errors
    /// [`Error::NoSuchPoint`]; those of [`Delaunay::new`]; and [`Error::Crossing`], unless you
    /// [leave such edges out](ConstrainedDelaunayBuilder::leave_out_crossings).
    pub fn new<P: Point<2> + Sync>(points: &[P], edges: &[[usize; 2]]) -> Result<Self, Error> {
        Self::new_in(points, edges, Context::default())
    }

    /// Triangulates closed `rings`: outlines and holes, in any order and either direction.
    ///
    /// The points are numbered through all the rings, one ring after another. Edge `i` runs from
    /// point `i` to the next in its ring, or from the last to the first. A ring may repeat its first
    /// point at its end, and a ring of one point is a loose point.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    ///
    /// ```
    /// use writelight::ConstrainedDelaunay;
    ///
    /// let (outline, hole) = ([[0, 0], [9, 0], [9, 9], [0, 9]], [[3, 3], [6, 3], [6, 6], [3, 6]]);
    /// let mesh = ConstrainedDelaunay::from_rings(&[outline, hole])?;
    /// assert_eq!((mesh.triangles().len(), mesh.interior().count()), (10, 8));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn from_rings<P: Point<2>>(rings: &(impl Rings<P> + ?Sized)) -> Result<Self, Error> {
        Self::from_rings_in(rings, Context::default())
    }

    /// Begins a triangulation with a seed, or one that leaves out edges that cross.
    pub fn builder() -> ConstrainedDelaunayBuilder {
        ConstrainedDelaunayBuilder::default()
    }
}

impl<C: Backend> ConstrainedDelaunay<C> {
    /// Triangulates `points` with `edges` in `context`.
    ///
    /// # Errors
    /// As [`ConstrainedDelaunay::new`].
    pub fn new_in<P: Point<2> + Sync>(
        points: &[P],
        edges: &[[usize; 2]],
        context: C,
    ) -> Result<Self, Error> {
        ConstrainedDelaunayBuilder::default().build_in(points, edges, context)
    }

    /// [`from_rings`](ConstrainedDelaunay::from_rings) in `context`.
    ///
    /// # Errors
    /// As [`ConstrainedDelaunay::new`].
    pub fn from_rings_in<P: Point<2>>(
        rings: &(impl Rings<P> + ?Sized),
        context: C,
    ) -> Result<Self, Error> {
        ConstrainedDelaunayBuilder::default().build_rings_in(rings, context)
    }

    /// A copy, for when running out of memory must not abort, as it does in `clone`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn try_clone(&self) -> Result<Self, Error> {
        let (marks, left_out) = (copy(&self.marks)?, copy(&self.left_out)?);
        Ok(Self { inner: self.inner.try_clone()?, marks, left_out })
    }
}

impl<C: Backend> fmt::Debug for ConstrainedDelaunay<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConstrainedDelaunay")
            .field("len", &self.len())
            .field("triangles", &self.triangles().len())
            .finish_non_exhaustive()
    }
}
