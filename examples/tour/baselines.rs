//! Tests that the baselines are right, and are measured on the terms that the table states.

use std::collections::BTreeSet;

use writelight::{Context, Counting, Delaunay, Limited, Plain, Sequential};

use crate::support::meter::{Input, with_timed};
use crate::support::textbook::delaunay::DivideAndConquer;
use crate::support::textbook::kd::TopDown;
use crate::support::textbook::sort::mergesort;
use crate::support::textbook::trees;
use crate::support::workloads::{self, Shape};
use crate::support::{doubling, jobs};

#[test]
fn a_baseline_that_fits_the_small_memory_reads_its_input_and_writes_its_result_once() {
    let (input, rows) = (Input::uniform(1024), jobs::rows());
    let words = |job: &str| {
        let row = rows.iter().find(|row| row.job == job && row.method.starts_with("textbook"));
        let counts = row.unwrap().count(&input).unwrap();
        [counts.cost.reads, counts.cost.writes].map(|words| counts.per_item(words))
    };
    assert_eq!(words("sort"), [1.0, 1.0]);
    assert_eq!(words("k-d build"), [3.0, 4.0]);
    // The vertices are written, and then read for the edges.
    assert_eq!(words("Delaunay"), [2.0 + 3.0, 3.0 + 9.0]);
    assert_eq!(words("priority build"), [2.0, 4.0]);
    assert_eq!(words("range build"), [2.0, 3.0 + 3.0 * 2.0]);
    // An interval is in two lists, each of which is rounded up to whole words.
    let [reads, writes] = words("interval build");
    assert!(reads == 1.0 && (3.0..=4.0).contains(&writes), "{reads}, {writes}");
}

#[test]
fn mergesort_writes_once_more_for_each_doubling_past_the_small_memory() {
    let memory = Counting::wrap(Limited::new(Plain, 4096));
    let mut keys = workloads::keys(1 << 14, Shape::Uniform, 1);
    let mut expected = keys.clone();
    expected.sort_unstable();
    mergesort(&mut keys, &u64::cmp, Context::new(&memory, Sequential)).unwrap();
    assert_eq!((memory.cost().writes, keys), (7 << 14, expected));
}

#[test]
fn the_top_down_tree_finds_the_nearest() {
    for n in [100, 10_000] {
        let points = workloads::points::<3>(n, Shape::Uniform, 1);
        for query in workloads::points::<3>(20, Shape::Uniform, 2) {
            let square = |point: &[f64; 3]| (0..3).map(|a| (point[a] - query[a]).powi(2)).sum();
            let mut all: Vec<(f64, u32)> = points.iter().map(square).zip(0..).collect();
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(
                with_timed(|context| TopDown::new(&points, context).unwrap().nearest_k(&query, 5)),
                all[..5]
            );
        }
    }
}

#[test]
fn divide_and_conquer_finds_our_edges() {
    let textbook =
        |points: &[[f64; 2]]| with_timed(|context| DivideAndConquer::new(points, context));
    let undirected = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
    for n in (3..20).chain([12_000]) {
        let points = workloads::points(n, Shape::Clustered, 1);
        let ours: BTreeSet<[usize; 2]> = with_timed(|context| {
            let mesh = Delaunay::new_in(&points, context).unwrap();
            mesh.triangles()
                .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
                .map(undirected)
                .collect()
        });
        assert_eq!(ours, textbook(&points).edges().map(undirected).collect());
    }
    // A grid has many triangulations, all with as many edges. Each of its points comes twice.
    let grid: Vec<_> = (0..800).map(|i| [i % 20, i / 20 % 20].map(f64::from)).collect();
    assert_eq!(textbook(&grid).edges().count(), 2 * 20 * 19 + 19 * 19);
}

#[test]
fn the_top_down_trees_count_right() {
    let points = workloads::points::<2>(3000, Shape::Uniform, 1);
    // They overlap as much as a million standard intervals do.
    let intervals: Vec<_> =
        points.iter().map(|&[x, y]| workloads::interval([x * 0.003, y])).collect();
    let pairs: Vec<(f64, f64)> = points.into_iter().map(Into::into).collect();
    with_timed(|context| {
        let interval = trees::IntervalTree::new(&intervals, context).unwrap();
        let priority = trees::PriorityTree::new(&pairs, context).unwrap();
        let range = trees::RangeTree::new(&pairs, context).unwrap();
        for (query, &(x, y)) in intervals.iter().zip(&pairs).take(50) {
            let stabbed = intervals.iter().filter(|interval| interval.contains(&query.end));
            assert_eq!(interval.count_stab(query.end), stabbed.count());
            let above = pairs.iter().filter(|pair| (x / 2.0..=x).contains(&pair.0) && pair.1 >= y);
            assert_eq!(priority.count(&(x / 2.0..=x), y), above.clone().count());
            assert_eq!(range.count(&(x / 2.0..=x), &(y..=1.0)), above.count());
        }
    });
}

#[test]
fn the_mean_over_a_doubling_is_the_same_before_and_after_a_rebuild() {
    for n in [4000, 4095, 4096, 4500, 6000] {
        // An array that moves all its items at each power of two.
        let (total, mut laps, mut next) = (std::cell::Cell::new(0), Vec::new(), 1);
        let insert = |run: &[usize]| {
            for &len in run {
                assert_eq!(len, std::mem::replace(&mut next, len + 1));
                total.set(total.get() + if len.is_power_of_two() { len } else { 0 });
            }
            Ok::<(), ()>(())
        };
        doubling::grow(&Vec::from_iter(1..=n), insert, || laps.push(total.get() as f64)).unwrap();
        assert_eq!(next, n + 1);
        assert!((doubling::mean(n, laps) - 1.0 / 2f64.ln()).abs() < 0.04, "{n}");
    }
}
