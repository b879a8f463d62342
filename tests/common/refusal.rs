//! Fails each allocation of an operation in turn, in large memory and on the global heap.

use std::cell::Cell;

use writelight::Error;

use super::{Rig, TestContext, heap};

/// The allocations that fail in one run.
pub struct Refusal<'a> {
    rig: &'a Rig,
    global: bool,
    first: usize,
    count: usize,
    /// How many the operations have asked for so far.
    asked: Cell<usize>,
}

impl Refusal<'_> {
    /// Runs the operation under test. Allocations outside it, to set up or to check, never fail.
    /// Those of several calls are numbered as one sequence.
    pub fn during<R>(&self, operation: impl FnOnce() -> R) -> R {
        let made = || if self.global { heap::allocations() } else { self.rig.allocations() };
        let fail = |allowed, count| match self.global {
            true => heap::fail(allowed, count),
            false => self.rig.fail(allowed, count),
        };
        let (asked, before) = (self.asked.get(), made());
        let past = asked.saturating_sub(self.first);
        fail(self.first.saturating_sub(asked), self.count.saturating_sub(past));
        let result = operation();
        fail(0, 0);
        self.asked.set(asked + made() - before);
        result
    }
}

/// Runs `body` on this thread once for each allocation that it makes in [`Refusal::during`], with
/// that one failing, and again with all from that one on failing. It must succeed or run out of
/// memory, and leak from neither heap. Returns how many allocations there are: in large memory,
/// and on the global heap. Strings of up to 16 bytes are never refused, but must not leak.
pub fn refuse_each_allocation(
    small_memory: usize,
    mut body: impl FnMut(TestContext<'_>, &Refusal<'_>) -> Result<(), Error>,
) -> [usize; 2] {
    let mut run = |global: bool, first: usize, count: usize| {
        let rig = Rig::with_small_memory(small_memory);
        let refusal = Refusal { rig: &rig, global, first, count, asked: Cell::new(0) };
        let before = heap::live();
        let result = body(rig.sequential(), &refusal);
        let leaked = (rig.live(), heap::live() - before);
        if count == 0 {
            assert_eq!(result, Ok(()));
        } else {
            assert!(matches!(result, Ok(()) | Err(Error::OutOfMemory)), "{result:?}");
            assert_eq!(leaked, (0, 0), "leaked: global {global}, {count} failed from {first} on");
        }
        refusal.asked.get()
    };
    [false, true].map(|global| {
        // This run also sets up whatever a thread allocates once and keeps.
        let allocations = run(global, 0, 0);
        for first in 0..allocations {
            run(global, first, 1);
            run(global, first, usize::MAX);
        }
        allocations
    })
}
