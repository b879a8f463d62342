//! The construction and query columns of the paper's Table 1, on counted words.

use std::iter::once;

use writelight::{Alpha, IntervalTree, PriorityTree, RangeTree};

use crate::common::{Pattern, Random, Rig, Shape, TestContext, cost_and_span, cost_of};
use crate::memory::{intervals, pairs};
use crate::textbook;

const SIZES: [usize; 3] = [1 << 12, 1 << 15, 1 << 18];

fn log(n: usize) -> f64 {
    (n as f64).log2()
}

/// The reads and writes of `build` for each of its `n` items.
fn per_item(n: usize, build: impl FnOnce(TestContext<'_>)) -> (f64, f64) {
    let cost = cost_of(build);
    (cost.reads as f64 / n as f64, cost.writes as f64 / n as f64)
}

/// The reads of `query`, which must write nothing, and its result.
fn reads<R>(rig: &Rig, query: impl FnOnce() -> R) -> (f64, R) {
    rig.memory.reset();
    let result = query();
    assert_eq!(rig.memory.cost().writes, 0);
    (rig.memory.cost().reads as f64, result)
}

/// Unlike `count`, this visits every result.
fn list(ids: impl Iterator<Item = usize>) -> f64 {
    ids.fold(0.0, |count, _| count + 1.0)
}

#[track_caller]
fn assert_at_most(cost: f64, bound: f64) {
    assert!(cost <= bound, "{cost} exceeds {bound}");
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn interval_and_priority_builds_write_a_constant_for_each_item() {
    for n in SIZES {
        let (intervals, pairs) = (intervals(n, Shape::Uniform), pairs(n, Shape::Uniform));
        let (reads, writes) = per_item(n, |c| drop(IntervalTree::new_in(&intervals, c)));
        assert_at_most(writes, 5.5);
        assert_at_most(reads, 2.5 * log(n));
        let (reads, writes) = per_item(n, |c| drop(PriorityTree::new_in(&pairs, c)));
        assert_at_most(writes, 9.0);
        assert_at_most(reads, 100.0 + log(n));
    }
}

#[test]
fn denser_intervals_do_not_raise_the_peak_of_a_build() {
    let [sparse, dense] = [1, 10].map(|crowding| {
        let crowd =
            |i: std::ops::Range<i32>| i.start / crowding..i.start / crowding + i.len() as i32;
        let all: Vec<_> = intervals(40_000, Shape::Uniform).into_iter().map(crowd).collect();
        let rig = Rig::default();
        let _tree = IntervalTree::new_in(&all, rig.sequential()).unwrap();
        (rig.live(), rig.peak())
    });
    assert!(dense.0 > sparse.0 * 6 / 5 && dense.1 <= sparse.1 * 51 / 50, "{sparse:?}, {dense:?}");
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn presorted_builds_are_linear_in_reads_too() {
    let costs = SIZES.map(|n| {
        let (intervals, pairs) = (intervals(n, Shape::Sorted), pairs(n, Shape::Sorted));
        let interval = per_item(n, |c| drop(IntervalTree::new_in(&intervals, c)));
        let priority = per_item(n, |c| drop(PriorityTree::new_in(&pairs, c)));
        assert_at_most(interval.1, 4.0);
        assert_at_most(priority.1, 8.0);
        (interval.0, priority.0)
    });
    assert_at_most(costs[2].0, 1.1 * costs[0].0);
    assert_at_most(costs[2].1, 1.1 * costs[0].1);
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn no_pattern_makes_a_build_dear() {
    let n = 1 << 15;
    for pattern in Pattern::ALL {
        let values = pattern.values(n);
        let nested: Vec<_> = values.iter().map(|&v| -(v as i32)..v as i32 + 1).collect();
        let pairs: Vec<_> = values.iter().enumerate().map(|(x, &y)| (x as f64, y.into())).collect();
        let interval = per_item(n, |c| drop(IntervalTree::new_in(&nested, c)));
        let priority = per_item(n, |c| drop(PriorityTree::<f64, f64, _>::new_in(&pairs, c)));
        assert_at_most(interval.1.max(priority.1), 13.0);
        assert_at_most(interval.0.max(priority.0), 12.0 * log(n));
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn builds_write_a_third_of_the_textbooks_and_have_short_spans() {
    let n = 1 << 19;
    let (intervals, pairs) = (intervals(n, Shape::Uniform), pairs(n, Shape::Uniform));
    let compare = |ours: &dyn Fn(TestContext<'_>), theirs: &dyn Fn(TestContext<'_>)| {
        let (cost, span) = cost_and_span(ours);
        assert_at_most(32.0 * span as f64, cost.work(1) as f64);
        assert_at_most(3.0 * cost.writes as f64, cost_of(theirs).writes as f64);
    };
    compare(&|c| drop(IntervalTree::new_in(&intervals, c)), &|c| {
        drop(textbook::IntervalTree::new(&intervals, c));
    });
    compare(&|c| drop(PriorityTree::new_in(&pairs, c)), &|c| {
        drop(textbook::PriorityTree::new(&pairs, c));
    });
}

#[test]
fn interval_queries_read_a_logarithm_beside_their_results() {
    for n in SIZES {
        let m = n as i32;
        let nested = (0..m).map(|i| i..2 * m - i).collect();
        let covered = (0..m).map(|i| 2 * i..2 * i + 1).chain(once(i32::MIN..i32::MAX)).collect();
        for intervals in [intervals(n, Shape::Uniform), nested, covered] {
            let rig = Rig::default();
            let tree = IntervalTree::new_in(&intervals, rig.parallel()).unwrap();
            let tree = tree.with_weights(&vec![1u64; intervals.len()]).unwrap();
            for key in (0..n).step_by(n / 16).chain(1..4).map(|id| intervals[id].end) {
                for range in [key..key + 1, key / 2..key] {
                    let (listing, k) = reads(&rig, || list(tree.overlapping(range.clone())));
                    assert_at_most(listing, 14.0 * log(n) + 2.0 * k);
                    let any = reads(&rig, || tree.any_overlapping(range.clone())).0;
                    assert_at_most(any, listing.min(14.0 * log(n)));
                    let count = reads(&rig, || tree.count_overlapping(range.clone())).0;
                    assert_at_most(count, 1.5 * log(n) * log(n));
                    let sum = reads(&rig, || tree.sum_overlapping(range.clone())).0;
                    assert_at_most(sum, 3.5 * log(n) * log(n));
                }
            }
        }
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn priority_queries_read_a_logarithm_beside_their_results() {
    for (n, shape) in SIZES.into_iter().zip([Shape::Clustered, Shape::Duplicates, Shape::Uniform]) {
        let (rig, mut random) = (Rig::default(), Random::new(1));
        let tree = PriorityTree::new_in(&pairs(n, shape), rig.parallel()).unwrap();
        for _ in 0..100 {
            let (x, width) = (random.unit(), random.unit().powi(8));
            let y = 1.0 - random.unit().powi(8);
            let (listing, k) = reads(&rig, || list(tree.query(x..x + width, y..)));
            assert_at_most(listing, 70.0 * log(n) + 4.0 * k);
            assert_at_most(reads(&rig, || tree.highest(x..x + width)).0, 50.0 * log(n));
        }
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_range_tree_trades_writes_for_reads_as_alpha_grows() {
    for n in [1 << 13, 1 << 17] {
        let (pairs, weights) = (pairs(n, Shape::Uniform), vec![1u64; n]);
        let costs = [2, 3, 8, 16, 100].map(|alpha| {
            let (rig, mut random) = (Rig::default(), Random::new(1));
            let builder = RangeTree::builder().alpha(Alpha::new(alpha).unwrap());
            let (tree, build) = (builder.build_in(&pairs, rig.parallel()), rig.memory.cost());
            let tree = tree.unwrap().with_weights(&weights).unwrap();
            let levels = (log(n / 256) / log(alpha)).ceil() + 1.0;
            assert_at_most(build.writes as f64 / n as f64, 7.5 + 1.1 * levels);
            assert_at_most(build.reads as f64 / n as f64, 2.5 * log(n) + 3.5 * levels);

            // The first term is for the two lists at the sides, which may be scanned.
            let bound = 256.0 * (alpha as f64).min(16.0) + 4.0 * alpha as f64 * levels * log(n);
            let counting = (0..50).map(|_| {
                let mut side = || (random.unit() / 2.0, 0.5 + random.unit() / 2.0);
                let ((x0, x1), (y0, y1)) = (side(), side());
                let (listing, k) = reads(&rig, || list(tree.query(x0..x1, y0..y1)));
                assert_at_most(listing, bound + 3.0 * k);
                assert_at_most(reads(&rig, || tree.sum(x0..x1, y0..y1)).0, 4.0 * bound);
                let counting = reads(&rig, || tree.count(x0..x1, y0..y1)).0;
                assert_at_most(counting, bound);
                counting
            });
            (build.writes, counting.sum::<f64>())
        });
        // Neighbouring values of α may have equally many critical levels.
        assert!(costs.is_sorted_by(|a, b| a.0 + n as u64 / 10 >= b.0), "{costs:?}");
        assert!(costs[0].0 >= costs[4].0 + 3 * n as u64 && costs[0].1 < costs[4].1, "{costs:?}");
    }
}
