//! The dynamic range tree (section 7.3.4).

#[cfg(feature = "serde")]
mod form;
mod inner;
mod query;

use alloc::vec::Vec;
use core::fmt;

use self::inner::{ByY, Record};
use crate::alpha::AlphaTree;
use crate::alpha::client::{check_weights, client_methods};
use crate::parts::keys::check_pair;
use crate::{Alpha, Backend, Context, Error, Handle, Monoid, Slice, TreeKey};

/// A changing set of points, searched, counted and summed by rectangle.
///
/// It is an [α-labeled tree](crate::alpha) with inner trees on its critical nodes only, so it takes
/// O(n log<sub>α</sub> n) memory, and [`Alpha`] trades an update's writes against a query's reads.
/// After a [caught panic](AlphaTree#after-a-panic) in an update, it keeps all the other items.
///
/// ```
/// use writelight::DynamicRangeTree;
///
/// let mut staff = DynamicRangeTree::new();
/// let junior = staff.insert((24, 40_000.0))?;
/// let senior = staff.insert((51, 90_000.0))?;
/// assert_eq!(staff.count(20..60, ..), 2);
/// staff.remove(junior);
/// assert!(staff.query(20..=60, 30_000.0..).eq([senior]));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct DynamicRangeTree<X, Y, W = (), C = Context>
where
    X: TreeKey,
    Y: TreeKey,
    W: Monoid + Send + Sync,
    C: Backend,
{
    tree: AlphaTree<Record<X, Y, W>, ByY<Y, W, C>, C>,
}

impl<X: TreeKey, Y: TreeKey> DynamicRangeTree<X, Y> {
    /// An empty tree with the default α. It allocates nothing.
    pub fn new() -> Self {
        Self::new_in(Alpha::default(), Context::default())
    }
}

impl<X: TreeKey, Y: TreeKey, C: Backend> DynamicRangeTree<X, Y, (), C> {
    /// An empty tree with the given α, on the given back ends. It allocates nothing.
    ///
    /// ```
    /// use writelight::{Alpha, Context, Counting, DynamicRangeTree, Sequential};
    ///
    /// let memory = Counting::new();
    /// let mut tree = DynamicRangeTree::new_in(Alpha::new(8)?, Context::new(&memory, Sequential));
    /// tree.insert((1, 4))?;
    /// assert!(memory.cost().writes > 0);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn new_in(alpha: Alpha, context: C) -> Self {
        Self { tree: AlphaTree::new_in(alpha, context) }
    }
}

impl<X: TreeKey, Y: TreeKey, W: Monoid + Send + Sync> DynamicRangeTree<X, Y, W> {
    /// An empty tree whose points have weights, for sums, with the default α.
    ///
    /// ```
    /// let mut tree = writelight::DynamicRangeTree::weighted();
    /// let near = tree.insert_weighted((1, 4), 10u64)?;
    /// tree.insert_all_weighted(&[(3, 9), (8, 2)], &[5, 1])?;
    /// assert_eq!((tree.sum(..5, ..), tree.weight(near)), (15, Some(&10)));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn weighted() -> Self {
        Self::weighted_in(Alpha::default(), Context::default())
    }
}

impl<X: TreeKey, Y: TreeKey, W: Monoid + Send + Sync, C: Backend> DynamicRangeTree<X, Y, W, C> {
    /// [`weighted`](DynamicRangeTree::weighted), with the given α and on the given back ends.
    pub fn weighted_in(alpha: Alpha, context: C) -> Self {
        Self { tree: AlphaTree::new_in(alpha, context) }
    }

    /// Inserts a point, of no weight. See the type for an example.
    ///
    /// It enters O(log<sub>α</sub> n) inner trees, each for O(log n) reads, O(1) links and at most
    /// log₃₂ n totals, all expected. Rebuilds add O(log<sub>α</sub>² n) amortised writes.
    /// A large [`Alpha`] adds writes of its own.
    ///
    /// # Errors
    /// [`Error::NotANumber`], [`Error::TooManyItems`] or
    /// [`Error::OutOfMemory`]. The tree keeps the items that it had.
    #[inline]
    pub fn insert(&mut self, item: (X, Y)) -> Result<Handle, Error> {
        self.insert_weighted(item, W::identity())
    }

    /// Inserts clones of `items` in parallel, and returns their handles in the same order.
    ///
    /// An item takes no more writes than it does alone, and about as many reads, though the batch
    /// is sorted for each inner tree. The depth is polylogarithmic.
    /// Into an empty tree, this is the tree's construction: O(n log<sub>α</sub> n) writes.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert), with the index of the first bad item. None is inserted.
    ///
    /// ```
    /// let mut tree = writelight::DynamicRangeTree::new();
    /// let handles = tree.insert_all(&[(1, 4), (3, 9)])?;
    /// assert_eq!(tree.get(handles[1]), Some(&(3, 9)));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn insert_all(&mut self, items: &[(X, Y)]) -> Result<Vec<Handle>, Error> {
        self.tree.insert_mapped(items, check_pair, |item, _| Record {
            item: item.clone(),
            weight: W::identity(),
        })
    }

    /// [`insert`](Self::insert) with a weight. See [`weighted`](DynamicRangeTree::weighted).
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    #[inline]
    pub fn insert_weighted(&mut self, item: (X, Y), weight: W) -> Result<Handle, Error> {
        check_pair(&item, 0)?;
        self.tree.insert(Record { item, weight })
    }

    /// [`insert_all`](Self::insert_all) with a weight for each item. See
    /// [`weighted`](DynamicRangeTree::weighted).
    ///
    /// # Errors
    /// As for [`insert_all`](Self::insert_all), and [`Error::InvalidParameter`] if the lengths differ.
    pub fn insert_all_weighted(
        &mut self,
        items: &[(X, Y)],
        weights: &[W],
    ) -> Result<Vec<Handle>, Error> {
        check_weights(items.len(), weights.len())?;
        let weights = Slice::new(weights, self.tree.context());
        self.tree.insert_mapped(items, check_pair, |item, index| Record {
            item: item.clone(),
            weight: weights.get(index).clone(),
        })
    }

    /// The weight of the item of `handle`, unless it was removed.
    pub fn weight(&self, handle: Handle) -> Option<&W> {
        self.tree.get(handle).map(|record| &record.weight)
    }

    client_methods!(item: (X, Y) = Record { item, .. }, "DynamicRangeTree", "(1, 4)", "(3, 9)");
}

impl<X: TreeKey, Y: TreeKey, W: Monoid + Send + Sync> Default for DynamicRangeTree<X, Y, W> {
    fn default() -> Self {
        Self { tree: AlphaTree::new() }
    }
}

impl<X, Y, W, C> fmt::Debug for DynamicRangeTree<X, Y, W, C>
where
    X: TreeKey + fmt::Debug,
    Y: TreeKey + fmt::Debug,
    W: Monoid + Send + Sync,
    C: Backend,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
