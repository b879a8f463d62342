//! The k-d trees that change, beside kiddo's mutable tree and a fresh static one.

use std::cell::LazyCell;
use std::collections::VecDeque;

use kiddo::MutableKdTree;
use peers::workloads::{self, Shape};
use peers::{Suite, entry, grow};
use writelight::{DynamicKdTree, KdForest, KdTree};

type Point = [f64; 3];

fn insert(mut tree: DynamicKdTree<Point, 3>, points: &[Point]) -> DynamicKdTree<Point, 3> {
    points.iter().for_each(|&point| _ = tree.insert(point).unwrap());
    tree
}

fn add(mut tree: MutableKdTree<f64, 3>, points: &[Point]) -> MutableKdTree<f64, 3> {
    points.iter().zip(0..).for_each(|(point, id)| tree.add(point, id).unwrap());
    tree
}

fn insertions(suite: &Suite, shape: Shape) {
    let points = LazyCell::new(|| workloads::points(suite.n, shape, 1));
    let mut entries = vec![
        entry(
            "writelight",
            || (&*points, DynamicKdTree::new()),
            |(points, mut tree)| {
                grow(points, |&point| _ = tree.insert(point).unwrap());
                tree
            },
        ),
        entry(
            "forest",
            || (&*points, KdForest::new()),
            |(points, mut forest)| {
                grow(points, |&point| _ = forest.insert(point).unwrap());
                forest
            },
        ),
    ];
    // Kiddo refuses more than a leaf of equal points, and takes minutes over sorted ones.
    if matches!(shape, Shape::Uniform | Shape::Clustered) {
        entries.push(entry(
            "kiddo",
            || &*points,
            |points| {
                let (mut tree, mut ids) = (MutableKdTree::<f64, 3>::default(), 0..);
                grow(points, |point| tree.add(point, ids.next().unwrap()).unwrap());
                tree
            },
        ));
    }
    suite.contest(&format!("insert/{}", shape.name()), suite.n, &entries);
}

fn bulk(suite: &Suite) {
    let (points, batch) = (
        workloads::points(suite.n, Shape::Uniform, 1),
        workloads::points(suite.n / 10, Shape::Uniform, 2),
    );
    let grown = || insert(DynamicKdTree::new(), &points);
    let entries = [
        entry("writelight", grown, |mut tree| (tree.insert_all(&batch).unwrap(), tree)),
        entry("one by one", grown, |tree| insert(tree, &batch)),
        entry("kiddo", || add(MutableKdTree::default(), &points), |tree| add(tree, &batch)),
    ];
    suite.contest("bulk/uniform", batch.len(), &entries);
}

/// A unit cube of points that moves by its own width each time that all its points are replaced.
fn drift(suite: &Suite) {
    let n = suite.n;
    let shifted = |(at, [x, y, z]): (usize, Point)| [x + at as f64 / n as f64, y, z];
    let stream: Vec<Point> =
        workloads::points(11 * n, Shape::Uniform, 1).into_iter().enumerate().map(shifted).collect();
    let churn = || {
        let (mut tree, mut window) = (DynamicKdTree::new(), VecDeque::new());
        for &point in &stream {
            window.push_back(tree.insert(point).unwrap());
            if window.len() > n {
                tree.remove(window.pop_front().unwrap());
            }
        }
        tree
    };
    let live = &stream[10 * n..];
    let entries = [
        entry("after the drift", || (), |()| churn()),
        entry("fresh, one by one", || (), |()| insert(DynamicKdTree::new(), live)),
        entry("fresh, in bulk", DynamicKdTree::new, |mut tree| tree.insert_all(live).map(|_| tree)),
    ];
    suite.contest("drift/memory", n, &entries);

    let (churned, fresh) = (LazyCell::new(churn), KdTree::new(live).unwrap());
    let queries = workloads::points(n / 5, Shape::Uniform, 2)
        .into_iter()
        .map(|[x, y, z]| [10.0 + 2.0 * x, y, z]);
    let queries: Vec<Point> = queries.collect();
    let entries = [
        entry(
            "after the drift",
            || &*churned,
            |tree| queries.iter().map(|q| tree.nearest_k(q, 10)[9].distance).sum::<f64>(),
        ),
        entry(
            "fresh static",
            || &fresh,
            |tree| queries.iter().map(|q| tree.nearest_k(q, 10)[9].distance).sum::<f64>(),
        ),
    ];
    suite.contest("drift/10-nn", queries.len(), &entries);
}

fn main() {
    let suite = Suite::from_args();
    Shape::ALL.into_iter().for_each(|shape| insertions(&suite, shape));
    if suite.wants("bulk/uniform") {
        bulk(&suite);
    }
    if suite.wants("drift/memory") || suite.wants("drift/10-nn") {
        drift(&suite);
    }
}
