//! The static k-d tree.

use core::fmt;

use super::build::Order;
use super::builder::KdTreeBuilder;
use super::gauge::Fixed;
use super::packed::{MAX_POINTS, Packed};
use super::points::Ids;
use super::whole::Whole;
use crate::backend::fork;
use crate::{Backend, Context, Error, Point, Scalar, Slice};

/// A k-d tree over a fixed set of points, for nearest-neighbour, radius and box queries.
///
/// It copies the coordinates, and answers with indices into the slice that it was built from.
///
/// ```
/// use writelight::KdTree;
///
/// let points = [[0.0, 0.0], [2.0, 1.0], [5.0, 5.0], [1.0, 1.0]];
/// let tree = KdTree::new(&points)?;
///
/// assert_eq!(tree.nearest(&[4.0, 4.0]).unwrap().id, 2);
/// let two: Vec<usize> = tree.nearest_k(&[0.0, 0.0], 2).iter().map(|n| n.id).collect();
/// assert_eq!(two, [0, 3]);
/// assert_eq!(tree.within(&[1.0, 1.0], 1.0).count(), 2);
/// assert_eq!(tree.count_in_box(&[1.0, 1.0], &[5.0, 5.0]), 3);
/// # Ok::<(), writelight::Error>(())
/// ```
///
/// Distances between integer points are compared exactly. Those between floats are computed in
/// `f64`, where differences below 10^-162 square to zero and so tie. A query point may lie
/// anywhere, but a Euclidean distance above 10^154 counts as infinite.
///
/// Every k-d tree takes points of up to 32 KiB, such as `[f64; 4096]`, on the 2 MiB stack that a
/// thread has by default, in an unoptimised build too:
///
/// ```
/// # use writelight::{DynamicKdTree, KdForest};
/// use writelight::KdTree;
///
/// let work = || {
///     let points: Vec<[f64; 4096]> = (0..200).map(|i| [f64::from(i); 4096]).collect();
///     assert_eq!(KdTree::new(&points)?.nearest(&[7.2; 4096]).unwrap().id, 7);
/// #   let (mut tree, mut forest) = (DynamicKdTree::new(), KdForest::new());
/// #   for point in &points {
/// #       tree.insert(*point)?;
/// #       forest.insert(*point)?;
/// #   }
/// #   assert_eq!(tree.within(&points[0], 64.0).count(), forest.nearest_k(&points[0], 2).len());
///     Ok::<(), writelight::Error>(())
/// };
/// std::thread::spawn(work).join().unwrap()?;
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct KdTree<S, const D: usize, C: Backend = Context> {
    pub(super) packed: Packed<S, D, C>,
}

// On one concrete type, so that `KdTree::builder()` needs no annotation.
impl KdTree<f64, 1> {
    /// The options: split rule, leaf size, seed, and the paper's own construction.
    pub fn builder() -> KdTreeBuilder {
        KdTreeBuilder::default()
    }
}

impl<S: Scalar, const D: usize> KdTree<S, D> {
    /// Builds the tree, in parallel.
    ///
    /// O(n log n) reads. Each point is written once and its id twice, up to about 2 × 10^7 points
    /// in three dimensions. The span is that of a few sequential tasks, each of which fills the
    /// small memory.
    ///
    /// # Errors
    /// [`Error::NotANumber`], [`Error::Infinite`] or, beyond ±10^150, [`Error::OutOfRange`] for the
    /// first such point; [`Error::TooManyItems`] above 2^32 − 2 points; [`Error::OutOfMemory`].
    pub fn new<P: Point<D, Scalar = S> + Sync>(points: &[P]) -> Result<Self, Error> {
        Self::new_in(points, Context::default())
    }
}

impl<S: Scalar, const D: usize, C: Backend> KdTree<S, D, C> {
    /// [`new`](KdTree::new) on the given back ends.
    ///
    /// # Errors
    /// The same.
    pub fn new_in<P: Point<D, Scalar = S> + Sync>(points: &[P], context: C) -> Result<Self, Error> {
        Self::build::<false>(&KdTreeBuilder::default(), points, context)
    }

    pub(super) fn build<const ROUNDS: bool>(
        options: &KdTreeBuilder,
        points: &[impl Point<D, Scalar = S> + Sync],
        context: C,
    ) -> Result<Self, Error> {
        let (len, points) = (points.len(), Slice::new(points, context));
        Error::check_len(len, MAX_POINTS)?;
        let options = &KdTreeBuilder { order: Order::Paged, ..*options };
        let build = || Packed::new::<ROUNDS>(options, &points, (Ids::From(0), len), context);
        Ok(Self { packed: fork::enter(context, len > 2 * fork::GRAIN, build)? })
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.packed.ids.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The most splits above any leaf. It reads every node.
    pub fn height(&self) -> usize {
        self.packed.height()
    }
}

impl<S: Scalar, const D: usize, C: Backend> Whole<D> for KdTree<S, D, C> {
    type Number = S;
    type Shape = Fixed;
    type Backend = C;

    #[inline]
    fn packed(&self) -> &Packed<S, D, C> {
        &self.packed
    }
}

impl<S: Scalar, const D: usize, C: Backend> fmt::Debug for KdTree<S, D, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KdTree").field("len", &self.len()).finish_non_exhaustive()
    }
}
