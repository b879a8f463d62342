//! The static k-d tree beside kiddo's.
//!
//! Queries come in random order, and each whole answer is kept, so that none of it is optimised away.

use std::cell::LazyCell;
use std::hint::black_box;
use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use peers::workloads::{self, Shape, with_queries};
use peers::{Suite, entry};
use writelight::KdTree;

const JOBS: [&str; 4] = ["build", "1-nn", "10-nn", "within"];

fn compare<const D: usize>(suite: &Suite, input: &str, make: impl Fn() -> [Vec<[f64; D]>; 2]) {
    let [build, one, ten, within] = JOBS.map(|job| format!("{job}/{input}"));
    if ![&build, &one, &ten, &within].iter().any(|name| suite.wants(name)) {
        return;
    }
    let [points, queries] = make();
    let build_ours = || KdTree::new(&points).unwrap();
    let build_kiddo = || ImmutableKdTree::<f64, D>::new_from_slice(&points).unwrap();
    let build_parallel = |()| ImmutableKdTree::<f64, D>::new_from_slice_parallel(&points).unwrap();
    let entries = [
        entry("writelight", || (), |()| build_ours()),
        entry("kiddo", || (), |()| build_kiddo()),
        entry("kiddo, parallel", || (), build_parallel),
    ];
    suite.contest(&build, points.len(), &entries);

    let (ours, kiddo) = (LazyCell::new(build_ours), LazyCell::new(build_kiddo));
    macro_rules! queries {
        ($contest:expr, |$tree:ident, $query:ident| $ours:expr, $kiddo:expr) => {
            let entries = [
                entry(
                    "writelight",
                    || &*ours,
                    |$tree| queries.iter().map(|$query| $ours).sum::<usize>(),
                ),
                entry(
                    "kiddo",
                    || &*kiddo,
                    |$tree| queries.iter().map(|$query| $kiddo).sum::<usize>(),
                ),
            ];
            suite.contest($contest, queries.len(), &entries);
        };
    }
    queries!(
        &one,
        |tree, query| black_box(tree.nearest(query)).unwrap().id,
        black_box(tree.query(query).nearest_one::<SquaredEuclidean<f64>>().execute()).item as usize
    );
    let k = NonZero::new(10).unwrap();
    queries!(
        &ten,
        |tree, query| black_box(tree.nearest_k(query, 10))[9].id,
        black_box(tree.query(query).nearest_n::<SquaredEuclidean<f64>>(k).execute())[9].item
            as usize
    );
    if suite.wants(&within) {
        // A radius that holds ten points around a query in a dense part.
        let tenth = |query| ours.nearest_k(query, 10)[9].distance;
        let radius = queries.iter().take(20).map(tenth).fold(f64::INFINITY, f64::min);
        queries!(
            &within,
            |tree, query| tree
                .within(query, radius)
                .map(|found| black_box(found).id)
                .sum::<usize>(),
            tree.query(query)
                .within::<SquaredEuclidean<f64>>(radius * radius)
                .unsorted()
                .execute()
                .iter()
                .map(|found| black_box(found).item as usize)
                .sum::<usize>()
        );
    }
}

fn main() {
    let suite = Suite::from_args();
    for shape in Shape::ALL {
        let asked = if shape == Shape::Clustered { shape } else { Shape::Uniform };
        let queries = (suite.n / 5).min(200_000);
        compare::<3>(&suite, shape.name(), || {
            [workloads::points(suite.n, shape, 1), workloads::points(queries, asked, 2)]
        });
    }
    for (name, points) in workloads::places() {
        compare(&suite, name, || with_queries(&points));
    }
    if let Some(scan) = workloads::scan() {
        compare(&suite, "scan", || {
            with_queries(&scan.iter().map(|point| point.map(f64::from)).collect::<Vec<_>>())
        });
    }
}
