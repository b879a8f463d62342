//! A slice that many tasks write at once, each at places that it alone uses.

use core::marker::PhantomData;
use core::ops::Range;

use super::memory::Memory;
use super::slice::{Slice, SliceMut};

/// For scatters whose places are disjoint but interleaved, which `split_at` cannot express.
pub(crate) struct Shared<'a, T, M> {
    start: *mut T,
    len: usize,
    memory: M,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: tasks get `&T` and `&mut T`, which these bounds allow; the methods' callers rule out races.
unsafe impl<T: Send + Sync, M: Sync> Sync for Shared<'_, T, M> {}

impl<'a, T, M: Memory + Copy> Shared<'a, T, M> {
    pub(crate) fn new(slice: SliceMut<'a, T, M>) -> Self {
        let (len, memory) = (slice.items.len(), slice.memory);
        Self { start: slice.items.as_mut_ptr(), len, memory, borrow: PhantomData }
    }

    /// A view of `range`, whose bounds are checked.
    ///
    /// # Safety
    /// Nothing writes these items while the view lives.
    #[inline]
    pub(crate) unsafe fn slice(&self, range: Range<usize>) -> Slice<'_, T, M> {
        assert!(range.start <= range.end && range.end <= self.len);
        // SAFETY: the range is inside the borrowed slice, and the caller rules out writers.
        let items =
            unsafe { core::slice::from_raw_parts(self.start.add(range.start), range.len()) };
        Slice::new(items, self.memory)
    }

    /// A writable view of `range`, whose bounds are checked.
    ///
    /// # Safety
    /// Nothing else reads or writes these items while the view lives.
    #[inline]
    pub(crate) unsafe fn slice_mut(&self, range: Range<usize>) -> SliceMut<'_, T, M> {
        assert!(range.start <= range.end && range.end <= self.len);
        // SAFETY: the range is inside the borrowed slice, and the caller has it to itself.
        let items =
            unsafe { core::slice::from_raw_parts_mut(self.start.add(range.start), range.len()) };
        SliceMut::new(items, self.memory)
    }

    /// Hints that the items in `range`, or their first few lines, are about to be used.
    #[inline]
    pub(crate) fn prefetch(&self, range: Range<usize>) {
        let start = self.start.wrapping_add(range.start).cast::<u8>();
        // Without a branch, so that the hints for several ranges overlap.
        let last = (range.len() * size_of::<T>()).saturating_sub(1);
        for offset in [0, 64, 128, 192] {
            super::prefetch(start.wrapping_add(offset.min(last)));
        }
    }

    /// Overwrites one item.
    ///
    /// # Safety
    /// No other task reads or writes it before the next join.
    #[inline]
    pub(crate) unsafe fn set(&self, index: usize, value: T) {
        // SAFETY: the caller has the item to itself.
        unsafe { self.slice_mut(index..index + 1) }.set(0, value);
    }
}
