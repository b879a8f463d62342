//! Treaps as the inner trees of critical nodes.

use super::order::sort_ids;
use super::{Batch, Entry, Keyed, Site};
use crate::parts::bulk::{partition_point, select};
use crate::parts::treap::{Treap, precedes};
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Monoid, TreeKey};

impl<T: Keyed, C: Backend> Site<'_, T, C> {
    /// The positions of the entries that are `wanted`, in order. None is before `first`.
    pub(crate) fn select(
        &self,
        first: Option<&Entry<T>>,
        wanted: impl Fn(&Entry<T>) -> bool + Sync,
    ) -> Result<Array<u32, C>, Error> {
        let is_before =
            |at| first.is_some_and(|first| precedes(self.entry(at).place(), first.place()));
        let first = partition_point(self.positions(), is_before);
        let position =
            |at| self.get(first + at).is_some_and(&wanted).then_some((first + at) as u32);
        select(self.positions.end - first, self.context, &position)
    }

    /// The node's own among its parent's `positions`: the paper's ordered filter.
    pub(crate) fn share_of(&self, positions: &Array<u32, C>) -> Result<Array<u32, C>, Error> {
        within(positions, self.positions.start as u32, self.positions.len() as u32)
    }

    /// Sorts `positions` by another `key` of their entries, and then by handle.
    pub(crate) fn sort_by<K: PartialOrd + Sync>(
        &self,
        positions: &mut Array<u32, C>,
        key: impl Fn(&Entry<T>) -> &K + Sync,
    ) {
        sort_ids(positions, &|position| {
            let entry = self.entry(position as usize);
            (key(entry), entry.handle())
        });
    }

    /// The treap of the entries at `positions`, which are in the order of the key that `item` gives.
    pub(crate) fn treap<K: TreeKey, W: Monoid + Send + Sync>(
        &self,
        positions: &Array<u32, C>,
        capacity: usize,
        item: impl Fn(&Entry<T>) -> (&K, &W) + Sync,
    ) -> Result<Treap<K, W, C>, Error> {
        Treap::build(positions.len(), capacity, self.context, |at| {
            let entry = self.entry(*positions.get(at) as usize);
            let (key, weight) = item(entry);
            (key, entry.handle(), weight)
        })
    }
}

fn within<C: Backend>(ids: &Array<u32, C>, start: u32, len: u32) -> Result<Array<u32, C>, Error> {
    let id = |at| Some(*ids.get(at)).filter(|id| id.wrapping_sub(start) < len);
    filter(ids.len(), ids.memory(), id)
}

impl<K: TreeKey, W: Monoid + Send + Sync, C: Backend> Treap<K, W, C> {
    /// Stages the items of `batch` that are `wanted`, of which there is at least one.
    #[inline]
    pub(crate) fn stage_batch<T: Sync>(
        &mut self,
        batch: Batch<'_, T, C>,
        wanted: impl Fn(&T) -> bool + Sync,
        key: impl Fn(&T) -> &K + Sync,
        weight: impl Fn(&T) -> &W + Sync,
    ) -> Result<(), Error> {
        batch.resorted(wanted, &key, |sorted| {
            self.stage(sorted.len(), |at| {
                let (handle, item) = sorted.get(at);
                (key(item).clone(), handle, weight(item).clone())
            })
        })
    }

    /// Removes the items of `batch` that are `wanted`: one by one if there is no room to sort them.
    #[inline]
    pub(crate) fn remove_batch<T: Sync>(
        &mut self,
        batch: Batch<'_, T, C>,
        wanted: impl Fn(&T) -> bool + Sync,
        key: impl Fn(&T) -> &K + Sync,
    ) {
        let mut remove = |sorted: Batch<'_, T, C>| {
            self.remove(sorted.len(), |at| {
                let (handle, item) = sorted.get(at);
                (key(item), handle)
            });
        };
        let at_once = batch.resorted(&wanted, &key, |sorted| {
            remove(sorted);
            Ok(())
        });
        if at_once.is_err() {
            let items = batch.iter().filter(|(_, item)| wanted(item));
            items.for_each(|(handle, item)| remove(Batch::one(handle, item)));
        }
    }
}
