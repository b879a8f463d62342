//! The owned array in large memory.

use alloc::alloc::{Layout, handle_alloc_error};
use core::fmt;
use core::ops::Range;

use super::buffer::Buffer;
use super::memory::{Memory, Plain, reading, writing};
use super::slice::{Slice, SliceMut, read_methods, write_methods};
use crate::Error;

/// A growable array that a [`Memory`] places and observes.
///
/// Everything in this crate that grows with the input is kept in one, so an unreported write is
/// hard to make by accident. Use it to count your own algorithms on equal terms.
///
/// ```
/// use writelight::{Array, Counting};
///
/// let memory = Counting::new();
/// let mut squares = Array::with_capacity(3, &memory)?;
/// for i in 0..3u64 {
///     squares.push(i * i)?;
/// }
/// assert_eq!(*squares.get(2), 4);
/// assert_eq!((memory.cost().reads, memory.cost().writes), (1, 3));
/// # Ok::<(), writelight::Error>(())
/// ```
pub struct Array<T, M: Memory = Plain> {
    pub(super) items: Buffer<T, M::Allocator>,
    pub(super) memory: M,
}

impl<T, M: Memory + Copy> Array<T, M> {
    /// An empty array. It allocates nothing.
    pub fn new(memory: M) -> Self {
        Self { items: Buffer::new(memory.allocator()), memory }
    }

    /// An empty array with room for exactly `capacity` items.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn with_capacity(capacity: usize, memory: M) -> Result<Self, Error> {
        Ok(Self { items: Buffer::with_capacity(capacity, memory.allocator())?, memory })
    }

    /// An array of `items` where they lie, which must be in `memory`. Its clones own theirs.
    ///
    /// # Safety
    /// Until it is dropped it is only used through `&`, and only while `items` is borrowed.
    pub(crate) unsafe fn borrowing(items: &[T], memory: M) -> Self
    where
        T: Copy,
    {
        // SAFETY: the caller's promises are the same.
        Self { items: unsafe { Buffer::borrowing(items, memory.allocator()) }, memory }
    }

    read_methods!('_);
    write_methods!();

    /// The number of items that fit before the array must move.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.items.capacity()
    }

    /// Makes room for `additional` more items, at least doubling the capacity if it must grow.
    /// Growing reads and writes every item.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`]; the array is unchanged.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), Error> {
        if self.capacity() - self.len() >= additional {
            return Ok(());
        }
        self.reserve_exact(additional.max(self.capacity().saturating_mul(2).max(4) - self.len()))
    }

    /// Makes room for `additional` more items and no more.
    #[cold]
    pub(crate) fn reserve_exact(&mut self, additional: usize) -> Result<(), Error> {
        if self.capacity() - self.len() >= additional {
            return Ok(());
        }
        // Charged as a move even if the allocator grows the block where it is, so that counts do
        // not depend on the state of the heap.
        reading(&self.memory, &*self.items);
        self.items.grow(additional)?;
        writing(&self.memory, &mut *self.items);
        Ok(())
    }

    /// Appends an item.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`]; the array is unchanged.
    #[inline]
    pub fn push(&mut self, value: T) -> Result<(), Error> {
        self.reserve(1)?;
        writing(&self.memory, self.items.spare(1));
        self.items.push(value);
        Ok(())
    }

    /// Appends clones of `values`, as one write.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`]; the array is unchanged.
    pub fn extend_from_slice(&mut self, values: &[T]) -> Result<(), Error>
    where
        T: Clone,
    {
        self.extend_mapped(values, |_, value| value.clone())
    }

    /// Appends `item(i, &inputs[i])` for each of `inputs`, as one write.
    #[inline]
    pub(crate) fn extend_mapped<S>(
        &mut self,
        inputs: &[S],
        item: impl Fn(usize, &S) -> T,
    ) -> Result<(), Error> {
        self.reserve(inputs.len())?;
        writing(&self.memory, self.items.spare(inputs.len()));
        self.items.extend(inputs, item);
        Ok(())
    }

    /// Reports a write of `len` more items, for which there is room, and lends them to be written.
    #[cfg(feature = "std")]
    pub(crate) fn extend_zeroed(&mut self, len: usize) -> &mut [T]
    where
        T: bytemuck::Zeroable,
    {
        let old = self.len();
        // SAFETY: the slots are there, and zeros are a value of `T`.
        unsafe {
            self.items.spare(len).as_mut_ptr().write_bytes(0, len);
            self.items.set_len(old + len);
        }
        self.write(old..old + len)
    }

    /// Reads and removes the last item.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        reading(&self.memory, self.items.last()?);
        self.items.pop()
    }

    /// Lends an item unobserved: one that reports its own accesses, say, such as another array.
    pub(crate) fn lend(&mut self, index: usize) -> &mut T {
        &mut self.items[index]
    }

    /// Drops the items from `len` on, and keeps their room.
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    /// Frees the array without touching its items, which have moved elsewhere.
    pub(crate) fn forget_items(mut self) {
        // SAFETY: a length of zero claims no item.
        unsafe { self.items.set_len(0) };
    }

    /// Reports a write of the length to `memory`, in which the array's header lies.
    #[inline]
    pub(crate) fn report_len(&self, memory: &impl Memory) {
        report(memory, self.items.header().0);
    }

    /// Likewise reports the new pointer and capacity, if `additional` more items do not fit.
    #[inline]
    pub(crate) fn report_growth(&self, memory: &impl Memory, additional: usize) {
        if self.capacity() - self.len() < additional {
            report(memory, self.items.header().1);
            report(memory, self.items.header().2);
        }
    }
}

#[inline]
fn report<T>(memory: &impl Memory, field: &T) {
    memory.write(core::ptr::from_ref(field).addr(), size_of::<T>());
}

/// Like a `Vec`'s, and unlike every other operation here, this aborts if memory runs out.
impl<T: Clone, M: Memory + Copy> Clone for Array<T, M> {
    fn clone(&self) -> Self {
        let failed = |_| handle_alloc_error(Layout::for_value(&*self.items));
        let mut clone = Self::with_capacity(self.len(), self.memory).unwrap_or_else(failed);
        clone.extend_from_slice(self.read(0..self.len())).expect("there is room");
        clone
    }
}

impl<T: fmt::Debug, M: Memory> fmt::Debug for Array<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.fmt(f)
    }
}
