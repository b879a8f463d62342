//! The dynamic interval tree (section 7.3.4).

mod crossing;
#[cfg(feature = "serde")]
mod form;
mod query;

use alloc::vec::Vec;
use core::fmt;

use self::crossing::{Held, Record};
use crate::alpha::AlphaTree;
use crate::alpha::client::{check_weights, client_methods};
use crate::parts::keys::check_interval;
use crate::{Alpha, Backend, Context, Error, Handle, Interval, Monoid, Slice};

/// A changing set of intervals, searched for those that hold a key or overlap a range.
///
/// It is an [α-labeled tree](crate::alpha), so [`Alpha`] trades an update's writes against reads.
/// After a [caught panic](AlphaTree#after-a-panic) in an update, it keeps all the other items.
///
/// ```
/// use writelight::DynamicIntervalTree;
///
/// let mut meetings = DynamicIntervalTree::new();
/// let standup = meetings.insert(900..915)?;
/// let review = meetings.insert(910..1000)?;
/// assert_eq!(meetings.count_stab(&912), 2);
/// meetings.remove(standup);
/// assert!(meetings.overlapping(800..=930).eq([review]));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct DynamicIntervalTree<I, W = (), C = Context>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
    C: Backend,
{
    tree: AlphaTree<Record<I, W>, Held<I, W, C>, C>,
}

impl<I> DynamicIntervalTree<I>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
{
    /// An empty tree with the default α. It allocates nothing.
    pub fn new() -> Self {
        Self::new_in(Alpha::default(), Context::default())
    }
}

impl<I, C> DynamicIntervalTree<I, (), C>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    C: Backend,
{
    /// An empty tree with the given α, on the given back ends. It allocates nothing.
    ///
    /// ```
    /// use writelight::{Alpha, Context, Counting, DynamicIntervalTree, Sequential};
    ///
    /// let memory = Counting::new();
    /// let mut tree = DynamicIntervalTree::new_in(Alpha::new(8)?, Context::new(&memory, Sequential));
    /// tree.insert(1..4)?;
    /// assert!(memory.cost().writes > 0);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn new_in(alpha: Alpha, context: C) -> Self {
        Self { tree: AlphaTree::new_in(alpha, context) }
    }
}

impl<I, W> DynamicIntervalTree<I, W>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
{
    /// An empty tree whose intervals have weights, for sums, with the default α.
    ///
    /// ```
    /// let mut tree = writelight::DynamicIntervalTree::weighted();
    /// let short = tree.insert_weighted(1..4, 10u64)?;
    /// tree.insert_all_weighted(&[3..9, 8..9], &[5, 1])?;
    /// assert_eq!((tree.sum_stab(&3), tree.sum_overlapping(4..)), (15, 6));
    /// assert_eq!(tree.weight(short), Some(&10));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn weighted() -> Self {
        Self::weighted_in(Alpha::default(), Context::default())
    }
}

impl<I, W, C> DynamicIntervalTree<I, W, C>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
    C: Backend,
{
    /// [`weighted`](DynamicIntervalTree::weighted), with the given α and on the given back ends.
    pub fn weighted_in(alpha: Alpha, context: C) -> Self {
        Self { tree: AlphaTree::new_in(alpha, context) }
    }

    /// Inserts an interval, of no weight. See the type for an example.
    ///
    /// O(log<sub>α</sub> n) writes and O(log n + log<sub>α</sub>² n) reads, amortised and expected.
    /// A large [`Alpha`] adds writes of its own.
    ///
    /// # Errors
    /// [`Error::NotANumber`], [`Error::Reversed`], [`Error::TooManyItems`] or
    /// [`Error::OutOfMemory`]. The tree keeps the items that it had.
    #[inline]
    pub fn insert(&mut self, item: I) -> Result<Handle, Error> {
        self.insert_weighted(item, W::identity())
    }

    /// Inserts clones of `items` in parallel, and returns their handles in the same order.
    ///
    /// An item takes no more writes than it does alone, but more reads, to sort the batch: about
    /// half as many again for a batch of a tenth of the tree. The depth is polylogarithmic.
    /// Into an empty tree, this is the tree's construction: O(n) writes and O(n log n) reads.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert), with the index of the first bad item. None is inserted.
    ///
    /// ```
    /// let mut tree = writelight::DynamicIntervalTree::new();
    /// let handles = tree.insert_all(&[1..4, 3..9])?;
    /// assert_eq!(tree.get(handles[1]), Some(&(3..9)));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn insert_all(&mut self, items: &[I]) -> Result<Vec<Handle>, Error>
    where
        I: Clone,
    {
        self.tree.insert_mapped(items, check_interval, |item, _| Record {
            item: item.clone(),
            weight: W::identity(),
        })
    }

    /// [`insert`](Self::insert) with a weight. See [`weighted`](DynamicIntervalTree::weighted).
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    #[inline]
    pub fn insert_weighted(&mut self, item: I, weight: W) -> Result<Handle, Error> {
        check_interval(&item, 0)?;
        self.tree.insert(Record { item, weight })
    }

    /// [`insert_all`](Self::insert_all) with a weight for each item. See
    /// [`weighted`](DynamicIntervalTree::weighted).
    ///
    /// # Errors
    /// As for [`insert_all`](Self::insert_all), and [`Error::InvalidParameter`] if the lengths differ.
    pub fn insert_all_weighted(&mut self, items: &[I], weights: &[W]) -> Result<Vec<Handle>, Error>
    where
        I: Clone,
    {
        check_weights(items.len(), weights.len())?;
        let weights = Slice::new(weights, self.tree.context());
        self.tree.insert_mapped(items, check_interval, |item, index| Record {
            item: item.clone(),
            weight: weights.get(index).clone(),
        })
    }

    /// The weight of the item of `handle`, unless it was removed.
    pub fn weight(&self, handle: Handle) -> Option<&W> {
        self.tree.get(handle).map(|record| &record.weight)
    }

    client_methods!(item: I = Record { item, .. }, "DynamicIntervalTree", "1..4", "3..9");
}

impl<I, W> Default for DynamicIntervalTree<I, W>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
{
    fn default() -> Self {
        Self { tree: AlphaTree::new() }
    }
}

impl<I, W, C> fmt::Debug for DynamicIntervalTree<I, W, C>
where
    I: Interval<Key: Send + Sync> + Send + Sync + fmt::Debug,
    W: Monoid + Send + Sync,
    C: Backend,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
