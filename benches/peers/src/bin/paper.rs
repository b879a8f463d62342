//! The paper's own sort and triangulation beside the defaults and the peers.

use peers::workloads::{self, Shape};
use peers::{Suite, entry};
use spade::{DelaunayTriangulation, Point2, Triangulation};
use writelight::{Delaunay, DelaunayStrategy, SortStrategy, Sorter};

fn sorts(suite: &Suite, input: &str, keys: impl Fn() -> Vec<u64>) {
    let contest = format!("sort/{input}");
    if !suite.wants(&contest) {
        return;
    }
    let keys = keys();
    let sorting = |name, sort: fn(&mut [u64])| {
        let job = move |mut keys: Vec<u64>| {
            sort(&mut keys);
            keys
        };
        entry(name, || keys.clone(), job)
    };
    let incremental =
        |keys: &mut [u64]| Sorter::new().strategy(SortStrategy::Incremental).sort(keys);
    let entries = [
        sorting("incremental", incremental),
        sorting("default", writelight::sort),
        sorting("std", <[u64]>::sort),
    ];
    suite.contest(&contest, keys.len(), &entries);
}

fn triangulations(suite: &Suite, input: &str, points: impl Fn() -> Vec<[f64; 2]>) {
    let (contest, baseline) = (format!("delaunay/{input}"), format!("baseline/{input}"));
    if !suite.wants(&contest) && !suite.wants(&baseline) {
        return;
    }
    let points = &points();
    let ours = |name, strategy| {
        let builder = Delaunay::builder().strategy(strategy);
        entry(name, || (), move |()| builder.build(points).expect("the points are valid"))
    };
    let entries = [
        ours("traced", DelaunayStrategy::Traced),
        entry(
            "spade",
            || points.iter().map(|&[x, y]| Point2::new(x, y)).collect(),
            DelaunayTriangulation::<Point2<f64>>::bulk_load,
        ),
        entry(
            "delaunator",
            || points.iter().map(|&[x, y]| delaunator::Point { x, y }).collect::<Vec<_>>(),
            |points| (delaunator::triangulate(&points), points),
        ),
    ];
    suite.contest(&contest, points.len(), &entries);
    let entries = [
        ours("with tracing", DelaunayStrategy::Traced),
        ours("untraced", DelaunayStrategy::Untraced),
        ours("default", DelaunayStrategy::Tuned),
    ];
    suite.contest(&baseline, points.len(), &entries);
}

fn main() {
    let suite = Suite::from_args();
    for shape in Shape::ALL {
        sorts(&suite, shape.name(), || workloads::keys(suite.n, shape, 1));
        triangulations(&suite, shape.name(), || workloads::points(suite.n, shape, 1));
    }
    for (name, points) in workloads::places() {
        triangulations(&suite, name, || points.clone());
    }
}
