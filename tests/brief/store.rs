//! The items and handles of the dynamic structures, by a tree that only stores.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::allocator_api2::alloc::Global;
use writelight::alpha::{AlphaTree, Keyed};
use writelight::{Alpha, Context, Handle, Memory, Sequential};

use crate::common::{Random, Rig};

/// An item that enters no node.
#[derive(Clone)]
struct Stored<T>(T);

impl<T: Send + Sync> Keyed for Stored<T> {
    type Key = ();
    type Value = ();

    fn key(&self) -> &() {
        &()
    }

    fn value(&self) {}

    fn is_indexed(&self) -> bool {
        false
    }
}

type Store<T, C> = AlphaTree<Stored<T>, (), C>;

fn panics(body: impl FnOnce()) -> bool {
    catch_unwind(AssertUnwindSafe(body)).is_err()
}

#[test]
fn handles_survive_compactions_and_each_item_is_dropped_once() {
    let (rig, token, mut random) = (Rig::default(), Arc::new(()), Random::new(1));
    let mut store = Store::new_in(Alpha::default(), rig.parallel());
    let (mut live, mut stale) = (Vec::<(Handle, usize)>::new(), Vec::new());
    for (round, added) in [3, 1021, 1, 12_000, 0, 1500].into_iter().enumerate() {
        let numbers = live.len() + stale.len()..live.len() + stale.len() + added;
        let items: Vec<_> = numbers.clone().map(|number| Stored((number, token.clone()))).collect();
        let handles = match round % 2 {
            0 => items.into_iter().map(|item| store.insert(item).unwrap()).collect(),
            _ => store.insert_all(&{ items }).unwrap(),
        };
        live.extend(handles.into_iter().zip(numbers));
        // Long gaps and short ones, so that interpolation guesses both well and badly.
        let doomed = |item: &mut (Handle, usize)| item.1 % 4000 > 3000 || random.below(4) > 0;
        let gone: Vec<Handle> = live.extract_if(.., doomed).map(|item| item.0).collect();
        let before = rig.live();
        assert_eq!(store.remove_all(&gone), gone.len());
        assert!(rig.live() < before || gone.len() < 100, "the gaps are closed");
        stale.extend(gone);
        store = store.clone();
        assert_eq!((store.len(), Arc::strong_count(&token)), (live.len(), live.len() + 1));
        assert!(store.iter().map(|(handle, item)| (handle, item.0.0)).eq(live.iter().copied()));
        assert!(live.iter().all(|&(handle, number)| store.get(handle).unwrap().0.0 == number));
        assert!(stale.iter().all(|&handle| store.get(handle).is_none()));
    }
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
            resume_unwind(Box::new(()));
        }
    }
}

#[test]
fn a_panicking_drop_does_not_stop_a_bulk_removal() {
    for len in [100, 20_000] {
        let (rig, drops) = (Rig::default(), Vec::from_iter((0..len).map(|_| AtomicUsize::new(0))));
        let mut store = Store::new_in(Alpha::default(), rig.sequential());
        let insert = |at: usize| store.insert(Stored(Bomb { drops: &drops[at], armed: at == 20 }));
        let handles: Vec<Handle> = (0..len).map(insert).map(Result::unwrap).collect();
        let even: Vec<Handle> = handles.into_iter().step_by(2).collect();
        assert!(panics(|| _ = store.remove_all(&even)));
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
            resume_unwind(Box::new(()));
        }
        self.0.fetch_sub(1, Relaxed);
    }
}

#[test]
fn a_panicking_memory_leaves_every_item_in_its_slot() {
    let batch: Vec<_> = (1024..2524).map(Stored).collect();
    for bulk in [false, true] {
        let succeeds = |&writes: &usize| {
            let budget = Budget(AtomicUsize::new(usize::MAX));
            let mut store = Store::new_in(Alpha::default(), Context::new(&budget, Sequential));
            (0..1024).for_each(|item| _ = store.insert(Stored(item)).unwrap());
            budget.0.store(writes, Relaxed);
            let panicked = panics(|| match bulk {
                false => _ = store.insert(Stored(1024)).unwrap(),
                true => _ = store.insert_all(&batch).unwrap(),
            });
            budget.0.store(usize::MAX, Relaxed);
            assert_eq!(store.len() == 1024, panicked);
            store.insert(Stored(store.len())).unwrap();
            assert!(store.iter().map(|(_, item)| item.0).eq(0..store.len()));
            !panicked
        };
        assert!((0..100).find(succeeds) > Some(3));
    }
}
