//! Every structure without `std`, with 4 KiB of small memory, as a library for firmware to link:
//! `cargo build --target thumbv7em-none-eabihf`.
#![no_std]

extern crate alloc;

#[path = "../../arena/every_structure.rs"]
mod every_structure;

use linked_list_allocator::LockedHeap;
use writelight::{Context, Counting, Limited, Plain, Sequential};

#[global_allocator]
static HEAP: LockedHeap = LockedHeap::empty();

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

/// Runs every job, and returns the words that they wrote, or 0 if the heap is too small.
///
/// # Safety
/// Call it once, with `bytes` bytes at `heap` that nothing else ever uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn writelight_demo(heap: *mut u8, bytes: usize) -> u64 {
    // SAFETY: by the caller's promise.
    unsafe { HEAP.lock().init(heap, bytes) };
    let memory = Counting::wrap(Limited::new(Plain, 4096));
    let context = Context::new(&memory, Sequential);
    let done = every_structure::jobs().into_iter().try_for_each(|(_, job)| job(context));
    done.map_or(0, |()| memory.cost().writes)
}
