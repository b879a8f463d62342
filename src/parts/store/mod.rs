//! The dynamic structures' items, found by handle.
//!
//! Items sit in slots in the order of their insertion, so inserting only appends, and the order
//! of slots is the order of handles. Structures refer to items by slot. Removal empties a slot,
//! and a structure that rebuilds itself closes the gaps with a [`Compaction`].

#[cfg(feature = "serde")]
pub(crate) mod form;
mod slots;
#[cfg(all(test, not(loom)))]
mod tests;

use core::iter::FusedIterator;
use core::ops::Range;

use self::slots::Slots;
use super::bulk::select;
use crate::{Array, Backend, Error, Slice};

/// Names one item of a dynamic structure for as long as the item is in it.
///
/// A structure never gives out the same handle twice, so the handle of a removed item stays
/// stale. Later insertions have greater handles. A handle means nothing to another structure,
/// except to a clone or a serialized copy made after it was given out.
///
/// ```
/// use writelight::DynamicIntervalTree;
///
/// let mut tree = DynamicIntervalTree::new();
/// let first = tree.insert(1..5)?;
/// assert_eq!(tree.remove(first), Some(1..5));
/// assert!(tree.insert(1..5)? > first);
/// assert_eq!(tree.remove(first), None);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(u64);

impl Handle {
    /// No serial number reaches this bit, so a copy of a handle can carry a mark in it.
    const MARK: u64 = 1 << 63;

    #[cfg(all(test, not(loom)))]
    pub(crate) fn from_serial(serial: u64) -> Self {
        Self(serial)
    }

    /// The handle given out `count` insertions later.
    #[inline]
    pub(crate) fn after(self, count: usize) -> Self {
        Self(self.0 + count as u64)
    }

    #[inline]
    pub(crate) fn marked(self) -> Self {
        Self(self.0 | Self::MARK)
    }

    #[inline]
    pub(crate) fn unmarked(self) -> Self {
        Self(self.0 & !Self::MARK)
    }

    #[inline]
    pub(crate) fn is_marked(self) -> bool {
        self.0 & Self::MARK != 0
    }
}

/// The most slots in a store. It leaves a `u32` two bits to spare.
pub(crate) const MAX_SLOTS: usize = (1 << 30) - 1;

/// Items in slots, and the map between slots and handles.
#[derive(Clone)]
pub(crate) struct Store<T, C: Backend> {
    items: Slots<T, C>,
    /// The handles of the first slots: those that the last compaction kept.
    kept: Array<Handle, C>,
    /// The serial number of the slot after those. Later slots count on from it.
    first_fresh: u64,
    /// The share of serial numbers that the last compaction kept.
    density: f32,
    len: usize,
}

impl<T, C: Backend> Store<T, C> {
    pub(crate) fn new(context: C) -> Self {
        Self {
            items: Slots::new(context),
            kept: Array::new(context),
            first_fresh: 0,
            density: 0.0,
            len: 0,
        }
    }

    pub(crate) fn context(&self) -> C {
        self.items.context()
    }

    /// The number of items.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The number of slots, full or emptied, which is also the next item's slot.
    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.items.len()
    }

    /// Refuses `additional` more slots than can be numbered.
    #[inline]
    pub(crate) fn check_room(&self, additional: usize) -> Result<(), Error> {
        Error::check_len(self.slots().saturating_add(additional), MAX_SLOTS)
    }

    /// Puts `item` in the next slot, and returns the slot.
    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<u32, Error> {
        self.check_room(1)?;
        self.items.push(item)?;
        self.len += 1;
        Ok(self.slots() as u32 - 1)
    }

    /// Undoes the pushes from slot `slots` on, whose handles nobody has seen.
    pub(crate) fn truncate(&mut self, slots: usize) {
        self.len -= self.slots() - slots;
        self.items.truncate(slots);
    }

    /// The item in `slot`, unless it was removed.
    #[inline]
    pub(crate) fn get(&self, slot: u32) -> Option<&T> {
        self.items.get(slot as usize).as_ref()
    }

    /// The item in `slot`, which is full.
    pub(crate) fn item(&self, slot: u32) -> &T {
        self.get(slot).expect("the slot is full")
    }

    /// The handle and the item of `slot`, which is full.
    #[inline]
    pub(crate) fn entry(&self, slot: u32) -> (Handle, &T) {
        (self.handle(slot), self.item(slot))
    }

    /// Hints that the item in `slot` is about to be read.
    pub(crate) fn prefetch(&self, slot: u32) {
        self.items.prefetch(slot as usize);
    }

    /// Takes the item out of `slot`.
    #[inline]
    pub(crate) fn take(&mut self, slot: u32) -> Option<T> {
        self.get(slot)?;
        self.items.take(slot as usize).inspect(|_| self.len -= 1)
    }

    /// Empties `slots` after a panic, which may have been the memory's.
    #[cold]
    pub(crate) fn abandon(&mut self, slots: Range<u32>) {
        for slot in slots {
            drop(self.items.unreported(slot as usize).take().inspect(|_| self.len -= 1));
        }
    }

    /// Puts `item` in `slot`, which is full, and returns what was there.
    pub(crate) fn replace(&mut self, slot: u32, item: T) -> Option<T> {
        self.items.place(slot as usize).replace(item)
    }

    /// The handle of `slot`, which may be a slot still to be filled.
    #[inline]
    pub(crate) fn handle(&self, slot: u32) -> Handle {
        match (slot as usize).checked_sub(self.kept.len()) {
            Some(offset) => Handle(self.first_fresh + offset as u64),
            None => *self.kept.get(slot as usize),
        }
    }

    /// The slot and item of `handle`, unless it is stale.
    #[inline]
    pub(crate) fn find(&self, handle: Handle) -> Option<(u32, &T)> {
        let slot = match handle.0.checked_sub(self.first_fresh) {
            Some(offset) => usize::try_from(offset).ok()?.checked_add(self.kept.len())?,
            None => self.find_kept(handle)?,
        };
        let item = (slot < self.slots()).then(|| self.get(slot as u32))??;
        Some((slot as u32, item))
    }

    /// Searches by three rounds of interpolation, which mostly leave one cache line to bisect.
    #[inline]
    fn find_kept(&self, handle: Handle) -> Option<usize> {
        let last = self.kept.len().checked_sub(1)?;
        let short_by = |slot: usize| handle.0 as i64 - self.kept.get(slot).0 as i64;
        let (mut guess, mut gap) = (0usize, short_by(0));
        for _ in 0..3 {
            guess = guess.saturating_add_signed((gap as f32 * self.density) as isize).min(last);
            gap = short_by(guess);
        }
        // Serials differ by at least one, which bounds how far away the slot can be.
        let reach = usize::try_from(gap.unsigned_abs()).unwrap_or(usize::MAX);
        let near = match gap {
            ..0 => guess.saturating_sub(reach)..guess,
            _ => guess..guess.saturating_add(reach).min(last),
        };
        let slot = near.start + self.kept.slice(near).partition_point(|&kept| kept < handle);
        (*self.kept.get(slot) == handle).then_some(slot)
    }

    fn set_density(&mut self) {
        if !self.kept.is_empty() {
            self.density = self.kept.len() as f32 / (self.first_fresh - self.kept.get(0).0) as f32;
        }
    }

    /// The items with their handles, oldest first.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (Handle, &T)> + FusedIterator {
        let mut full =
            (0..).filter_map(|slot| self.get(slot).map(|item| (self.handle(slot), item)));
        (0..self.len).map(move |_| full.next().expect("there are `len` items"))
    }

    /// Drops every item and frees the memory. Old handles stay stale.
    pub(crate) fn clear(&mut self) {
        *self = self.emptied();
    }

    /// What [`clear`](Self::clear) leaves.
    pub(crate) fn emptied(&self) -> Self {
        let first_fresh = self.handle(self.slots() as u32).0;
        Self { first_fresh, ..Self::new(self.items.context()) }
    }
}

