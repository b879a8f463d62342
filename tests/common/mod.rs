//! What the test suites share. Each of them uses a part.
#![allow(dead_code, unused_imports)]

mod heap;
mod patterns;
mod piles;
mod probe;
#[path = "../../benches/support/random.rs"]
pub mod random;
mod refusal;
mod rig;
#[path = "../../benches/support/workloads.rs"]
pub mod workloads;

pub use heap::{allocations, assert_within_small_memory, heap_peak};
pub use patterns::{Pattern, sizes};
pub use piles::assert_piles_cost_little;
pub use random::Random;
pub use refusal::{Refusal, refuse_each_allocation};
pub use rig::{
    Rig, Schedule, TestContext, assert_all_reported, cost_and_span, cost_of, fail_each_allocation,
    for_each_context,
};
pub use workloads::Shape;

use quickcheck::{Gen, QuickCheck, Testable};

/// Checks a quickcheck property on `cases` inputs of up to `size`, seeded by `WRITELIGHT_SEED`.
pub fn check(cases: u64, size: usize, property: impl Testable) {
    let seed = std::env::var("WRITELIGHT_SEED").map_or(1, |seed| seed.parse().expect("a seed"));
    println!("replay with WRITELIGHT_SEED={seed}");
    QuickCheck::new().rng(Gen::from_size_and_seed(size, seed)).tests(cases).quickcheck(property);
}

/// Runs `body` on a thread with 256 KiB of stack.
pub fn on_small_stack<R: Send>(body: impl FnOnce() -> R + Send) -> R {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, body);
        thread.unwrap().join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
