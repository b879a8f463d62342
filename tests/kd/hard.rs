//! Inputs that break k-d trees.

use writelight::{Chebyshev, Error, KdTree};

use crate::assert_tree;
use crate::common::{Pattern, Random, Rig, for_each_context, on_small_stack, sizes};
use crate::oracle::sorted;

fn assert_shallow(points: &[[f64; 3]]) {
    for_each_context(|context| {
        let height = assert_tree(points, context).height();
        assert!(
            height <= points.len().div_ceil(32).max(1).ilog2() as usize + 4,
            "{height} for {}",
            points.len()
        );
    });
}

#[test]
fn patterns_on_both_sides_of_every_threshold() {
    on_small_stack(|| {
        for pattern in Pattern::ALL {
            for n in sizes(7).chain([2047, 2048, 2049, 8193]) {
                let point = |value: u32| [f64::from(value), -f64::from(value % 7), 1.0];
                assert_shallow(&pattern.values(n).into_iter().map(point).collect::<Vec<_>>());
            }
        }
    });
}

#[test]
fn lattices_zeros_and_neighbouring_floats() {
    let mut random = Random::new(1);
    let values: [&[f64]; 5] = [
        &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
        &[0.0, -0.0, 5e-324, -5e-324, 1e-310],
        &[1.0, 1f64.next_up(), 1f64.next_down()],
        &[-1.0, -2.5, -1e9],
        &[1e150, -1e150, 0.0, 1e149],
    ];
    for values in values {
        let points: Vec<[f64; 3]> =
            (0..3000).map(|_| [(); 3].map(|()| values[random.below(values.len())])).collect();
        assert_shallow(&points);
    }
}

#[test]
fn whole_ranges_of_every_width_do_not_overflow() {
    macro_rules! assert_range {
        ($($scalar:ty),*) => {$(
            let mut random = Random::new(2);
            let mut value = || match random.below(4) {
                0 => <$scalar>::MIN + random.below(3) as $scalar,
                1 => <$scalar>::MAX - random.below(3) as $scalar,
                _ => random.word() as $scalar,
            };
            let points: Vec<[$scalar; 2]> = (0..500).map(|_| [value(), value()]).collect();
            assert_tree(&points, Rig::default().sequential());
        )*};
    }
    assert_range!(u8, i32, i64, u64, f32);
}

#[test]
fn a_radius_keeps_its_boundary_in_every_type() {
    let rig = Rig::default();
    let tree = KdTree::new_in(&[[2_000_000_000, 0], [2_000_000_000, 1]], rig.sequential()).unwrap();
    assert_eq!(tree.within(&[0, 0], 2_000_000_000).map(|n| n.id).collect::<Vec<_>>(), [0]);
    let tree = KdTree::new_in(&[[0.1f32, 0.0]], rig.sequential()).unwrap();
    assert_eq!([0.1, 0.0999999].map(|radius| tree.within(&[0.0, 0.0], radius).count()), [1, 0]);
    let far = (1i64 << 60) + 1;
    let tree = KdTree::new_in(&[[far, 0]], rig.sequential()).unwrap();
    assert_eq!(tree.within(&[0, 0], far).count(), 1);
    assert_eq!(tree.within(&[i64::MIN; 2], f64::INFINITY).count(), 1);
}

#[test]
fn nanosecond_timestamps_are_told_apart() {
    let (rig, t) = (Rig::default(), 1_700_000_000_000_000_001i64);
    let times: Vec<[i64; 2]> = (0..3000).map(|at| [t + at * 7 % 3000, at % 3]).collect();
    for_each_context(|context| drop(assert_tree(&times, context)));

    // Radii that `f64` does not hold, up to the whole range, with points just inside and outside.
    for radius in [(1u64 << 53) + 1, t as u64, (1 << 63) + 5, u64::MAX - 1] {
        let far = [radius - 1, radius, radius + 1].map(|x| [x, 0]);
        let tree =
            KdTree::new_in(&[far[0], far[1], far[2], [radius, 1]], rig.sequential()).unwrap();
        let search = || tree.search(&[0, 0]).within(radius);
        assert_eq!(sorted(search().into_iter().map(|found| found.id)), [0, 1]);
        assert_eq!(search().nearest_k(9).len(), 2);
        assert_eq!(search().metric(Chebyshev).into_iter().count(), 3);
        assert_eq!(tree.count_in_box(&far[1], &far[1]), 1);
    }

    // A radius with a fraction, whose square is no `f64` either: (r + 1/2)² = r² + r + 1/4.
    let mut random = Random::new(4);
    for _ in 0..200 {
        let y = (1 << 18) + random.below(1 << 20) as i64;
        let tree = KdTree::new_in(&[[y * y, y], [y * y + 1, 0]], rig.sequential()).unwrap();
        assert!(tree.within(&[0, 0], (y * y) as f64 + 0.5).map(|found| found.id).eq([0]), "{y}");
    }
}

