//! Barycentric weights in slivers and on the hull, against big integers.

use writelight::Delaunay;

use crate::oracle::Xy;
use crate::oracle::exact::{area, nearest, whole};
use crate::{Random, checked, inputs};

pub fn between(a: Xy, b: Xy, t: f64) -> Xy {
    [0, 1].map(|i| match b[i] - a[i] {
        gap if gap.is_finite() => (a[i] + t * gap).clamp(f64::MIN, f64::MAX),
        _ => (1.0 - t) * a[i] + t * b[i],
    })
}

/// Checks that `point` has weights: the exact ones, or else those of a point a few ulps away.
fn check(points: &[Xy], mesh: &Delaunay, point: Xy, name: &str) {
    let found = mesh.barycentric(&point).unwrap_or_else(|| panic!("{name}: none at {point:?}"));
    let (corners, weights) = (found.map(|(index, _)| points[index]), found.map(|pair| pair.1));
    assert!(weights.iter().all(|weight| (0.0..=1.0).contains(weight)), "{name}: {weights:?}");
    assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-14, "{name}: {weights:?}");
    let ([a, b, c], p) = (corners.map(|corner| corner.map(whole)), point.map(whole));
    if mesh.locate(&point).is_some() {
        for (part, weight) in [[&p, &b, &c], [&a, &p, &c], [&a, &b, &p]].into_iter().zip(weights) {
            let exact = nearest(&(area(part) * whole(1.0)), &area([&a, &b, &c]));
            assert!((weight - exact).abs() <= 1e-13 * exact, "{name}: {weight}, not {exact}");
        }
        return;
    }
    assert!(weights.contains(&0.0), "{name}: {weights:?}");
    for axis in 0..2 {
        let sum = (0..3).map(|at| whole(weights[at]) * whole(corners[at][axis])).sum();
        let size = corners.iter().fold(f64::MIN_POSITIVE, |size, xy| size.max(xy[axis].abs()));
        let miss = (nearest(&sum, &whole(1.0)).clamp(f64::MIN, f64::MAX) - point[axis]).abs();
        assert!(miss <= 16.0 * f64::EPSILON * size, "{name}: {point:?} is missed by {miss}");
    }
}

#[test]
fn slivers_of_decimal_points() {
    let sliver = checked(&[[0.2, 0.8], [0.3, 0.7], [0.4, 0.6]]);
    for (index, weight) in sliver.barycentric(&[0.27, 0.73]).unwrap() {
        assert!((weight - [13.0, 13.0, 4.0][index] / 30.0).abs() < 1e-12, "{index}: {weight}");
    }
    let cells = (0..=10).flat_map(|i| (0..=10 - i).map(move |j| [i, j]));
    let grid: Vec<Xy> = cells.map(|cell| cell.map(|i| f64::from(i) / 10.0)).collect();
    let row = [[0.1, 0.14], [2.5, 3.5], [3.7, 5.18]];
    let diagonal = (0..=100).map(|i| (&grid[..], [i, 100 - i].map(|i| f64::from(i) / 100.0)));
    for (points, point) in diagonal.chain([(&row[..], [1.3, 1.82])]) {
        let found = checked(points).interpolate(&point, |index| points[index][0]).unwrap();
        assert!((found - point[0]).abs() < 1e-12, "{found} at {point:?}");
    }
}

#[test]
fn every_rounded_point_of_an_edge_has_the_right_weights() {
    let (mut random, mut outside) = (Random::new(1), 0);
    for (name, points) in inputs::every_kind(60) {
        let mesh = checked(&points);
        if mesh.triangles().len() == 0 {
            continue;
        }
        let hull: Vec<usize> = mesh.hull().collect();
        for (at, &from) in hull.iter().enumerate() {
            let (a, b) = (points[from], points[hull[(at + 1) % hull.len()]]);
            for t in [0.0, 3e-16, 0.5, random.unit(), 1.0 - 3e-16, 1.0] {
                let point = between(a, b, t);
                outside += usize::from(mesh.locate(&point).is_none());
                check(&points, &mesh, point, name);
            }
        }
        for corners in mesh.triangles() {
            let [a, b, c] = corners.map(|index| points[index]);
            let inner = between(between(a, b, random.unit()), c, random.unit());
            for point in [inner, between(a, b, 0.5)] {
                if mesh.locate(&point).is_some() {
                    check(&points, &mesh, point, name);
                }
            }
        }
    }
    assert!(outside > 500, "{outside}");
}

/// The long side's rounding carries a point near the origin across the hull, past its short sides.
#[test]
fn a_point_may_be_rounded_through_a_thin_hull() {
    let curve = (-20..=20).map(|i| f64::from(i) * 1e-20).map(|x| [x, x + 1e-18 - 1e18 * x * x]);
    let points: Vec<Xy> = curve.chain([[-1.0, -1.0], [1.0, 1.0]]).collect();
    check(&points, &checked(&points), [0.0, 1e-16], "thin");
}

#[test]
fn only_a_few_ulps_of_the_edge_are_forgiven() {
    let mesh = checked(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    assert_eq!(mesh.locate(&[0.1, 0.9]), None);
    let found = mesh.interpolate(&[0.1, 0.9], |index| [f64::NAN, 1.0, 0.0][index]).unwrap();
    assert!((found - 0.1).abs() < 1e-15);
    assert!(mesh.barycentric(&[1f64.next_up(), 0.0]).is_some());
    for point in [[0.1, 0.9 + 1e-14], [1.0 + 1e-14, 0.0], [2.0, -1.0], [0.5, -1e-300]] {
        assert_eq!(mesh.barycentric(&point), None, "{point:?}");
    }
    for x in (0..=100u8).map(|i| f32::from(i) / 100.0) {
        assert!(mesh.barycentric(&[x, 1.0 - x]).is_some(), "{x}");
        assert_eq!(mesh.barycentric(&[x, 1.00001 - x]), None, "{x}");
    }
    // Neither a far vertex nor a large coordinate on the other axis widens an edge.
    let far = checked(&[[0.0, 1.0], [1.0, 0.0], [1e12, 1e12]]);
    assert_eq!(far.barycentric(&[0.5, 0.5 - 1e-13]), None);
    let series = checked(&[[1.7e18, 0.0], [1.8e18, 1.0], [1.7e18, 5.0]]);
    assert_eq!(series.barycentric(&[1.75e18, 0.5 - 1e-12]), None);
}
