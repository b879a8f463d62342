//! The static priority search tree.
//!
//! It is the heap variant, with wide nodes: a node holds the [`LANES`] highest points of its
//! subtree, and a splitter divides the others by x. Nodes lie in preorder, and a subtree's size
//! fixes its shape, so there are no pointers.

mod build;
mod builder;
mod file;
mod query;
mod tournament;

use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeBounds;

pub use builder::PriorityTreeBuilder;
use query::Search;

use crate::parts::post_sorted::{Hits, LANES};
use crate::{Array, Backend, Context, Error, TreeKey};

/// A fixed set of pairs `(x, y)` that finds those in a range of x whose priority y is high enough.
///
/// It copies the keys, and answers with positions in the input, in no stated order. Queries write
/// nothing. A query with NaN or an empty range matches nothing.
///
/// ```
/// use writelight::PriorityTree;
///
/// // The year and the magnitude of each earthquake.
/// let tree = PriorityTree::new(&[(1906, 7.9), (1960, 9.5), (1989, 6.9), (2011, 9.1)])?;
/// assert!(tree.query(1900..2000, 8.0..).eq([1]));
/// assert_eq!((tree.highest(1970..), tree.len()), (Some(3), 4));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct PriorityTree<X, Y, C: Backend = Context> {
    xs: Array<X, C>,
    ys: Array<Y, C>,
    ids: Array<u32, C>,
    /// For each node with children, the greatest x of its left subtree.
    splitters: Array<X, C>,
}

/// The sizes of the two subtrees under the root of `len` points, which are more than a node.
///
/// The median is rounded to whole nodes, so only the last node of all can be short.
#[inline]
fn children(len: usize) -> (usize, usize) {
    let rest = len - LANES;
    let left = rest.min(rest.div_ceil(2 * LANES) * LANES);
    (left, rest - left)
}

impl PriorityTree<(), ()> {
    /// A builder, for input that is sorted already.
    pub fn builder() -> PriorityTreeBuilder {
        PriorityTreeBuilder::default()
    }
}

impl<X: TreeKey, Y: TreeKey> PriorityTree<X, Y> {
    /// Builds the tree of `pairs`: a sort, then O(n) reads and writes in O(log² n) depth. The
    /// type's example shows it.
    ///
    /// # Errors
    /// [`Error::NotANumber`] for the first such pair, [`Error::TooManyItems`] beyond `u32::MAX`
    /// pairs, and [`Error::OutOfMemory`]. Keys are only compared, so they may be infinite.
    pub fn new(pairs: &[(X, Y)]) -> Result<Self, Error> {
        Self::new_in(pairs, Context::default())
    }
}

impl<X: TreeKey, Y: TreeKey, C: Backend> PriorityTree<X, Y, C> {
    /// [`new`](Self::new), on the given back ends.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    ///
    /// ```
    /// use writelight::{Context, Plain, PriorityTree, Sequential};
    ///
    /// let tree = PriorityTree::new_in(&[('a', 2), ('b', 7)], Context::new(Plain, Sequential))?;
    /// assert_eq!(tree.highest(..), Some(1));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn new_in(pairs: &[(X, Y)], context: C) -> Result<Self, Error> {
        PriorityTree::builder().build_in(pairs, context)
    }
}

impl<X, Y, C: Backend> PriorityTree<X, Y, C> {
    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }
}

impl<X: PartialOrd + Clone, Y: PartialOrd + Clone, C: Backend> PriorityTree<X, Y, C> {
    /// The k pairs with x in `x` and y in `y`, in O(log n + k) reads when `y` is like `y0..`.
    ///
    /// An upper bound on y only filters: the pairs above it count towards k. A
    /// [`RangeTree`](crate::RangeTree) is made for four sides.
    ///
    /// ```
    /// let tree = writelight::PriorityTree::new(&[(1, 5), (2, 3), (7, 9)])?;
    /// assert!(tree.query(0..=2, 4..).eq([0]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn query(
        &self,
        x: impl RangeBounds<X>,
        y: impl RangeBounds<Y>,
    ) -> impl FusedIterator<Item = usize> {
        Hits::new(Search::new(self, &x, &y), self.ids.as_slice(), self.len(), |&id| id as usize)
    }

    /// How many pairs [`query`](Self::query) finds, also in O(log n + k) reads.
    ///
    /// ```
    /// assert_eq!(writelight::PriorityTree::new(&[(1, 5), (2, 3), (7, 9)])?.count(.., 4..), 2);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn count(&self, x: impl RangeBounds<X>, y: impl RangeBounds<Y>) -> usize {
        self.query(x, y).count()
    }

    /// The pair with the greatest y among those with x in `x`, in O(log n) reads. Of several, it
    /// is the first in the input.
    ///
    /// ```
    /// let tree = writelight::PriorityTree::new(&[(3, 5), (2, 5), (7, 9)])?;
    /// assert_eq!((tree.highest(..7), tree.highest(4..7)), (Some(0), None));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn highest(&self, x: impl RangeBounds<X>) -> Option<usize> {
        Search::new(self, &x, &(..)).highest()
    }
}

impl<X, Y, C: Backend> fmt::Debug for PriorityTree<X, Y, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PriorityTree").field("len", &self.len()).finish_non_exhaustive()
    }
}
