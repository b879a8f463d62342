use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::*;
use crate::Context;

/// Counts its drops, and panics in them if it is armed.
struct Bomb<'a> {
    drops: &'a AtomicUsize,
    armed: bool,
}

impl Drop for Bomb<'_> {
    fn drop(&mut self) {
        self.drops.fetch_add(1, Relaxed);
        if self.armed {
            resume_unwind(alloc::boxed::Box::new(()));
        }
    }
}

#[test]
fn a_panicking_drop_does_not_stop_a_truncation() {
    let drops: Vec<_> = (0..4100).map(|_| AtomicUsize::new(0)).collect();
    let bomb = |at: usize| Bomb { drops: &drops[at], armed: at == 20 };
    let dropped_once = |drops: &[AtomicUsize]| drops.iter().all(|drops| drops.load(Relaxed) == 1);
    let mut store = Store::new(Context::default());
    store.extend(3000, bomb).unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| store.truncate(10))).is_err());
    assert!(dropped_once(&drops[10..3000]));
    store.extend(1100, |at| bomb(3000 + at)).unwrap();
    (0..500).for_each(|slot| drop(store.take(slot)));
    store.compact(store.plan_compaction().unwrap());
    drop(store);
    assert!(dropped_once(&drops));
}
