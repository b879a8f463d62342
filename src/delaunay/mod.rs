//! Planar Delaunay triangulation (section 5 of the paper).

mod builder;
mod constrained;
mod dynamic;
mod few;
mod file;
mod line;
mod mesh;
mod order;
mod paper;
mod query;
mod tuned;

use core::fmt;

pub use self::builder::{DelaunayBuilder, DelaunayStrategy};
pub use self::constrained::{ConstrainedDelaunay, ConstrainedDelaunayBuilder, Rings};
pub use self::dynamic::DynamicDelaunay;
use self::mesh::Mesh;
use self::order::Order;
pub use self::query::Voronoi;
use crate::{Array, Backend, Context, Error, Point};

/// The Delaunay triangulation of points in the plane, built in parallel with linear writes.
///
/// Points are named by their index in the input. Of points that coincide, the one with the lowest
/// index is the vertex and the others are its [`duplicates`](Self::duplicates). Collinear points
/// have no triangles, but still a hull, edges, neighbours and Voronoi cells.
///
/// Every decision is exact. Where four points are cocircular their coordinates alone choose the
/// diagonal, so the set of triangles is the same for every strategy, seed and order of the input.
/// Their numbering follows the input, strategy, seed and size of small memory, never the threads.
///
/// `clone` aborts if memory runs out, like a `Vec`'s; [`try_clone`](Self::try_clone) does not.
///
/// # Coordinates
/// Every finite `f32` and `f64` is taken as it is, from the subnormals to `MAX`. Beyond about
/// 10^±60, tests that floats cannot settle go to a slower arithmetic, which allocates nothing. A
/// build in which every test does so takes about 100 times as long.
///
/// An integer in the input must be one that `f64` holds exactly, as all up to 2^53 are. Any other
/// is refused, never rounded: subtract a common origin first. A query may be any integer. One that
/// holds NaN or an infinity matches nothing.
///
/// ```
/// use writelight::Delaunay;
///
/// let points = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [2.0, 1.0]];
/// let mesh = Delaunay::new(&points)?;
/// assert_eq!(mesh.triangles().len(), 4);
/// assert!(mesh.triangles().all(|corners| corners.contains(&4)));
/// assert!(mesh.hull().eq([0, 1, 2, 3]));
/// assert_eq!(mesh.nearest_vertex(&[3.5, 3.0]), Some(2));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct Delaunay<C: Backend = Context> {
    order: Order<C>,
    /// For a duplicate, its original. For another vertex, a half-edge out of it if there are
    /// triangles, and the one along the hull if it is on the hull.
    links: Array<u32, C>,
    mesh: Mesh<C>,
    /// If there are no triangles, the distinct vertices in lexicographic order.
    line: Array<u32, C>,
}

impl Delaunay {
    /// Triangulates `points` by the default [strategy](DelaunayStrategy::Tuned): O(n) writes, and
    /// O(n log n) reads on all the inputs that it has been measured on.
    ///
    /// # Errors
    /// [`Error::NotANumber`], [`Error::Infinite`] or, if it is an integer that `f64` does not hold,
    /// [`Error::OutOfRange`] for the first point with such a [coordinate](Self#coordinates);
    /// [`Error::TooManyItems`] from 2^29 points on; [`Error::OutOfMemory`].
    pub fn new<P: Point<2> + Sync>(points: &[P]) -> Result<Self, Error> {
        Self::new_in(points, Context::default())
    }

    /// Begins a triangulation with a seed or a strategy of your choice.
    pub fn builder() -> DelaunayBuilder {
        DelaunayBuilder::default()
    }
}

impl<C: Backend> Delaunay<C> {
    /// Triangulates `points` in `context`.
    ///
    /// # Errors
    /// As [`Delaunay::new`].
    pub fn new_in<P: Point<2> + Sync>(points: &[P], context: C) -> Result<Self, Error> {
        DelaunayBuilder::default().build_tuned(points, context)
    }

    /// A copy, for when running out of memory must not abort, as it does in `clone`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    ///
    /// ```
    /// let mesh = writelight::Delaunay::new(&[[0, 0], [4, 0], [0, 4]])?;
    /// assert!(mesh.try_clone()?.triangles().eq(mesh.triangles()));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self {
            order: self.order.try_clone()?,
            links: copy(&self.links)?,
            mesh: Mesh { fields: copy(&self.mesh.fields)? },
            line: copy(&self.line)?,
        })
    }

    /// The number of input points, duplicates included.
    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// Whether there were no points.
    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    /// The coordinates of point `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<[f64; 2]> {
        self.order.vertex(index).map(|vertex| self.order.point(vertex))
    }
}

fn copy<T: Clone, C: Backend>(array: &Array<T, C>) -> Result<Array<T, C>, Error> {
    let mut copy = Array::with_capacity(array.len(), array.memory())?;
    copy.extend_from_slice(array.read(0..array.len()))?;
    Ok(copy)
}

impl<C: Backend> fmt::Debug for Delaunay<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Delaunay")
            .field("len", &self.len())
            .field("triangles", &self.triangles().len())
            .finish_non_exhaustive()
    }
}
