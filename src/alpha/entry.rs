//! Items, and the copies of their keys that the leaves hold.

use core::fmt;

use super::Handle;

/// An item of an [`AlphaTree`](super::AlphaTree). A pair of a key and a value is one already.
///
/// ```
/// use writelight::alpha::{AlphaTree, Keyed};
///
/// struct Order {
///     price: u32,
///     shares: u64,
///     note: String,
/// }
///
/// impl Keyed for Order {
///     type Key = u32;
///     type Value = u64;
///
///     fn key(&self) -> &u32 {
///         &self.price
///     }
///
///     fn value(&self) -> u64 {
///         self.shares
///     }
/// }
///
/// let mut book: AlphaTree<Order> = AlphaTree::new();
/// let handle = book.insert(Order { price: 99, shares: 5, note: "today".into() })?;
/// assert_eq!(book.get(handle).unwrap().note, "today");
/// # Ok::<(), writelight::Error>(())
/// ```
pub trait Keyed: Send + Sync {
    /// What the tree is ordered by. Equal keys are ordered by handle.
    type Key: PartialOrd + Clone + Send + Sync;

    /// What a leaf keeps beside the key. Every rebuild copies it, so keep it small.
    type Value: Clone + Send + Sync;

    /// The key, the same at every call.
    fn key(&self) -> &Self::Key;

    /// The value, the same at every call.
    fn value(&self) -> Self::Value;

    /// Whether the item enters the nodes, the same at every call. If not, it is only stored, as an
    /// empty interval is. By default it does.
    fn is_indexed(&self) -> bool {
        true
    }
}

impl<K: PartialOrd + Clone + Send + Sync, V: Clone + Send + Sync> Keyed for (K, V) {
    type Key = K;
    type Value = V;

    fn key(&self) -> &K {
        &self.0
    }

    fn value(&self) -> V {
        self.1.clone()
    }
}

/// What a leaf holds of one item. See [`Augmentation`](super::Augmentation) for an example.
pub struct Entry<T: Keyed> {
    key: T::Key,
    value: T::Value,
    /// Marked once the item is removed and the entry is a dummy.
    pub(super) handle: Handle,
}

impl<T: Keyed> Entry<T> {
    /// The entry of an item of a [`Batch`](super::Batch), for an augmentation to keep.
    pub fn new((handle, item): (Handle, &T)) -> Self {
        Self { key: item.key().clone(), value: item.value(), handle }
    }

    /// The item's key.
    pub fn key(&self) -> &T::Key {
        &self.key
    }

    /// The item's value.
    pub fn value(&self) -> &T::Value {
        &self.value
    }

    /// The item's handle.
    pub fn handle(&self) -> Handle {
        self.handle
    }

    pub(super) fn is_live(&self) -> bool {
        !self.handle.is_marked()
    }

    /// What the entry is ordered by, even as a dummy.
    pub(crate) fn place(&self) -> (&T::Key, Handle) {
        (&self.key, self.handle.unmarked())
    }
}

impl<T: Keyed> Clone for Entry<T> {
    fn clone(&self) -> Self {
        Self { key: self.key.clone(), value: self.value.clone(), handle: self.handle }
    }
}

impl<T: Keyed<Key: fmt::Debug, Value: fmt::Debug>> fmt::Debug for Entry<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entry").field(&self.handle).field(&self.key).field(&self.value).finish()
    }
}
