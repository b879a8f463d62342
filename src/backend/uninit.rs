//! Arrays that are written once, by many tasks, without being cleared first.

use core::mem::{MaybeUninit, forget, needs_drop};

use super::array::Array;
use super::context::Backend;
use super::fork::GRAIN;
use super::memory::{Memory, writing};
use super::parallel::join_dyn;
use super::slice::SliceMut;
use super::small;
use crate::Error;

impl<T, M: Memory + Copy> Array<MaybeUninit<T>, M> {
    /// `len` unwritten slots.
    pub(crate) fn uninit(len: usize, memory: M) -> Result<Self, Error> {
        let mut array = Self::with_capacity(len, memory)?;
        // SAFETY: there is room for `len` slots, and a `MaybeUninit` needs no value.
        unsafe { array.items.set_len(len) };
        Ok(array)
    }

    /// The same array, now holding values.
    ///
    /// # Safety
    /// Every slot has been written.
    pub(crate) unsafe fn assume_init(self) -> Array<T, M> {
        // SAFETY: by the caller's promise.
        Array { items: unsafe { self.items.assume_init() }, memory: self.memory }
    }
}

impl<'a, T, M: Memory + Copy> SliceMut<'a, T, M> {
    /// The same places, to be overwritten without dropping what they hold.
    ///
    /// # Safety
    /// They hold values, each once, again when the borrow ends, even by a panic.
    pub(crate) unsafe fn into_uninit(self) -> SliceMut<'a, MaybeUninit<T>, M> {
        // SAFETY: the layouts are the same, and the caller restores the values.
        let items = unsafe { &mut *(core::ptr::from_mut(self.items) as *mut [MaybeUninit<T>]) };
        SliceMut::new(items, self.memory)
    }
}

impl<'a, T, M: Memory + Copy> SliceMut<'a, MaybeUninit<T>, M> {
    /// The same places, now holding values.
    ///
    /// # Safety
    /// Every slot has been written.
    pub(crate) unsafe fn assume_init(self) -> SliceMut<'a, T, M> {
        // SAFETY: the layouts are the same, and the slots hold values.
        let items = unsafe { &mut *(core::ptr::from_mut(self.items) as *mut [T]) };
        SliceMut::new(items, self.memory)
    }
}

impl<T: Send, C: Backend> Array<T, C> {
    /// The array of `item(0)` to `item(len - 1)`, computed in parallel and written once each.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    #[inline]
    pub fn tabulate(
        len: usize,
        context: C,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<Self, Error> {
        Self::tabulate_by(len, GRAIN, context, item)
    }

    /// [`tabulate`](Self::tabulate), `grain` items to a task.
    #[inline]
    pub(crate) fn tabulate_by(
        len: usize,
        grain: usize,
        context: C,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<Self, Error> {
        Self::tabulate_dyn(len, grain, context, &item)
    }

    fn tabulate_dyn(
        len: usize,
        grain: usize,
        context: C,
        item: &dyn Items<T>,
    ) -> Result<Self, Error> {
        let mut array = Array::uninit(len, context)?;
        fill(array.as_mut(), grain, item);
        // SAFETY: `fill` wrote every slot.
        Ok(unsafe { array.assume_init() })
    }

    /// Appends `item(0)` to `item(len - 1)`, computed in parallel.
    pub(crate) fn extend_with(
        &mut self,
        len: usize,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<(), Error> {
        self.reserve(len)?;
        fill(SliceMut::new(self.items.spare(len), self.memory), GRAIN, &item);
        // SAFETY: `fill` wrote the next `len` slots.
        unsafe { self.items.set_len(self.items.len() + len) };
        Ok(())
    }
}

/// `item(0)` to `item(len - 1)` in a `Vec` for the caller to keep, its writes reported.
pub(crate) fn tabulate_output<T: Send>(
    len: usize,
    grain: usize,
    context: impl Backend,
    item: impl Fn(usize) -> T + Sync,
) -> Result<alloc::vec::Vec<T>, Error> {
    let mut output = small::buffer(len)?;
    fill(SliceMut::new(&mut output.spare_capacity_mut()[..len], context), grain, &item);
    // SAFETY: `fill` wrote the first `len` slots.
    unsafe { output.set_len(len) };
    Ok(output)
}

/// Writes `item(i)` to every slot `i`, in parallel.
pub(crate) fn write_all<T: Send, C: Backend>(
    slots: SliceMut<'_, MaybeUninit<T>, C>,
    item: impl Fn(usize) -> T + Sync,
) {
    fill(slots, GRAIN, &item);
}

/// The only part of a tabulation that is compiled for each function.
trait Items<T>: Sync {
    /// Writes every one of `slots`, with the items from `first` on.
    fn write(&self, first: usize, slots: &mut [MaybeUninit<T>]);
}

impl<T, F: Fn(usize) -> T + Sync> Items<T> for F {
    fn write(&self, first: usize, slots: &mut [MaybeUninit<T>]) {
        for (at, slot) in slots.iter_mut().enumerate() {
            slot.write(self(first + at));
        }
    }
}

/// Writes every slot, or drops what it has written if something panics. A scheduler cannot skip a
/// block: `join` must return both results.
fn fill<T: Send, C: Backend>(
    slots: SliceMut<'_, MaybeUninit<T>, C>,
    grain: usize,
    items: &dyn Items<T>,
) {
    if const { needs_drop::<T>() } {
        return forget(Made::fill(slots, 0, grain.max(1), items));
    }
    slots.for_blocks(grain, &|range, block| {
        items.write(range.start, writing(&block.memory, block.items))
    });
}

/// Slots of which the first `len` hold items that nothing else owns yet.
struct Made<'a, T> {
    slots: &'a mut [MaybeUninit<T>],
    len: usize,
}

impl<'a, T: Send> Made<'a, T> {
    /// Writes all of `slots`, with the items from `first` on.
    fn fill<C: Backend>(
        mut slots: SliceMut<'a, MaybeUninit<T>, C>,
        first: usize,
        grain: usize,
        items: &dyn Items<T>,
    ) -> Self {
        let (len, context) = (slots.len(), slots.memory);
        if len <= grain {
            let mut made = Self { slots: writing(&context, slots.items), len: 0 };
            for at in 0..len {
                items.write(first + at, &mut made.slots[at..=at]);
                made.len += 1;
            }
            return made;
        }
        let mid = len.div_ceil(grain) / 2 * grain;
        let (left, right) = slots.as_mut().split_at(mid);
        forget(join_dyn(
            &context,
            || Made::fill(left, first, grain, items),
            || Made::fill(right, first + mid, grain, items),
        ));
        Self { slots: slots.items, len }
    }
}

impl<T> Drop for Made<'_, T> {
    fn drop(&mut self) {
        // SAFETY: these slots hold items, and whoever takes them over forgets this guard.
        unsafe { (core::ptr::from_mut(&mut self.slots[..self.len]) as *mut [T]).drop_in_place() };
    }
}
