//! The flat loops, at lengths on both sides of their blocks.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::primitives::{
    Permutation, filter, for_blocks, reduce, scan, semisort, try_for_blocks,
};
use writelight::{Alpha, Context, Counting, DefaultParallel, Error, Sequential, Slice};

use crate::common::{Random, Schedule};

#[test]
fn loops_are_cut_into_whole_blocks_by_a_balanced_tree() {
    let forks = AtomicUsize::new(0);
    let counted = Schedule::Counted(&forks);
    let join = |a: (Vec<_>, u32), b: (Vec<_>, u32)| ([a.0, b.0].concat(), 1 + a.1.max(b.1));
    let (blocks, depth) = reduce(counted, 5..80, 10, &|block| ([block].into(), 0), &join);
    assert!(blocks.into_iter().eq((5..80).step_by(10).map(|start| start..80.min(start + 10))));
    assert_eq!((depth, forks.swap(0, Relaxed)), (3, 7));

    let seen = Mutex::new(0);
    for_blocks(counted, 0..25, 10, &|block| *seen.lock().unwrap() += block.len());
    assert_eq!((seen.into_inner().unwrap(), forks.swap(0, Relaxed)), (25, 2));
    let refuse = |block: Range<usize>| match block.start {
        0 => Ok(()),
        10 => Err(Error::OutOfMemory),
        _ => Alpha::new(0).map(drop),
    };
    assert_eq!(try_for_blocks(counted, 0..40, 10, &refuse), Err(Error::OutOfMemory));
}

#[test]
fn a_filter_keeps_order_and_writes_little_else() {
    for len in [0, 1, 4096, 5 * 4096 + 1] {
        let memory = Counting::new();
        let context = Context::new(&memory, Sequential);
        let kept = filter(len, context, |i| (i % 7 == 3).then_some(i as u64)).unwrap();
        assert!(kept.as_slice().iter().copied().eq((3..len as u64).step_by(7)));
        assert!(memory.cost().writes <= kept.len() as u64 + 16);
    }
}

#[test]
fn prefix_sums_match_the_closed_form() {
    for len in [0, 1, 255, 256, 3 * 256 + 5] {
        let sums = scan(len, 100, Context::default(), |index| index + 1).unwrap();
        assert!(sums.as_slice().iter().copied().eq((0..=len).map(|i| i * (i + 1) / 2)));
    }
}

#[test]
fn a_permutation_has_every_item_once() {
    for len in (0..70).chain([1023, 1024, 1025]) {
        let order = Permutation::new(len, len as u64);
        let mut items: Vec<usize> = (0..len).map(|position| order.get(position)).collect();
        items.sort_unstable();
        assert!(items.into_iter().eq(0..len));
    }
}

#[test]
fn a_permutations_prefix_is_spread_evenly_and_follows_the_seed() {
    let (order, other) = (Permutation::new(100_000, 1), Permutation::new(100_000, 2));
    let mut tenths = [0; 10];
    (0..10_000).for_each(|position| tenths[order.get(position) / 10_000] += 1);
    assert!(tenths.iter().all(|count| (880..1120).contains(count)), "{tenths:?}");
    assert!((0..10_000).filter(|&at| order.get(at) == other.get(at)).count() < 5);
}

#[test]
fn a_semisort_groups_light_and_heavy_keys_with_linear_writes() {
    for (len, keys) in [(0, 0), (0, 5), (1, 1), (9000, 1), (9000, 7), (9000, 2049)] {
        let key =
            |value: u32| (Random::new(value.into()).word() % keys as u64) as u32 * (value % 2);
        let pairs: Vec<(u32, u32)> = (0..len).map(|value| (key(value), value)).collect();
        let memory = Counting::new();
        let context = Context::new(&memory, DefaultParallel);
        let groups = semisort(Slice::new(&pairs, context), keys, context).unwrap();
        assert!(memory.cost().writes <= 3 * u64::from(len) + keys as u64 + 16);
        let mut found: Vec<(u32, u32)> = Vec::new();
        for key in 0..keys {
            let values = groups.values().read(groups.range(key));
            found.extend(values.iter().map(|&value| (key as u32, value)));
        }
        found.sort_unstable_by_key(|&(_, value)| value);
        assert_eq!(found, pairs);
    }
}
