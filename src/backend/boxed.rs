//! The block that holds an inner node of a linked tree.

use core::ops::{Deref, DerefMut};

use allocator_api2::boxed::Box;

use super::memory::{Memory, reading, writing};
use crate::Error;

/// One value in large memory. Making it is reported. A tree reports each field that it then reads
/// or writes through [`reading`] and [`writing`], since it passes through most nodes on the way.
pub(crate) struct Boxed<T, M: Memory>(Box<T, M::Allocator>);

impl<T, M: Memory> Boxed<T, M> {
    pub(crate) fn new(value: T, memory: M) -> Result<Self, Error> {
        let mut slot =
            Box::try_new_uninit_in(memory.allocator()).map_err(|_| Error::OutOfMemory)?;
        writing(&memory, &mut *slot);
        Ok(Self(Box::write(slot, value)))
    }

    /// A box of `copy(value)`. Like any `clone`, it aborts if memory runs out.
    pub(crate) fn clone_with(&self, memory: M, copy: impl FnOnce(&T) -> T) -> Self {
        let value = copy(reading(&memory, &*self.0));
        let failed = |_| alloc::alloc::handle_alloc_error(core::alloc::Layout::new::<T>());
        Self::new(value, memory).unwrap_or_else(failed)
    }
}

impl<T, M: Memory> Deref for Boxed<T, M> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T, M: Memory> DerefMut for Boxed<T, M> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
