//! The tree over boxes.

use core::fmt;
use core::iter::FusedIterator;

use super::builder::BoxTreeBuilder;
use super::cell::BoundingBox;
use super::node::{Link, Nodes, Opened};
use super::overlap::Overlapping;
use super::ray::{Ray, RayHit};
use super::sweep::STEP;
use crate::geometry::bounds::Bounds;
use crate::{Array, Backend, Context, Error, Point, Scalar};

/// A k-d tree over a fixed set of objects with boxes, for casting rays and finding collisions.
///
/// It copies the boxes, and answers with indices into the slice that it was built from. Its planes
/// follow the surface-area heuristic, each chosen from a random batch of the objects in its cell.
///
/// ```
/// use writelight::{BoxTree, Ray};
///
/// let walls = [([4.0, 0.0], [5.0, 9.0]), ([2.0, 0.0], [3.0, 1.0]), ([7.0, 0.0], [8.0, 9.0])];
/// let tree = BoxTree::new(&walls)?;
///
/// let ray = Ray::new(&[0.0, 2.0], &[1.0, 0.0]);
/// let hit = tree.first_hit(&ray, |id| ray.enters(&walls[id])).unwrap();
/// assert_eq!((hit.id, hit.t), (0, 4.0));
/// assert_eq!(tree.overlapping(&[3.0, 0.0], &[6.0, 5.0]).count(), 2);
/// # Ok::<(), writelight::Error>(())
/// ```
///
/// An object that straddles a plane is listed on both sides. On every input, n objects are listed
/// at most 16n times, or 8n by the exact heuristic. Leaves are at most 64 planes deep. Where these
/// bounds bind, as among long boxes that cross in all directions, leaves grow and queries slow down.
///
/// Boxes of up to 4,096 dimensions are built and queried within a default thread's 2 MiB of stack.
#[derive(Clone)]
pub struct BoxTree<S, const D: usize, C: Backend = Context> {
    pub(super) boxes: Array<Bounds<S, D>, C>,
    /// The one box around them all, kept apart so that the tree is small to move.
    pub(super) bounds: Array<Bounds<S, D>, C>,
    pub(super) nodes: Nodes<S, C>,
}

// On one concrete type, so that `BoxTree::builder()` needs no annotation.
impl BoxTree<f64, 1> {
    /// The options: the batch size p, and the seed.
    pub fn builder() -> BoxTreeBuilder {
        BoxTreeBuilder::default()
    }
}

impl<S: Scalar, const D: usize> BoxTree<S, D> {
    /// Builds the tree, in parallel.
    ///
    /// O(D n log n) reads, and O(D n) writes if planes divide the objects about evenly. Each of
    /// O(log n) rounds has the depth of tracing 4,096 objects and sweeping O(p). Piles of equal boxes
    /// cost about what distinct ones do. If the batches prove so unlike the rest that over 16n
    /// references might result, it starts again with the exact heuristic.
    ///
    /// # Errors
    /// [`Error::NotANumber`], [`Error::Infinite`], [`Error::Reversed`] or, beyond ±10^150,
    /// [`Error::OutOfRange`] for the first such box; [`Error::TooManyItems`] above `u32::MAX`
    /// objects; [`Error::InvalidParameter`] unless D is 1 to 65535; [`Error::OutOfMemory`].
    pub fn new<T: BoundingBox<D, Scalar = S> + Sync>(objects: &[T]) -> Result<Self, Error> {
        Self::new_in(objects, Context::default())
    }
}

impl<S: Scalar, const D: usize, C: Backend> BoxTree<S, D, C> {
    /// [`new`](BoxTree::new) on the given back ends.
    ///
    /// # Errors
    /// The same.
    pub fn new_in<T: BoundingBox<D, Scalar = S> + Sync>(
        objects: &[T],
        context: C,
    ) -> Result<Self, Error> {
        BoxTreeBuilder::default().build_in(objects, context)
    }

    /// The number of objects.
    pub fn len(&self) -> usize {
        self.boxes.len()
    }

    /// Whether there are no objects.
    pub fn is_empty(&self) -> bool {
        self.boxes.is_empty()
    }

    /// The first object that `ray` hits; of several with the same parameter, the one with the lowest index.
    ///
    /// `test(id)` gives the ray's parameter where it first hits that object, if it does. It is
    /// asked only about objects whose box the ray meets, and seldom twice. A parameter outside the
    /// ray's range is a miss. One that rounding has put before the box is moved up to the box, so
    /// the answer never depends on where the planes are.
    ///
    /// It reads the cells along the ray up to the hit, and writes nothing.
    ///
    /// ```
    /// use writelight::{BoxTree, Ray};
    ///
    /// // Unit discs, and a ray that runs along the edge of the first one's box.
    /// let centres: [[f64; 2]; 2] = [[3.0, 1.0], [6.0, 0.0]];
    /// let tree = BoxTree::new(&centres.map(|c| (c.map(|x| x - 1.0), c.map(|x| x + 1.0))))?;
    /// let hit = tree.first_hit(&Ray::new(&[0.0, 0.0], &[1.0, 0.0]), |id| {
    ///     let [x, y] = centres[id];
    ///     (y.abs() < 1.0).then(|| x - (1.0 - y * y).sqrt())
    /// });
    /// assert_eq!(hit.map(|hit| (hit.id, hit.t)), Some((1, 5.0)));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn first_hit(
        &self,
        ray: &Ray<D>,
        mut test: impl FnMut(usize) -> Option<f64>,
    ) -> Option<RayHit> {
        ray.cast(self, &mut test)
    }

    /// The objects whose box shares a point with the box from `low` to `high`, each once.
    ///
    /// The query may be infinite; with NaN, or reversed, it matches nothing. It reads the cells
    /// that the query touches, as they are needed, and writes nothing. See [`BoxTree`] for an example.
    pub fn overlapping<'a, Q: Point<D, Scalar = S>>(
        &'a self,
        low: &Q,
        high: &Q,
    ) -> impl FusedIterator<Item = usize> + use<'a, Q, S, D, C> {
        Overlapping::new(self, Bounds::new((low.coordinates(), high.coordinates())))
    }

    /// What the heuristic minimises: the expected number of planes passed and objects tested by a
    /// random line through the box around all the objects, if no hit stops it. In one dimension
    /// it is that of a random point.
    ///
    /// It reads every node. See [`BoxTreeBuilder`] for an example.
    pub fn expected_cost(&self) -> f64 {
        self.cost_below(self.nodes.root(), &mut { *self.bounds.get(0) })
    }

    /// The sum of the leaves' lengths, in which an object counts once for each leaf that lists it.
    ///
    /// It reads one entry for each leaf of the rounds.
    pub fn references(&self) -> usize {
        self.nodes.parts.as_slice().iter().flatten().map(|part| part.ids.len()).sum()
    }

    fn cost_below(&self, link: Link<'_, S, C>, cell: &mut Bounds<S, D>) -> f64 {
        match self.nodes.open(link) {
            Opened::Leaf(ids) => ids.len() as f64,
            Opened::Inner { axis, at, children } => {
                let chances = cell.areas()(axis).map_or([1.0; 2], |areas| areas.chances(at));
                let mut half = |side: usize| {
                    let below = |half: &mut Bounds<S, D>| self.cost_below(children[side], half);
                    chances[side] * cell.with_half((axis, at), side, below)
                };
                STEP + half(0) + half(1)
            }
        }
    }
}

impl<S: Scalar, const D: usize, C: Backend> fmt::Debug for BoxTree<S, D, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BoxTree").field("len", &self.len()).finish_non_exhaustive()
    }
}
