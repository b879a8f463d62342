//! Planar Delaunay triangulation (section 5 of the paper).

mod builder;
mod line;
mod mesh;
mod order;
mod paper;
mod query;
mod tuned;

use core::fmt;

pub use self::builder::{DelaunayBuilder, DelaunayStrategy};
use self::mesh::Mesh;
use self::order::Order;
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
/// # Coordinates
/// A coordinate is zero or has a magnitude from 2^-200 to 2^200, about 10^±60, which takes in
/// every finite `f32`. An integer must be one that `f64` holds exactly, as all up to 2^53 are.
/// Anything else is refused, never rounded: an error in the input, and `None` in a query.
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
    /// [`Error::NotANumber`], [`Error::Infinite`] or [`Error::OutOfRange`] for the first point
    /// with such a [coordinate](Self#coordinates); [`Error::TooManyItems`] from 2^29 points on;
    /// [`Error::OutOfMemory`].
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

impl<C: Backend> fmt::Debug for Delaunay<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Delaunay")
            .field("len", &self.len())
            .field("triangles", &self.triangles().len())
            .finish_non_exhaustive()
    }
}
