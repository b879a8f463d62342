//! Sibson's weights, against cells that are cut in big integers, and against spade.

use num_bigint::BigInt;
use writelight::Delaunay;

use crate::oracle::Xy;
use crate::oracle::exact::{nearest, whole};
use crate::voronoi::{bisector, clip, walled};
use crate::weights::between;
use crate::{Random, checked, common, inputs};

/// Twice the area of the part of `site`'s cell that `point` would take, as a fraction.
fn stolen(points: &[Xy], site: Xy, point: &[BigInt; 2]) -> (BigInt, BigInt) {
    // No circumcentre of floats is so far away.
    let far = BigInt::from(1) << 7000u32;
    let mut ring = walled([(); 4].map(|()| far.clone()));
    let own = &site.map(whole);
    let others = points.iter().filter(|&&other| other != site).map(|other| other.map(whole));
    clip(&mut ring, bisector(point, own));
    others.for_each(|other| clip(&mut ring, bisector(own, &other)));
    let (mut top, mut bottom) = (BigInt::ZERO, BigInt::from(1));
    for (at, (_, [x, y, w])) in ring.iter().enumerate() {
        let [u, v, z] = &ring[(at + 1) % ring.len()].1;
        (top, bottom) = (top * w * z + (x * v - y * u) * &bottom, bottom * w * z);
    }
    (top, bottom)
}

/// Compares the weights `found` at a `point` that is strictly inside the hull with the exact ones.
fn assert_exact(name: &str, points: &[Xy], point: [BigInt; 2], found: &[(usize, f64)]) {
    let areas: Vec<_> = points.iter().map(|&site| stolen(points, site, &point)).collect();
    let scaled: Vec<BigInt> = areas.iter().map(|(top, bottom)| (top << 200u32) / bottom).collect();
    let originals = crate::oracle::originals(points);
    let sites = (0..points.len()).filter(|&at| originals[at] == at);
    let total: BigInt = sites.clone().map(|at| &scaled[at]).sum();
    for index in sites {
        let exact = nearest(&(&scaled[index] * whole(1.0)), &total);
        let weight = found.iter().find(|pair| pair.0 == index).map_or(0.0, |pair| pair.1);
        assert!((weight - exact).abs() <= 1e-12, "{name}: {weight}, not {exact}");
    }
}

/// The weights at `point`, which must reproduce it.
fn weights(name: &str, points: &[Xy], mesh: &Delaunay, point: Xy) -> Option<Vec<(usize, f64)>> {
    let found: Option<Vec<_>> = mesh.natural_neighbors(&point).map(Iterator::collect);
    assert_eq!(found.is_some(), mesh.barycentric(&point).is_some(), "{name}: {point:?}");
    let found = found?;
    assert!(found.iter().all(|&(_, weight)| weight > 0.0), "{name}: {found:?}");
    assert!(
        (found.iter().map(|pair| pair.1).sum::<f64>() - 1.0).abs() < 1e-14,
        "{name}: {found:?}"
    );
    let size = |[x, y]: Xy| x.abs().max(y.abs());
    let ends = mesh.barycentric(&point)?.map(|(index, _)| size(points[index]));
    let rounding =
        if mesh.locate(&point).is_some() { 0.0 } else { ends.into_iter().fold(0.0, f64::max) };
    // A weight that underflows may be that of a neighbour at 10^308.
    let floor = points.iter().map(|&other| size(other) * 1e-320).fold(1e-320, f64::max);
    let spread: f64 =
        found.iter().map(|&(index, weight)| weight * size(points[index]) * 1e-13).sum();
    for axis in 0..2 {
        let term = |&(index, weight): &(usize, f64)| {
            whole(weight) * (whole(points[index][axis]) - whole(point[axis]))
        };
        let miss = nearest(&found.iter().map(term).sum(), &whole(1.0)).abs();
        assert!(miss <= spread + 1e-14 * rounding + floor, "{name}: {point:?} is missed by {miss}");
    }
    Some(found)
}

#[test]
fn the_weights_are_the_exact_ones() {
    let (mut random, mut compared) = (Random::new(1), 0);
    for (name, points) in inputs::every_kind(6) {
        let mesh = checked(&points);
        let Some([a, b, c]) = mesh.triangles().next().map(|ids| ids.map(|id| points[id])) else {
            continue;
        };
        let point = between(between(a, b, random.unit()), c, random.unit());
        if let Some(found) = weights(name, &points, &mesh, point).filter(|found| found.len() > 2) {
            assert_exact(name, &points, point.map(whole), &found);
            compared += 1;
        }
    }
    assert!(compared > 25, "{compared}");
}

#[test]
fn a_linear_field_is_reproduced_at_vertices_on_edges_and_on_the_hull() {
    let mut random = Random::new(1);
    for (name, points) in inputs::every_kind(24).chain([("circle", inputs::make("circle", 40))]) {
        let mesh = checked(&points);
        for (index, &point) in points.iter().enumerate() {
            let own = vec![(mesh.original(index).unwrap(), 1.0)];
            let expected = (mesh.triangles().len() > 0).then_some(own);
            assert_eq!(weights(name, &points, &mesh, point), expected);
        }
        for [a, b] in mesh.edges().step_by(3).map(|ends| ends.map(|index| points[index])) {
            for t in [3e-16, 0.5, random.unit()] {
                weights(name, &points, &mesh, between(a, b, t));
            }
        }
    }
}

#[test]
fn the_weights_are_spades() {
    let (points, mut random) = (inputs::make("random", 500), Random::new(1));
    let vertices = points.iter().map(|&point| spade::Point2::from(point)).collect();
    let theirs = spade::DelaunayTriangulation::<_>::bulk_load_stable(vertices).unwrap();
    let (mesh, mut expected) = (checked(&points), Vec::new());
    for _ in 0..300 {
        let point = [(); 2].map(|()| 1.2 * random.unit() - 0.1);
        theirs.natural_neighbor().get_weights(point.into(), &mut expected);
        let found = weights("random", &points, &mesh, point).unwrap_or_default();
        assert_eq!(found.len(), expected.len());
        let value = |index: usize| (index as f64).sin();
        let sum: f64 = expected.iter().map(|(vertex, weight)| weight * value(vertex.index())).sum();
        assert!((mesh.interpolate_natural(&point, value).unwrap_or(0.0) - sum).abs() < 1e-9);
    }
}

#[test]
fn a_query_may_be_any_integer_and_allocates_nothing() {
    let cells = [[0, 0], [3, 0], [3, 2], [0, 3], [1, 1]];
    let points = cells.map(|cell| cell.map(|i| 2f64.powi(60) + f64::from(256 * i)));
    let (mesh, before) = (checked(&points), common::allocations());
    let point = [300, 257].map(|offset| (1i64 << 60) + offset);
    let found = mesh.natural_neighbors(&point).unwrap();
    assert!(found.clone().count() > 3 && common::allocations() == before);
    assert_exact("integers", &points, point.map(|x| x * whole(1.0)), &found.collect::<Vec<_>>());
    assert!(mesh.natural_neighbors(&[f64::NAN, 0.0]).is_none());
}
