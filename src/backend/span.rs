//! The scheduler that measures span.

use super::counter::Counter;
use super::counting::Counting;
use super::memory::{Memory, Plain};
use super::parallel::Parallel;

/// A scheduler that measures span: the longest chain of counted accesses, the paper's depth.
///
/// It runs on the calling thread, and charges each fork only the longer of its two branches.
/// As in the paper, a write weighs the same as a read along a chain. Work over span bounds the
/// number of processors that a computation can keep busy. Use one `Span` for one computation at
/// a time.
///
/// ```
/// use writelight::{Context, Counting, Span};
///
/// let memory = Counting::new();
/// let span = Span::new(&memory);
/// let mut keys: Vec<u64> = (0..200_000).map(|i| i * 7919 % 200_000).collect();
/// writelight::sort_unstable_in(&mut keys, Context::new(&memory, &span));
/// assert!(memory.cost().work(1) / span.span() >= 8);
/// ```
#[derive(Debug)]
pub struct Span<'a, M = Plain> {
    memory: &'a Counting<M>,
    /// The work that is off the longest chain.
    overlapped: Counter,
}

impl<'a, M: Memory> Span<'a, M> {
    /// Measures the accesses that `memory` counts from now on.
    pub fn new(memory: &'a Counting<M>) -> Self {
        let overlapped = Counter::default();
        overlapped.add(memory.cost().work(1));
        Self { memory, overlapped }
    }

    /// The span so far, in words.
    pub fn span(&self) -> u64 {
        self.memory.cost().work(1).saturating_sub(self.overlapped.get())
    }

    /// Sets the span and the memory's counts to zero. Resetting the memory alone spoils the span.
    pub fn reset(&self) {
        self.memory.reset();
        self.overlapped.reset();
    }
}

impl<M: Memory> Parallel for Span<'_, M> {
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let start = self.span();
        let a = a();
        let between = self.span();
        let b = b();
        let shorter = between.saturating_sub(start).min(self.span().saturating_sub(between));
        self.overlapped.add(shorter);
        (a, b)
    }
}
