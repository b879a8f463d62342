//! The query and update cells of the paper's Table 1, in counted words, and the bulk updates.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::{Alpha, Context, Cost};

use crate::common::{Rig, Schedule, TestContext, cost_and_span};
use crate::fragile::Fragile;
use crate::oracle::{Key, Subject, mix};
use crate::{Intervals, Priorities, Ranges, for_each_tree};

/// Numbers are below this.
const WIDTH: u32 = 1 << 28;

/// Uniform first numbers, and second numbers of every magnitude up to `2^bits`.
fn items(from: usize, n: usize, bits: u32) -> Vec<[u32; 2]> {
    let item =
        |at: u64| [1 + mix(at) % WIDTH, 1 + (mix(!at) >> (32 - bits) >> (mix(at << 20) % 14))];
    (from as u64..(from + n) as u64).map(item).collect()
}

/// The paper's log_α n, which is at least 1.
fn levels(n: usize, alpha: usize) -> f64 {
    (n as f64).log(alpha as f64).max(1.0)
}

/// The reads and writes of `body` for each of `n` operations.
fn each(rig: &Rig, n: usize, body: impl FnOnce()) -> [f64; 2] {
    rig.memory.reset();
    body();
    let Cost { reads, writes, .. } = rig.memory.cost();
    [reads, writes].map(|words| words as f64 / n as f64)
}

/// The costs of growing a tree to `n` items one by one, and of emptying it again.
fn update_costs<'a, S: Subject<TestContext<'a>>>(
    rig: &'a Rig,
    n: usize,
    alpha: usize,
) -> [[f64; 2]; 2] {
    let mut tree = S::new(Alpha::new(alpha).unwrap(), rig.sequential());
    let mut handles = Vec::new();
    let insert = each(rig, n, || {
        handles.extend(items(0, n, 20).iter().map(|&item| tree.insert(item).unwrap()))
    });
    [insert, each(rig, n, || handles.iter().for_each(|&handle| drop(tree.remove(handle))))]
}

