//! The in-circle determinant in integers, for points whose differences fit in 61 bits.
//!
//! On grids and circles most tests are too close for floats to call, and nearly all are of this
//! kind. It is several times faster than the expansions that take the rest.

use core::cmp::Ordering;

use super::Xy;
use super::shortcuts::subtract;

/// Differences are scaled to below 2^61, so that a sum of two products fits in two limbs.
const BITS: u64 = 61;
const LIMB: u32 = 62;
const MASK: i128 = (1 << LIMB) - 1;

/// `Greater` if `point` is inside the circle through the counter-clockwise `corners`, and `Equal`
/// if it is on it; `None` if their differences span too many bits.
#[inline]
pub(super) fn in_circle(corners: [Xy; 3], point: Xy) -> Option<Ordering> {
    let gap = |corner: Xy, axis: usize| (corner[axis] - point[axis]).abs().to_bits();
    let largest =
        corners.iter().fold(0, |most, &corner| gap(corner, 0).max(gap(corner, 1)).max(most));
    let scale = f64::from_bits((2 * 1023 + BITS - 1 - (largest >> 52).max(2 * BITS)) << 52);
    let whole = |x: f64| Some((x * scale) as i64).filter(|&whole| whole as f64 == x * scale);
    let difference = |x: f64, y: f64| {
        let (rounded, error) = subtract(x, y);
        Some(i128::from(whole(rounded)? + if error == 0.0 { 0 } else { whole(error)? }))
    };
    let relative = |[x, y]: Xy| Some([difference(x, point[0])?, difference(y, point[1])?]);
    let [a, b, c] = [relative(corners[0])?, relative(corners[1])?, relative(corners[2])?];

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
    Some((high, (middle | low) & MASK).cmp(&(0, 0)))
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
}
