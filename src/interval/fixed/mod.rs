//! The static interval tree.
//!
//! The intervals are sorted by start and cut into blocks of [`LANES`](crate::parts::post_sorted::LANES).
//! *Boundary* `v` is the first start of block `v`, and the boundaries are the nodes of a perfectly
//! balanced tree that needs no pointers: `v`'s height is its number of trailing zeros. An interval
//! that reaches beyond the next block is listed, by start and by end, at the highest boundary that
//! it crosses there. A query scans two blocks and the fronts of the lists above them.

mod build;
mod builder;
mod cursor;
mod file;
mod fill;
mod lists;
mod query;

use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeBounds;

pub use builder::IntervalTreeBuilder;
pub use cursor::IntervalCursor;
use lists::Lists;

use crate::parts::post_sorted::{Directory, Weights};
use crate::{Array, Backend, Context, Error, Interval, Monoid};

/// A fixed set of intervals that finds those holding a key or overlapping a range.
///
/// It copies the ends, and answers with positions in the input, in no stated order. Queries write
/// nothing. A query with NaN or an empty range matches nothing. `W` is the type of the
/// [weights](Self::with_weights), if there are any.
///
/// ```
/// use writelight::IntervalTree;
///
/// let tree = IntervalTree::new(&[10..20, 15..40, 50..60])?;
/// assert!(tree.stab(&20).eq([1]));
/// assert_eq!(tree.count_overlapping(35..=50), 2);
/// assert_eq!(tree.len(), 3);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct IntervalTree<K, W = (), C: Backend = Context> {
    core: Core<K, C>,
    weights: Weights<W, C>,
}

/// All of a tree but its weights.
#[derive(Clone)]
struct Core<K, C: Backend> {
    /// The number of intervals, with the empty ones, which the arrays leave out.
    len: usize,
    includes_end: bool,
    /// The starts, ascending. An interval's place here is its *position*.
    starts: Directory<K, C>,
    /// The ends, by position.
    ends: Array<K, C>,
    lists: Lists<K, C>,
    /// The ids: by position, then those of the lists by start, then those of the lists by end.
    slots: Array<u32, C>,
}

impl IntervalTree<()> {
    /// A builder, for input that is sorted already.
    pub fn builder() -> IntervalTreeBuilder {
        IntervalTreeBuilder::default()
    }
}

impl<K: PartialOrd + Clone + Send + Sync> IntervalTree<K> {
    /// Builds the tree of `intervals`, in O(n log n) reads and, besides the sort, O(n) writes and
    /// O(log² n) depth. The type's example shows it.
    ///
    /// # Errors
    /// [`Error::NotANumber`] or [`Error::Reversed`] for the first such interval,
    /// [`Error::TooManyItems`] beyond `u32::MAX` of them, and [`Error::OutOfMemory`].
    pub fn new<I: Interval<Key = K> + Sync>(intervals: &[I]) -> Result<Self, Error> {
        Self::new_in(intervals, Context::default())
    }
}

impl<K: PartialOrd + Clone + Send + Sync, C: Backend> IntervalTree<K, (), C> {
    /// [`new`](Self::new), on the given back ends.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    ///
    /// ```
    /// use writelight::{Context, Counting, IntervalTree, Sequential};
    ///
    /// let memory = Counting::new();
    /// let tree = IntervalTree::new_in(&[0.5..=2.0], Context::new(&memory, Sequential))?;
    /// memory.reset();
    /// assert_eq!((tree.count_stab(&2.0), memory.cost().writes), (1, 0));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn new_in<I: Interval<Key = K> + Sync>(intervals: &[I], context: C) -> Result<Self, Error> {
        IntervalTree::builder().build_in(intervals, context)
    }

    /// Gives interval `i` the weight `weights[i]`, for [`sum_stab`](Self::sum_stab) and
    /// [`sum_overlapping`](Self::sum_overlapping). O(n) reads and writes, O(log² n) depth.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless there is one weight for each interval, and
    /// [`Error::OutOfMemory`]. The tree is consumed either way.
    ///
    /// ```
    /// let tree = writelight::IntervalTree::new(&[0..5, 3..9, 7..8])?;
    /// let tree = tree.with_weights(&[1, 20, 300])?;
    /// assert_eq!((tree.sum_stab(&4), tree.sum_overlapping(5..)), (21, 320));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn with_weights<W: Monoid + Send + Sync>(
        self,
        weights: &[W],
    ) -> Result<IntervalTree<K, W, C>, Error> {
        let (context, core) = (self.core.slots.memory(), self.core);
        let weights = Weights::new(weights, core.len, core.slots.len(), context, |s| core.id(s))?;
        Ok(IntervalTree { core, weights })
    }
}

