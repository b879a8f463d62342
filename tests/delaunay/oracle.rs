//! The views of a triangulation, against what the exact checker finds.
#![allow(dead_code, unused_imports)]

#[path = "checker.rs"]
pub mod checker;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use writelight::{Backend, ConstrainedDelaunay, Delaunay, Error};

pub use self::checker::exact::{self, turn};
pub use self::checker::{Checked, Xy, canonical, originals};

/// Checks a mesh of any type that has `Delaunay`'s topology, and gives what the checker found.
macro_rules! checked_views {
    ($points:ident, $mesh:ident, $kept:expr) => {{
        let found = checker::check($points, &$mesh.triangles().collect::<Vec<_>>(), $kept);
        assert_eq!(($mesh.len(), $mesh.is_empty()), ($points.len(), $points.is_empty()));
        let pairs = found.originals.iter().copied().enumerate();
        for (at, original) in pairs.clone() {
            assert_eq!(($mesh.get(at), $mesh.original(at)), (Some($points[at]), Some(original)));
        }
        assert!($mesh.duplicates().eq(pairs.filter(|pair| pair.0 != pair.1)), "duplicates");
        assert!($mesh.hull().eq(found.hull.iter().copied()), "the hull");
        assert!($mesh.half_edges().eq(found.twins.iter().copied()), "twins");
        check_edges(&found, &mut $mesh.edges(), &|at| $mesh.neighbors(at).collect());
        found
    }};
}

/// Panics unless `mesh` is a Delaunay triangulation of `points` whose views all agree.
pub fn check<C: Backend>(points: &[Xy], mesh: &Delaunay<C>) {
    checked_views!(points, mesh, &[]);
}

/// Panics unless `mesh` is a constrained Delaunay triangulation of `points` and of all the `edges`
/// that it does not list as left out, with the right marks and interior.
pub fn check_constrained<C: Backend>(
    points: &[Xy],
    edges: &[[usize; 2]],
    mesh: &ConstrainedDelaunay<C>,
) {
    let mut kept = edges.to_vec();
    mesh.left_out().for_each(|index| kept[index] = [0; 2]);
    let found = checked_views!(points, mesh, &kept);
    let triangles: Vec<_> = mesh.triangles().collect();
    let ends = |edge: usize| [0, 1].map(|ahead| triangles[edge / 3][(edge + ahead) % 3]);
    let counts: Vec<_> =
        (0..found.twins.len()).map(|edge| found.multiplicity(ends(edge))).collect();
    let is_marked = |edge: usize| mesh.is_constrained(edge) == (counts[edge] > 0);
    assert!((0..counts.len()).all(is_marked) && !mesh.is_constrained(counts.len()), "marks");

    // Each entry is a half-edge to come in by, and the crossings before it. The fewest come first.
    let on_hull = (0..counts.len()).filter(|&edge| found.twins[edge].is_none());
    let mut ways: BinaryHeap<_> = on_hull.map(|edge| (Reverse(counts[edge] % 2), edge)).collect();
    let mut inside = vec![None; triangles.len()];
    while let Some((Reverse(depth), edge)) = ways.pop() {
        if inside[edge / 3].is_none() {
            inside[edge / 3] = Some(depth % 2 == 1);
            let twins = found.twins[edge - edge % 3..][..3].iter().flatten();
            let onward = twins.filter(|&&twin| inside[twin / 3].is_none());
            ways.extend(onward.map(|&twin| (Reverse(depth + counts[twin] % 2), twin)));
        }
    }
    assert!((0..inside.len()).all(|at| Some(mesh.is_interior(at)) == inside[at]), "the interior");
    let interior = (0..inside.len()).filter(|&at| inside[at] == Some(true));
    assert!(
        mesh.interior().eq(interior.map(|at| triangles[at])) && !mesh.is_interior(inside.len())
    );
}

/// Each edge that crosses an earlier one that is not itself listed, with the first such.
pub fn crossings(points: &[Xy], edges: &[[usize; 2]]) -> Vec<(usize, usize)> {
    let parts = |[a, b]: [usize; 2], ends: [usize; 2]| {
        let [c, d] = ends.map(|end| turn(points[a], points[b], points[end]));
        c < 0.0 && d > 0.0 || c > 0.0 && d < 0.0
    };
    let holds = |[a, b]: [usize; 2], point: Xy| turn(points[a], points[b], point) == 0.0;
    let cross = |one: [usize; 2], other: [usize; 2]| {
        parts(one, other)
            && parts(other, one)
            && !points.iter().any(|&point| holds(one, point) && holds(other, point))
    };
    let (mut kept, mut crossings) = (Vec::new(), Vec::new());
    for (index, &edge) in edges.iter().enumerate() {
        match kept.iter().find(|&&earlier| cross(edges[earlier], edge)) {
            Some(&earlier) => crossings.push((index, earlier)),
            None => kept.push(index),
        }
    }
    crossings
}

/// Builds `points` with `edges` that may cross, both ways, and checks all that can be checked.
pub fn checked_with_crossings<C: Backend>(
    points: &[Xy],
    edges: &[[usize; 2]],
    seed: u64,
    context: C,
) -> ConstrainedDelaunay<C> {
    let (builder, expected) = (ConstrainedDelaunay::builder().seed(seed), crossings(points, edges));
    let mesh = builder.leave_out_crossings(true).build_in(points, edges, context).unwrap();
    assert!(mesh.left_out().eq(expected.iter().map(|pair| pair.0)), "the edges left out");
    check_constrained(points, edges, &mesh);
    if let Some(&first) = expected.first() {
        let error = builder.build_in(points, edges, context).unwrap_err();
        assert!(
            matches!(error, Error::Crossing { index, earlier, .. } if (index, earlier) == first)
        );
    }
    mesh
}

/// Panics unless `mesh` finds a triangle that holds `point`, or else it is beyond the hull.
pub fn check_location<C: Backend>(mesh: &ConstrainedDelaunay<C>, point: Xy) {
    let found = mesh.locate(&point);
    let ring: Vec<usize> = match found {
        Some(triangle) => mesh.triangle(triangle).unwrap().into(),
        None => mesh.hull().collect(),
    };
    let corner = |at: usize| mesh.get(ring[at % ring.len()]).unwrap();
    let holds = (0..ring.len()).all(|at| turn(corner(at), corner(at + 1), point) >= 0.0);
    assert_eq!(found.is_some(), holds && mesh.triangles().len() > 0, "locating {point:?}");
}

fn check_edges(
    found: &Checked,
    edges: &mut dyn Iterator<Item = [usize; 2]>,
    neighbors: &dyn Fn(usize) -> Vec<usize>,
) {
    let mut listed = vec![Vec::new(); found.originals.len()];
    for [a, b] in edges {
        listed[a].push(b);
        listed[b].push(a);
    }
    for (at, (mut listed, expected)) in listed.into_iter().zip(&found.neighbors).enumerate() {
        listed.sort_unstable();
        assert!(listed == *expected, "the edges of {at}");
        if found.originals[at] == at {
            let mut around = neighbors(at);
            around.sort_unstable();
            assert!(around == *expected, "the neighbours of {at}");
        }
    }
}
