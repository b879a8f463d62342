//! The items of one update.

use core::fmt;
use core::ops::Range;

use super::Handle;
use super::order::sort_ids;
use crate::parts::bulk::{least_to_fork, reduce, select};
use crate::parts::store::Store;
use crate::{Array, Backend, Context, Error, Slice};

/// The items that one update brings to a node or takes from it, in the order of their keys.
///
/// A single update is a batch of one. See [`Augmentation`](super::Augmentation) for an example.
pub struct Batch<'a, T, C: Backend = Context>(Items<'a, T, C>);

enum Items<'a, T, C: Backend> {
    One(Handle, &'a T),
    /// Only slots are sorted, so a bulk update writes no item more often than a single one.
    Many(&'a Store<T, C>, Slice<'a, u32, C>),
}

impl<'a, T, C: Backend> Batch<'a, T, C> {
    pub(super) fn one(handle: Handle, item: &'a T) -> Self {
        Self(Items::One(handle, item))
    }

    /// The items with their handles.
    pub fn iter(self) -> impl ExactSizeIterator<Item = (Handle, &'a T)> {
        (0..self.len()).map(move |index| self.get(index))
    }

    /// The number of items, which is at least 1.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(self) -> usize {
        match self.0 {
            Items::One(..) => 1,
            Items::Many(_, slots) => slots.len(),
        }
    }

    /// The item at `index`, with its handle.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[inline]
    pub fn get(self, index: usize) -> (Handle, &'a T) {
        match self.0 {
            Items::One(handle, item) if index == 0 => (handle, item),
            Items::One(..) => panic!("the batch has one item"),
            Items::Many(store, slots) => store.entry(*slots.get(index)),
        }
    }

    #[inline]
    pub(super) fn is_worth_a_fork(self) -> bool {
        let Items::Many(store, slots) = self.0 else { return false };
        slots.len() >= least_to_fork(store.len(), store.context())
    }

    /// A part of the batch, which is not empty.
    #[inline]
    pub(super) fn part(self, range: Range<usize>) -> Self {
        match self.0 {
            Items::Many(store, slots) if range.len() > 1 => {
                Self(Items::Many(store, slots.slice(range)))
            }
            _ => {
                let (handle, item) = self.get(range.start);
                Self::one(handle, item)
            }
        }
    }
}

impl<'a, T: Sync, C: Backend> Batch<'a, T, C> {
    /// Combines what `map` gives for the items, left with right, unless it gives nothing. Unlike
    /// [`iter`](Self::iter) it runs in parallel, in logarithmic depth, so `combine` must be
    /// associative.
    #[inline]
    pub fn reduce<R: Send>(
        self,
        map: impl Fn((Handle, &'a T)) -> Option<R> + Sync,
        combine: impl Fn(R, R) -> R + Sync,
    ) -> Option<R> {
        match self.0 {
            Items::One(handle, item) => map((handle, item)),
            Items::Many(store, slots) => {
                reduce(store.context(), 0..slots.len(), |index| map(self.get(index)), combine)
            }
        }
    }

    /// Runs `then` on the items that are `wanted`, sorted by another `key`, unless there are none.
    #[inline]
    pub(super) fn resorted<K: PartialOrd + Sync>(
        self,
        wanted: impl Fn(&T) -> bool + Sync,
        key: impl Fn(&T) -> &K + Sync,
        then: impl FnOnce(Batch<'_, T, C>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self.0 {
            Items::One(_, item) if wanted(item) => then(self),
            Items::One(..) => Ok(()),
            Items::Many(store, slots) => {
                let slot = |index| Some(*slots.get(index)).filter(|&slot| wanted(store.item(slot)));
                let sorted = Sorted::new(store, select(slots.len(), store.context(), &slot)?, key);
                sorted.batch().map_or(Ok(()), then)
            }
        }
    }
}

impl<T, C: Backend> Clone for Items<'_, T, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, C: Backend> Copy for Items<'_, T, C> {}

impl<T, C: Backend> Clone for Batch<'_, T, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, C: Backend> Copy for Batch<'_, T, C> {}

impl<T: fmt::Debug, C: Backend> fmt::Debug for Batch<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// Full slots of a store, in the order of a key and then of their handles.
pub(super) struct Sorted<'a, T, C: Backend> {
    store: &'a Store<T, C>,
    slots: Array<u32, C>,
}

impl<'a, T: Sync, C: Backend> Sorted<'a, T, C> {
    pub(super) fn new<K: PartialOrd + Sync>(
        store: &'a Store<T, C>,
        mut slots: Array<u32, C>,
        key: impl Fn(&T) -> &K + Sync,
    ) -> Self {
        sort_ids(&mut slots, &|slot| (key(store.item(slot)), slot));
        Self { store, slots }
    }

    /// The items, unless there are none.
    pub(super) fn batch(&self) -> Option<Batch<'_, T, C>> {
        (!self.slots.is_empty()).then(|| Batch(Items::Many(self.store, self.slots.as_slice())))
    }
}
