//! The α-labeled tree and its three clients.

#[path = "../common/mod.rs"]
mod common;
mod costs;
mod custom;
mod faults;
mod fragile;
mod hostile;
mod inputs;
mod oracle;
mod outsider;

use std::ops::RangeInclusive;

use common::{TestContext, for_each_context};
use fragile::{Fragile, Stretch, Word};
use oracle::{ALPHAS, Step, Subject, SumAndMax, run};
use writelight::{DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree};

// Every test uses these types, so that the library is compiled for few.
type Intervals<'a> = DynamicIntervalTree<RangeInclusive<f64>, (), TestContext<'a>>;
type Priorities<'a> = DynamicPriorityTree<Fragile<i32>, f64, TestContext<'a>>;
type Ranges<'a> = DynamicRangeTree<f64, Fragile<i32>, SumAndMax, TestContext<'a>>;

// These three share their sorts and inner trees.
type Text = Fragile<Word>;
type TextIntervals<'a> = DynamicIntervalTree<Stretch<Text>, SumAndMax, TestContext<'a>>;
type TextPriorities<'a> = DynamicPriorityTree<Text, Text, TestContext<'a>>;
type TextRanges<'a> = DynamicRangeTree<Text, Text, SumAndMax, TestContext<'a>>;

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
    priorities_of_strings_match_a_list: TextPriorities, 4, 400;
    weighted_ranges_of_strings_match_a_list: TextRanges, 4, 400;
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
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
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_written_byte_is_reported() {
    let item = |at: u64| [oracle::mix(at) % 5000, oracle::mix(!at) % (2 << (at % 12))];
    for_each_tree!(Tree in [Intervals, Priorities, Ranges, TextIntervals] {
        common::assert_all_reported(|context, audit| {
            let mut tree: Tree = Subject::new(writelight::Alpha::new(2).unwrap(), context);
            let (mut items, mut handles) = ((0..).map(item), Vec::new());
            for batch in [3, 9, 150, 20, 200, 600] {
                let batch: Vec<_> = items.by_ref().take(batch).collect();
                handles.extend(Subject::insert_all(&mut tree, &batch).unwrap());
                audit();
                for item in items.by_ref().take(25) {
                    handles.push(Subject::insert(&mut tree, item).unwrap());
                    audit();
                }
                // A clone has no spare room, so its arrays must grow.
                tree = tree.clone();
                audit();
            }
            for (at, handles) in handles.chunks(100).enumerate() {
                for &handle in &handles[..4] {
                    assert!(tree.remove(handle).is_some());
                    audit();
                }
                assert_eq!(tree.remove_all(handles), handles.len() - 4);
                audit();
                Subject::insert(&mut tree, item(at as u64)).unwrap();
                audit();
            }
        });
    });
}

#[test]
#[should_panic(expected = "unreported")]
fn the_audit_catches_an_unreported_rewrite() {
    common::assert_all_reported(|context, audit| {
        let mut cells = writelight::Array::new(context);
        cells.push(std::cell::Cell::new(1u8)).unwrap();
        audit();
        cells.get(0).set(2);
        audit();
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
