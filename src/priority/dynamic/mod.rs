//! The dynamic priority search tree (section 7.3.4).

#[cfg(feature = "serde")]
mod form;
mod heap;
mod query;

use alloc::vec::Vec;
use core::fmt;

use self::heap::Top;
use crate::alpha::AlphaTree;
use crate::alpha::client::client_methods;
use crate::parts::keys::check_pair;
use crate::{Alpha, Backend, Context, Error, Handle};

/// A changing set of points, searched for those in a range of x whose priority y is high enough.
///
/// It is an [α-labeled tree](crate::alpha) that keeps points on its critical nodes only, so
/// [`Alpha`] trades an update's writes against reads.
/// After a [caught panic](AlphaTree#after-a-panic) in an update, it keeps all the other items.
///
/// ```
/// use writelight::DynamicPriorityTree;
///
/// let mut offers = DynamicPriorityTree::new(); // price, rating
/// let cheap = offers.insert((40, 3.5))?;
/// let good = offers.insert((70, 4.8))?;
/// assert!(offers.query(0..=100, 4.0..).eq([good]));
/// offers.remove(good);
/// assert_eq!(offers.highest(..=100), Some(cheap));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct DynamicPriorityTree<X, Y, C = Context>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
    C: Backend,
{
    tree: AlphaTree<(X, Y), Top<(X, Y)>, C>,
}

impl<X, Y> DynamicPriorityTree<X, Y>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
{
    /// An empty tree with the default α. It allocates nothing.
    pub fn new() -> Self {
        Self::new_in(Alpha::default(), Context::default())
    }
}

impl<X, Y, C> DynamicPriorityTree<X, Y, C>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
    C: Backend,
{
    /// An empty tree with the given α, on the given back ends. It allocates nothing.
    ///
    /// ```
    /// use writelight::{Alpha, Context, Counting, DynamicPriorityTree, Sequential};
    ///
    /// let memory = Counting::new();
    /// let mut tree = DynamicPriorityTree::new_in(Alpha::new(8)?, Context::new(&memory, Sequential));
    /// tree.insert((1, 4))?;
    /// assert!(memory.cost().writes > 0);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn new_in(alpha: Alpha, context: C) -> Self {
        Self { tree: AlphaTree::new_in(alpha, context) }
    }
}

impl<X, Y, C> DynamicPriorityTree<X, Y, C>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
    C: Backend,
{
    /// Inserts a point. See the type for an example.
    ///
    /// O(log<sub>α</sub> n) writes and O(log n + log<sub>α</sub>² n) reads, amortised. A removal
    /// may read O(α log<sub>α</sub> n) more. A large [`Alpha`] adds writes of its own.
    ///
    /// # Errors
    /// [`Error::NotANumber`], [`Error::TooManyItems`] or
    /// [`Error::OutOfMemory`]. The tree keeps the items that it had.
    #[inline]
    pub fn insert(&mut self, item: (X, Y)) -> Result<Handle, Error> {
        check_pair(&item, 0)?;
        self.tree.insert(item)
    }

    /// Inserts clones of `items` in parallel, and returns their handles in the same order.
    ///
    /// An item takes no more writes than it does alone, but more reads, to sort the batch: up to
    /// a third more for a batch of a tenth of the tree. The depth is polylogarithmic.
    /// Into an empty tree, this is the tree's construction: O(n) writes and O(n log n) reads.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert), with the index of the first bad item. None is inserted.
    ///
    /// ```
    /// let mut tree = writelight::DynamicPriorityTree::new();
    /// let handles = tree.insert_all(&[(1, 4), (3, 9)])?;
    /// assert_eq!(tree.get(handles[1]), Some(&(3, 9)));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn insert_all(&mut self, items: &[(X, Y)]) -> Result<Vec<Handle>, Error> {
        self.tree.insert_mapped(items, check_pair, |item, _| item.clone())
    }

    client_methods!(item: (X, Y) = item, "DynamicPriorityTree", "(1, 4)", "(3, 9)");
}

impl<X, Y> Default for DynamicPriorityTree<X, Y>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
{
    fn default() -> Self {
        Self { tree: AlphaTree::new() }
    }
}

impl<X, Y, C> fmt::Debug for DynamicPriorityTree<X, Y, C>
where
    X: PartialOrd + Clone + Send + Sync + fmt::Debug,
    Y: PartialOrd + Clone + Send + Sync + fmt::Debug,
    C: Backend,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
