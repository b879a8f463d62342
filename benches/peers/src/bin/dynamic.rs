//! The dynamic interval tree beside iset, and bulk updates beside single ones on all three trees.

use std::io::{BufRead, BufReader};
use std::ops::Range;

use iset::IntervalMap;
use peers::random::Random;
use peers::workloads::{self, Shape};
use peers::{Suite, entry, grow};
use writelight::{DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree, Handle};

fn ours(intervals: &[Range<i32>]) -> (DynamicIntervalTree<Range<i32>>, Vec<Handle>) {
    let (mut tree, mut handles) = (DynamicIntervalTree::new(), Vec::with_capacity(intervals.len()));
    grow(intervals, |interval| handles.push(tree.insert(interval.clone()).unwrap()));
    (tree, handles)
}

/// Each interval has its index as its value, which stands for a handle.
fn theirs(intervals: &[Range<i32>]) -> IntervalMap<i32, u32> {
    let mut map = IntervalMap::new();
    grow(intervals, |interval| map.force_insert(interval.clone(), map.len() as u32));
    map
}

fn beside_iset(suite: &Suite, input: &str, make: impl Fn() -> Option<(Vec<Range<i32>>, Vec<i32>)>) {
    let [insert, stab, remove] = ["insert", "stab", "remove"].map(|job| format!("{job}/{input}"));
    let wanted = [&insert, &stab, &remove].iter().any(|contest| suite.wants(contest));
    let Some((intervals, keys)) = wanted.then(make).flatten() else { return };
    let n = intervals.len();
    let entries = [
        entry("writelight", || (), |()| ours(&intervals)),
        entry("iset", || (), |()| theirs(&intervals)),
    ];
    suite.contest(&insert, n, &entries);

    if suite.wants(&stab) {
        let ((tree, _), map) = (ours(&intervals), theirs(&intervals));
        let by_tree =
            |()| keys.iter().flat_map(|key| tree.stab(key)).map(std::hint::black_box).count();
        let by_map = |()| {
            keys.iter().flat_map(|&key| map.values_overlap(key)).map(std::hint::black_box).count()
        };
        assert_eq!(by_tree(()), by_map(()));
        suite.contest(
            &stab,
            keys.len(),
            &[entry("writelight", || (), by_tree), entry("iset", || (), by_map)],
        );
    }

    let mut order: Vec<usize> = (0..n).collect();
    Random::new(3).shuffle(&mut order);
    let doomed: Vec<Range<i32>> = order.iter().map(|&id| intervals[id].clone()).collect();
    let shuffled = || {
        let (tree, handles) = ours(&intervals);
        (tree, order.iter().map(|&id| handles[id]).collect::<Vec<_>>())
    };
    let entries = [
        entry("writelight", shuffled, |(mut tree, handles)| {
            assert!(handles.iter().all(|&handle| tree.remove(handle).is_some()));
            (tree, handles)
        }),
        // Of equal intervals it may take any, which is less than a handle asks.
        entry(
            "iset",
            || theirs(&intervals),
            |mut map| {
                assert!(doomed.iter().all(|interval| map.remove(interval.clone()).is_some()));
                map
            },
        ),
    ];
    suite.contest(&remove, n, &entries);
}

/// The intervals of a BED file that are not empty, all on one line, and keys from among them.
fn genome(file: &str) -> Option<(Vec<Range<i32>>, Vec<i32>)> {
    let file = std::fs::File::open(workloads::data(file)?).expect("the file is readable");
    let interval = |line: std::io::Result<String>| {
        let line = line.expect("a line");
        let mut ends = line.split('\t').skip(1).map(str::parse);
        Some(ends.next()?.ok()?..ends.next()?.ok()?).filter(|interval| !interval.is_empty())
    };
    let lines = BufReader::new(flate2::read::MultiGzDecoder::new(file)).lines();
    let intervals: Vec<Range<i32>> = lines.filter_map(interval).collect();
    let mut random = Random::new(2);
    let keys = (0..200_000).map(|_| intervals[random.below(intervals.len())].end - 1).collect();
    Some((intervals, keys))
}

/// Inserts a tenth more into a tree of `n` items, and removes a tenth. The tree was `built` from one
/// batch, or has `grown` by single insertions and may be due for rebuilds.
macro_rules! bulk_beside_single {
    ($suite:expr, $name:literal, $tree:ident, $items:expr) => {
        for history in ["built", "grown"] {
            let [insert, remove] =
                ["add", "drop"].map(|job| format!("bulk-{job}/{}-{history}", $name));
            let (insert, remove) = (insert.as_str(), remove.as_str());
            if !$suite.wants(insert) && !$suite.wants(remove) {
                continue;
            }
            let items = $items;
            let (old, new) = items.split_at($suite.n);
            let filled = || {
                let mut tree = $tree::new();
                let handles: Vec<Handle> = match history {
                    "built" => tree.insert_all(old).unwrap(),
                    _ => old.iter().map(|item| tree.insert(item.clone()).unwrap()).collect(),
                };
                (tree, handles)
            };
            let entries = [
                entry("insert_all", filled, |(mut tree, old)| {
                    (tree.insert_all(new).unwrap(), tree, old)
                }),
                entry("one by one", filled, |(mut tree, old)| {
                    let handles: Vec<Handle> =
                        new.iter().map(|item| tree.insert(item.clone()).unwrap()).collect();
                    (handles, tree, old)
                }),
            ];
            $suite.contest(insert, new.len(), &entries);
            let entries = [
                entry("remove_all", filled, |(mut tree, old)| {
                    (tree.remove_all(&old[..new.len()]), tree, old)
                }),
                entry("one by one", filled, |(mut tree, old)| {
                    (
                        old[..new.len()].iter().filter_map(|&handle| tree.remove(handle)).count(),
                        tree,
                        old,
                    )
                }),
            ];
            $suite.contest(remove, new.len(), &entries);
        }
    };
}

fn main() {
    let suite = Suite::from_args();
    for shape in Shape::ALL {
        beside_iset(&suite, shape.name(), || {
            let queries = if shape == Shape::Clustered { shape } else { Shape::Uniform };
            // A stab inside a cluster has thousands of results.
            let count = if shape == Shape::Clustered { 5000 } else { 200_000 };
            let keys =
                workloads::intervals(count, queries, 2).iter().map(|query| query.start).collect();
            Some((workloads::intervals(suite.n, shape, 1), keys))
        });
    }
    for (name, file) in
        [("gerp", "genome/gerp.chr1.bed.gz"), ("exons", "genome/refseq.chr1.exons.bed.gz")]
    {
        beside_iset(&suite, name, || genome(file));
    }
    let n = suite.n + suite.n / 10;
    let points =
        || workloads::points(n, Shape::Uniform, 1).iter().map(|&[x, y]| (x, y)).collect::<Vec<_>>();
    bulk_beside_single!(
        suite,
        "interval",
        DynamicIntervalTree,
        workloads::intervals(n, Shape::Uniform, 1)
    );
    bulk_beside_single!(suite, "priority", DynamicPriorityTree, points());
    bulk_beside_single!(suite, "range", DynamicRangeTree, points());
}
