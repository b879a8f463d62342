//! Sorting in small memory, where writes are free, by the standard library's sorts.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::mem::MaybeUninit;

use crate::backend::small;
use crate::{Error, Memory, SliceMut};

/// The standard stable sort takes a buffer as long as its input, and at least this long.
const MIN_STABLE_BUFFER: usize = 48;

/// The most items that can be sorted in small memory.
pub(super) fn capacity<const STABLE: bool, T>(memory: impl Memory) -> usize {
    let slots = small::capacity::<T>(memory);
    if STABLE { (slots / 2).min(slots.saturating_sub(MIN_STABLE_BUFFER)) } else { slots }
}

/// Room for `len` items.
pub(super) fn scratch<const STABLE: bool, T>(len: usize) -> Result<Vec<T>, Error> {
    let scratch = small::buffer(len)?;
    check_buffer::<STABLE, T>(len).map(|()| scratch)
}

/// The standard stable sort aborts if it cannot have its buffer, so see first that it can.
fn check_buffer<const STABLE: bool, T>(len: usize) -> Result<(), Error> {
    if STABLE && len * size_of::<T>() > 2048 {
        drop(core::hint::black_box(small::buffer::<T>(len.max(MIN_STABLE_BUFFER))?));
    }
    Ok(())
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
        check_buffer::<STABLE, T>(len)?;
        by_std::<STABLE, _>(items.write(0..len), compare);
        return Ok(());
    }
    let mut scratch = scratch::<STABLE, T>(len)?;
    let scratch = &mut scratch.spare_capacity_mut()[..len];
    // SAFETY: the items stay as they are until `sort_into` replaces them by a permutation.
    let mut places = unsafe { items.into_uninit() };
    copy_all(places.read(0..len), scratch);
    // SAFETY: `scratch` holds the items, whose old copies are not used again.
    unsafe { sort_into::<STABLE, _>(scratch, places.write(0..len), compare) };
    Ok(())
}

/// Sorts `scratch` and moves it to `places`, which is as long, also if a comparison panics.
///
/// # Safety
/// `scratch` holds items, and no other copy of them is used afterwards.
pub(super) unsafe fn sort_into<const STABLE: bool, T>(
    scratch: &mut [MaybeUninit<T>],
    places: &mut [MaybeUninit<T>],
    compare: &impl Fn(&T, &T) -> Ordering,
) {
    let guard = MoveOnDrop { source: scratch, target: places };
    // SAFETY: by the caller's promise. The standard sorts keep every item if they panic.
    let items = unsafe { &mut *(core::ptr::from_mut(guard.source) as *mut [T]) };
    by_std::<STABLE, _>(items, compare);
}

fn by_std<const STABLE: bool, T>(items: &mut [T], compare: &impl Fn(&T, &T) -> Ordering) {
    if STABLE { items.sort_by(compare) } else { items.sort_unstable_by(compare) }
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
