//! Edges among degenerate points, against the exact checker and a search of all pairs for crossings.
#![no_main]

#[path = "../../tests/delaunay/oracle.rs"]
mod oracle;
mod plane;

use writelight::Context;

libfuzzer_sys::fuzz_target!(|input: (u8, [(u8, u8); 24], plane::Plane)| {
    let (seed, ends, points) = (input.0, input.1, input.2.points());
    let edges = ends.iter().take(points.len());
    let edges: Vec<_> =
        edges.map(|&(a, b)| [a, b].map(|end| usize::from(end) % points.len())).collect();
    let mesh = oracle::checked_with_crossings(&points, &edges, seed.into(), Context::default());
    for [a, b] in edges.iter().take(2).map(|edge| edge.map(|end| points[end])) {
        oracle::check_location(&mesh, [0, 1].map(|axis| a[axis].midpoint(b[axis])));
        oracle::check_location(&mesh, [a[0], b[1]]);
    }
});