impl<T: Send + Sync, C: Backend> Store<T, C> {
    /// Puts `item(0)` to `item(len - 1)` in the next slots, in parallel.
    pub(crate) fn extend(
        &mut self,
        len: usize,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<(), Error> {
        self.check_room(len)?;
        self.items.extend(len, |at| Some(item(at)))?;
        self.len += len;
        Ok(())
    }

    /// The slots of the handles that are not stale, ascending and each once.
    pub(crate) fn full_slots(&self, handles: Slice<'_, Handle, C>) -> Result<Array<u32, C>, Error> {
        let find = |at| Some(self.find(*handles.get(at))?.0);
        let mut slots = select(handles.len(), self.context(), &find)?;
        crate::sort::unstable(slots.as_mut(), &u32::cmp);
        let first = |at| Some(*slots.get(at)).filter(|slot| at == 0 || slot != slots.get(at - 1));
        select(slots.len(), self.context(), &first)
    }

    /// Drops the items in `slots`, which ascend and are full, in parallel: all of them even if
    /// dropping one panics.
    pub(crate) fn discard(&mut self, slots: &Array<u32, C>) {
        self.len -= slots.len();
        self.items.discard(slots);
    }

    /// Allocates all that [`compact`](Self::compact) needs, and changes nothing.
    ///
    /// Build the new structure on the new slots in between; if that fails, drop the plan.
    pub(crate) fn plan_compaction(&self) -> Result<Compaction<T, C>, Error> {
        let context = self.items.context();
        let old =
            select(self.slots(), context, &|slot| self.get(slot as u32).map(|_| slot as u32))?;
        let handle = |slot: usize| self.handle(*old.get(slot));
        // If only the oldest items are gone, as in a sliding window, the handles need no list.
        let next = self.handle(self.slots() as u32);
        let counted = !old.is_empty() && handle(0).after(old.len()) == next;
        let kept = Array::tabulate(if counted { 0 } else { old.len() }, context, handle)?;
        let mut items = Slots::new(context);
        items.reserve(old.len())?;
        Ok(Compaction { old, kept, items })
    }

    /// Moves each item to its new slot. The store has not changed since `plan` was made.
    pub(crate) fn compact(&mut self, plan: Compaction<T, C>) {
        let Compaction { old, kept, items } = plan;
        assert_eq!(old.len(), self.len);
        self.first_fresh = self.handle(self.slots() as u32).0 - (old.len() - kept.len()) as u64;
        self.kept = kept;
        self.set_density();
        let sparse = core::mem::replace(&mut self.items, items);
        // SAFETY: `old` was selected from the slots in order.
        unsafe { sparse.move_to(&old, &mut self.items) };
    }
}

/// A renumbering of the full slots as `0..len`, in the same order.
pub(crate) struct Compaction<T, C: Backend> {
    old: Array<u32, C>,
    kept: Array<Handle, C>,
    items: Slots<T, C>,
}

impl<T, C: Backend> Compaction<T, C> {
    /// The present slot of the item that will be in slot `new`.
    #[inline]
    pub(crate) fn old_slot(&self, new: u32) -> u32 {
        *self.old.get(new as usize)
    }
}
