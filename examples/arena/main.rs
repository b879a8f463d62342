//! A memory that places structures in a fixed arena: `cargo run --release --example arena`.
//!
//! It then lets the arena run dry at every allocation in turn, and checks that each structure gives
//! an error or manages without, and that nothing is lost or leaked.

extern crate alloc;

mod every_structure;

use std::alloc::Layout;
use std::ptr::NonNull;
use std::sync::{Mutex, MutexGuard};

use linked_list_allocator::Heap;
use writelight::allocator_api2::alloc::{AllocError, Allocator};
use writelight::{Context, Error, Memory, Sequential};

struct Arena(Mutex<State>);

struct State {
    heap: Heap,
    peak: usize,
    /// How many more allocations succeed, to try running out where we choose.
    ration: usize,
}

impl Arena {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().expect("the heap does not panic")
    }
}

#[derive(Clone, Copy)]
struct InArena<'a>(&'a Arena);

impl Memory for InArena<'_> {
    type Allocator = Self;

    fn allocator(&self) -> Self {
        *self
    }

    fn small_memory(&self) -> usize {
        4096
    }
}

// SAFETY: the heap gives out distinct blocks, which last until they are given back, and every copy
// of the handle uses the same heap.
unsafe impl Allocator for InArena<'_> {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let mut state = self.0.state();
        state.ration = state.ration.checked_sub(1).ok_or(AllocError)?;
        let start = state.heap.allocate_first_fit(layout).map_err(|()| AllocError)?;
        state.peak = state.peak.max(state.heap.used());
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
        // SAFETY: the block came from this heap, with this layout.
        unsafe { self.0.state().heap.deallocate(start, layout) }
    }
}

fn main() -> Result<(), Error> {
    let heap = Heap::from_slice(Box::leak(Box::new_uninit_slice(1 << 20)));
    let arena = Arena(Mutex::new(State { heap, peak: 0, ration: 0 }));
    let context = Context::new(InArena(&arena), Sequential);

    println!("{:<20} {:>10} {:>12} {:>8}", "structure", "peak bytes", "allocations", "errors");
    for (name, job) in every_structure::jobs() {
        arena.state().peak = 0;
        arena.state().ration = usize::MAX;
        job(context)?;
        let peak = arena.state().peak;
        let (allocations, mut errors) = (usize::MAX - arena.state().ration, 0);
        for ration in 0..allocations {
            arena.state().ration = ration;
            if let Err(error) = job(context) {
                assert_eq!(error, Error::OutOfMemory);
                errors += 1;
            }
            assert_eq!(arena.state().heap.used(), 0, "{name} leaked");
        }
        println!("{name:<20} {peak:>10} {allocations:>12} {errors:>8}");
    }
    Ok(())
}
