//! Borrowed views of large memory, which report every access.

use core::ops::Range;
use core::{fmt, slice};

use super::context::Backend;
use super::fork;
use super::memory::{Memory, Plain, reading, writing};
use crate::Error;

/// The methods that read, for a type with `items` and `memory` whose borrows live for `$life`.
macro_rules! read_methods {
    ($life:lifetime) => {
        /// The number of items.
        #[inline]
        pub fn len(&self) -> usize {
            self.items.len()
        }

        /// Whether there are no items.
        #[inline]
        pub fn is_empty(&self) -> bool {
            self.items.is_empty()
        }

        /// The memory that the items lie in.
        #[inline]
        pub fn memory(&self) -> M {
            self.memory
        }

        /// Reads one item.
        ///
        /// # Panics
        /// If `index` is out of bounds.
        #[inline]
        pub fn get(&self, index: usize) -> &$life T {
            reading(&self.memory, &self.items[index])
        }

        /// Reads only the part of one item that `part` selects.
        ///
        /// # Panics
        /// If `index` is out of bounds.
        #[inline]
        pub fn field<F: ?Sized>(&self, index: usize, part: impl FnOnce(&T) -> &F) -> &$life F {
            reading(&self.memory, part(&self.items[index]))
        }

        /// Reads a run of items, as one access.
        ///
        /// # Panics
        /// If `range` is out of bounds.
        #[inline]
        pub fn read(&self, range: Range<usize>) -> &$life [T] {
            reading(&self.memory, &self.items[range])
        }

        /// A view of a run of items. Taking it reads nothing.
        ///
        /// # Panics
        /// If `range` is out of bounds.
        #[inline]
        pub fn slice(&self, range: Range<usize>) -> Slice<$life, T, M> {
            Slice::new(&self.items[range], self.memory)
        }
    };
}

/// The methods that write, for a type with `items` and `memory`.
macro_rules! write_methods {
    () => {
        /// A view of all the items.
        #[inline]
        pub fn as_slice(&self) -> Slice<'_, T, M> {
            Slice::new(&self.items, self.memory)
        }

        /// A writable view of all the items.
        #[inline]
        pub fn as_mut(&mut self) -> SliceMut<'_, T, M> {
            SliceMut::new(&mut self.items, self.memory)
        }

        /// A writable view of a run of items.
        ///
        /// # Panics
        /// If `range` is out of bounds.
        #[inline]
        pub fn slice_mut(&mut self, range: Range<usize>) -> SliceMut<'_, T, M> {
            SliceMut::new(&mut self.items[range], self.memory)
        }

        /// Overwrites one item.
        ///
        /// # Panics
        /// If `index` is out of bounds.
        #[inline]
        pub fn set(&mut self, index: usize, value: T) {
            *writing(&self.memory, &mut self.items[index]) = value;
        }

        /// Reports a write of the part of one item that `part` selects, and lends it to be written.
        ///
        /// # Panics
        /// If `index` is out of bounds.
        #[inline]
        pub fn field_mut<F: ?Sized>(
            &mut self,
            index: usize,
            part: impl FnOnce(&mut T) -> &mut F,
        ) -> &mut F {
            writing(&self.memory, part(&mut self.items[index]))
        }

        /// Reports one write of a run of items, and lends it to be written, each item once.
        ///
        /// # Panics
        /// If `range` is out of bounds.
        #[inline]
        pub fn write(&mut self, range: Range<usize>) -> &mut [T] {
            writing(&self.memory, &mut self.items[range])
        }

        /// Exchanges two items: two reads and two writes.
        ///
        /// # Panics
        /// If either index is out of bounds.
        #[inline]
        pub fn swap(&mut self, a: usize, b: usize) {
            for index in [a, b] {
                reading(&self.memory, &self.items[index]);
                writing(&self.memory, &mut self.items[index]);
            }
            self.items.swap(a, b);
        }
    };
}
pub(super) use {read_methods, write_methods};

/// A slice in large memory: reading it reports to a [`Memory`].
///
/// ```
/// use writelight::{Counting, Slice};
///
/// let memory = Counting::new();
/// let keys = Slice::new(&[10u64, 20, 30], &memory);
/// assert_eq!(keys.read(0..2), [10, 20]);
/// assert_eq!(memory.cost().reads, 2);
/// ```
pub struct Slice<'a, T, M = Plain> {
    pub(super) items: &'a [T],
    pub(super) memory: M,
}

impl<'a, T, M: Memory + Copy> Slice<'a, T, M> {
    /// Treats `items` as lying in `memory`.
    #[inline]
    pub fn new(items: &'a [T], memory: M) -> Self {
        Self { items, memory }
    }

    read_methods!('a);

    /// Reads the items one by one, each only when it is reached.
    #[inline]
    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = &'a T> + ExactSizeIterator + Clone + use<'a, T, M> {
        let memory = self.memory;
        self.items.iter().map(move |item| reading(&memory, item))
    }

    /// The index of the first item that is not `before`, by binary search.
    #[inline]
    pub fn partition_point(&self, mut before: impl FnMut(&T) -> bool) -> usize {
        self.items.partition_point(|item| before(reading(&self.memory, item)))
    }

    /// The items, for code that must not call the memory, and reports its reads later.
    pub(crate) fn unreported(&self) -> &'a [T] {
        self.items
    }

