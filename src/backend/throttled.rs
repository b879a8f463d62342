//! The memory whose writes are slow.

use core::hint::black_box;

use super::memory::{Memory, Plain, forward_memory, words};

/// A memory in which writing a word takes ω times as long as reading one.
///
/// It keeps the thread busy for one step (a few nanoseconds) per word read and ω steps per word
/// written. The ratio therefore holds on any processor, and needs no clock.
///
/// ```
/// use writelight::{Context, Plain, Sequential, Throttled};
///
/// let mut keys = [2, 3, 1];
/// writelight::sort_in(&mut keys, Context::new(Throttled::new(Plain, 10), Sequential));
/// assert_eq!(keys, [1, 2, 3]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Throttled<M = Plain> {
    inner: M,
    omega: u64,
}

impl<M: Memory> Throttled<M> {
    /// Slows the accesses, and passes them on to `inner`.
    pub fn new(inner: M, omega: u64) -> Self {
        Self { inner, omega }
    }
}

impl<M: Memory> Memory for Throttled<M> {
    forward_memory!(self => self.inner; allocator, small_memory, block_size);

    fn read(&self, address: usize, bytes: usize) {
        wait(words(bytes));
        self.inner.read(address, bytes);
    }

    fn write(&self, address: usize, bytes: usize) {
        wait(words(bytes).saturating_mul(self.omega));
        self.inner.write(address, bytes);
    }
}

/// A step is a number of instructions rather than a chain of slow ones: a processor overlaps the
/// chains of neighbouring short waits, which would make small accesses look cheap.
#[inline(never)]
fn wait(steps: u64) {
    for step in 0..steps {
        for _ in 0..16 {
            black_box(step);
        }
    }
}
