//! The options of a triangulation, and the steps that every strategy shares.

use core::cmp::Ordering;

use super::mesh::Mesh;
use super::order::Order;
use super::{Delaunay, few, line, paper, tuned};
use crate::backend::fork::{self, GRAIN};
use crate::geometry::predicates::{admit, orientation};
use crate::primitives::filter::filter;
use crate::primitives::random::DEFAULT_SEED;
use crate::{Array, Backend, Context, Error, Point, Slice};

/// The most points: the six half-edges of each are numbered in a `u32`.
pub(super) const MAX_POINTS: usize = (1 << 29) - 1;

/// How a triangulation is computed. All strategies give the same triangles, in different orders.
///
/// The paper's two take at most 204,522,252 distinct points.
///
/// ```
/// use writelight::{Delaunay, DelaunayStrategy};
///
/// let builder = Delaunay::builder().strategy(DelaunayStrategy::Traced);
/// assert_eq!(builder.build(&[[0, 0], [2, 0], [2, 2], [0, 2]])?.triangles().len(), 2);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DelaunayStrategy {
    /// Growing random rounds, each inserted in parallel along a space-filling curve. It is by far
    /// the fastest, and writes the least: O(n) in expectation. Its reads and depth have no proof,
    /// since they depend on short walks and on few triangles joining distant points.
    #[default]
    Tuned,
    /// The paper's Algorithm 2 in traced doubling rounds: O(n log n) reads and O(n) writes in
    /// expectation, and polylogarithmic depth with high probability. Ordering the points first has
    /// no such proof, and takes linear depth if nearly all are collinear or the same.
    ///
    /// On random points it writes four times what the default does. Its counted span is 1.5 times
    /// the default's at 10^4 points, 0.8 times at 10^5, and 0.6 times at 10^6.
    Traced,
    /// The paper's Algorithm 2 on all the points at once, which makes O(n log n) writes. It is the
    /// baseline that tracing improves on, by a seventh of the writes at 10^5 random points.
    Untraced,
}

/// The options of a [`Delaunay`] triangulation.
///
/// ```
/// use writelight::Delaunay;
///
/// let mesh = Delaunay::builder().seed(7).build(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
/// assert_eq!(mesh.triangles().len(), 1);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct DelaunayBuilder {
    seed: u64,
    strategy: DelaunayStrategy,
}

impl Default for DelaunayBuilder {
    fn default() -> Self {
        Self { seed: DEFAULT_SEED, strategy: DelaunayStrategy::default() }
    }
}

impl DelaunayBuilder {
    /// Seeds the random order. It changes how the triangles are numbered, but not which they are.
    /// Choose one that cannot be guessed if the input may be built to be slow.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses the algorithm.
    pub fn strategy(self, strategy: DelaunayStrategy) -> Self {
        Self { strategy, ..self }
    }

    /// Triangulates `points` on the default back ends.
    ///
    /// # Errors
    /// As [`Delaunay::new`].
    pub fn build<P: Point<2> + Sync>(self, points: &[P]) -> Result<Delaunay, Error> {
        self.build_in(points, Context::default())
    }

    /// Triangulates `points` in `context`.
    ///
    /// # Errors
    /// As [`Delaunay::new`].
    pub fn build_in<P: Point<2> + Sync, C: Backend>(
        self,
        points: &[P],
        context: C,
    ) -> Result<Delaunay<C>, Error> {
        let traced = match self.strategy {
            DelaunayStrategy::Tuned => return self.build_tuned(points, context),
            strategy => strategy == DelaunayStrategy::Traced,
        };
        self.assemble(Slice::new(points, context), &|order, links, _, context| {
            let vertices = distinct(order, context)?;
            let point = |at: usize| order.point(*vertices.get(at));
            let points = Array::tabulate(vertices.len(), context, point)?;
            let (points, vertices) = (points.as_slice(), vertices.as_slice());
            paper::triangulate(points, vertices, links, self.seed, traced, context)
        })
    }

    /// [`build_in`](Self::build_in) by the default strategy, without compiling the others.
    pub(super) fn build_tuned<P: Point<2> + Sync, C: Backend>(
        self,
        points: &[P],
        context: C,
    ) -> Result<Delaunay<C>, Error> {
        let points = Slice::new(points, context);
        match few::build(points)? {
            Some(mesh) => Ok(mesh),
            None => self.assemble(points, &tuned::triangulate),
        }
    }

    /// Validates and orders `points`, and runs `triangulate` unless they are collinear.
    fn assemble<C: Backend>(
        self,
        points: Slice<'_, impl Point<2> + Sync, C>,
        triangulate: Triangulate<'_, C>,
    ) -> Result<Delaunay<C>, Error> {
        let (len, context) = (points.len(), points.memory());
        Error::check_len(len, MAX_POINTS)?;
        fork::enter(context, len > GRAIN, || {
            fork::try_for_blocks(context, 0..len, GRAIN, &|block| {
                let mut points = points.read(block.clone()).iter().zip(block);
                points.try_for_each(|(point, index)| admit(point, index).map(drop))
            })?;
            if let Some(axis) = line::axis(points) {
                return line::build(points, axis);
            }
            let in_rounds = self.strategy == DelaunayStrategy::Tuned;
            let (order, mut links) = Order::new(points, self.seed, in_rounds, context)?;
            let first = first_triangle(&order).expect("a point changed during the triangulation");
            let mesh = triangulate(&order, &mut links, first, context)?;
            Ok(Delaunay { order, links, mesh, line: Array::new(context) })
        })
    }
}

impl<C: Backend> Delaunay<C> {
    /// Replaces a mesh that has triangles, and has been edited, by the default strategy's.
    pub(super) fn triangulate_again(&mut self) -> Result<(), Error> {
        let context = self.links.memory();
        let first = first_triangle(&self.order).expect("there are triangles");
        self.mesh.fields = Array::new(context);
        self.mesh = tuned::triangulate(&self.order, &mut self.links, first, context)?;
        Ok(())
    }
}

/// A strategy, which is given the vertices, their links and a first triangle.
type Triangulate<'a, C> =
    &'a (dyn Fn(&Order<C>, &mut Array<u32, C>, [u32; 3], C) -> Result<Mesh<C>, Error> + Sync);

/// The earliest three vertices that are not collinear, counter-clockwise.
fn first_triangle<C: Backend>(order: &Order<C>) -> Option<[u32; 3]> {
    let mut vertices = order.by_round();
    let (a, b) = (vertices.next()?, vertices.next()?);
    let (from, to) = (order.point(a), order.point(b));
    vertices.find_map(|c| match orientation(from, to, order.point(c)) {
        Ordering::Greater => Some([a, b, c]),
        Ordering::Less => Some([b, a, c]),
        Ordering::Equal => None,
    })
}

/// The vertices that are not duplicates.
fn distinct<C: Backend>(order: &Order<C>, context: C) -> Result<Array<u32, C>, Error> {
    filter(order.xy.len(), context, |vertex| {
        Some(vertex as u32).filter(|&v| !order.is_duplicate(v))
    })
}
