//! The owned array in large memory.

use core::fmt;
use core::mem::offset_of;
use core::ops::Range;
use core::ptr::NonNull;

use allocator_api2::vec::Vec;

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
    pub(super) items: Vec<T, M::Allocator>,
    pub(super) memory: M,
}

/// The private fields of a `Vec`, declared alike so that the compiler places them alike.
///
/// The offsets are only reported, never followed, and the tests' audit of writes checks them.
#[allow(dead_code)]
struct Header<T, A> {
    block: Block<T, A>,
    len: usize,
}

#[allow(dead_code)]
struct Block<T, A> {
    start: NonNull<T>,
    capacity: usize,
    allocator: A,
}

impl<T, M: Memory + Copy> Array<T, M> {
    /// An empty array. It allocates nothing.
    pub fn new(memory: M) -> Self {
        Self { items: Vec::new_in(memory.allocator()), memory }
    }

    /// An empty array with room for exactly `capacity` items.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn with_capacity(capacity: usize, memory: M) -> Result<Self, Error> {
        let mut array = Self::new(memory);
        array.reserve_exact(capacity)?;
        Ok(array)
    }

    read_methods!('_);
    write_methods!();

    /// The number of items that fit before the array must move.
    #[inline(always)]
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
    #[inline(never)]
    pub(crate) fn reserve_exact(&mut self, additional: usize) -> Result<(), Error> {
        if self.capacity() - self.len() >= additional {
            return Ok(());
        }
        // Charged as a move even if the allocator grows the block where it is, so that counts do
        // not depend on the state of the heap.
        reading(&self.memory, &*self.items);
        self.items.try_reserve_exact(additional).map_err(|_| Error::OutOfMemory)?;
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
        writing(&self.memory, &mut self.items.spare_capacity_mut()[0]);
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
        self.reserve(values.len())?;
        writing(&self.memory, &mut self.items.spare_capacity_mut()[..values.len()]);
        self.items.extend_from_slice(values);
        Ok(())
    }

    /// Appends `item(i, &inputs[i])` for each of `inputs`, as one write. A panic leaks those made.
    #[inline(always)]
    pub(crate) fn extend_mapped<S>(
        &mut self,
        inputs: &[S],
        item: impl Fn(usize, &S) -> T,
    ) -> Result<(), Error> {
        self.reserve(inputs.len())?;
        let slots = writing(&self.memory, &mut self.items.spare_capacity_mut()[..inputs.len()]);
        for (at, (slot, input)) in slots.iter_mut().zip(inputs).enumerate() {
            slot.write(item(at, input));
        }
        // SAFETY: the loop wrote the next `inputs.len()` slots.
        unsafe { self.items.set_len(self.items.len() + inputs.len()) };
        Ok(())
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
    #[inline(always)]
    pub(crate) fn report_len(&self, memory: &impl Memory) {
        self.report_word(memory, offset_of!(Header<T, M::Allocator>, len));
    }

    /// Likewise reports the new pointer and capacity, if `additional` more items do not fit.
    #[inline(always)]
    pub(crate) fn report_growth(&self, memory: &impl Memory, additional: usize) {
        if self.capacity() - self.len() < additional {
            self.report_word(memory, offset_of!(Header<T, M::Allocator>, block.start));
            self.report_word(memory, offset_of!(Header<T, M::Allocator>, block.capacity));
        }
    }

    #[inline(always)]
    fn report_word(&self, memory: &impl Memory, offset: usize) {
        memory.write(core::ptr::from_ref(&self.items).addr() + offset, size_of::<usize>());
    }
}

/// Like a `Vec`'s, and unlike every other operation here, this aborts if memory runs out.
impl<T: Clone, M: Memory + Copy> Clone for Array<T, M> {
    fn clone(&self) -> Self {
        let mut items = Vec::with_capacity_in(self.len(), self.memory.allocator());
        writing(&self.memory, &mut items.spare_capacity_mut()[..self.len()]);
        items.extend_from_slice(self.read(0..self.len()));
        Self { items, memory: self.memory }
    }
}

impl<T: fmt::Debug, M: Memory> fmt::Debug for Array<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.fmt(f)
    }
}
