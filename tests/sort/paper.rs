//! The incremental sort against the standard library's.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use writelight::{SortStrategy, Sorter};

use crate::common::*;

/// A key, and its place in the input.
type Item = (u32, u32);

fn sort(
    items: &mut [Item],
    seed: u64,
    compare: &(dyn Fn(&Item, &Item) -> Ordering + Sync),
    context: TestContext<'_>,
) {
    Sorter::new()
        .strategy(SortStrategy::Incremental)
        .seed(seed)
        .sort_by_in(items, compare, context);
}

fn items(keys: &[u32]) -> Vec<Item> {
    keys.iter().copied().zip(0..).collect()
}

fn assert_sorts_stably(keys: &[u32], seed: u64, context: TestContext<'_>) {
    let (mut sorted, mut expected) = (items(keys), items(keys));
    sort(&mut sorted, seed, &|a, b| a.0.cmp(&b.0), context);
    expected.sort_unstable();
    assert!(sorted == expected, "{} keys, seed {seed}", keys.len());
}

fn assert_none_lost(mut shuffled: Vec<Item>, keys: &[u32]) {
    shuffled.sort_unstable_by_key(|item| item.1);
    assert!(shuffled == items(keys));
}

#[test]
fn any_keys_and_seed_sort_stably() {
    fn property(keys: Vec<u8>, seed: u64) {
        let keys: Vec<u32> = keys.into_iter().map(u32::from).collect();
        for_each_context(|context| assert_sorts_stably(&keys, seed, context));
    }
    check(100, 600, property as fn(_, _));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_pattern_and_size_sorts_on_a_small_stack() {
    on_small_stack(|| {
        for pattern in Pattern::ALL {
            for len in sizes(11) {
                for_each_context(|context| assert_sorts_stably(&pattern.values(len), 1, context));
            }
        }
    });
}

#[test]
fn an_inconsistent_comparison_ends_soon_and_loses_nothing() {
    let keys = Pattern::Random.values(5000);
    let answers: [fn(u64, &Item, &Item) -> bool; 4] = [
        |call, _, _| Random::new(call).word() >> 63 == 0,
        |call, _, _| call % 2 == 0,
        |_, a, b| (a.0 + 1) % 3 == b.0 % 3,
        |call, a, b| if call < 20_000 { a < b } else { call % 100 == 0 },
    ];
    for answer in answers {
        for_each_context(|context| {
            let (mut shuffled, calls) = (items(&keys), AtomicU64::new(0));
            let compare = |a: &Item, b: &Item| match answer(calls.fetch_add(1, Relaxed), a, b) {
                true => Ordering::Less,
                false => Ordering::Greater,
            };
            sort(&mut shuffled, 1, &compare, context);
            assert!(calls.into_inner() < 20 * 5000 * 12);
            assert_none_lost(shuffled, &keys);
        });
    }
}

#[test]
fn a_comparison_that_panics_loses_nothing() {
    let keys = Pattern::Random.values(2000);
    for fatal in [0, 100, 1500, 5000, 20_000] {
        let (mut shuffled, calls, rig) = (items(&keys), AtomicU64::new(0), Rig::default());
        let compare = |a: &Item, b: &Item| match calls.fetch_add(1, Relaxed) == fatal {
            true => resume_unwind(Box::new(())),
            false => a.cmp(b),
        };
        let run = AssertUnwindSafe(|| sort(&mut shuffled, 1, &compare, rig.parallel()));
        assert!(catch_unwind(run).is_err());
        assert_none_lost(shuffled, &keys);
        assert_eq!(rig.live(), 0, "after call {fatal}");
    }
}

#[test]
fn it_sorts_whichever_allocation_fails() {
    let keys = Pattern::Random.values(700);
    fail_each_allocation(4096, |context| {
        assert_sorts_stably(&keys, 1, context);
        Ok(())
    });
}

#[test]
fn it_keeps_within_the_small_memory() {
    let mut items = items(&Pattern::Random.values(20_000));
    assert_within_small_memory(|context| {
        items.rotate_left(777);
        sort(&mut items, 1, &Item::cmp, context);
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn writes_are_linear_and_the_span_is_polylogarithmic() {
    let measure = |len: usize| {
        let keys = Pattern::Random.values(len);
        let (cost, span) = cost_and_span(|context| assert_sorts_stably(&keys, 1, context));
        (cost.writes as f64 / len as f64, span)
    };
    let (small, large) = (measure(20_000), measure(200_000));
    assert!(large.0 <= 1.15 * small.0 && large.0 < 14.0, "{small:?} {large:?}");
    assert!(large.1 <= 2 * small.1, "{small:?} {large:?}");
}
