//! The sorts against the standard library's, on hard inputs, and their counted bounds.

#[path = "../common/mod.rs"]
mod common;
mod costs;
mod hostile;
mod memory;

use common::{Pattern, Rig, TestContext, check, for_each_context, on_small_stack, sizes};
use writelight::{SortStrategy, Sorter};

/// A key, and the index that shows whether a sort was stable.
type Item = (u32, u32);

fn by_key(a: &Item, b: &Item) -> std::cmp::Ordering {
    a.0.cmp(&b.0)
}

fn assert_sorts(keys: &[u32], context: TestContext<'_>) -> Vec<Item> {
    let items: Vec<Item> = keys.iter().copied().zip(0..).collect();
    let mut expected = items.clone();
    expected.sort_unstable();

    let mut stable = items.clone();
    writelight::sort_by_in(&mut stable, by_key, context);
    assert!(stable == expected, "stable sort of {} items", keys.len());

    let mut unstable = items;
    writelight::sort_unstable_by_in(&mut unstable, by_key, context);
    assert!(unstable.is_sorted_by_key(|item| item.0));
    let mut same_items = unstable.clone();
    same_items.sort_unstable();
    assert!(same_items == expected, "unstable sort of {} items", keys.len());
    unstable
}

#[test]
fn random_inputs_match_std() {
    fn property(keys: Vec<u32>, distinct: u16) {
        let keys: Vec<u32> = keys.iter().map(|key| key % (u32::from(distinct) + 1)).collect();
        for_each_context(|context| drop(assert_sorts(&keys, context)));
    }
    check(60, 3000, property as fn(Vec<u32>, u16));
}

#[test]
fn patterns_on_both_sides_of_every_threshold() {
    on_small_stack(|| {
        for n in sizes(14).chain([40_000]) {
            for pattern in Pattern::ALL {
                for_each_context(|context| drop(assert_sorts(&pattern.values(n), context)));
            }
        }
    });
}

/// Plain memory takes a path of its own while the items fit the cache.
#[test]
fn plain_memory_gives_the_same_order() {
    for n in [2, 33, 1000, 16_384, 16_385] {
        let keys: Vec<u32> = Pattern::Random.values(n).iter().map(|key| key % 97).collect();
        let mut items: Vec<Item> = keys.iter().copied().zip(0..).collect();
        let mut stable = items.clone();
        writelight::sort_by(&mut stable, by_key);
        writelight::sort_unstable_by(&mut items, by_key);
        assert!(items == assert_sorts(&keys, Rig::default().sequential()), "{n} items");
        items.sort_unstable();
        assert!(stable == items, "{n} items");
    }
}

#[test]
fn runs_that_rise_and_fall_are_merged_stably() {
    for (run, step) in [(300, 1), (700, 2), (1500, 1), (2900, 1)] {
        for flip in [0, 1] {
            let key = |at: u32| if at / run % 2 == flip { at % run } else { run - at % run } / step;
            assert_sorts(&Vec::from_iter((0..3000).map(key)), Rig::default().sequential());
        }
    }
}

#[test]
fn the_unstable_order_is_the_same_on_every_scheduler() {
    let keys: Vec<u32> = Pattern::Random.values(100_000).iter().map(|key| key / 50).collect();
    let rig = Rig::default();
    assert!(assert_sorts(&keys, rig.sequential()) == assert_sorts(&keys, rig.parallel()));
}

#[test]
fn every_failed_allocation_still_sorts() {
    let keys = Pattern::Random.values(1500);
    let rig = Rig::with_small_memory(4096);
    assert_sorts(&keys, rig.sequential());
    let allocations = rig.allocations();
    assert!(allocations > 10);
    for (allowed, count) in (0..allocations).map(|allowed| (allowed, 1)).chain([(0, usize::MAX)]) {
        rig.fail(allowed, count);
        assert_sorts(&keys, rig.sequential());
        assert_eq!(rig.live(), 0);
    }
    for pattern in Pattern::ALL {
        assert_sorts(&pattern.values(3001), rig.sequential());
    }
}

#[test]
fn the_permutation_is_stable_and_moves_nothing() {
    let keys: Vec<u32> = Pattern::Random.values(30_000).iter().map(|key| key / 9).collect();
    let mut expected: Vec<usize> = (0..keys.len()).collect();
    expected.sort_by_key(|&index| keys[index]);
    for_each_context(|context| {
        assert!(writelight::sort_permutation_in(&keys, context).unwrap() == expected);
    });
}

#[test]
fn seeds_and_strategies_agree() {
    let items: Vec<Item> = Pattern::Periodic.values(20_000).into_iter().zip(0..).collect();
    let mut expected = items.clone();
    expected.sort_unstable();
    for (strategy, seed) in [(SortStrategy::Batched, 5), (SortStrategy::Incremental, 6)] {
        let mut items = items.clone();
        let sorter = Sorter::new().strategy(strategy).seed(seed);
        sorter.sort_by_in(&mut items, by_key, Rig::default().parallel());
        assert!(items == expected);
    }
}

#[test]
fn zeros_are_equal_and_subnormals_are_not() {
    let mut keys = [5e-324, 0.0, -1.0, -0.0, -5e-324, 0.0f64];
    writelight::sort_by(&mut keys, |a, b| a.partial_cmp(b).unwrap());
    assert_eq!(keys.map(f64::to_bits), [-1.0, -5e-324, 0.0, -0.0, 0.0, 5e-324].map(f64::to_bits));
}

#[test]
fn large_aligned_and_empty_items() {
    /// 1 KiB, and not `Clone`.
    #[repr(align(512))]
    struct Large(Box<Item>, [u32; 200]);

    for n in [3, 100, 1000] {
        for_each_context(|context| {
            let keys = Pattern::Random.values(n).into_iter().zip(0..);
            let mut items: Vec<Large> =
                keys.map(|item| Large(item.into(), [item.1; 200])).collect();
            let compare = |a: &Large, b: &Large| {
                assert!(std::ptr::from_ref(a).is_aligned() && std::ptr::from_ref(b).is_aligned());
                by_key(&a.0, &b.0)
            };
            writelight::sort_by_in(&mut items, compare, context);
            assert!(items.is_sorted_by(|a, b| a.0 < b.0));
            assert!(items.iter().all(|item| item.1 == [item.0.1; 200]));
        });
    }
    let rig = Rig::default();
    writelight::sort_in(&mut [(); usize::MAX], rig.sequential());
    assert_eq!(rig.memory.cost().work(1), 0);
}
