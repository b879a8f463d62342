//! Graphs, pairs and batches beside loops under rayon, and what the other metrics and a run-time
//! width cost.

use std::cell::LazyCell;
use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use peers::workloads::{self, Shape};
use peers::{Suite, entry};
use rayon::prelude::*;
use writelight::{GreatCircle, KdTree, MatrixKdTree, Metric, Periodic};

const K: usize = 10;

/// The points, and the queries.
type Input<const D: usize> = [Vec<[f64; D]>; 2];

/// For each query the `K` nearest after the first `skip`, in one flat table.
fn table(tree: &ImmutableKdTree<f64, 3>, queries: &[[f64; 3]], skip: usize) -> Vec<(usize, f64)> {
    let (k, mut table) = (NonZero::new(K + skip).unwrap(), vec![(0, 0.0); K * queries.len()]);
    table.par_chunks_mut(K).zip(queries).for_each(|(row, query)| {
        let found = tree.query(query).nearest_n::<SquaredEuclidean<f64>>(k).execute();
        for (place, found) in row.iter_mut().zip(&found[skip..]) {
            *place = (found.item as usize, found.distance.sqrt());
        }
    });
    table
}

/// A loop of single queries.
fn each<const D: usize>(
    tree: &KdTree<f64, D>,
    queries: &[[f64; D]],
    metric: impl Metric<f64, D> + Copy,
) -> f64 {
    queries.iter().map(|query| tree.search(query).metric(metric).nearest_k(K)[K - 1].distance).sum()
}

/// `radius` gives some ten pairs for each point.
fn in_space(suite: &Suite, input: &str, radius: f64, make: impl FnOnce() -> Input<3>) {
    let names = ["graph", "pairs", "batch", "periodic", "matrix build", "matrix 10-nn"];
    let names = names.map(|job| format!("{job}/{input}"));
    if !names.iter().any(|name| suite.wants(name)) {
        return;
    }
    let [graph, pairs, batch, periodic, matrix_build, matrix_search] = names;
    let [points, queries] = &make();
    let build_matrix = || MatrixKdTree::new(points.as_flattened(), 3).unwrap();
    let (tree, matrix) = (KdTree::new(points).unwrap(), LazyCell::new(build_matrix));
    let kiddo = LazyCell::new(|| ImmutableKdTree::new_from_slice_parallel(points).unwrap());

    let entries = [
        entry("writelight", || &tree, |tree| tree.all_nearest_k(K).unwrap()),
        entry("kiddo under rayon", || &*kiddo, |kiddo| table(kiddo, points, 1)),
    ];
    suite.contest(&graph, points.len(), &entries);

    let later = |(i, point): (usize, &[f64; 3])| {
        tree.within(point, radius).filter(move |j| i < j.id).map(move |j| (i, j.id))
    };
    let by_loop = |()| points.par_iter().enumerate().flat_map_iter(later).collect::<Vec<_>>();
    let entries = [
        entry("pairs_within", || (), |()| tree.pairs_within(radius).unwrap()),
        entry("within under rayon", || (), by_loop),
        entry("count_pairs_within", || (), |()| tree.count_pairs_within(radius).unwrap()),
    ];
    suite.contest(&pairs, points.len(), &entries);

    let entries = [
        entry("nearest_k_table", || &tree, |tree| tree.nearest_k_table(queries, K).unwrap()),
        entry("kiddo under rayon", || &*kiddo, |kiddo| table(kiddo, queries, 0)),
        entry("nearest_k_batch", || &tree, |tree| tree.nearest_k_batch(queries, K).unwrap()),
    ];
    suite.contest(&batch, queries.len(), &entries);

    // The box fits the points, so that searches do cross its faces.
    let lengths: [f64; 3] = std::array::from_fn(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    });
    let euclidean = |tree: &KdTree<f64, 3>| each(tree, queries, writelight::Euclidean);
    let entries = [
        entry("Periodic", || &tree, |tree| each(tree, queries, Periodic::new(lengths).unwrap())),
        entry("Euclidean", || &tree, euclidean),
    ];
    suite.contest(&periodic, queries.len(), &entries);

    let entries = [
        entry("MatrixKdTree", || (), |()| build_matrix()),
        entry("KdTree", || (), |()| KdTree::new(points).unwrap()),
    ];
    suite.contest(&matrix_build, points.len(), &entries);
    let by_slices = |matrix: &MatrixKdTree<f64>| {
        queries.iter().map(|query| matrix.nearest_k(query, K)[K - 1].distance).sum::<f64>()
    };
    let entries =
        [entry("MatrixKdTree", || &*matrix, by_slices), entry("KdTree", || &tree, euclidean)];
    suite.contest(&matrix_search, queries.len(), &entries);
}

fn on_globe(suite: &Suite, input: &str, make: impl FnOnce() -> Input<2>) {
    let contest = format!("great circle/{input}");
    if suite.wants(&contest) {
        let [points, queries] = &make();
        let tree = KdTree::new(points).unwrap();
        let entries = [
            entry("GreatCircle", || &tree, |tree| each(tree, queries, GreatCircle::EARTH)),
            entry("Euclidean", || &tree, |tree| each(tree, queries, writelight::Euclidean)),
        ];
        suite.contest(&contest, queries.len(), &entries);
    }
}

fn main() {
    let suite = Suite::from_args();
    let sizes = [(suite.n, 1), ((suite.n / 5).min(200_000), 2)];
    for (shape, radius) in [(Shape::Uniform, 0.0168), (Shape::Clustered, 1.6e-5)] {
        let radius = radius * (1e6 / suite.n as f64).cbrt();
        in_space(&suite, shape.name(), radius, || {
            sizes.map(|(n, seed)| workloads::points(n, shape, seed))
        });
        // Equal areas of the square go to equal areas of the globe.
        let place = |[x, y]: [f64; 2]| [360.0 * x - 180.0, (2.0 * y - 1.0).asin().to_degrees()];
        on_globe(&suite, shape.name(), || {
            sizes
                .map(|(n, seed)| workloads::points(n, shape, seed).into_iter().map(place).collect())
        });
    }
    if let Some(scan) = workloads::scan() {
        let points: Vec<_> = scan.iter().map(|point| point.map(f64::from)).collect();
        in_space(&suite, "scan", 0.002, || workloads::with_queries(&points));
    }
    for (name, points) in workloads::places() {
        on_globe(&suite, name, || workloads::with_queries(&points));
    }
}
