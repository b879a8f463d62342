//! The static range tree.
//!
//! Keys are replaced by their ranks. The outer tree is a complete binary tree over runs of x
//! ranks, so a node is a level and a shift, and whole levels are critical or secondary. Only the
//! critical levels are stored: each holds every point once, node by node, in order of y.

mod build;
mod builder;
mod file;
mod guide;
mod query;

use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeBounds;

use arrayvec::ArrayVec;
pub use builder::RangeTreeBuilder;
use guide::Guide;
use query::Search;

use crate::parts::post_sorted::{Directory, Hits, Weights};
use crate::{Array, Backend, Context, Error, Monoid, TreeKey};

/// A fixed set of pairs `(x, y)` that lists, counts or totals those in a rectangle.
///
/// It copies the keys, and answers with positions in the input, in no stated order. Queries write
/// nothing. A query with NaN or an empty range matches nothing. Beside its keys, a pair takes
/// about 12 + 8 log<sub>α</sub>(n / 256) bytes. `W` is the type of the
/// [weights](Self::with_weights), if there are any.
///
/// ```
/// use writelight::RangeTree;
///
/// // The age and the height of each person.
/// let tree = RangeTree::new(&[(34, 1.82), (51, 1.64), (29, 1.75), (38, 1.59)])?;
/// assert!(tree.query(30..40, 1.7..).eq([0]));
/// assert_eq!((tree.count(..=38, ..), tree.len()), (3, 4));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct RangeTree<X, Y, W = (), C: Backend = Context> {
    core: Core<X, Y, C>,
    weights: Weights<W, C>,
}

/// All of a tree but its weights.
#[derive(Clone)]
struct Core<X, Y, C: Backend> {
    xs: Directory<X, C>,
    ys: Directory<Y, C>,
    /// By rank of x.
    ids: Array<u32, C>,
    /// From the root down: a node of critical level `l` spans `1 << shifts[l]` ranks of x.
    shifts: ArrayVec<u8, 32>,
    /// The inner lists, level by level.
    slots: Array<Ranks, C>,
    guide: Guide<C>,
}

/// A point, by its rank on each axis.
#[derive(Clone, Copy)]
#[repr(C)]
struct Ranks {
    x: u32,
    y: u32,
}

impl<X, Y, C: Backend> Core<X, Y, C> {
    fn id(&self, point: &Ranks) -> usize {
        *self.ids.get(point.x as usize) as usize
    }
}

impl RangeTree<(), ()> {
    /// A builder, to choose α or to declare the input sorted.
    pub fn builder() -> RangeTreeBuilder {
        RangeTreeBuilder::default()
    }
}

impl<X: TreeKey, Y: TreeKey> RangeTree<X, Y> {
    /// Builds the tree of `pairs` with α = 16: two sorts, then O(n log<sub>α</sub> n) writes and
    /// O(α n log<sub>α</sub> n) reads in O(log² n) depth. The type's example shows it.
    ///
    /// # Errors
    /// [`Error::NotANumber`] for the first such pair, [`Error::TooManyItems`] beyond `u32::MAX`
    /// pairs, and [`Error::OutOfMemory`]. Keys are only compared, so they may be infinite.
    pub fn new(pairs: &[(X, Y)]) -> Result<Self, Error> {
        Self::new_in(pairs, Context::default())
    }
}

impl<X: TreeKey, Y: TreeKey, C: Backend> RangeTree<X, Y, (), C> {
    /// [`new`](Self::new), on the given back ends.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    ///
    /// ```
    /// use writelight::{Context, Plain, RangeTree, Sequential};
    ///
    /// let tree = RangeTree::new_in(&[('a', 2), ('b', 7)], Context::new(Plain, Sequential))?;
    /// assert_eq!(tree.count('a'..'z', 5..), 1);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn new_in(pairs: &[(X, Y)], context: C) -> Result<Self, Error> {
        RangeTree::builder().build_in(pairs, context)
    }

    /// Gives pair `i` the weight `weights[i]`, for [`sum`](Self::sum). O(n log<sub>α</sub> n)
    /// reads and writes, O(log² n) depth.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless there is one weight for each pair, and
    /// [`Error::OutOfMemory`]. The tree is consumed either way.
    ///
    /// ```
    /// let tree = writelight::RangeTree::new(&[(0, 0), (1, 5), (2, 1)])?;
    /// assert_eq!(tree.with_weights(&[0.5, 2.0, 4.0])?.sum(.., 0..=1), 4.5);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn with_weights<W: Monoid + Send + Sync>(
        self,
        weights: &[W],
    ) -> Result<RangeTree<X, Y, W, C>, Error> {
        let (len, core) = (self.len(), self.core);
        let id = |slot| core.id(core.slots.get(slot));
        let weights = Weights::new(weights, len, core.slots.len(), core.ids.memory(), id)?;
        Ok(RangeTree { core, weights })
    }
}

impl<X, Y, W, C: Backend> RangeTree<X, Y, W, C> {
    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.core.ids.len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.core.ids.is_empty()
    }
}

impl<X: PartialOrd + Clone, Y: PartialOrd + Clone, W, C: Backend> RangeTree<X, Y, W, C> {
    /// The k pairs with x in `x` and y in `y`, in O(α log<sub>α</sub> n log n + k) reads.
    ///
    /// ```
    /// let tree = writelight::RangeTree::new(&[(1, "elm"), (2, "oak"), (7, "fir")])?;
    /// assert!(tree.query(0..=2, "a".."g").eq([0]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn query(
        &self,
        x: impl RangeBounds<X>,
        y: impl RangeBounds<Y>,
    ) -> impl FusedIterator<Item = usize> {
        let core = &self.core;
        Hits::new(Search::new(core, &x, &y), core.slots.as_slice(), self.len(), |p| core.id(p))
    }

    /// How many pairs [`query`](Self::query) finds, in O(α log<sub>α</sub> n log n) reads however
    /// many they are.
    ///
    /// ```
    /// assert_eq!(writelight::RangeTree::new(&[(1, 5), (2, 3), (7, 9)])?.count(.., 4..=9), 2);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn count(&self, x: impl RangeBounds<X>, y: impl RangeBounds<Y>) -> usize {
        self.query(x, y).count()
    }

    /// The total weight of the pairs that [`query`](Self::query) finds, in
    /// O(α log<sub>α</sub> n log n) reads however many they are.
    /// [`with_weights`](Self::with_weights) has an example.
    pub fn sum(&self, x: impl RangeBounds<X>, y: impl RangeBounds<Y>) -> W
    where
        W: Monoid,
    {
        let core = &self.core;
        self.weights.sum(Search::new(core, &x, &y), |slot| core.id(core.slots.get(slot)))
    }
}

impl<X, Y, W, C: Backend> fmt::Debug for RangeTree<X, Y, W, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RangeTree").field("len", &self.len()).finish_non_exhaustive()
    }
}
