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
    // An input gets one of each kind of check, and the seed says which.
    let builder = Delaunay::builder().strategy(strategies[seed as usize % 3]).seed(seed);
    assert_eq!(oracle::canonical(builder.build(&points).unwrap().triangles()), expected);

    if let Some(index) = (seed as usize).checked_rem(points.len()) {
        let point = &points[index];
        let original = mesh.original(index).unwrap();
        assert_eq!(mesh.nearest_vertex(point), Some(original));
        let corners = mesh.locate(point).and_then(|triangle| mesh.triangle(triangle));
        assert!(corners.map_or(expected.is_empty(), |corners| corners.contains(&original)));
        let cell = mesh.voronoi_cell(index, &[f64::NEG_INFINITY; 2], &[f64::INFINITY; 2]).unwrap();
        assert!(cell.as_flattened().iter().all(|x| x.is_finite()));
        oracle::exact::assert_convex(&cell);
        // A cell can round to nothing only if a neighbour is within a few ulps of its corners.
        let size = points.as_flattened().iter().fold(1e-300, |size, x| x.abs().max(size));
        let apart =
            |other: usize| (0..2).any(|i| (points[other][i] - point[i]).abs() > 1e-12 * size);
        let cell = mesh.voronoi_cell(index, &[-2.0 * size; 2], &[2.0 * size; 2]).unwrap();
        assert!(cell.len() >= 3 || !mesh.neighbors(index).all(apart));
    }

    let edges = mesh.edges().skip(seed as usize % expected.len().max(1));
    for [a, b] in edges.take(expected.len().min(4)) {
        let middle = [0, 1].map(|axis| points[a][axis].midpoint(points[b][axis]));
        let weights = mesh.barycentric(&middle).unwrap().map(|(_, weight)| weight);
        assert!(weights.iter().all(|&weight| weight >= 0.0));
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
});
