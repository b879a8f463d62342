//! The interval tree's answers and errors.

use std::ops::{Range, RangeInclusive};

use writelight::{Error, IntervalTree};

use crate::assert_alike;
use crate::common::{Pattern, Rig, check, on_small_stack, sizes};
use crate::inputs::ranges;
use crate::oracle::{bounds, check_intervals};

fn closed(intervals: &[Range<i32>]) -> Vec<RangeInclusive<i32>> {
    intervals.iter().map(|interval| interval.start..=interval.end).collect()
}

#[test]
fn random_intervals_answer_as_the_oracle_on_every_back_end() {
    fn property(items: Vec<(u8, u8, u8)>, queries: Vec<(u8, u8, u8)>) {
        let interval = |&(start, len, shift): &(u8, u8, u8)| {
            i32::from(start)..i32::from(start) + (i32::from(len) >> (shift % 9))
        };
        let open: Vec<_> = items.iter().map(interval).collect();
        let range = |&(kinds, low, high): &(u8, u8, u8)| bounds(kinds, low.into(), high.into());
        let queries: Vec<_> = queries.iter().take(20).map(range).collect();
        assert_alike(|context| check_intervals(&open, &queries, context));
        assert_alike(|context| check_intervals(&closed(&open), &queries, context));
    }
    check(60, 500, property as fn(_, _));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_pattern_and_size_answers_as_the_oracle_on_a_small_stack() {
    on_small_stack(|| {
        for (pattern, n) in Pattern::ALL.into_iter().flat_map(|p| sizes(13).map(move |n| (p, n))) {
            let interval = |(id, start): (usize, u32)| {
                start as i32..start as i32 + ((id * 7919 % (n + 1)) >> (id % 13)) as i32
            };
            let open: Vec<_> = pattern.values(n).into_iter().enumerate().map(interval).collect();
            let (queries, rig) = (ranges(6, n, n as u64, |key| key), Rig::default());
            check_intervals(&open, &queries, rig.sequential());
            check_intervals(&closed(&open), &queries, rig.sequential());
        }
    });
}

#[test]
fn nested_covering_and_touching_intervals_answer_alike_on_every_back_end() {
    let n = 20_000;
    let nested: Vec<_> = (0..n).map(|i| i * 7919 % n).map(|i| i..=2 * n - i).collect();
    let covered = (0..n).map(|i| 2 * i..=2 * i).chain([i32::MIN..=i32::MAX]).collect();
    let touching = (0..n).map(|i| 2 * i..=2 * i + 2).collect();
    let mut queries = ranges(6, 2 * n as usize, 1, |key| key);
    queries.extend([i32::MIN, i32::MAX].map(|key| bounds(0o44, key, key)));
    for intervals in [nested, covered, touching] {
        assert_alike(|context| check_intervals(&intervals, &queries, context));
    }
}

/// The lists are filled 8192 positions at a time. These use every level on both sides of each seam.
#[test]
fn lists_of_every_height_cross_the_seams_between_tiles() {
    let n = 26_000;
    let starts = (0..n).map(|i| i * 7919 % n);
    let intervals: Vec<_> = starts.map(|i| i..=i + ((i * 31 % 9973) >> (i % 9))).collect();
    let queries: Vec<_> = (0..n + 512).step_by(509).map(|key| bounds(0o44, key, key)).collect();
    check_intervals(&intervals, &queries, Rig::default().parallel());
}

#[test]
fn a_query_outlives_its_key_and_a_clone_its_tree() {
    let rig = Rig::default();
    let tree = IntervalTree::new_in(&[0..4, 3..3, 2..9], rig.sequential()).unwrap();
    let copy = tree.clone();
    let refused = tree.with_weights(&[1, 2]).unwrap_err();
    assert!(matches!(refused, Error::InvalidParameter { name: "weights", .. }));
    assert!((0..3).flat_map(|key| copy.stab(&(4 * key))).eq([0, 2, 2]));
    assert_eq!(format!("{copy:?}"), "IntervalTree { len: 3, .. }");
}

#[test]
fn a_cursor_answers_as_its_tree_and_reads_little_in_a_sweep() {
    fn sweep(intervals: &[impl writelight::Interval<Key = i32> + Sync], keys: &[i32]) -> u64 {
        let rig = Rig::default();
        let tree = IntervalTree::new_in(intervals, rig.sequential()).unwrap();
        let (mut cursor, mut reads) = (tree.cursor(), 0);
        for &key in keys {
            rig.memory.reset();
            let found: Vec<usize> = cursor.stab(&key).collect();
            reads += rig.memory.cost().reads;
            assert!(tree.stab(&key).eq(found), "{key}");
            assert!(cursor.clone().overlapping(key..key + 3).eq(tree.overlapping(key..key + 3)));
        }
        reads
    }
    for n in [0, 1, 16, 17, 33, 700] {
        let length = |i: i32| if i % 297 == 5 { 900 } else { i % 4 };
        let open: Vec<_> = (0..n).map(|i| i / 2 * 40..i / 2 * 40 + length(i)).collect();
        let ascending: Vec<i32> = (-3..20 * n + 50).collect();
        let wandering: Vec<i32> =
            ascending.iter().map(|key| key + key * 37 % 23 - key / 9 % 5 * 300).collect();
        let reads = sweep(&open, &ascending);
        assert!(n < 700 || reads <= 15 * ascending.len() as u64, "{reads}");
        sweep(&closed(&open), &ascending);
        sweep(&open, &wandering);
        sweep(&closed(&open), &wandering);
    }
}
