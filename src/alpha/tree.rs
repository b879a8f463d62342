//! The α-labeled tree: items, their handles, and the nodes over them.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use scopeguard::{ScopeGuard, guard};

use super::batch::Sorted;
use super::index::Index;
use super::node::UNIT;
use super::recovery::Recovery;
use super::{Alpha, Augmentation, Handle, Keyed, NodeRef};
use crate::backend::alone::Alone;
use crate::backend::fork::{self, GRAIN};
use crate::backend::uninit::tabulate_output;
use crate::parts::bulk::{least_to_fork, reduce, select};
use crate::parts::keys::is_nan;
use crate::parts::store::Store;
use crate::{Backend, Context, Error, Slice};

/// A search tree that is balanced by α-labeling, with an [`Augmentation`] on its critical nodes.
///
/// The costs given here leave out the augmentation's, and the writes that a large [`Alpha`] adds.
/// With the `std` feature, inserting or removing one item stays on the calling thread, rebuilds
/// included, and so starts no pool.
///
/// # After a panic
/// If a key, a value or the augmentation panics in an update, and the panic is caught, the tree
/// keeps all its other items and their handles. An insertion has added nothing, and the items of a
/// removal may be gone. The next update rebuilds the nodes, at the cost of a construction. So does
/// the first query before that update, which panics if there is no memory for them.
///
/// ```
/// use writelight::alpha::AlphaTree;
///
/// let mut tree: AlphaTree<(u32, char)> = AlphaTree::new();
/// let handle = tree.insert((7, 'a'))?;
/// tree.insert_all(&[(3, 'b'), (7, 'c')])?;
/// assert_eq!(tree.remove(handle), Some((7, 'a')));
/// assert_eq!(tree.iter().map(|(_, item)| item.1).collect::<String>(), "bc");
/// assert_eq!(tree.remove_all(&[handle]), 0);
/// # Ok::<(), writelight::Error>(())
/// ```
pub struct AlphaTree<T: Keyed, A = (), C: Backend = Context> {
    pub(super) store: Store<T, C>,
    pub(super) index: Index<T, A, C>,
    pub(super) recovery: Recovery<T, A, C>,
    /// The removals to let pass before trying again to give back memory, after a failure.
    patience: usize,
}

impl<T: Keyed, A> AlphaTree<T, A> {
    /// An empty tree with the default α. It allocates nothing.
    pub fn new() -> Self {
        Self::new_in(Alpha::default(), Context::default())
    }
}

impl<T: Keyed, A, C: Backend> AlphaTree<T, A, C> {
    /// An empty tree with the given α, on the given back ends. It allocates nothing.
    pub fn new_in(alpha: Alpha, context: C) -> Self {
        Self {
            store: Store::new(context),
            index: Index { root: None, alpha, context },
            recovery: Recovery::new(),
            patience: 0,
        }
    }

    /// The tree's α.
    pub fn alpha(&self) -> Alpha {
        self.index.alpha
    }

    /// The back ends that the tree runs on.
    pub fn context(&self) -> C {
        self.index.context
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The item of `handle`, unless it was removed. O(log n) reads at most, and mostly O(1).
    pub fn get(&self, handle: Handle) -> Option<&T> {
        self.store.find(handle).map(|(_, item)| item)
    }

    /// The items with their handles, oldest first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Handle, &T)> + FusedIterator {
        self.store.iter()
    }

    /// The root, where queries start; `None` if no item is in the nodes.
    #[inline]
    pub fn root(&self) -> Option<NodeRef<'_, T, A, C>> {
        if self.recovery.is_needed() { self.interim_root() } else { self.index.root() }
    }

    /// Drops every item and frees the memory. Their handles stay stale.
    pub fn clear(&mut self) {
        self.patience = 0;
        let nodes =
            (self.index.root.take(), core::mem::replace(&mut self.recovery, Recovery::new()));
        self.store.clear();
        drop(nodes);
    }
}

impl<T: Keyed, A: Augmentation<T, C>, C: Backend> AlphaTree<T, A, C> {
    /// Inserts an item, in O(log<sub>α</sub> n) writes and O(log n) reads, amortised.
    ///
    /// # Errors
    /// [`Error::NotANumber`] if its key is NaN, [`Error::TooManyItems`], [`Error::OutOfMemory`], or
    /// the augmentation's. The tree keeps the items that it had.
    #[inline]
    pub fn insert(&mut self, item: T) -> Result<Handle, Error> {
        let _alone = Alone::begin();
        check_key(&item, 0)?;
        let slot = self.store.push(item)?;
        self.index_new(slot..slot + 1, |store, index| {
            let (handle, item) = store.entry(slot);
            if item.is_indexed() { index.insert_one(handle, item) } else { Ok(()) }
        })?;
        Ok(self.store.handle(slot))
    }

    /// Inserts clones of m items in parallel, and returns their handles in the same order.
    ///
    /// O(m log<sub>α</sub> n) writes and O(m log n) reads, amortised, in polylogarithmic depth.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert). No item of the batch is inserted.
    pub fn insert_all(&mut self, items: &[T]) -> Result<Vec<Handle>, Error>
    where
        T: Clone,
    {
        self.insert_mapped(items, check_key, |item, _| item.clone())
    }

