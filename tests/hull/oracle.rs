//! An exact checker of convex hulls.

#[allow(clippy::duplicate_mod, reason = "the fuzz target takes this file alone")]
#[path = "../delaunay/exact.rs"]
pub mod exact;

use num_bigint::BigInt;

/// Panics unless `hull` is the corners of `points`, counter-clockwise from the least, each by its
/// lowest index.
pub fn check(points: &[[f64; 2]], hull: &[usize]) {
    check_by(points, hull, |[a, b, c]| exact::turn(a, b, c));
}

/// [`check`] for integers.
pub fn check_integers<T: Copy + PartialOrd + Into<BigInt>>(points: &[[T; 2]], hull: &[usize]) {
    check_by(points, hull, |corners| {
        exact::sign(&exact::area(corners.map(|corner| corner.map(T::into)).each_ref()))
    });
}

fn check_by<P: Copy + PartialOrd>(points: &[P], hull: &[usize], turn: fn([P; 3]) -> f64) {
    assert_eq!(hull.is_empty(), points.is_empty());
    if hull.is_empty() {
        return;
    }
    let ring: Vec<P> = hull.iter().chain(&hull[..1]).map(|&at| points[at]).collect();
    let rightmost = ring.windows(2).take_while(|side| side[0] < side[1]).count();
    let (lower, upper) = (&ring[..=rightmost], &ring[rightmost..]);
    assert!(hull.len() == 1 || upper.is_sorted_by(|a, b| a > b), "it goes round more than once");
    let turns_left = |at: usize| turn([at, at + 1, at + 2].map(|at| ring[at % hull.len()])) > 0.0;
    assert!(hull.len() < 3 || (0..hull.len()).all(turns_left), "a corner is not convex");

    for (index, &point) in points.iter().enumerate() {
        assert!(ring[0] <= point && point <= ring[rightmost], "point {index} is beyond an end");
        let below = lower.partition_point(|&corner| corner < point);
        let above = rightmost + upper.partition_point(|&corner| corner > point);
        for end in [below, above] {
            if ring[end] == point {
                assert!(hull[end % hull.len()] <= index, "point {index} is an earlier copy");
            } else {
                assert!(turn([ring[end - 1], ring[end], point]) >= 0.0, "point {index} is outside");
            }
        }
    }
}
