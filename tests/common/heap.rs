//! A global allocator that counts what each thread takes outside `Memory`'s allocator, and
//! refuses on request.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use super::{Rig, TestContext};

thread_local! {
    static LIVE: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    /// The numbers of the first allocation that fails and of the first after it that does not.
    static FAILING: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// The bytes that this thread has allocated, less those that it has freed.
pub fn live() -> isize {
    LIVE.get()
}

/// What `body` returns, and the most bytes that this thread held for it at once.
pub fn heap_peak<R>(body: impl FnOnce() -> R) -> (R, usize) {
    let before = live();
    PEAK.set(before);
    (body(), (PEAK.get() - before) as usize)
}

pub fn allocations() -> usize {
    ALLOCATIONS.get()
}

/// Lets `allowed` more of this thread's allocations succeed, then fails the next `count`.
pub fn fail(allowed: usize, count: usize) {
    let first = allocations() + allowed;
    FAILING.set((first, first.saturating_add(count)));
}

struct Tracking;

#[global_allocator]
static HEAP: Tracking = Tracking;

// SAFETY: every call is refused or passed on to the system allocator. The provided `realloc` and
// `alloc_zeroed` go through `alloc`, so they are counted and refused too.
unsafe impl GlobalAlloc for Tracking {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // A short string is spared, for a key's `clone` has no way to fail but to abort. So is the
        // message of a failed assertion.
        if (layout.align() > 1 || layout.size() > 16) && !std::thread::panicking() {
            let (number, (first, end)) = (ALLOCATIONS.replace(allocations() + 1), FAILING.get());
            if (first..end).contains(&number) {
                return std::ptr::null_mut();
            }
        }
        LIVE.set(LIVE.get() + layout.size() as isize);
        PEAK.set(PEAK.get().max(LIVE.get()));
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE.set(LIVE.get() - layout.size() as isize);
        // SAFETY: the caller's promises are the same.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `body` on three threads, with 256 KiB and with 4 KiB of small memory, and checks that no
/// thread ever holds more than that from the global allocator. Make the input outside `body`.
pub fn assert_within_small_memory(mut body: impl FnMut(TestContext<'_>) + Send) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    // A pool's threads allocate for themselves when they first look for work.
    pool.broadcast(|_| rayon::join(rayon::yield_now, rayon::yield_now));
    for small_memory in [256 << 10, 4096] {
        let rig = Rig::with_small_memory(small_memory);
        pool.broadcast(|_| (LIVE.set(0), PEAK.set(0)));
        let peak = pool.install(|| {
            body(rig.parallel());
            PEAK.get()
        });
        let peak = pool.broadcast(|_| PEAK.get()).into_iter().fold(peak, isize::max);
        assert!(peak as usize <= small_memory, "{peak} bytes of {small_memory}");
    }
}
