//! The convex hull, against an exact checker.

mod oracle;

use writelight::{Error, convex_hull_in};

use crate::common::{self, Random, Rig, TestContext};
use crate::inputs;

fn check(points: &[[f64; 2]], context: TestContext<'_>) {
    oracle::check(points, &convex_hull_in(points, context).unwrap());
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn hard_inputs_on_a_small_stack() {
    for (name, _) in inputs::KINDS {
        for n in [0, 1, 2, 3, 4, 9, 2047, 2048, 2049, 4097, 9000] {
            println!("{name}, {n} points");
            let points = inputs::make(name, n);
            common::on_small_stack(|| common::for_each_context(|context| check(&points, context)));
        }
    }
}

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn public_data() {
    for (_, points) in inputs::required_public() {
        check(&points, Rig::default().parallel());
    }
}

#[test]
fn random_points_of_a_small_grid() {
    fn property(cells: Vec<(u8, u8)>, side: u8) {
        let side = side % 9 + 1;
        let points: Vec<_> =
            cells.iter().map(|(x, y)| [x % side, y % side].map(f64::from)).collect();
        common::for_each_context(|context| check(&points, context));
    }
    common::check(500, 30, property as fn(_, _));
}

/// A parabola, which the sieve keeps, with dents that hide parts of blocks and whole blocks, and
/// with a block's worth of copies of one point.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn blocks_hide_one_another() {
    let mut random = Random::new(1);
    for case in 0..60 {
        let mut points = inputs::make("parabola", 12_000);
        for _ in 0..case % 6 {
            let (at, reach) = (random.below(12_000), random.below(1 << (6 + case % 7)));
            points[[at, at / 2048 * 2048][case % 2]][1] -= (reach * reach) as f64;
        }
        if case % 4 == 0 {
            points.extend(vec![points[random.below(12_000)]; 4200]);
        }
        let sign = [1.0, -1.0][case / 30];
        points.iter_mut().for_each(|point| point[1] *= sign);
        check(&points, Rig::default().sequential());
    }
}

#[test]
fn the_first_bad_coordinate_is_named() {
    let refuse = |x: f64| {
        let mut points = inputs::make("random", 40_000);
        (points[20_000][1], points[39_000][0]) = (x, f64::NAN);
        convex_hull_in(&points, Rig::default().parallel()).unwrap_err()
    };
    assert!(matches!(refuse(f64::NAN), Error::NotANumber { index: 20_000, .. }));
    assert!(matches!(refuse(f64::INFINITY), Error::Infinite { index: 20_000, .. }));
    assert!(matches!(refuse(1e300), Error::NotANumber { index: 39_000, .. }));
}

#[test]
fn every_magnitude_on_a_small_stack() {
    let rig = Rig::default();
    for (name, _) in inputs::MAGNITUDES {
        for n in [1, 2, 3, 4, 25, 2100] {
            println!("{name}, {n} points");
            common::on_small_stack(|| check(&inputs::make(name, n), rig.sequential()));
        }
    }
}

#[test]
fn every_integer() {
    let rig = Rig::default();
    let check = |points: &[[i64; 2]]| {
        let hull = convex_hull_in(points, rig.sequential()).unwrap();
        oracle::check_integers(points, &hull);
        let shifted: Vec<_> = points.iter().map(|xy| xy.map(|x| x.abs_diff(i64::MIN))).collect();
        assert_eq!(convex_hull_in(&shifted, rig.sequential()).unwrap(), hull);
        hull
    };
    let t = 1_700_000_000_000_000_001;
    assert_eq!(check(&[[t, 0], [t + 1000, 5], [t + 2000, 0]]), [0, 2, 1]);
    assert_eq!(check(&(0..5000).map(|i| [t + i, t - i * i]).collect::<Vec<_>>()).len(), 5000);

    let mut random = Random::new(1);
    let starts = [i64::MIN, -(1 << 62), -1, 1 << 53, t, i64::MAX - 2];
    for case in 0..2000 {
        let point = |_| {
            let x = random.below(6);
            let y = [x, 5 - x, random.below(6)][case % 3];
            [x, y].map(|at| starts[at] + random.below(3) as i64)
        };
        check(&(0..case % 11).map(point).collect::<Vec<_>>());
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn writes_are_linear_and_next_to_none_for_inner_points() {
    let measure = |name: &str, n: usize| {
        let points = inputs::make(name, n);
        let (cost, span) = common::cost_and_span(|context| drop(convex_hull_in(&points, context)));
        (cost.writes as f64 / n as f64, cost.work(1) / span)
    };
    let ((few, _), (many, parallelism)) = (measure("circle", 40_000), measure("circle", 400_000));
    assert!(many <= 1.15 * few && many <= 16.0, "{few} and {many} words for each point");
    assert!(parallelism >= 16, "work is {parallelism} times the span");
    assert!(measure("random", 200_000).0 < 0.2);
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn any_allocation_may_fail() {
    let points = inputs::make("circle", 2500);
    let [large, global] = common::refuse_each_allocation(4096, |context, refusal| {
        refusal.during(|| convex_hull_in(&points, context)).map(|hull| assert_eq!(hull.len(), 2500))
    });
    assert!(large > 5 && global > 0, "{large} and {global}");
    assert!(
        common::fail_each_allocation(4096, |context| convex_hull_in(&points, context).map(drop))
            > 5
    );
}