#[test]
fn bad_points_and_options_are_refused() {
    let rig = Rig::default();
    let build = |options: writelight::KdTreeBuilder, points: &[[f64; 3]]| {
        options.build_in(points, rig.parallel()).unwrap_err()
    };
    let mut points = vec![[0.5; 3]; 20_000];
    points[19_999][2] = f64::NAN;
    assert!(matches!(build(KdTree::builder(), &points), Error::NotANumber { index: 19_999, .. }));
    points[9000][0] = f64::NEG_INFINITY;
    assert!(matches!(build(KdTree::builder(), &points), Error::Infinite { index: 9000, .. }));
    points[3][1] = f64::MAX;
    assert!(matches!(build(KdTree::builder(), &points), Error::OutOfRange { index: 3, .. }));
    for options in
        [KdTree::builder().p(0), KdTree::builder().leaf_size(0), KdTree::builder().leaf_size(65)]
    {
        assert!(matches!(build(options, &points[..3]), Error::InvalidParameter { .. }));
    }
    assert_eq!(rig.live(), 0);
}

#[test]
fn odd_queries_match_nothing_or_everything() {
    let rig = Rig::default();
    let points: Vec<[f64; 3]> = (0..100).map(|i| [f64::from(i), 0.0, 0.0]).collect();
    let tree = KdTree::new_in(&points, rig.sequential()).unwrap();
    let (nan, infinity) = ([0.0, f64::NAN, 0.0], [f64::INFINITY; 3]);
    assert_eq!((tree.nearest(&nan), tree.nearest_k(&nan, 3).len()), (None, 0));
    assert_eq!(tree.within(&nan, f64::INFINITY).count(), 0);
    assert_eq!(
        [-1.0, f64::NAN, 0.0].map(|radius| tree.within(&[5.0, 0.0, 0.0], radius).count()),
        [0, 0, 1]
    );
    assert_eq!((tree.count_in_box(&nan, &infinity), tree.count_in_box(&[-1.0; 3], &nan)), (0, 0));
    assert_eq!(tree.count_in_box(&infinity.map(|x| -x), &infinity), 100);
    assert_eq!(tree.nearest(&infinity).map(|n| (n.id, n.distance)), Some((0, f64::INFINITY)));
    assert_eq!(tree.within(&[1e160, 0.0, 0.0], 1e155).count(), 0);
    assert_eq!(tree.nearest_k(&[0.0; 3], usize::MAX).len(), 100);
    for epsilon in [-0.1, f64::NAN, f64::INFINITY] {
        assert!(tree.search(&[0.0; 3]).approximate(epsilon).is_err());
    }
}

/// The points that a build reads twice are its sample. Making them the smallest, over and over,
/// sends nearly everything to the last bucket.
#[test]
fn input_built_against_the_sample_stays_shallow() {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    struct Spied<'a>(f64, AtomicU32, &'a AtomicU32);

    impl writelight::Point<3> for Spied<'_> {
        type Scalar = f64;

        fn coordinates(&self) -> [f64; 3] {
            // The first reading is the validation, so the second tells the order of the sample.
            let now = self.2.fetch_add(1, Relaxed);
            let _ = self.1.fetch_update(Relaxed, Relaxed, |seen| {
                (seen < 2).then_some(if seen == 0 { 1 } else { now })
            });
            [self.0; 3]
        }
    }

    let (n, clock) = (20_000, AtomicU32::new(0));
    let rig = Rig::default();
    let spies: Vec<Spied> = (0..n).map(|i| Spied(f64::from(i), 0.into(), &clock)).collect();
    KdTree::new_in(&spies, rig.sequential()).unwrap();
    let fair = rig.memory.cost();
    let points: Vec<[f64; 3]> =
        spies.iter().map(|spy| [f64::from(spy.1.load(Relaxed)); 3]).collect();
    rig.memory.reset();
    let tree = assert_tree(&points, rig.sequential());
    let cost = rig.memory.cost();
    assert!(2 * cost.writes > 3 * fair.writes, "the adversary missed: {cost:?}");
    assert!(tree.height() <= 16 && cost.work(1) <= 30 * 15 * n as u64, "{cost:?}");
}
