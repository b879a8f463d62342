//! Every type of coordinate, to the ends of its range.

use writelight::{Chebyshev, KdTree};

use super::built::assert_tree;
use super::oracle::sorted;
use crate::common::{Random, Rig, for_each_context};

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
