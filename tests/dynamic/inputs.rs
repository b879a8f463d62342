//! Inputs that break trees of this kind.

use std::ops::Bound::{Excluded, Included, Unbounded};

use writelight::{Alpha, DynamicRangeTree, Error};

use crate::common::{Pattern, Rig, cost_of, on_small_stack, sizes};
use crate::fragile::Fragile;
use crate::oracle::{Model, Span, Subject, mix};
use crate::{Intervals, Priorities, Ranges, for_each_tree};

fn pairs(pattern: Pattern, n: usize) -> Vec<[u32; 2]> {
    let values = pattern.values(n);
    values.iter().zip(values.iter().rev()).map(|(&x, &y)| [x, y]).collect()
}

#[test]
fn sizes_around_every_power_of_two() {
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        for (n, bulk) in sizes(9).flat_map(|n| [(n, false), (n, true)]) {
            let rig = Rig::default();
            let mut model = Model::<Tree>::new(2 + n % 2, rig.sequential());
            model.insert(&pairs(Pattern::Random, n), bulk).unwrap();
            model.check(n);
            model.remove(&|at, _| at % 2 == 0, bulk);
            model.check(n);
        }
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn ordered_and_equal_keys_take_n_log_n_on_a_small_stack() {
    let n = 5000;
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        for (pattern, alpha) in Pattern::ALL.into_iter().zip([3, usize::MAX, 2, 100, 16, 8, 16]) {
            on_small_stack(|| {
                let rig = Rig::default();
                let mut model = Model::<Tree>::new(alpha, rig.sequential());
                model.insert(&pairs(pattern, n), false).unwrap();
                model.remove(&|at, _| !mix(at as u64).is_multiple_of(4), false);
                let work = rig.memory.cost().work(1) as f64 / (n as f64 * (n as f64).log2());
                assert!(work < 250.0, "{pattern:?}: {work}");
                model.check(1);
            });
        }
    });
}

#[test]
fn memory_and_costs_follow_the_live_size() {
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let rig = Rig::default();
        let mut model = Model::<Tree>::new(8, rig.sequential());
        let mut marks = Vec::new();
        // A sliding window.
        for round in 0..60 {
            let items: Vec<_> = (100 * round..100 * (round + 1)).map(|x| [x, mix(x.into()) % 300]).collect();
            model.insert(&items, round % 4 == 0).unwrap();
            model.remove(&|at, _| round >= 6 && at < 100, round % 3 == 0);
            marks.push((rig.peak(), rig.memory.cost().writes));
        }
        model.check(1);
        let [early, middle, late] = [marks[19], marks[39], marks[59]];
        assert!(late.0 <= early.0 * 5 / 4, "{early:?} {late:?}");
        assert!(late.1 - middle.1 <= (middle.1 - early.1) * 5 / 4);
        // Emptied and refilled.
        for round in 0..6 {
            let full = rig.live();
            model.remove(&|at, _| at >= 30, round % 2 == 0);
            assert!(rig.live() <= full / 5, "{} of {full}", rig.live());
            model.remove(&|_, _| true, round % 2 == 0);
            assert_eq!(rig.live(), 0);
            model.insert(&pairs(Pattern::Random, 600), round % 3 == 0).unwrap();
            model.check(round);
        }
    });
}

#[test]
fn intervals_keep_the_meaning_of_their_ranges() {
    let items =
        [[7, 0], [7, 2], [9, 0], [9, 3], [0, u32::MAX], [0, 7], [12, u32::MAX], [u32::MAX, 0]];
    for_each_tree!(Tree in [Intervals, TextIntervals] {
        let rig = Rig::default();
        let mut model = Model::<Tree>::new(2, rig.sequential());
        model.insert(&items.repeat(40), false).unwrap();
        let bounds = [0, 7, 9, 12, u32::MAX].map(|number| [Included(number), Excluded(number)]);
        let bounds = [bounds.as_flattened(), &[Unbounded]].concat();
        for span in bounds.iter().flat_map(|&low| bounds.iter().map(move |&high| Span(low, high))) {
            model.tree.check_queries(&model.list, span, span);
        }
        model.remove(&|_, [_, len]| len != 0, true);
        model.check(1);
    });
}

#[test]
fn covering_and_nested_intervals_cost_their_results() {
    let n = 20_000;
    let covered = (0..n).map(|at| [10 * at + 10, 3]).chain([[1, 20 * n]]).collect::<Vec<_>>();
    let nested = (0..n).map(|at| [at + 1, 2 * (n - at)]).collect();
    for (items, key, results) in [(covered, 5 * n + 5, 1), (nested, 2 * n - 3, 5)] {
        let rig = Rig::default();
        let mut model = Model::<Intervals>::new(8, rig.sequential());
        model.insert(&items, true).unwrap();
        let [key, middle] = [key, n + 1].map(crate::oracle::Key::of);
        rig.memory.reset();
        assert_eq!(model.tree.stab(&key).count(), results);
        assert!(model.tree.any_stab(&middle) && model.tree.any_overlapping(..));
        assert!(rig.memory.cost().reads < 1200, "{:?}", rig.memory.cost());
        assert_eq!(rig.memory.cost().writes, 0);
    }
}

