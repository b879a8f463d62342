use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use allocator_api2::alloc::Global;

use super::*;
use crate::primitives::random::hash;
use crate::{Context, Memory, Sequential};

#[test]
fn handles_survive_compactions_and_each_item_is_dropped_once() {
    let (token, mut store) = (Arc::new(()), Store::new(Context::default()));
    let (mut live, mut stale) = (Vec::new(), Vec::new());
    for (round, added) in [3, 1021, 1, 12_000, 0, 1500].into_iter().enumerate() {
        let first = store.slots() as u32;
        let handles: Vec<Handle> = (first..first + added).map(|slot| store.handle(slot)).collect();
        if round % 2 == 0 {
            handles.iter().for_each(|&handle| _ = store.push((handle, token.clone())).unwrap());
        } else {
            store.extend(handles.len(), |at| (handles[at], token.clone())).unwrap();
        }
        live.extend(handles);
        // Long gaps and short ones, so that interpolation guesses both well and badly.
        let doomed = |handle: &mut Handle| {
            handle.0 % 4000 > 3000 || hash(round as u64, handle.0).is_multiple_of(3)
        };
        let mut slots = Array::new(Context::default());
        for handle in live.extract_if(.., doomed) {
            slots.push(store.find(handle).unwrap().0).unwrap();
            stale.push(handle);
        }
        store.discard(&slots);
        store.compact(store.plan_compaction().unwrap());
        store = store.clone();
        assert_eq!((store.slots(), Arc::strong_count(&token)), (live.len(), live.len() + 1));
        assert!(
            store.iter().map(|(handle, item)| (handle, item.0)).eq(live.iter().map(|&h| (h, h)))
        );
        assert!(live.iter().all(|&handle| store.find(handle).unwrap().1.0 == handle));
        assert!(stale.iter().all(|&handle| store.find(handle).is_none()));
    }
}

fn panics(body: impl FnOnce()) -> bool {
    catch_unwind(AssertUnwindSafe(body)).is_err()
}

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
    assert!(panics(|| store.truncate(10)));
    assert!(dropped_once(&drops[10..3000]));
    store.extend(1100, |at| bomb(3000 + at)).unwrap();
    (0..500).for_each(|slot| drop(store.take(slot)));
    store.compact(store.plan_compaction().unwrap());
    drop(store);
    assert!(dropped_once(&drops));
}

#[test]
fn a_panicking_drop_does_not_stop_a_discard() {
    for len in [100, 20_000] {
        let drops: Vec<_> = (0..len).map(|_| AtomicUsize::new(0)).collect();
        let context = Context::new(crate::Plain, Sequential);
        let mut store = Store::new(context);
        store.extend(len, |at| Bomb { drops: &drops[at], armed: at == 20 }).unwrap();
        let even = crate::Array::tabulate(len / 2, context, |at| 2 * at as u32).unwrap();
        assert!(panics(|| store.discard(&even)));
        assert!(drops.iter().enumerate().all(|(at, drops)| drops.load(Relaxed) == 1 - at % 2));
        assert_eq!((store.len(), store.iter().count()), (len / 2, len / 2));
    }
}

/// A memory that panics at every write after so many.
struct Budget(AtomicUsize);

impl Memory for Budget {
    type Allocator = Global;

    fn allocator(&self) -> Global {
        Global
    }

    fn write(&self, _: usize, _: usize) {
        if self.0.load(Relaxed) == 0 {
            resume_unwind(alloc::boxed::Box::new(()));
        }
        self.0.fetch_sub(1, Relaxed);
    }
}

#[test]
fn a_panicking_memory_leaves_every_item_in_its_slot() {
    for bulk in [false, true] {
        let succeeds = |&writes: &usize| {
            let budget = Budget(AtomicUsize::new(usize::MAX));
            let mut store = Store::new(Context::new(&budget, Sequential));
            (0..1024).for_each(|item| _ = store.push(item).unwrap());
            budget.0.store(writes, Relaxed);
            let panicked = panics(|| match bulk {
                false => _ = store.push(1024).unwrap(),
                true => store.extend(1500, |at| 1024 + at).unwrap(),
            });
            budget.0.store(usize::MAX, Relaxed);
            assert_eq!(store.len() == 1024, panicked);
            store.push(store.len()).unwrap();
            assert!(store.iter().map(|(_, &item)| item).eq(0..store.len()));
            !panicked
        };
        assert!((0..100).find(succeeds) > Some(3));
    }
}