const GRID: [(usize, usize); 6] =
    [(1500, 2), (1500, 16), (12_000, 2), (12_000, 4), (12_000, 16), (12_000, 100)];

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn interval_and_priority_updates_write_log_alpha_n_and_read_alpha_times_that() {
    for_each_tree!(Tree in [Intervals, Priorities] {
        let costs = GRID.map(|(n, alpha)| update_costs::<Tree>(&Rig::default(), n, alpha));
        for ((n, alpha), costs) in GRID.into_iter().zip(costs) {
            for [reads, writes] in costs {
                assert!(writes <= 11.0 * levels(n, alpha), "{n} at {alpha}: {writes}");
                assert!(reads <= 12.0 * alpha as f64 * levels(n, alpha), "{n} at {alpha}: {reads}");
            }
        }
        assert!(costs[4][0][1] <= 0.6 * costs[2][0][1], "{costs:?}");
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_priority_insertion_at_alpha_16_writes_under_half_of_one_at_2() {
    let items = items(0, 100_000, 20);
    // The mean over the last doubling, since the cost so far jumps at each large rebuild.
    let [two, sixteen] = [2, 16].map(|alpha| {
        let rig = Rig::default();
        let mut tree: Priorities = Subject::new(Alpha::new(alpha).unwrap(), rig.sequential());
        let so_far = items.chunks(5000).zip(1..).map(|(items, laps)| {
            items.iter().for_each(|&item| _ = Subject::insert(&mut tree, item).unwrap());
            rig.memory.cost().writes as f64 / f64::from(laps)
        });
        so_far.collect::<Vec<_>>()[10..].iter().sum::<f64>()
    });
    assert!(sixteen < 0.5 * two, "{sixteen} against {two}");
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn range_updates_write_log_alpha_n_and_read_alpha_log_n_times_that() {
    let costs = GRID.map(|(n, alpha)| update_costs::<Ranges>(&Rig::default(), n, alpha));
    for ((n, alpha), costs) in GRID.into_iter().zip(costs) {
        for [reads, writes] in costs {
            let bound = alpha as f64 * levels(n, alpha) * levels(n, 2);
            assert!(writes <= 22.0 * levels(n, alpha), "{n} at {alpha}: {writes}");
            assert!(reads <= 10.0 * bound, "{n} at {alpha}: {reads}");
        }
    }
    assert!(costs[4][0][1] <= 0.5 * costs[2][0][1], "{costs:?}");
}

fn filled<'a, S: Subject<TestContext<'a>>>(
    context: TestContext<'a>,
    items: &[[u32; 2]],
    alpha: usize,
) -> S {
    let mut tree = S::new(Alpha::new(alpha).unwrap(), context);
    let (built, added) = items.split_at(items.len() * 3 / 4);
    tree.insert_all(built).unwrap();
    tree.insert_all(added).unwrap();
    tree
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn queries_write_nothing_and_read_alpha_log_alpha_n_beside_their_results() {
    for (n, alpha) in [(2000, 2), (2000, 16), (40_000, 4), (40_000, 16), (40_000, 100)] {
        let rig = Rig::default();
        let search = alpha as f64 * levels(n, alpha);
        // A query reads a few whole buckets, whatever α is.
        let check = |what: &str, bound: f64, per_result: f64, query: &dyn Fn(u32) -> usize| {
            let mut results = 0;
            let [reads, writes] = each(&rig, 30, || {
                results = (0..30).map(|at| query(1 + mix(at) % (WIDTH / 2))).sum()
            });
            assert!(writes == 0.0 && results > 0, "{what}");
            assert!(
                reads <= 600.0 + bound + per_result * results as f64 / 30.0,
                "{what}, {n} at {alpha}: {reads}"
            );
        };
        let (half, log_n) = (WIDTH / 2, levels(n, 2));

        let tree: Intervals = filled(rig.sequential(), &items(0, n, 26), alpha);
        check("stab", 10.0 * search, 12.0, &|x| tree.stab(&f64::of(x)).count());
        check("count", 4.0 * search * log_n, 0.0, &|x| {
            tree.count_overlapping(f64::of(x)..f64::of(x + half))
        });

        let points: Vec<_> = (0..n as u64).map(|at| [mix(at) % WIDTH, mix(!at) % WIDTH]).collect();
        let tree: Priorities = filled(rig.sequential(), &points, alpha);
        let floor = f64::of(WIDTH - WIDTH / n as u32 * 20);
        check("three-sided", 10.0 * search, 40.0, &|x| {
            tree.count(Fragile::of(x)..Fragile::of(x + half), floor..)
        });
        check("highest", 10.0 * search, 0.0, &|x| {
            tree.highest(Fragile::of(x)..Fragile::of(x + half)).iter().len()
        });

        let tree: Ranges = filled(rig.sequential(), &points, alpha);
        let (x, y) = (
            |x| f64::of(x)..f64::of(x + half),
            |y, height| Fragile::of(y)..Fragile::of(y + height),
        );
        check("report", 15.0 * search * log_n, 10.0, &|at| {
            tree.query(x(at), y(at, WIDTH / 100)).count()
        });
        check("box count", 15.0 * search * log_n, 0.0, &|at| tree.count(x(at), y(at, half)));
    }
}

#[test]
fn a_three_sided_query_reads_under_two_alpha_words_a_result() {
    let (n, rig) = (30_000, Rig::default());
    let points: Vec<_> = (0..n).map(|at| [mix(at) % WIDTH, mix(!at) % WIDTH]).collect();
    let tree: Priorities = filled(rig.sequential(), &points, 16);
    for share in [500, 100, 50, 25, 10, 2] {
        let mut results = 0;
        let [reads, _] =
            each(&rig, 1, || results = tree.count(.., f64::of(WIDTH - WIDTH / share)..));
        assert!(reads <= 32.0 * results as f64, "{reads} for {results}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_batch_writes_no_more_than_its_items_alone() {
    let (n, m) = (40_000, 4000);
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let rig = Rig::default();
        let [mut single, mut bulk] = [(); 2].map(|()| filled::<Tree>(rig.sequential(), &items(0, n, 20), 16));
        let (batch, mut handles) = (items(n, m, 20), Vec::new());
        let [_, alone] = each(&rig, m, || batch.iter().for_each(|&item| _ = Subject::insert(&mut single, item)));
        let [_, together] = each(&rig, m, || handles = Subject::insert_all(&mut bulk, &batch).unwrap());
        assert!(together <= alone, "{together} against {alone}");
        let [_, alone] = each(&rig, m, || handles.iter().for_each(|&handle| _ = single.remove(handle)));
        let [_, together] = each(&rig, m, || assert_eq!(bulk.remove_all(&handles), m));
        assert!(together <= alone + 2.0, "{together} against {alone}");
    });
}

#[test]
fn a_small_tree_shares_out_only_a_large_batch() {
    for_each_tree!(Tree in [Intervals, Priorities] {
        for (m, forks) in [(1000, false), (2048, true)] {
            let (cost, span) = cost_and_span(|context| {
                let mut tree: Tree = filled(context, &items(0, 3000, 20), 16);
                let handles = Subject::insert_all(&mut tree, &items(3000, m, 20)).unwrap();
                assert_eq!(tree.remove_all(&handles), m);
            });
            assert_eq!(span < cost.work(1), forks, "{m} items: {cost:?} in {span}");
        }
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn single_updates_never_fork_even_to_rebuild() {
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let (rig, joins) = (Rig::default(), AtomicUsize::new(0));
        let context = Context::new(&rig.memory, Schedule::Counted(&joins));
        let mut tree: Tree = Subject::new(Alpha::default(), context);
        let items = items(0, 17_000, 20);
        let handles: Vec<_> = items.iter().map(|&item| Subject::insert(&mut tree, item).unwrap()).collect();
        assert_eq!(tree.critical_nodes().next().unwrap().level, 3, "rebuilt at 16,384");
        handles.into_iter().for_each(|handle| assert!(tree.remove(handle).is_some()));
        assert_eq!(joins.load(Relaxed), 0);
        Subject::insert_all(&mut tree, &items).unwrap();
        assert!(joins.load(Relaxed) > 0, "a batch still forks");
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn building_merging_and_removing_in_bulk_are_parallel() {
    let n = 60_000;
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let (cost, span) = cost_and_span(|context| {
            let mut tree: Tree = Subject::new(Alpha::default(), context);
            let handles = Subject::insert_all(&mut tree, &items(0, n, 20)).unwrap();
            assert_eq!(tree.remove_all(&handles[..n / 2]), n / 2);
            Subject::insert_all(&mut tree, &items(n, n / 2, 20)).unwrap();
        });
        assert!(cost.work(1) / span >= 4, "{cost:?} in {span}");
    });
}
