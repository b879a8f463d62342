//! Coordinates from the subnormals to `MAX`, and queries with more bits than a float.

use num_bigint::BigInt;

use crate::common::{self, Rig};
use crate::oracle::exact::{area, sign, squared_distance, whole};
use crate::oracle::{self, Xy};
use crate::{Random, assert_strategies_agree, checked, inputs};
use writelight::{Delaunay, Point};

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_strategy_takes_every_magnitude_on_a_small_stack() {
    let rig = Rig::with_small_memory(4096);
    common::on_small_stack(|| {
        for (name, _) in inputs::MAGNITUDES {
            for n in [3, 4, 25, 70] {
                println!("{name}, {n} points");
                assert_strategies_agree(&inputs::make(name, n), n as u64, rig.sequential());
            }
        }
    });
}

/// Several cells and seams whose widths overflow or vanish, and the curve's deepest recursion.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn the_order_takes_every_magnitude() {
    let rig = Rig::default();
    for (name, n) in [("widest", 7000), ("subnormal", 1500), ("halvings", 1400)] {
        let points = inputs::make(name, n);
        let build = || Delaunay::new_in(&points, rig.sequential()).unwrap();
        oracle::check(&points, &common::on_small_stack(build));
    }
}

/// Scaling by a power of two changes no decision, on either side of each filter's limits.
#[test]
fn the_triangles_ignore_the_scale() {
    let rig = Rig::default();
    for name in ["random", "grid-rotated", "circle"] {
        let points = inputs::make(name, 30);
        let expected = oracle::canonical(checked(&points).triangles());
        for power in [-900, -537, -520, -500, -268, -256, -240, -200, 200, 250, 255, 511, 1015] {
            let scaled: Vec<Xy> =
                points.iter().map(|xy| xy.map(|x| x * 2f64.powi(power))).collect();
            for strategy in crate::STRATEGIES {
                let mesh = crate::build(&scaled, strategy, 1, rig.sequential());
                assert!(oracle::canonical(mesh.triangles()) == expected, "{name}, 2^{power}");
            }
        }
    }
}

fn check_query(points: &[Xy], mesh: &Delaunay, query: &impl Point<2>, exact: [BigInt; 2]) {
    let sites: Vec<_> = points.iter().map(|point| point.map(whole)).collect();
    let nearest = (0..sites.len()).min_by_key(|&at| squared_distance(&sites[at], &exact));
    assert_eq!(mesh.nearest_vertex(query), nearest);
    let left = |[a, b]: [usize; 2]| sign(&area([&sites[a], &sites[b], &exact])) >= 0.0;
    let contains = |[a, b, c]: [usize; 3]| [[a, b], [b, c], [c, a]].into_iter().all(left);
    match mesh.locate(query) {
        Some(at) => assert!(contains(mesh.triangle(at).unwrap())),
        None => assert!(!mesh.triangles().any(contains)),
    }
}

#[test]
fn queries_of_every_magnitude_are_exact() {
    let mut random = Random::new(1);
    for (_, points) in inputs::every_kind(12) {
        let mesh = checked(&points);
        let odd = [[1e-61, 0.5], [1.0, 1e-300], [1e300, 1.0], [5e-324; 2], [f64::MIN, f64::MAX]];
        let mixed = [(); 20].map(|()| {
            [0, 1].map(|i| points[random.below(12)][i].midpoint(points[random.below(12)][i]))
        });
        for query in odd.into_iter().chain(mixed) {
            check_query(&points, &mesh, &query, query.map(whole));
        }
    }
    let square = inputs::make("grid", 9);
    assert_eq!(checked(&square).interpolate(&[1e-61, 0.5], |at| square[at][0]), Some(1e-61));
}

#[test]
fn a_query_may_be_any_integer() {
    let (origin, mut random) = (1i64 << 60, Random::new(1));
    let place = |cell: Xy| cell.map(|x| origin as f64 + 256.0 * x);
    let points: Vec<Xy> = inputs::make("grid", 9).into_iter().map(place).collect();
    let mesh = checked(&points);
    for _ in 0..300 {
        let offsets = [(); 2].map(|()| (128 * random.below(5) + random.below(3)) as i64 - 1);
        let query = offsets.map(|offset| origin + offset);
        check_query(&points, &mesh, &query, query.map(|x| x * whole(1.0)));
        if mesh.locate(&query).is_some() {
            let found = mesh.interpolate(&query, |at| points[at][0] - origin as f64);
            assert_eq!(found, Some(offsets[0] as f64));
        }
    }
}
