//! Small memory: a task's private, unobserved scratch.
//!
//! A task frees its scratch before it forks. A thread that waits at a join runs other tasks, and
//! would otherwise hold several tasks' scratch at once.

use alloc::vec::Vec;

use super::memory::{MIN_SMALL_MEMORY, Memory};
use crate::{Context, Error, Limited, Plain, Sequential};

/// The bytes of small memory.
#[inline]
pub(crate) fn bytes(memory: impl Memory) -> usize {
    memory.small_memory().max(MIN_SMALL_MEMORY)
}

/// How many `T`s fill the small memory.
#[inline]
pub(crate) fn capacity<T>(memory: impl Memory) -> usize {
    bytes(memory) / size_of::<T>().max(1)
}

/// The context for work on data that is already in small memory: unobserved, and on one thread.
pub(crate) fn context(memory: impl Memory) -> Context<Limited, Sequential> {
    Context::new(Limited::new(Plain, bytes(memory) / 2), Sequential)
}

/// An empty buffer with room for exactly `len` items. The caller keeps within [`bytes`].
pub(crate) fn buffer<T>(len: usize) -> Result<Vec<T>, Error> {
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
    Ok(buffer)
}

/// A buffer of `len` copies of `value`.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>, Error> {
    let mut buffer = buffer(len)?;
    buffer.resize(len, value);
    Ok(buffer)
}