#[test]
fn a_stretch_of_dummies_is_skipped() {
    let items: Vec<_> = (0..20_000).map(|at| [at + 1, 1]).collect();
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let rig = Rig::default();
        let mut model = Model::<Tree>::new(8, rig.sequential());
        model.insert(&items, true).unwrap();
        model.remove(&|at, _| (5000..14_000).contains(&at), true);
        rig.memory.reset();
        model.tree.check_queries(&[], Span(Included(5100), Included(13_900)), Span(Unbounded, Unbounded));
        assert!(rig.memory.cost().reads < 6000, "{:?}", rig.memory.cost());
    });
}

#[test]
fn a_bad_item_is_named_and_changes_nothing() {
    cost_of(|context| {
        let mut intervals = Intervals::new_in(Alpha::default(), context);
        let kept = intervals.insert(-0.0..=0.0).unwrap();
        let insert_all = |tree: &mut Intervals, batch: &[_]| {
            tree.insert_all_weighted(batch, &vec![(); batch.len()])
        };
        let mut batch = vec![1.0..=2.0; 9000];
        (batch[8000], batch[8500]) = (3.0..=2.0, 1.0..=f64::NAN);
        assert!(matches!(
            insert_all(&mut intervals, &batch),
            Err(Error::Reversed { index: 8000, .. })
        ));
        assert!(matches!(
            insert_all(&mut intervals, &batch[8001..]),
            Err(Error::NotANumber { index: 499, .. })
        ));
        assert!(matches!(
            intervals.insert(f64::NAN..=1.0),
            Err(Error::NotANumber { index: 0, .. })
        ));
        assert!(matches!(
            intervals.insert_all_weighted(&batch[..2], &[()]),
            Err(Error::InvalidParameter { .. })
        ));
        assert!(intervals.overlapping(..).eq([kept]) && intervals.len() == 1);
        assert!(intervals.stab(&-0.0).eq([kept]) && intervals.overlapping(..-0.0).eq([]));
        assert!(!intervals.any_stab(&f64::NAN) && !intervals.any_overlapping(..=f64::NAN));

        let (one, two) = (Fragile(1), Fragile(2));
        let mut priorities = Priorities::new_in(Alpha::default(), context);
        let kept = priorities.insert_all(&[(one, -0.0), (two, 0.0)]).unwrap();
        assert_eq!(
            priorities.insert_all(&[(one, 1.0), (two, f64::NAN)]).unwrap_err().index(),
            Some(1)
        );
        assert_eq!(priorities.insert((two, f64::NAN)).unwrap_err().index(), Some(0));
        assert_eq!((priorities.highest(..), priorities.count(.., 0.0..)), (Some(kept[0]), 2));
        assert_eq!(priorities.count(.., f64::NAN..), 0);

        let mut ranges = Ranges::weighted_in(Alpha::default(), context);
        ranges.insert((5e-324, one)).unwrap();
        assert_eq!(ranges.insert((f64::NAN, two)).unwrap_err().index(), Some(0));
        let counts = [
            (Included(0.0), Unbounded),
            (Unbounded, Included(0.0)),
            (Included(f64::NAN), Unbounded),
        ];
        assert_eq!(counts.map(|x| ranges.count(x, ..)), [1, 0, 0]);
    });
}

#[test]
fn alpha_is_at_least_two_and_follows_the_workload() {
    assert!(Alpha::new(0).is_err() && Alpha::new(1).is_err());
    let chosen = |omega, queries| Alpha::for_workload(omega, queries).map(Alpha::get).ok();
    let cases = [(30.0, 0.0), (30.0, -0.0), (30.0, 5.0), (30.0, f64::INFINITY), (1.0, 1.0)];
    assert_eq!(cases.map(|(omega, queries)| chosen(omega, queries)), [30, 30, 8, 2, 2].map(Some));
    for (omega, queries) in
        [(0.5, 1.0), (f64::NAN, 1.0), (f64::INFINITY, 1.0), (2.0, -1.0), (2.0, f64::NAN)]
    {
        assert_eq!(chosen(omega, queries), None);
    }
    assert_eq!(Alpha::for_range_workload(30.0, 0.0, 0).map(Alpha::get), Ok(32));
    assert_eq!(chosen(f64::MAX, 0.0), Some(128));
    assert_eq!(Alpha::for_range_workload(f64::MAX, 0.0, 1 << 20).map(Alpha::get), Ok(128));
}

#[test]
fn trees_are_debug_default_send_and_sync() {
    fn shared<T: Send + Sync + Default + std::fmt::Debug>() -> String {
        format!("{:?}", T::default())
    }
    assert_eq!(shared::<DynamicRangeTree<u8, String>>(), "{}");
    assert_eq!(shared::<writelight::DynamicPriorityTree<u8, String>>(), "{}");
    assert_eq!(shared::<writelight::DynamicIntervalTree<std::ops::Range<String>, u64>>(), "{}");
}
