//! The sort's counted bounds, and that the counts are honest.

use crate::common::workloads::keys;
use crate::common::{Pattern, Rig, Shape, assert_within_small_memory, cost_and_span, cost_of};

#[test]
fn a_million_keys_take_two_writes_each_and_a_short_span() {
    let mut keys = keys(1_000_000, Shape::Uniform, 1);
    let (cost, span) = cost_and_span(|context| writelight::sort_unstable_in(&mut keys, context));
    assert!(keys.is_sorted());
    assert!((2_000_000..2_100_000).contains(&cost.writes), "{cost:?}");
    assert!(cost.work(1) / span >= 32, "{cost:?} over {span}");
}

#[test]
fn every_pattern_takes_few_writes_and_little_scratch() {
    for pattern in Pattern::ALL {
        let n = 100_000;
        let mut keys: Vec<u64> = pattern.values(n).into_iter().map(u64::from).collect();
        let rig = Rig::default();
        writelight::sort_in(&mut keys, rig.parallel());
        let most = match pattern {
            Pattern::Sorted | Pattern::AllEqual => 0,
            Pattern::Reversed => n,
            _ => 5 * n / 2,
        };
        assert!(rig.memory.cost().writes <= most as u64, "{pattern:?}: {:?}", rig.memory.cost());
        assert!(rig.peak() <= 8 * n * 11 / 10);
    }
}

#[test]
fn a_small_input_goes_straight_to_small_memory() {
    let mut keys = keys(10_000, Shape::Uniform, 1);
    assert_eq!(cost_of(|context| writelight::sort_in(&mut keys, context)).writes, 10_000);
}

#[test]
fn scratch_stays_within_small_memory() {
    for n in [200, 500, 16_000, 200_000] {
        let input = keys(n, Shape::Uniform, 1);
        let mut keys = input.clone();
        assert_within_small_memory(|context| {
            keys.copy_from_slice(&input);
            writelight::sort_in(&mut keys, context);
            keys.copy_from_slice(&input);
            writelight::sort_unstable_in(&mut keys, context);
        });
    }
}
