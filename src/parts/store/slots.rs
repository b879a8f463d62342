//! An array of optional items that grows without moving them.

use core::mem::ManuallyDrop;
use core::ops::Range;

use scopeguard::{ScopeGuard, guard};

use crate::backend::fork::GRAIN;
use crate::backend::memory::writing;
use crate::parts::bulk::report_len;
use crate::parts::records::Records;
use crate::{Array, Backend, Error};

/// The slots in a chunk. Only the first chunk starts smaller, and doubles.
const CHUNK: usize = 1024;

type Chunk<T, C> = Array<Option<T>, C>;

/// Slots in chunks. An array that doubled would write each item two or three times in all.
#[derive(Clone)]
pub(super) struct Slots<T, C: Backend> {
    /// Full up to slot `len`, and empty after it.
    chunks: Records<Chunk<T, C>, C>,
    /// The chunk being pushed to is kept here, so that a push writes no length to `chunks`.
    open: Chunk<T, C>,
    /// Its index, or `usize::MAX`.
    open_index: usize,
    len: usize,
}

impl<T, C: Backend> Slots<T, C> {
    pub(super) fn new(context: C) -> Self {
        Self {
            chunks: Records::new(context),
            open: Array::new(context),
            open_index: usize::MAX,
            len: 0,
        }
    }

    fn chunk(&self, index: usize) -> &Chunk<T, C> {
        if index == self.open_index { &self.open } else { self.chunks.get(index) }
    }

    fn chunk_mut(&mut self, index: usize) -> &mut Chunk<T, C> {
        if index == self.open_index { &mut self.open } else { self.chunks.get_mut(index) }
    }

    /// Puts the open chunk back, and takes out the one at `index` if there is one.
    #[inline(never)]
    fn reopen(&mut self, index: usize) {
        let swapped = [self.open_index, index].into_iter().filter(|&index| index != usize::MAX);
        // The memory may panic, so it is told everything before anything changes.
        for index in swapped.clone() {
            writing(&self.context(), self.chunks.get_mut(index));
        }
        swapped.for_each(|index| core::mem::swap(&mut self.open, self.chunks.get_mut(index)));
        self.open_index = index;
    }

