//! A library for firmware to link. It queries an index that lies in flash, with no heap; given one,
//! it builds every structure in 4 KiB of small memory.
//! `cargo build --target thumbv7em-none-eabihf`.
#![no_std]

extern crate alloc;

#[path = "../../arena/every_structure.rs"]
mod every_structure;

use linked_list_allocator::LockedHeap;
use writelight::{Context, Counting, KdTree, Limited, Plain, Sequential};

/// Until it is given memory, it refuses every request. Linking `alloc` takes no more than that.
#[global_allocator]
static HEAP: LockedHeap = LockedHeap::empty();

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

#[repr(C, align(8))]
struct Aligned<T: ?Sized>(T);

/// A k-d tree that a 64-bit host saved. As a constant, it stays in flash.
static INDEX: &Aligned<[u8]> = &Aligned(*include_bytes!("../../../tests/files/v1/kd.wl"));

/// Sets `ids[i]` to the point of the index that is nearest to `points[i]`, and says whether the
/// index is sound. It allocates nothing.
#[unsafe(no_mangle)]
pub extern "C" fn writelight_nearest(points: &[[f32; 3]; 8], ids: &mut [usize; 8]) -> bool {
    // This reads the whole index to check it, so keep the tree for many queries.
    let Ok(tree) = KdTree::<f32, 3>::from_bytes(&INDEX.0) else { return false };
    *ids = points.map(|point| tree.nearest(&point).map_or(usize::MAX, |found| found.id));
    true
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
