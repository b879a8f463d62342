//! Delaunay triangulation beside spade and delaunator, and the convex hull beside a plain scan.
//!
//! Spade is exact, as we are. Delaunator is not: it drops half or more of the points of `outliers`,
//! `twins`, `nearly-collinear` and `scales-xy`, and leaves edges of `circle` and `parabola-whole`
//! that are not Delaunay.
//!
//! `span` in place of a measure prints our counted words, and work over span.

#[path = "../../../../tests/delaunay/inputs.rs"]
mod inputs;

use peers::random::Random;
use peers::workloads::{self, Shape};
use peers::{Suite, entry};
use spade::{DelaunayTriangulation, Point2, Triangulation};
use writelight::Delaunay;

/// The most points on a line or curve, since a peer is quadratic on most of those.
const ON_CURVES: usize = 20_000;

fn compare(suite: &Suite, contest: &str, points: impl FnOnce() -> inputs::Points) {
    if suite.wants(contest) {
        let points = points();
        if suite.counts() {
            return peers::count(contest, points.len(), |context| {
                Delaunay::new_in(&points, context).unwrap();
            });
        }
        let for_spade = || points.iter().map(|&point| Point2::from(point)).collect::<Vec<_>>();
        let theirs: Vec<_> = points.iter().map(|&[x, y]| delaunator::Point { x, y }).collect();
        let entries = [
            entry("writelight", || (), |()| Delaunay::new(&points).unwrap()),
            entry("spade", for_spade, DelaunayTriangulation::<_>::bulk_load),
            entry("delaunator", || (), |()| delaunator::triangulate(&theirs)),
        ];
        suite.contest(contest, points.len(), &entries);
    }
}

/// The textbook's hull: the standard library's sort, then one scan each way, inexactly.
fn monotone_chain(mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    points.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap());
    let mut hull: Vec<[f64; 2]> = Vec::new();
    for _ in 0..2 {
        let start = hull.len();
        for &[x, y] in &points {
            while let [.., a, b] = hull[start..]
                && (a[0] - x) * (b[1] - y) <= (a[1] - y) * (b[0] - x)
            {
                hull.pop();
            }
            hull.push([x, y]);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

fn main() {
    let suite = Suite::from_args();
    for shape in Shape::ALL {
        compare(&suite, &format!("standard/{}", shape.name()), || {
            workloads::points(suite.n, shape, 1)
        });
    }
    // Spade refuses magnitudes below 2^-142.
    let refused = if suite.counts() { &[][..] } else { &["extremes", "scales"] };
    for (name, _) in inputs::KINDS.iter().filter(|kind| !refused.contains(&kind.0)) {
        let curved = ["line", "parabola", "circle", "wheel", "spiral", "vertical"];
        let n = if !suite.counts() && curved.iter().any(|word| name.contains(word)) {
            suite.n.min(ON_CURVES)
        } else {
            suite.n
        };
        compare(&suite, &format!("hard/{name}"), || inputs::make(name, n));
    }
    let n = if suite.counts() { suite.n } else { suite.n.min(ON_CURVES) };
    compare(&suite, "hard/parabola-whole", || {
        (0..n).map(|i| 2.0 * i as f64 / n as f64 - 1.0).map(|x| [x, x * x]).collect()
    });
    for (name, points) in inputs::public() {
        compare(&suite, &format!("data/{name}"), || points);
    }
    for name in ["random", "normal", "circle", "grid"] {
        let contest = format!("hull/{name}");
        if suite.wants(&contest) && !suite.counts() {
            let points = inputs::make(name, suite.n);
            let ours = entry("writelight", || (), |()| writelight::convex_hull(&points).unwrap());
            let textbook = entry("monotone chain", || points.clone(), monotone_chain);
            suite.contest(&contest, points.len(), &[ours, textbook]);
        }
    }
}
