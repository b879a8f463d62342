//! Back ends on loom's threads and cells.

use std::alloc::Layout;
use std::collections::HashMap;
use std::ptr::NonNull;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::allocator_api2::alloc::{AllocError, Allocator, Global};
use writelight::{Memory, Parallel};

/// Loom's default stacks are too small for a whole algorithm.
const STACK: usize = 1 << 17;

/// Explores the interleavings of `body` that have at most `preemptions` forced switches.
pub fn model(preemptions: usize, body: impl Fn() + Send + Sync + 'static) {
    let body = std::sync::Arc::new(body);
    let mut builder = loom::model::Builder::new();
    (builder.preemption_bound, builder.max_branches) = (Some(preemptions), 1_000_000);
    builder.check(move || {
        let body = body.clone();
        let thread = loom::thread::Builder::new().stack_size(STACK).spawn(move || body());
        thread.unwrap().join().unwrap();
    });
}

/// A scheduler that gives a thread to some forks and runs the others in place, since loom allows
/// a model three threads beside those of [`model`].
pub struct Threads {
    forks: AtomicUsize,
    chosen: std::ops::Range<usize>,
}

impl Threads {
    /// Gives threads to the forks with these numbers, counted from 0 as they happen.
    pub fn at(chosen: std::ops::Range<usize>) -> Self {
        Self { forks: 0.into(), chosen }
    }

    /// The number of forks so far.
    pub fn forks(&self) -> usize {
        self.forks.load(Relaxed)
    }
}

impl Parallel for Threads {
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if !self.chosen.contains(&self.forks.fetch_add(1, Relaxed)) {
            return (a(), b());
        }
        let mut right = None;
        let task: Box<dyn FnOnce() + Send + '_> = Box::new(|| right = Some(b()));
        // SAFETY: the thread is joined before its borrows end, and a panic ends the whole model.
        let task: Box<dyn FnOnce() + Send> = unsafe { std::mem::transmute(task) };
        let thread = loom::thread::Builder::new().stack_size(STACK).spawn(task).unwrap();
        let left = a();
        thread.join().unwrap();
        (left, right.unwrap())
    }
}

/// A memory that repeats each access on one of loom's cells for each byte, so that loom sees races
/// on plain data. It takes reported accesses to atomics for plain ones.
pub struct Watched {
    /// Made beforehand, because loom counts making a cell as a write.
    cells: Vec<loom::cell::UnsafeCell<()>>,
    assigned: Mutex<HashMap<usize, usize>>,
}

// SAFETY: the cells hold nothing, and loom runs one thread at a time.
unsafe impl Sync for Watched {}

impl Watched {
    /// Watches up to `bytes` distinct bytes, with 4 KiB of small memory.
    pub fn new(bytes: usize) -> Self {
        let cells = (0..bytes).map(|_| loom::cell::UnsafeCell::new(())).collect();
        Self { cells, assigned: Mutex::default() }
    }

    fn cell(&self, address: usize) -> &loom::cell::UnsafeCell<()> {
        let mut assigned = self.assigned.lock().unwrap();
        let next = assigned.len();
        &self.cells[*assigned.entry(address).or_insert(next)]
    }
}

impl Memory for Watched {
    type Allocator = Leaking;

    fn allocator(&self) -> Leaking {
        Leaking
    }

    fn read(&self, address: usize, bytes: usize) {
        (address..address + bytes).for_each(|byte| self.cell(byte).with(|_| ()));
    }

    fn write(&self, address: usize, bytes: usize) {
        (address..address + bytes).for_each(|byte| self.cell(byte).with_mut(|_| ()));
    }

    fn small_memory(&self) -> usize {
        4096
    }
}

/// Never reuses an address, which would look like a race between its two owners.
pub struct Leaking;

// SAFETY: blocks come from the global allocator and stay valid for ever.
unsafe impl Allocator for Leaking {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        Global.allocate(layout)
    }

    unsafe fn deallocate(&self, _: NonNull<u8>, _: Layout) {}
}