    pub(super) fn context(&self) -> C {
        self.chunks.context()
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn get(&self, slot: usize) -> &Option<T> {
        self.chunk(slot / CHUNK).get(slot % CHUNK)
    }

    pub(super) fn prefetch(&self, slot: usize) {
        self.chunk(slot / CHUNK).slice(slot % CHUNK..slot % CHUNK + 1).prefetch_all();
    }

    pub(super) fn take(&mut self, slot: usize) -> Option<T> {
        self.place(slot).take()
    }

    /// Lends `slot` to be written, without calling the memory, which may be what panicked.
    pub(super) fn unreported(&mut self, slot: usize) -> &mut Option<T> {
        self.chunk_mut(slot / CHUNK).lend(slot % CHUNK)
    }

    /// Reports a write of `slot`, and lends it to be written.
    #[inline(always)]
    pub(super) fn place(&mut self, slot: usize) -> &mut Option<T> {
        self.chunk_mut(slot / CHUNK).field_mut(slot % CHUNK, |item| item)
    }

    /// Makes sure that the next `additional` pushes succeed.
    pub(super) fn reserve(&mut self, additional: usize) -> Result<(), Error> {
        let (chunk, offset) = (self.len / CHUNK, self.len % CHUNK);
        if chunk < self.chunks.len() && offset + additional <= self.chunk(chunk).capacity() {
            return Ok(());
        }
        self.grow(self.len + additional)
    }

    #[inline(never)]
    fn grow(&mut self, len: usize) -> Result<(), Error> {
        let capacity = if len < CHUNK { len.next_power_of_two().max(4) } else { CHUNK };
        for index in self.len / CHUNK..len.div_ceil(CHUNK) {
            if index == self.chunks.len() {
                self.chunks.push(Array::with_capacity(capacity, self.context())?)?;
            }
            let additional = capacity - self.chunk(index).len();
            if index != self.open_index {
                self.chunks.get(index).report_growth(&self.context(), additional);
            }
            self.chunk_mut(index).reserve_exact(additional)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) -> Result<(), Error> {
        if self.open_index != self.len / CHUNK || self.open.len() == self.open.capacity() {
            self.reserve(1)?;
            if self.open_index != self.len / CHUNK {
                self.reopen(self.len / CHUNK);
            }
        }
        self.open.push(Some(item))?;
        self.len += 1;
        Ok(())
    }

    pub(super) fn truncate(&mut self, len: usize) {
        let chunks = len / CHUNK..self.len.div_ceil(CHUNK);
        self.cut(len);
        for index in chunks.filter(|&index| index != self.open_index) {
            report_len(self.chunks.get(index));
        }
    }

    /// Drops the slots from `len` on, all of them even if dropping one panics. It does not call the
    /// memory, so it can clean up after the memory's own panic.
    fn cut(&mut self, len: usize) {
        let chunks = len / CHUNK..core::mem::replace(&mut self.len, len).div_ceil(CHUNK);
        let finish = |(this, chunks): &mut (&mut Self, Range<usize>)| {
            chunks.for_each(|at| this.chunk_mut(at).truncate(len.saturating_sub(at * CHUNK)));
        };
        finish(&mut guard((self, chunks), |mut rest| finish(&mut rest)));
    }
}

impl<T: Send + Sync, C: Backend> Slots<T, C> {
    /// Runs `body` in parallel on the chunks of `slots`, each with its own part of them.
    fn for_chunks(
        &mut self,
        slots: Range<usize>,
        body: impl Fn(Range<usize>, &mut Chunk<T, C>) + Sync,
    ) {
        self.reopen(usize::MAX);
        self.chunks.for_each(
            slots.start / CHUNK..slots.end.div_ceil(CHUNK),
            GRAIN / CHUNK,
            &|index, chunk| {
                body(slots.start.max(index * CHUNK)..slots.end.min((index + 1) * CHUNK), chunk);
            },
        );
    }

    /// Appends `item(0)` to `item(len - 1)`, in parallel, or nothing if one of them panics.
    pub(super) fn extend(
        &mut self,
        len: usize,
        item: impl Fn(usize) -> Option<T> + Sync,
    ) -> Result<(), Error> {
        self.reserve(len)?;
        let first = self.len;
        self.len += len;
        let mut undo = guard(self, |this| this.cut(first));
        undo.for_chunks(first..first + len, |slots, chunk| {
            let filled = chunk.extend_with(slots.len(), |at| item(slots.start - first + at));
            filled.expect("the room is reserved");
            report_len(chunk);
        });
        ScopeGuard::into_inner(undo);
        Ok(())
    }

    /// Empties `slots`, which ascend, in parallel: all of them even after a panic.
    pub(super) fn discard(&mut self, slots: &Array<u32, C>) {
        let mut rest = guard(self, |this| {
            let slots = slots.as_slice().unreported();
            slots.iter().for_each(|&slot| *this.unreported(slot as usize) = None);
        });
        rest.empty(slots);
        ScopeGuard::into_inner(rest);
    }

    fn empty(&mut self, slots: &Array<u32, C>) {
        // Visiting every chunk pays only if most have something to drop.
        if slots.len() <= self.chunks.len().max(GRAIN) {
            return slots.as_slice().iter().for_each(|&slot| drop(self.take(slot as usize)));
        }
        self.for_chunks(0..self.len, |own, chunk| {
            let first = slots.as_slice().partition_point(|&slot| (slot as usize) < own.start);
            let slots = slots.slice(first..slots.len()).iter().map(|&slot| slot as usize);
            slots
                .take_while(|slot| own.contains(slot))
                .for_each(|slot| chunk.set(slot % CHUNK, None));
        });
    }

    /// Moves the items of `full`, which are all the full slots, to `target`, which has room for
    /// them.
    ///
    /// # Safety
    /// `full` names no slot twice.
    pub(super) unsafe fn move_to(self, full: &Array<u32, C>, target: &mut Self) {
        // A panic leaks the items, where it would otherwise drop some twice.
        let mut source = ManuallyDrop::new(self);
        // SAFETY: each item is read once, by the caller's promise, and its old copy is forgotten.
        let item = |at| unsafe { core::ptr::read(source.get(*full.get(at) as usize)) };
        target.extend(full.len(), item).expect("the room is reserved");
        let empty = Array::new(source.context());
        core::mem::replace(&mut source.open, empty).forget_items();
        core::iter::from_fn(|| source.chunks.pop()).for_each(Array::forget_items);
        drop(ManuallyDrop::into_inner(source));
    }
}
