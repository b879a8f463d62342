//! Constrained triangulation beside spade's. Ours includes finding the interior; spade's does not.
//!
//! `span` in place of a measure prints our counted words, and work over span.

#[path = "../../../../tests/delaunay/outlines.rs"]
mod outlines;

use outlines::Outline;
use peers::random::Random;
use peers::{Suite, entry, workloads};
use spade::{ConstrainedDelaunayTriangulation, Point2};
use writelight::{ConstrainedDelaunay, Context, Counting, Span};

/// The most points among long edges, since spade is quadratic on most of those.
const AMONG_LONG_EDGES: usize = 20_000;

fn count(contest: &str, Outline { points, edges }: &Outline) {
    let memory = Counting::new();
    let span = Span::new(&memory);
    ConstrainedDelaunay::new_in(points, edges, Context::new(&memory, &span)).unwrap();
    let (cost, n) = (memory.cost(), points.len() as f64);
    let (reads, writes) = (cost.reads as f64 / n, cost.writes as f64 / n);
    let parallelism = cost.work(1) as f64 / span.span() as f64;
    println!("{contest:<34} {reads:>7.1} reads {writes:>6.1} writes {parallelism:>5.1} work/span");
}

fn compare(suite: &Suite, contest: &str, Outline { points, edges }: &Outline) {
    let for_spade = || (points.iter().map(|&point| Point2::from(point)).collect(), edges.clone());
    let spade = |(points, edges)| {
        ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(points, edges).unwrap()
    };
    let ours = entry("writelight", || (), |()| ConstrainedDelaunay::new(points, edges).unwrap());
    suite.contest(contest, points.len(), &[ours, entry("spade", for_spade, spade)]);
}

fn main() {
    let (suite, counts) =
        (Suite::from_args(), std::env::args().nth(1).is_some_and(|m| m == "span"));
    let run = |contest: String, make: &dyn Fn() -> Option<Outline>| match suite
        .wants(&contest)
        .then(make)
        .flatten()
    {
        Some(outline) if counts => count(&contest, &outline),
        Some(outline) => compare(&suite, &contest, &outline),
        None => {}
    };
    for &(name, make) in outlines::KINDS {
        let n = if counts || name == "jagged" { suite.n } else { suite.n.min(AMONG_LONG_EDGES) };
        run(format!("constrained/{name}"), &|| Some(make(n)));
    }
    for (name, file) in [("lakes", "ne_50m_lakes"), ("land", "ne_110m_land")] {
        run(format!("constrained/data/{name}"), &|| {
            // Each ring ends with its first point again, and spade refuses an edge of no length.
            let mut rings = outlines::public(&format!("natural-earth/{file}"))?;
            rings.iter_mut().for_each(|ring| {
                ring.dedup();
                ring.pop();
            });
            Some(Outline::of_rings(&rings))
        });
    }
}
