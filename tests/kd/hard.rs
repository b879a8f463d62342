//! Inputs that break k-d trees.

use writelight::{Error, KdTree};

use crate::built::assert_tree;
use crate::common::{Pattern, Random, Rig, for_each_context, on_small_stack, sizes};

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
#[cfg_attr(feature = "brief", ignore = "thorough")]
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
