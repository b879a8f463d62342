//! The history against the paper's claims for it. Only the crate can see it.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::history::{History, SOURCES};
use super::points::Points;
use super::tracing::{TracingStructure, Vertex};
use crate::geometry::predicates::Xy;
use crate::incremental::{Dag, PrefixDoubling};
use crate::primitives::random::hash;
use crate::{Context, Slice};

/// Runs `check` on the histories of scattered points, a grid, and a parabola with a point that
/// sees all of it, in traced rounds and in one round.
fn for_each_history(check: impl Fn(&History<Context>, Points<'_, Context>)) {
    let scattered = |i: u64| [0, 1].map(|axis| (hash(axis, i) >> 40) as f64);
    let grid = |i: u64| [(i % 11) as f64, (i / 11) as f64];
    let fan = |i: u64| if i == 50 { [0.5, 1e4] } else { [i as f64, (i * i) as f64] };
    for (seed, point) in (0..12).zip([scattered, grid, fan].into_iter().cycle()) {
        let (xy, context): (Vec<Xy>, _) = ((0..150).map(point).collect(), Context::default());
        let points = Points { xy: Slice::new(&xy, context), seed, context };
        for initial in [1, 20, 150] {
            let rounds = PrefixDoubling::starting_with(initial, xy.len());
            let history = super::insert_all(points.first_triangle().unwrap(), rounds, points);
            check(&history.unwrap(), points);
        }
    }
}

#[test]
fn the_triangles_made_are_those_of_sequential_insertion() {
    for_each_history(|history, points| {
        let triangles = history.triangles();
        let mut mesh: Vec<[u32; 3]> = (0..SOURCES).map(|t| triangles.corners(t)).collect();
        let mut expected = mesh.clone();
        let mut order: Vec<u32> = (0..150).filter(|point| !mesh[0].contains(point)).collect();
        order.sort_by_key(|&point| points.time(point));
        for point in order {
            let encroached = |t: &mut [u32; 3]| points.circle(*t).contains(points.get(point));
            let edges = |[a, b, c]: [u32; 3]| [(a, b), (b, c), (c, a)];
            let cavity: BTreeSet<_> = mesh.extract_if(.., encroached).flat_map(edges).collect();
            for &(a, b) in cavity.iter().filter(|&&(a, b)| !cavity.contains(&(b, a))) {
                mesh.push([a, b, point]);
                expected.push([a, b, point]);
            }
        }
        let mut made: Vec<_> = (0..triangles.len() as u32).map(|t| triangles.corners(t)).collect();
        made.sort_unstable();
        expected.sort_unstable();
        assert_eq!(made, expected);
    });
}

#[test]
fn the_tracing_structure_has_every_arc_and_bounded_degrees() {
    for_each_history(|history, _| {
        let (triangles, dag) = (history.triangles(), TracingStructure(history.triangles()));
        let mut vertices: Vec<Vertex> = (0..triangles.len() as u32).map(Vertex::original).collect();
        let mut arcs = 0;
        while let Some(vertex) = vertices.pop() {
            assert!(dag.predecessors(vertex).count() <= 2 && dag.successors(vertex).count() <= 6);
            assert!(dag.predecessors(vertex).all(|p| dag.successors(p).any(|s| s == vertex)));
            for successor in dag.successors(vertex) {
                assert!(dag.predecessors(successor).any(|p| p == vertex));
                if successor.triangle == vertex.triangle {
                    vertices.push(successor);
                } else {
                    arcs += 1;
                }
            }
        }
        assert_eq!(arcs, 2 * (triangles.len() - SOURCES as usize));
    });
}
