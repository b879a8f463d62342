//! The memory that counts, and what it counts.

use super::counter::Counter;
use super::memory::{Memory, Plain, forward_memory, words};

/// Reads and writes of large memory, in 8-byte words.
///
/// ```
/// use writelight::{Counting, Memory};
///
/// let memory = Counting::new();
/// memory.read(0, 24);
/// memory.write(0, 8);
/// assert_eq!(memory.cost().work(10), 3 + 10);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cost {
    /// Words read.
    pub reads: u64,
    /// Words written.
    pub writes: u64,
}

impl Cost {
    /// The paper's work, when a write costs `omega` reads.
    pub fn work(&self, omega: u64) -> u64 {
        self.reads.saturating_add(self.writes.saturating_mul(omega))
    }
}

/// A memory that counts the words read and written, exactly, from any number of threads.
///
/// Each access is rounded up to whole words, so a lone 4-byte write counts as one word and a run
/// of a hundred of them, written at once, as fifty.
///
/// ```
/// use writelight::{Context, Counting, Sequential};
///
/// let memory = Counting::new();
/// let mut keys = [3u64, 1, 2];
/// writelight::sort_in(&mut keys, Context::new(&memory, Sequential));
/// assert_eq!(memory.cost().writes, 3);
/// ```
#[derive(Debug, Default)]
pub struct Counting<M = Plain> {
    inner: M,
    reads: Counter,
    writes: Counter,
}

impl Counting {
    /// Counts accesses to ordinary memory.
    pub fn new() -> Self {
        Self::wrap(Plain)
    }
}

impl<M: Memory> Counting<M> {
    /// Counts accesses, and passes them on to `inner`.
    pub fn wrap(inner: M) -> Self {
        Self { inner, reads: Counter::default(), writes: Counter::default() }
    }

    /// The counts since the last [`reset`](Self::reset).
    pub fn cost(&self) -> Cost {
        Cost { reads: self.reads.get(), writes: self.writes.get() }
    }

    /// Sets both counts to zero.
    pub fn reset(&self) {
        self.reads.reset();
        self.writes.reset();
    }
}

impl<M: Memory> Memory for Counting<M> {
    forward_memory!(self => self.inner; allocator, small_memory, block_size);

    #[inline]
    fn read(&self, address: usize, bytes: usize) {
        self.reads.add(words(bytes));
        self.inner.read(address, bytes);
    }

    #[inline]
    fn write(&self, address: usize, bytes: usize) {
        self.writes.add(words(bytes));
        self.inner.write(address, bytes);
    }
}
