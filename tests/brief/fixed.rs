//! The static interval, priority search and range trees, with other keys than in `tests/fixed`.

#[path = "../fixed/inputs.rs"]
mod inputs;
#[path = "../fixed/oracle.rs"]
mod oracle;

use std::ops::Range;

use inputs::{ODD_FLOATS, odd_ranges, pairs, ranges};
use oracle::{check_intervals, check_priority, check_range};
use writelight::{Error, IntervalTree, Monoid, PriorityTree, RangeTree};

use crate::common::{Pattern, Rig, assert_within_small_memory, refuse_each_allocation};

#[test]
fn zeros_subnormals_and_infinities_keep_their_meaning_as_ends() {
    let ends = ODD_FLOATS.iter().flat_map(|&a| ODD_FLOATS.map(|b| (a, b))).filter(|(a, b)| a <= b);
    let intervals: Vec<_> = ends.map(|(a, b)| a..b).collect();
    check_intervals(&intervals, &odd_ranges(), Rig::default().sequential());
}

#[test]
fn strings_are_ends() {
    let key = |number: i32| format!("{number:05}");
    let starts = Pattern::Random.values(1500).into_iter().map(|start| start as i32);
    let intervals: Vec<_> = starts.map(|start| key(start)..=key(start + start % 97)).collect();
    check_intervals(&intervals, &ranges(40, 1500, 1, key), Rig::default().parallel());
}

#[test]
fn the_first_bad_interval_is_named() {
    let rig = Rig::default();
    let build = |intervals: &[Range<f64>], presorted| {
        IntervalTree::builder().presorted(presorted).build_in(intervals, rig.parallel()).map(drop)
    };
    let mut intervals: Vec<_> = (0..10_000).map(|i| f64::from(i)..2e4).collect();
    assert_eq!(build(&intervals, true), Ok(()));
    intervals[9999].end = f64::NAN;
    assert!(matches!(build(&intervals, true), Err(Error::NotANumber { index: 9999, .. })));
    intervals[9000].end = 0.0;
    assert!(matches!(build(&intervals, true), Err(Error::Reversed { index: 9000, .. })));
    // This one is the first of its task.
    intervals[4096].start = 0.0;
    assert!(matches!(build(&intervals, true), Err(Error::Unsorted { index: 4096, .. })));
    assert!(matches!(build(&intervals, false), Err(Error::Reversed { index: 9000, .. })));
    intervals[0].start = f64::NAN;
    assert!(matches!(build(&intervals, true), Err(Error::NotANumber { index: 0, .. })));
}

#[test]
fn strings_and_integers_are_keys() {
    let (n, name) = (1200, |number: i32| number.to_string());
    let numbers = pairs(Pattern::Random, Pattern::Random, n);
    let pairs: Vec<_> = numbers.iter().map(|&(x, y)| (name(x as i32), y as i32)).collect();
    let queries: Vec<_> = ranges(40, n, 1, name).into_iter().zip(ranges(40, n, 2, |y| y)).collect();
    check_range(&pairs, &queries, 2, Rig::default().parallel());
    check_priority(&pairs, &queries, Rig::default().parallel());
}

/// Sizes about that of the largest bucket, with ties and with keys whose padding is large.
#[test]
fn a_full_bucket_stays_within_small_memory() {
    let tied: Vec<(f64, f64)> = (0..140).map(|i| ((i % 2) as f64, i as f64)).collect();
    let wide: Vec<(i128, i128)> = (0..140).map(|i| (i * 37 % 141, i)).collect();
    assert_within_small_memory(|context| {
        for len in 40..=140 {
            PriorityTree::new_in(&tied[..len], context).unwrap();
            PriorityTree::new_in(&wide[..len], context).unwrap();
        }
    });
}

/// A weight that owns memory.
#[derive(Clone, Debug, PartialEq)]
struct Last(String);

impl Monoid for Last {
    fn identity() -> Self {
        Self(String::new())
    }

    fn combine(&self, other: &Self) -> Self {
        Self((&self.0).max(&other.0).clone())
    }
}

#[test]
fn a_refused_allocation_leaks_no_key_and_no_weight() {
    let word = |number: usize| format!("{number:08}");
    // Only the intervals need many, to fill two tiles and to have lists beyond small memory.
    for (n, small_memory, sorted) in
        [(8500, 256 << 10, false), (900, 256 << 10, true), (900, 4096, false), (900, 4096, true)]
    {
        let start = |at: usize| if sorted { at } else { at * 7919 % n };
        let ends = |at| (word(start(at)), word(start(at) + (at % 100) * (at % 8)));
        let pairs: Vec<_> = (0..n).map(ends).collect();
        let intervals: Vec<_> = pairs.iter().cloned().map(|(start, end)| start..end).collect();
        let weights: Vec<_> = (0..n).map(word).map(Last).collect();
        for tree in 0..if n > 900 { 1 } else { 3 } {
            let allocations = refuse_each_allocation(small_memory, |context, refusal| {
                let found = refusal.during(|| match tree {
                    0 => Ok(IntervalTree::new_in(&intervals, context)?
                        .with_weights(&weights)?
                        .sum_overlapping(..)),
                    1 => Ok(Last(word(PriorityTree::new_in(&pairs, context)?.count(.., ..) - 1))),
                    _ => {
                        Ok(RangeTree::new_in(&pairs, context)?.with_weights(&weights)?.sum(.., ..))
                    }
                });
                found.map(|found| assert_eq!(found, weights[n - 1]))
            });
            assert!(allocations[0] > 5 && (sorted || allocations[1] > 0), "{allocations:?}");
        }
    }
}