    /// Inserts what `make` gives for each of `inputs`, if all of them pass `check`.
    pub(crate) fn insert_mapped<S: Sync>(
        &mut self,
        inputs: &[S],
        check: impl Fn(&S, usize) -> Result<(), Error> + Sync,
        make: impl Fn(&S, usize) -> T + Sync,
    ) -> Result<Vec<Handle>, Error> {
        let (context, len, first) = (self.index.context, inputs.len(), self.store.slots());
        let inputs = Slice::new(inputs, context);
        self.store.check_room(len)?;
        reduce(context, 0..len, |at| check(inputs.get(at), at).err(), |first, _| first)
            .map_or(Ok(()), Err)?;
        let handles = consecutive(self.store.handle(first as u32), len, context)?;
        self.store.extend(len, |at| make(inputs.get(at), at))?;
        let worth = len >= least_to_fork(self.len(), context);
        self.index_new(first as u32..(first + len) as u32, |store, index| {
            fork::enter(context, worth, || index.insert_from(store, first))
        })?;
        Ok(handles)
    }

    /// Adds the items in `slots` to the nodes by `insert`. On an error or a panic they are dropped.
    #[inline]
    fn index_new(
        &mut self,
        slots: Range<u32>,
        insert: impl FnOnce(&Store<T, C>, &mut Index<T, A, C>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // The slots are only emptied: a dummy may bear a handle, so none is given out again.
        let mut tree = guard(self, |tree| tree.store.abandon(slots.clone()));
        let result = tree.guarded(insert).unwrap_or_else(|| tree.recover());
        if result.is_ok() {
            ScopeGuard::into_inner(tree);
        } else {
            slots.clone().for_each(|slot| drop(tree.store.take(slot)));
            ScopeGuard::into_inner(tree).shrink(slots.len());
        }
        result
    }

    /// Removes the item of `handle`, unless it is gone already, within the bounds of an insertion.
    ///
    /// Its entry stays as a dummy, and the tree is rebuilt once half of the entries are dummies.
    /// If there is no memory for that, the rebuild is put off.
    #[inline]
    pub fn remove(&mut self, handle: Handle) -> Option<T> {
        let _alone = Alone::begin();
        let (slot, _) = self.store.find(handle)?;
        let item = self.store.take(slot)?;
        self.guarded(|_, index| {
            if item.is_indexed() {
                index.remove_one(handle, &item);
            }
        });
        self.shrink(1);
        Some(item)
    }

    /// Removes the items of `handles` in parallel, and returns how many there were. Stale and
    /// repeated handles are skipped.
    ///
    /// It has the bounds of [`insert_all`](Self::insert_all). With no memory to sort the batch in,
    /// the items are removed one by one.
    pub fn remove_all(&mut self, handles: &[Handle]) -> usize {
        let context = self.index.context;
        let worth = handles.len() >= least_to_fork(self.len(), context);
        let handles = Slice::new(handles, context);
        fork::enter(context, worth, || self.remove_together(handles))
            .unwrap_or_else(|_| handles.iter().filter_map(|&handle| self.remove(handle)).count())
    }

    fn remove_together(&mut self, handles: Slice<'_, Handle, C>) -> Result<usize, Error> {
        let (store, context) = (&self.store, self.index.context);
        let slots = store.full_slots(handles)?;
        let slot = |at| Some(*slots.get(at)).filter(|&slot| store.item(slot).is_indexed());
        let indexed = select(slots.len(), context, &slot)?;
        self.guarded(|store, index| {
            if let Some(batch) = Sorted::new(store, indexed, T::key).batch() {
                index.remove(batch);
            }
        });
        self.store.discard(&slots);
        self.shrink(slots.len());
        Ok(slots.len())
    }

    /// Gives back the memory of removed items, once they are half of the entries or two thirds of
    /// the slots. Slots can wait longer because no query reads them.
    #[inline]
    fn shrink(&mut self, removed: usize) {
        self.patience = self.patience.saturating_sub(removed);
        if self.is_empty() {
            self.clear();
        } else if self.recovery.is_needed() {
            // Without the memory for it, the next query or update tries again.
            _ = self.recover();
        } else if self.patience == 0
            && (self.index.is_sparse() || self.has_gaps())
            && self.compact().is_err()
        {
            self.patience = self.len() / 4;
        }
    }

    #[inline]
    fn has_gaps(&self) -> bool {
        self.store.slots() - self.len() >= (2 * self.len()).max(UNIT)
    }

    #[inline(never)]
    fn compact(&mut self) -> Result<(), Error> {
        if self.has_gaps() {
            let (store, context) = (&mut self.store, self.index.context);
            let worth = store.len() > GRAIN;
            fork::enter(context, worth, || {
                store.plan_compaction().map(|plan| store.compact(plan))
            })?;
        }
        if self.index.is_sparse() { self.index.rebuild() } else { Ok(()) }
    }
}

fn consecutive(first: Handle, len: usize, context: impl Backend) -> Result<Vec<Handle>, Error> {
    tabulate_output(len, GRAIN, context, |at| first.after(at))
}

pub(super) fn check_key<T: Keyed>(item: &T, index: usize) -> Result<(), Error> {
    if is_nan(item.key()) { Err(Error::NotANumber { index }) } else { Ok(()) }
}

impl<T: Keyed, A> Default for AlphaTree<T, A> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Keyed + Clone, A: Clone, C: Backend> Clone for AlphaTree<T, A, C> {
    fn clone(&self) -> Self {
        let root = self.index.root.as_ref().filter(|_| !self.recovery.is_needed()).cloned();
        let (index, recovery) = (Index { root, ..self.index }, self.recovery.clone());
        Self { store: self.store.clone(), index, recovery, patience: self.patience }
    }
}

impl<T: Keyed + fmt::Debug, A, C: Backend> fmt::Debug for AlphaTree<T, A, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
