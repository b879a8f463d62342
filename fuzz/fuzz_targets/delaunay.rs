//! Every strategy on degenerate points, against the exact checker and against one another.
#![no_main]

#[path = "../../tests/delaunay/oracle.rs"]
mod oracle;
mod plane;

use writelight::{Delaunay, DelaunayStrategy};

libfuzzer_sys::fuzz_target!(|input: (u8, plane::Plane)| {
    let (seed, points) = (u64::from(input.0), input.1.points());
    let mesh = Delaunay::new(&points).unwrap();
    oracle::check(&points, &mesh);

    let expected = oracle::canonical(mesh.triangles());
    let strategies =
        [DelaunayStrategy::Tuned, DelaunayStrategy::Traced, DelaunayStrategy::Untraced];
    for strategy in strategies.into_iter().take(if points.len() < 300 { 3 } else { 1 }) {
        let other = Delaunay::builder().strategy(strategy).seed(seed).build(&points).unwrap();
        assert_eq!(oracle::canonical(other.triangles()), expected);
    }

    for (index, point) in points.iter().enumerate().take(16) {
        let original = mesh.original(index).unwrap();
        assert_eq!(mesh.nearest_vertex(point), Some(original));
        let corners = mesh.locate(point).and_then(|triangle| mesh.triangle(triangle));
        assert!(corners.map_or(expected.is_empty(), |corners| corners.contains(&original)));
        let cell = mesh.voronoi_cell(index, &[f64::NEG_INFINITY; 2], &[f64::INFINITY; 2]).unwrap();
        assert!(cell.len() >= 3 && cell.as_flattened().iter().all(|x| x.is_finite()));
    }
});
