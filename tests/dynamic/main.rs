//! The α-labeled tree and its three clients.

#[path = "../common/mod.rs"]
mod common;
mod costs;
mod custom;
mod hostile;
mod inputs;
mod oracle;

use std::ops::{Range, RangeInclusive};

use common::{TestContext, for_each_context};
use hostile::Fragile;
use oracle::{ALPHAS, Step, Subject, SumAndMax, run};
use writelight::{DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree};

// Every test uses these types, so that the library is compiled for few.
type Intervals<'a> = DynamicIntervalTree<RangeInclusive<f64>, (), TestContext<'a>>;
type Priorities<'a> = DynamicPriorityTree<Fragile<i32>, f64, TestContext<'a>>;
type Ranges<'a> = DynamicRangeTree<f64, Fragile<i32>, SumAndMax, TestContext<'a>>;
type TextIntervals<'a> = DynamicIntervalTree<Range<Fragile<String>>, SumAndMax, TestContext<'a>>;

/// Runs `$body` with `$tree` standing for each of the types.
macro_rules! for_each_tree {
    ($tree:ident in [$($type:ident),*] $body:block) => {$({
        type $tree<'a> = crate::$type<'a>;
        $body
    })*};
}
use for_each_tree;

macro_rules! sequences {
    ($($name:ident: $tree:ident, $cases:literal, $most:literal;)*) => {$(
        #[test]
        fn $name() {
            fn property(steps: Vec<Step>) {
                for alpha in 0..ALPHAS.len() as u8 {
                    let rig = common::Rig::default();
                    run::<$tree, _>(alpha, &steps, $most, rig.sequential());
                    assert_eq!(rig.live(), 0);
                }
            }
            common::check($cases, 30, property as fn(Vec<Step>));
        }
    )*};
}

sequences! {
    intervals_match_a_list: Intervals, 12, 600;
    priorities_match_a_list: Priorities, 12, 600;
    weighted_ranges_match_a_list: Ranges, 12, 600;
    weighted_intervals_of_strings_match_a_list: TextIntervals, 6, 400;
}

#[test]
fn large_batches_give_the_same_answers_in_the_same_order_on_every_back_end() {
    // Bulk: build, merge, merge into one place, remove a third, merge nested, remove a stretch.
    let steps = [
        (1, 1, 0, 9000),
        (1, 2, 0, 5000),
        (13, 7, 2, 4500),
        (21, 3, 1, 0),
        (17, 60_000, 5, 3000),
        (25, 9000, 40_000, 0),
    ];
    let steps = steps.map(|(kind, a, b, count)| (kind, a, b, 4 * count + 1));
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let mut answers = Vec::new();
        for_each_context(|context| answers.push(run::<Tree, _>(2, &steps, 10_000, context)));
        assert!(answers[0].len() > 1000 && answers.iter().all(|answer| *answer == answers[0]));
    });
}

#[test]
fn every_written_byte_is_reported() {
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        common::assert_all_reported(|context, audit| {
            let mut model = oracle::Model::<Tree>::new(3, context);
            for step in [(0, 1, 0, 1201), (1, 2, 0, 801), (20, 3, 1, 0), (21, 4, 0, 0), (30, 0, 0, 0)] {
                model.apply(step, 1000);
                audit();
            }
        });
    });
}

#[test]
fn updates_keep_within_the_small_memory() {
    let points: Vec<_> =
        (0..6000).map(|at| Ranges::item([oracle::mix(at), oracle::mix(!at)])).collect();
    let weights = vec![writelight::Monoid::identity(); 100];
    common::assert_within_small_memory(|context| {
        // The handles that a batch returns are the caller's, but this count includes them.
        let mut tree = Ranges::weighted_in(writelight::Alpha::new(8).unwrap(), context);
        points[..5900].iter().for_each(|&point| _ = tree.insert(point).unwrap());
        let handles = tree.insert_all_weighted(&points[5900..], &weights).unwrap();
        assert_eq!(tree.remove_all(&handles), 100);
        assert_eq!(tree.query(.., ..).count(), 5900);
    });
}