    /// Hints that the item at `index`, which may be out of bounds, is about to be read.
    #[inline]
    pub(crate) fn prefetch(&self, index: usize) {
        prefetch(self.items.as_ptr().wrapping_add(index).cast());
    }

    /// Hints that a few dozen items from `index` on, which may be out of bounds, are about to be read.
    #[inline]
    pub(crate) fn prefetch_from(&self, index: usize) {
        let start = self.items.as_ptr().wrapping_add(index).cast::<u8>();
        (0..size_of::<T>().min(4)).for_each(|line| prefetch(start.wrapping_add(64 * line)));
    }

    /// Hints that the items, or their first 2 KiB, are about to be read. The hardware would fetch
    /// so short a run one line after another.
    #[inline]
    pub(crate) fn prefetch_all(&self) {
        let (start, bytes) = (self.items.as_ptr().cast::<u8>(), size_of_val(self.items).min(2048));
        (0..bytes.div_ceil(64)).for_each(|line| prefetch(start.wrapping_add(64 * line)));
        prefetch(start.wrapping_add(bytes).wrapping_sub(1));
    }
}

impl<T, M: Copy> Clone for Slice<'_, T, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, M: Copy> Copy for Slice<'_, T, M> {}

impl<T: fmt::Debug, M> fmt::Debug for Slice<'_, T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.fmt(f)
    }
}

/// A writable slice in large memory: reading and writing it report to a [`Memory`].
///
/// ```
/// use writelight::{Counting, SliceMut};
///
/// let memory = Counting::new();
/// let mut keys = [10u64, 20, 30];
/// SliceMut::new(&mut keys, &memory).swap(0, 2);
/// assert_eq!((keys, memory.cost().writes), ([30, 20, 10], 2));
/// ```
pub struct SliceMut<'a, T, M = Plain> {
    pub(super) items: &'a mut [T],
    pub(super) memory: M,
}

impl<'a, T, M: Memory + Copy> SliceMut<'a, T, M> {
    /// Treats `items` as lying in `memory`.
    #[inline]
    pub fn new(items: &'a mut [T], memory: M) -> Self {
        Self { items, memory }
    }

    read_methods!('_);
    write_methods!();

    /// Divides the view in two, for two tasks to write.
    ///
    /// # Panics
    /// If `mid` is past the end.
    #[inline]
    pub fn split_at(self, mid: usize) -> (Self, Self) {
        let (left, right) = self.items.split_at_mut(mid);
        (Self::new(left, self.memory), Self::new(right, self.memory))
    }

    /// Overwrites one item with another.
    #[inline]
    pub(crate) fn copy(&mut self, from: usize, to: usize)
    where
        T: Copy,
    {
        reading(&self.memory, &self.items[from]);
        writing(&self.memory, &mut self.items[to]);
        self.items.copy_within(from..=from, to);
    }

    /// The first item's address, for moves that safe code cannot express. The caller reports them.
    pub(crate) fn as_mut_ptr(&mut self) -> *mut T {
        self.items.as_mut_ptr()
    }
}

impl<T: Send, C: Backend> SliceMut<'_, T, C> {
    /// Runs `body` in parallel on blocks of `grain` items, each with its range in `self`. The blocks
    /// are those of [`for_blocks`](crate::primitives::for_blocks).
    pub fn for_blocks(self, grain: usize, body: &(impl Fn(Range<usize>, Self) + Sync)) {
        struct Start<T>(*mut T);
        // SAFETY: through it, each item is lent to one task.
        unsafe impl<T: Send> Sync for Start<T> {}

        let (len, context) = (self.len(), self.memory);
        let start = &Start(self.items.as_mut_ptr());
        fork::for_blocks(context, 0..len, grain, &move |block| {
            let start: &Start<T> = start;
            // SAFETY: the blocks are disjoint parts of the borrowed slice, and each comes once.
            let items = unsafe { slice::from_raw_parts_mut(start.0.add(block.start), block.len()) };
            body(block, Self::new(items, context));
        });
    }

    /// [`for_blocks`](Self::for_blocks) with a body that may fail. Every block runs.
    pub(crate) fn try_for_blocks(
        self,
        grain: usize,
        body: &(impl Fn(Range<usize>, Self) -> Result<(), Error> + Sync),
    ) -> Result<(), Error> {
        let split = |items: Self, all: Range<usize>, mid: usize| items.split_at(mid - all.start);
        fork::reduce_with(self.memory, 0..self.len(), grain, self, &split, body, &Result::and)
    }
}

impl<T: fmt::Debug, M> fmt::Debug for SliceMut<'_, T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.fmt(f)
    }
}

#[inline]
pub(crate) fn prefetch(address: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: SSE is enabled, and a prefetch of any address neither faults nor reads.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}
