//! Constrained triangulation beside spade's. Ours includes finding the interior; spade's does not.
//!
//! `span` in place of a measure prints our counted words, and work over span.

#[path = "../../../../tests/delaunay/outlines.rs"]
mod outlines;

use outlines::Outline;
use peers::random::Random;
use peers::{Suite, entry, workloads};
use spade::{ConstrainedDelaunayTriangulation, Point2};
use writelight::ConstrainedDelaunay;

/// The most points among long edges, since spade is quadratic on most of those.
const AMONG_LONG_EDGES: usize = 20_000;

fn compare(suite: &Suite, contest: &str, Outline { points, edges }: &Outline) {
    let for_spade = || (points.iter().map(|&point| Point2::from(point)).collect(), edges.clone());
    let spade = |(points, edges)| {
        ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(points, edges).unwrap()
    };
    let ours = entry("writelight", || (), |()| ConstrainedDelaunay::new(points, edges).unwrap());
    suite.contest(contest, points.len(), &[ours, entry("spade", for_spade, spade)]);
}

fn main() {
    let suite = Suite::from_args();
    let counts = suite.counts();
    let run = |contest: String, make: &dyn Fn() -> Option<Outline>| match suite
        .wants(&contest)
        .then(make)
        .flatten()
    {
        Some(Outline { points, edges }) if counts => {
            peers::count(&contest, points.len(), |context| {
                ConstrainedDelaunay::new_in(&points, &edges, context).unwrap();
            })
        }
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
