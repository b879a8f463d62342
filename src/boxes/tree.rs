//! The tree over boxes.

use core::fmt;
use core::iter::FusedIterator;

use super::builder::BoxTreeBuilder;
use super::cast::{Cast, Test, Wanted};
use super::cell::BoundingBox;
use super::hierarchy::{self, Hierarchy};
use super::planes::{self, Planes};
use super::ray::{Ray, RayHit};
use crate::geometry::bounds::Bounds;
use crate::{Array, Backend, Context, Error, Point, Scalar};

/// A tree over a fixed set of objects with boxes, for casting rays and finding collisions.
///
/// It copies the boxes, and answers with indices into the slice that it was built from. Its splits
/// follow the surface-area heuristic. By default it is a bounding-volume hierarchy; the paper's k-d
/// tree is another [strategy](crate::BoxStrategy).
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
/// Boxes of up to 4,096 dimensions are built and queried within a default thread's 2 MiB of stack.
#[derive(Clone)]
pub struct BoxTree<S, const D: usize, C: Backend = Context> {
    /// The one box around them all, kept apart so that the tree is small to move.
    pub(super) bounds: Array<Bounds<S, D>, C>,
    pub(super) layout: Layout<S, D, C>,
}

#[derive(Clone)]
pub(super) enum Layout<S, const D: usize, C: Backend> {
    Hierarchy(Hierarchy<S, D, C>),
    Planes(Planes<S, D, C>),
}

// On one concrete type, so that `BoxTree::builder()` needs no annotation.
impl BoxTree<f64, 1> {
    /// The options: the strategy, its batch size p, and the seed.
    pub fn builder() -> BoxTreeBuilder {
        BoxTreeBuilder::default()
    }
}

impl<S: Scalar, const D: usize> BoxTree<S, D> {
    /// Builds the tree, in parallel.
    ///
    /// O(D n log n) reads and O(D n) writes: each box is written once, or twice where memory moves in
    /// pages, and each object is asked for its corners a few times. Piles of equal boxes cost about
    /// what distinct ones do.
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
        BoxTreeBuilder::default().build_hierarchy(objects, context)
    }

    /// The number of objects.
    pub fn len(&self) -> usize {
        match &self.layout {
            Layout::Hierarchy(tree) => tree.len(),
            Layout::Planes(tree) => tree.len(),
        }
    }

    /// Whether there are no objects.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The first object that `ray` hits; of several with the same parameter, the one with the lowest index.
    ///
    /// `test(id)` gives the ray's parameter where it first hits that object, if it does. It is
    /// asked only about objects whose box the ray meets, and seldom twice. A parameter outside the
    /// ray's range is a miss. One that rounding has put before the box is moved up to the box, so
    /// the answer never depends on the tree's shape.
    ///
    /// It reads the nodes along the ray up to the hit, and writes nothing.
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
        self.cast(ray, Wanted::First, &mut test)
    }

    /// Whether `ray` hits any object: [`first_hit`](Self::first_hit), with the same `test`, but it
    /// stops at whichever hit it finds first. That is all that a shadow ray needs.
    ///
    /// ```
    /// use writelight::{BoxTree, Ray};
    ///
    /// let walls = [([4.0, 0.0], [5.0, 9.0]), ([7.0, 0.0], [8.0, 9.0])];
    /// let tree = BoxTree::new(&walls)?;
    /// // From the origin to a lamp, which the ray reaches at the parameter 1.
    /// let is_shaded = |lamp: [f64; 2]| {
    ///     let ray = Ray::new(&[0.0, 0.0], &lamp).up_to(1.0);
    ///     tree.any_hit(&ray, |id| ray.enters(&walls[id]))
    /// };
    /// assert!(is_shaded([9.0, 3.0]) && !is_shaded([3.0, 3.0]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn any_hit(&self, ray: &Ray<D>, mut test: impl FnMut(usize) -> Option<f64>) -> bool {
        self.cast(ray, Wanted::Any, &mut test).is_some()
    }

    fn cast(&self, ray: &Ray<D>, wanted: Wanted, test: Test<'_>) -> Option<RayHit> {
        let bounds = self.bounds.get(0);
        let mut cast = Cast::new(ray, bounds, wanted, test)?;
        match &self.layout {
            Layout::Hierarchy(tree) => tree.cast(&mut cast),
            Layout::Planes(tree) => tree.cast(bounds, &mut cast),
        }
        cast.hit
    }

    /// The objects whose box shares a point with the box from `low` to `high`, each once.
    ///
    /// The query may be infinite; with NaN, or reversed, it matches nothing. It reads the nodes
    /// that the query touches, as they are needed, and writes nothing. See [`BoxTree`] for an example.
    pub fn overlapping<'a, Q: Point<D, Scalar = S>>(
        &'a self,
        low: &Q,
        high: &Q,
    ) -> impl FusedIterator<Item = usize> + use<'a, Q, S, D, C> {
        let query = Bounds::new((low.coordinates(), high.coordinates()));
        let search = match &self.layout {
            _ if !(query.is_ordered() && query.overlaps(self.bounds.get(0))) => Search::Nothing,
            Layout::Hierarchy(tree) => Search::Hierarchy(hierarchy::Overlapping::new(tree, &query)),
            Layout::Planes(tree) => Search::Planes(planes::Overlapping::new(tree, &query)),
        };
        Overlapping { query, search, most: self.len() }
    }

    /// What the heuristic minimises: the expected number of inner nodes passed, and of objects in
    /// the leaves reached, by a random line through the box around all the objects, if no hit stops
    /// it. In one dimension it is that of a random point. It compares trees of one strategy.
    ///
    /// It reads every node. See [`BoxTreeBuilder`] for an example.
    pub fn expected_cost(&self) -> f64 {
        match &self.layout {
            Layout::Hierarchy(tree) => tree.expected_cost(self.bounds.get(0)),
            Layout::Planes(tree) => tree.expected_cost(self.bounds.get(0)),
        }
    }

    /// The sum of the leaves' lengths, in which an object counts once for each leaf that lists it.
    ///
    /// In the default hierarchy that is [`len`](Self::len). It takes constant time.
    pub fn references(&self) -> usize {
        match &self.layout {
            Layout::Hierarchy(tree) => tree.len(),
            Layout::Planes(tree) => tree.references(),
        }
    }
}

struct Overlapping<'a, S, const D: usize, C: Backend> {
    query: Bounds<S, D>,
    search: Search<'a, S, D, C>,
    most: usize,
}

#[expect(clippy::large_enum_variant, reason = "a query allocates nothing")]
enum Search<'a, S, const D: usize, C: Backend> {
    Nothing,
    Hierarchy(hierarchy::Overlapping<'a, S, D, C>),
    Planes(planes::Overlapping<'a, S, D, C>),
}

impl<S: Scalar, const D: usize, C: Backend> Iterator for Overlapping<'_, S, D, C> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match &mut self.search {
            Search::Nothing => None,
            Search::Hierarchy(search) => search.next(&self.query),
            Search::Planes(search) => search.next(&self.query),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.most))
    }
}

impl<S: Scalar, const D: usize, C: Backend> FusedIterator for Overlapping<'_, S, D, C> {}

impl<S: Scalar, const D: usize, C: Backend> fmt::Debug for BoxTree<S, D, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BoxTree").field("len", &self.len()).finish_non_exhaustive()
    }
}