impl<K, W, C: Backend> IntervalTree<K, W, C> {
    /// The number of intervals, empty ones included.
    pub fn len(&self) -> usize {
        self.core.len
    }

    /// Whether there are no intervals.
    pub fn is_empty(&self) -> bool {
        self.core.len == 0
    }
}

impl<K: PartialOrd + Clone, W, C: Backend> IntervalTree<K, W, C> {
    /// The k intervals that hold `key`, in O(log n + k) reads.
    ///
    /// ```
    /// let tree = writelight::IntervalTree::new(&["ant"..="cat", "dog"..="fox"])?;
    /// assert!(tree.stab(&"eel").eq([1]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn stab<'a>(&'a self, key: &K) -> impl FusedIterator<Item = usize> + use<'a, K, W, C> {
        self.core.hits(self.core.runs(&(key..=key)))
    }

    /// The k intervals that share a key with `range`, in O(log n + k) reads.
    ///
    /// Keys are only compared, never counted: everything above 4 overlaps the integers `0..5`.
    ///
    /// ```
    /// let tree = writelight::IntervalTree::new(&[0..5, 5..9, 9..12])?;
    /// assert!(tree.overlapping(5..9).eq([1]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn overlapping<R: RangeBounds<K>>(&self, range: R) -> impl FusedIterator<Item = usize> {
        self.core.hits(self.core.runs(&range))
    }

    /// How many intervals hold `key`, in O(log² n) reads however many do.
    ///
    /// ```
    /// assert_eq!(writelight::IntervalTree::new(&[0..=5, 5..=9])?.count_stab(&5), 2);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn count_stab(&self, key: &K) -> usize {
        self.stab(key).count()
    }

    /// How many intervals share a key with `range`, in O(log² n) reads however many do.
    ///
    /// ```
    /// assert_eq!(writelight::IntervalTree::new(&[0..5, 5..9])?.count_overlapping(..5), 1);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn count_overlapping(&self, range: impl RangeBounds<K>) -> usize {
        self.overlapping(range).count()
    }

    /// Whether any interval holds `key`, in O(log n) reads.
    ///
    /// ```
    /// assert!(!writelight::IntervalTree::new(&[0..5, 6..9])?.any_stab(&5));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn any_stab(&self, key: &K) -> bool {
        self.any_overlapping(key..=key)
    }

    /// Whether any interval shares a key with `range`, in O(log n) reads.
    ///
    /// ```
    /// assert!(writelight::IntervalTree::new(&[0..5, 6..9])?.any_overlapping(5..=6));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn any_overlapping(&self, range: impl RangeBounds<K>) -> bool {
        self.core.runs(&range).any(|run| !run.is_empty())
    }
}

impl<K: PartialOrd + Clone, W: Monoid, C: Backend> IntervalTree<K, W, C> {
    /// The total weight of the intervals that hold `key`, in O(log² n) reads however many do.
    /// [`with_weights`](Self::with_weights) has an example.
    pub fn sum_stab(&self, key: &K) -> W {
        self.sum_overlapping(key..=key)
    }

    /// The total weight of the intervals that share a key with `range`, in O(log² n) reads however
    /// many do. [`with_weights`](Self::with_weights) has an example.
    pub fn sum_overlapping(&self, range: impl RangeBounds<K>) -> W {
        self.weights.sum(self.core.runs(&range), |slot| self.core.id(slot))
    }
}

impl<K, W, C: Backend> fmt::Debug for IntervalTree<K, W, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IntervalTree").field("len", &self.len()).finish_non_exhaustive()
    }
}
