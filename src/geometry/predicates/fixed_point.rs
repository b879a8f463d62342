//! The in-circle determinant in integers, from the leading 61 bits of the differences.
//!
//! On grids and circles most tests are too close for floats to call, and nearly all are of this
//! kind. It is several times faster than the expansions that take the rest.

use core::cmp::Ordering;

use super::shortcuts::subtract;
use super::{Xy, power_of_two};

/// Differences are scaled to below 2^61, so that a sum of two products fits in two limbs.
const BITS: u64 = 61;
const LIMB: u32 = 62;
const MASK: i128 = (1 << LIMB) - 1;

/// `Greater` if `point` is inside the circle through the counter-clockwise `corners`, and `Equal`
/// if it is on it; `None` if their differences span more bits, and it is all but on it.
#[inline]
pub(super) fn in_circle(corners: [Xy; 3], point: Xy) -> Option<Ordering> {
    let gap = |corner: Xy, axis: usize| (corner[axis] - point[axis]).abs().to_bits();
    let largest =
        corners.iter().fold(0, |most, &corner| gap(corner, 0).max(gap(corner, 1)).max(most));
    let scale = f64::from_bits((2 * 1023 + BITS - 1 - (largest >> 52).max(2 * BITS)) << 52);
    let split = |x: f64| ((x * scale) as i64, x * scale - (x * scale) as i64 as f64);
    let (mut wholes, mut fractions, mut is_whole) = ([[0; 2]; 3], [[0.0; 2]; 3], true);
    for (corner, axis) in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)] {
        let (rounded, error) = subtract(corners[corner][axis], point[axis]);
        let (head, tail) = (split(rounded), if error == 0.0 { (0, 0.0) } else { split(error) });
        (wholes[corner][axis], fractions[corner][axis]) = (head.0 + tail.0, head.1 + tail.1);
        is_whole &= (head.1 == 0.0) & (tail.1 == 0.0);
    }
    let [a, b, c] = wholes.map(|[x, y]| [i128::from(x), i128::from(y)]);

    let limbs = |x: i128| (i128::from((x >> LIMB) as i64), x & MASK);
    let (mut high, mut middle, mut low) = (0, 0, 0);
    for [u, v, w] in [[a, b, c], [b, c, a], [c, a, b]] {
        let (lift, cross) = (limbs(u[0] * u[0] + u[1] * u[1]), limbs(v[0] * w[1] - v[1] * w[0]));
        high += lift.0 * cross.0;
        middle += lift.0 * cross.1 + lift.1 * cross.0;
        low += lift.1 * cross.1;
    }
    middle += low >> LIMB;
    high += middle >> LIMB;
    if is_whole {
        return Some((high, (middle | low) & MASK).cmp(&(0, 0)));
    }
    let limb = power_of_two(LIMB as i32);
    let whole = (high as f64 * limb + (middle & MASK) as i64 as f64) * limb;
    let determinant = whole + first_order(wholes.map(|[x, y]| [x as f64, y as f64]), fractions);
    // The first-order terms sum to under 2^190 in magnitude, and round fewer than 32 times each.
    // That is 2^142, and the terms of higher order are under 2^131.
    (determinant.abs() > power_of_two(145)).then(|| determinant.total_cmp(&0.0))
}

/// What `nudges` to the `corners` add to their determinant, to first order.
fn first_order([a, b, c]: [Xy; 3], nudges: [Xy; 3]) -> f64 {
    let (dot, cross) =
        (|u: Xy, v: Xy| u[0] * v[0] + u[1] * v[1], |u: Xy, v: Xy| u[0] * v[1] - u[1] * v[0]);
    let term = |[u, v, w]: [Xy; 3], nudge: Xy| {
        2.0 * dot(u, nudge) * cross(v, w)
            + dot(v, v) * cross(w, nudge)
            + dot(w, w) * cross(nudge, v)
    };
    term([a, b, c], nudges[0]) + term([b, c, a], nudges[1]) + term([c, a, b], nudges[2])
}

#[cfg(test)]
mod tests {
    use super::super::{coord, hash};
    use super::*;

    /// Corners of a rectangle, which are cocircular, with one of them moved by up to an ulp.
    #[test]
    fn agrees_with_the_expansions() {
        let mut answers = [0; 4];
        for case in 0..20_000 {
            let draw = |at: u64| {
                let word = hash(case, at);
                word as i64 as f64 * f64::from_bits((850 + case % 300 + word % 12) << 52)
            };
            let [left, right, bottom, top] = [0, 1, 2, 3].map(draw);
            let [a, b, c] = [[left, bottom], [right, bottom], [right, top]];
            let point = [left, [top.next_down(), top, top.next_up()][case as usize % 3]];
            let expected = robust::incircle(coord(a), coord(b), coord(c), coord(point));
            let found = in_circle([a, b, c], point);
            assert!(found.is_none() || found == expected.partial_cmp(&0.0), "case {case}");
            answers[found.map_or(3, |side| (side as i8 + 1) as usize)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
    }

    /// A tiny coordinate has bits far below the leading 61, and here they alone decide.
    #[test]
    fn fractions_decide_between_tiny_coordinates() {
        let mut answers = [0; 4];
        for case in 0..20_000 {
            let draw = |at: u64, size: i32| hash(case, at) as i64 as f64 * power_of_two(size - 63);
            let tiny = -55 - (case % 60) as i32;
            let (right, top) = (draw(0, 0), draw(1, 0));
            let mut points =
                [[draw(2, tiny), 0.0], [right, draw(3, tiny)], [right, top], [draw(4, tiny), top]];
            points.rotate_left(case as usize / 60 % 4);
            let [a, b, c, point] = points;
            let expected = robust::incircle(coord(a), coord(b), coord(c), coord(point));
            let found = in_circle([a, b, c], point);
            assert!(found.is_none() || found == expected.partial_cmp(&0.0), "case {case}");
            answers[found.map_or(3, |side| (side as i8 + 1) as usize)] += 1;
        }
        assert!(answers[0].min(answers[2]) > 5000 && answers[3] > 500, "{answers:?}");
    }
}
