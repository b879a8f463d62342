//! The sorts against the standard library's, on hard inputs, and their counted bounds.

#[path = "../common/mod.rs"]
mod common;
mod costs;
mod hostile;
mod memory;
mod oracle;
mod paper;

use common::{Pattern, Rig, check, for_each_context, on_small_stack, sizes};
use oracle::{Item, assert_sorts, by_key};
use writelight::{SortStrategy, Sorter};

#[test]
fn random_inputs_match_std() {
    fn property(keys: Vec<u32>, distinct: u16) {
        let keys: Vec<u32> = keys.iter().map(|key| key % (u32::from(distinct) + 1)).collect();
        for_each_context(|context| drop(assert_sorts(&keys, context)));
    }
    check(60, 3000, property as fn(Vec<u32>, u16));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn patterns_on_both_sides_of_every_threshold() {
    on_small_stack(|| {
        for n in sizes(14).chain([40_000]) {
            for pattern in Pattern::ALL {
                for_each_context(|context| drop(assert_sorts(&pattern.values(n), context)));
            }
        }
    });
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
