//! The block under an array. Growing and freeing it are compiled once for each allocator, where a
//! `Vec` of `allocator_api2` would compile them for each type of item too.

use core::alloc::Layout;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};

use allocator_api2::alloc::Allocator;

use crate::Error;

/// `len` items at the front of a block.
pub(super) struct Buffer<T, A: Allocator> {
    block: Block<T, A>,
    len: usize,
}

/// Room for `capacity` items. It is from `allocator` unless it has no bytes.
struct Block<T, A: Allocator> {
    start: NonNull<T>,
    capacity: usize,
    allocator: A,
    items: PhantomData<T>,
}

// SAFETY: a block owns its items and its allocator, as a `Vec` does.
unsafe impl<T: Send, A: Allocator + Send> Send for Block<T, A> {}
// SAFETY: likewise, and a shared block lends only shared items.
unsafe impl<T: Sync, A: Allocator + Sync> Sync for Block<T, A> {}

impl<T, A: Allocator> Buffer<T, A> {
    pub(super) fn new(allocator: A) -> Self {
        let capacity = if size_of::<T>() == 0 { usize::MAX } else { 0 };
        let block = Block { start: NonNull::dangling(), capacity, allocator, items: PhantomData };
        Self { block, len: 0 }
    }

    pub(super) fn with_capacity(capacity: usize, allocator: A) -> Result<Self, Error> {
        let start = allocate(&allocator, Layout::new::<T>(), capacity).ok_or(Error::OutOfMemory)?;
        let capacity = if size_of::<T>() == 0 { usize::MAX } else { capacity };
        let block = Block { start: start.cast(), capacity, allocator, items: PhantomData };
        Ok(Self { block, len: 0 })
    }

    /// `items`, where they lie. With no capacity, it frees nothing.
    ///
    /// # Safety
    /// Until it is dropped it is only read, and only while `items` is borrowed.
    pub(super) unsafe fn borrowing(items: &[T], allocator: A) -> Self
    where
        T: Copy,
    {
        let start = NonNull::from(items).cast();
        Self {
            block: Block { start, capacity: 0, allocator, items: PhantomData },
            len: items.len(),
        }
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.block.capacity
    }

    /// The fields that change, for those who report writes to them.
    #[inline]
    pub(super) fn header(&self) -> (&usize, &NonNull<T>, &usize) {
        (&self.len, &self.block.start, &self.block.capacity)
    }

    /// Moves to a block with room for `additional` more items, which do not fit this one.
    #[inline]
    pub(super) fn grow(&mut self, additional: usize) -> Result<(), Error> {
        let Block { start, capacity, allocator, .. } = &mut self.block;
        let wanted = self.len.saturating_add(additional);
        // SAFETY: these are the block's own start, allocator and capacity.
        *start = unsafe { grow(allocator, start.cast(), Layout::new::<T>(), *capacity, wanted) }
            .ok_or(Error::OutOfMemory)?
            .cast();
        *capacity = wanted;
        Ok(())
    }

    /// The first `len` slots after the items.
    #[inline]
    pub(super) fn spare(&mut self, len: usize) -> &mut [MaybeUninit<T>] {
        assert!(len <= self.block.capacity - self.len);
        // SAFETY: the slots are within the block.
        unsafe {
            NonNull::slice_from_raw_parts(self.block.start.add(self.len).cast(), len).as_mut()
        }
    }

    /// # Safety
    /// The first `len` slots hold items. Those after them are forgotten.
    #[inline]
    pub(super) unsafe fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    /// Appends `item(i, &inputs[i])` for each of `inputs`, for which there is room.
    #[inline]
    pub(super) fn extend<S>(&mut self, inputs: &[S], item: impl Fn(usize, &S) -> T) {
        let (first, slots) = (self.len, self.spare(inputs.len()).as_mut_ptr());
        for (at, input) in inputs.iter().enumerate() {
            // SAFETY: there is a slot for each input.
            unsafe { slots.add(at).write(MaybeUninit::new(item(at, input))) };
            // A panic then drops what was made.
            self.len += usize::from(core::mem::needs_drop::<T>());
        }
        self.len = first + inputs.len();
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) {
        self.spare(1)[0].write(item);
        self.len += 1;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        // SAFETY: the slot held the last item, and is no longer counted.
        Some(unsafe { self.block.start.add(self.len).read() })
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        if let Some(tail) = self.get_mut(len..).map(ptr::from_mut) {
            self.len = len;
            // SAFETY: these are items, and are no longer counted.
            unsafe { tail.drop_in_place() };
        }
    }
}

impl<T, A: Allocator> Buffer<MaybeUninit<T>, A> {
    /// # Safety
    /// The first `len` slots have been written.
    pub(super) unsafe fn assume_init(self) -> Buffer<T, A> {
        let this = ManuallyDrop::new(self);
        let (start, capacity) = (this.block.start.cast(), this.block.capacity);
        // SAFETY: `this` is never used or dropped again.
        let allocator = unsafe { ptr::read(&this.block.allocator) };
        Buffer { block: Block { start, capacity, allocator, items: PhantomData }, len: this.len }
    }
}

impl<T, A: Allocator> Deref for Buffer<T, A> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` slots hold items.
        unsafe { core::slice::from_raw_parts(self.block.start.as_ptr(), self.len) }
    }
}

impl<T, A: Allocator> DerefMut for Buffer<T, A> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` slots hold items.
        unsafe { core::slice::from_raw_parts_mut(self.block.start.as_ptr(), self.len) }
    }
}

impl<T, A: Allocator> Drop for Buffer<T, A> {
    fn drop(&mut self) {
        if !core::mem::needs_drop::<T>() {
            return;
        }
        // SAFETY: these are the items, and the block is freed next, even if one of them panics.
        unsafe {
            ptr::slice_from_raw_parts_mut(self.block.start.as_ptr(), self.len).drop_in_place()
        }
    }
}

impl<T, A: Allocator> Drop for Block<T, A> {
    fn drop(&mut self) {
        let bytes = self.capacity * size_of::<T>();
        if bytes > 0 {
            // SAFETY: the block is from this allocator, with this layout.
            unsafe {
                let layout = Layout::from_size_align_unchecked(bytes, align_of::<T>());
                self.allocator.deallocate(self.start.cast(), layout);
            }
        }
    }
}

fn layout(item: Layout, len: usize) -> Option<Layout> {
    Layout::from_size_align(item.size().checked_mul(len)?, item.align()).ok()
}

/// A block for `len` of `item`. One without bytes is not from `allocator`.
#[inline(never)]
fn allocate(allocator: &impl Allocator, item: Layout, len: usize) -> Option<NonNull<u8>> {
    match layout(item, len)? {
        block if block.size() == 0 => NonNull::new(ptr::without_provenance_mut(item.align())),
        block => allocator.allocate(block).ok().map(NonNull::cast),
    }
}

/// Moves a block of `old` of `item` to one of `new`.
///
/// # Safety
/// The block at `start` is from [`allocate`] or from here, with this `allocator`.
#[inline(never)]
unsafe fn grow(
    allocator: &impl Allocator,
    start: NonNull<u8>,
    item: Layout,
    old: usize,
    new: usize,
) -> Option<NonNull<u8>> {
    match old {
        // Items without a size ask for more only when their number overflows.
        _ if new <= old => None,
        0 => allocate(allocator, item, new),
        // SAFETY: by the caller's promise, and the new layout is the larger.
        _ => unsafe { allocator.grow(start, layout(item, old)?, layout(item, new)?) }
            .ok()
            .map(NonNull::cast),
    }
}
