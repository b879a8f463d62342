//! Sorting in small memory, where writes are free.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::mem::MaybeUninit;

use super::integers::Integers;
use super::stable;
use crate::backend::small;
use crate::{Error, Memory, SliceMut};

/// The most items that can be sorted in small memory. A stable sort takes a buffer as long.
pub(super) fn capacity<const STABLE: bool, T>(memory: impl Memory) -> usize {
    small::capacity::<T>(memory) / if STABLE { 2 } else { 1 }
}

/// Room for `copies` items, and after them for the buffer that sorts `len`.
pub(super) fn scratch<const STABLE: bool, T>(copies: usize, len: usize) -> Result<Vec<T>, Error> {
    small::buffer(copies + if STABLE { stable::buffer_len::<T>(len) } else { 0 })
}

/// Sorts with one read and one write of each item, if they fit small memory.
pub(super) fn sort<const STABLE: bool, T, M: Memory + Copy>(
    mut items: SliceMut<'_, T, M>,
    compare: &impl Fn(&T, &T) -> Ordering,
) -> Result<(), Error> {
    let len = items.len();
    if len > capacity::<STABLE, T>(items.memory()) {
        return Err(Error::OutOfMemory);
    }
    if items.memory().is_plain() {
        // The cache makes the copy, and spares the page faults of a new buffer.
        let mut buffer = scratch::<STABLE, T>(0, len)?;
        sort_slice::<STABLE, _>(items.write(0..len), buffer.spare_capacity_mut(), compare);
        return Ok(());
    }
    let mut scratch = scratch::<STABLE, T>(len, len)?;
    let (scratch, memory) = (scratch.spare_capacity_mut(), items.memory());
    // SAFETY: the items stay as they are until `sort_into` replaces them by a permutation.
    let mut places = unsafe { items.into_uninit() };
    copy_all(places.read(0..len), &mut scratch[..len]);
    // SAFETY: `scratch` holds the items, whose old copies are not used again.
    unsafe { sort_into::<STABLE, _>(scratch, places.write(0..len), compare, memory) };
    Ok(())
}

/// Sorts the items in [`scratch`] and moves them to `places`, also if a comparison panics.
///
/// # Safety
/// `scratch` starts with an item for each place, and no other copy of them is used afterwards.
pub(super) unsafe fn sort_into<const STABLE: bool, T>(
    scratch: &mut [MaybeUninit<T>],
    places: &mut [MaybeUninit<T>],
    compare: &impl Fn(&T, &T) -> Ordering,
    memory: impl Memory,
) {
    let taken = size_of_val(scratch);
    let (source, buffer) = scratch.split_at_mut(places.len());
    let guard = MoveOnDrop { source, target: places };
    // SAFETY: by the caller's promise. Both sorts keep every item if they panic.
    let items = unsafe { &mut *(core::ptr::from_mut(guard.source) as *mut [T]) };
    let room = || small::bytes(memory).saturating_sub(taken);
    if !Integers::of(compare, items.len()).is_some_and(|keys| keys.sort(items, room())) {
        sort_slice::<STABLE, _>(items, buffer, compare);
    }
}

fn sort_slice<const STABLE: bool, T>(
    items: &mut [T],
    buffer: &mut [MaybeUninit<T>],
    compare: &impl Fn(&T, &T) -> Ordering,
) {
    if STABLE { stable::sort(items, buffer, compare) } else { items.sort_unstable_by(compare) }
}

/// Copies `source` to `target` when it is dropped.
struct MoveOnDrop<'a, T> {
    source: &'a mut [MaybeUninit<T>],
    target: &'a mut [MaybeUninit<T>],
}

impl<T> Drop for MoveOnDrop<'_, T> {
    fn drop(&mut self) {
        copy_all(self.source, self.target);
    }
}

#[inline(always)]
pub(super) fn copy_all<T>(source: &[MaybeUninit<T>], target: &mut [MaybeUninit<T>]) {
    assert_eq!(source.len(), target.len());
    // SAFETY: the slices are as long and distinct, and a `MaybeUninit` may hold any bits.
    unsafe { target.as_mut_ptr().copy_from_nonoverlapping(source.as_ptr(), source.len()) };
}
