//! Tests that are too close for the quick filter, but need no exact arithmetic.

use core::cmp::Ordering;
use core::hint::select_unpredictable;

use super::{Xy, lift};

/// Twice the signed area of `a`, `b`, `c`, if its two products are exact, as they are for integers
/// of up to 25 bits.
#[inline(always)]
pub(super) fn area(a: Xy, b: Xy, c: Xy) -> Option<f64> {
    let mut exact = true;
    let mut difference = |x: f64, y: f64| {
        let (rounded, error) = subtract(x, y);
        // Two factors of 26 bits each have a product that fits.
        exact &= (error == 0.0) & (rounded.to_bits().trailing_zeros() >= 27);
        rounded
    };
    let [u, v] = [a, b].map(|end| [difference(end[0], c[0]), difference(end[1], c[1])]);
    exact.then_some(u[0] * v[1] - u[1] * v[0])
}

/// `x - y` as it is rounded, and what that leaves out.
#[inline(always)]
pub(super) fn subtract(x: f64, y: f64) -> (f64, f64) {
    let rounded = x - y;
    let taken = x - rounded;
    (rounded, (x - (rounded + taken)) + (taken - y))
}

/// Whether all are corners of one upright rectangle, as are most ties on a grid.
#[inline(always)]
pub(super) fn on_rectangle([a, b, c, d]: [Xy; 4]) -> bool {
    let paired = |axis: usize| {
        let [a, b, c, d] = [a[axis], b[axis], c[axis], d[axis]];
        (a == b) & (c == d) | (a == c) & (b == d) | (a == d) & (b == c)
    };
    paired(0) & paired(1)
}

/// `Greater` if the last of `points` is inside the circle through the first three, which are
/// counter-clockwise; `None` if that is still in doubt.
///
/// It takes the determinant as seen from one of the two closest points. From anywhere else,
/// rounding hides the gap between them, which is what decides on curves and among near duplicates.
#[inline(always)]
pub(super) fn from_closest_pair(mut points: [Xy; 4]) -> Option<Ordering> {
    let (mut origin, mut least) = (3, u64::MAX);
    for [from, to] in [[3, 0], [3, 1], [3, 2], [0, 1], [0, 2], [1, 2]] {
        // The bits of non-negative floats are in the floats' order.
        let gap = lift(points[to], points[from])[2].to_bits();
        (origin, least) = (select_unpredictable(gap < least, from, origin), least.min(gap));
    }
    points.swap(origin, 3);
    let [a, b, c, from] = points;
    let [u, v, w] = [lift(a, from), lift(b, from), lift(c, from)];
    let (mut determinant, mut permanent) = (0.0, 0.0);
    for [u, v, w] in [[u, v, w], [v, w, u], [w, u, v]] {
        let (left, right) = (v[0] * w[1], v[1] * w[0]);
        determinant += u[2] * (left - right);
        permanent += u[2] * (left.abs() + right.abs());
    }
    // Shewchuk's bound. Exchanging two points changes the sign.
    let inside = (determinant > 0.0) == (origin == 3);
    (determinant.abs() > 6.0 * f64::EPSILON * permanent).then_some(if inside {
        Ordering::Greater
    } else {
        Ordering::Less
    })
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::super::{coord, hash};
    use super::*;

    /// Nearly collinear integers of 20 to 31 bits, some beside a point that spoils the differences.
    #[test]
    fn an_area_is_exact_or_refused() {
        let mut answers = [0; 4];
        for case in 0..20_000 {
            let draw = |at: u64| (hash(case, at) >> (44 - case % 12)) as f64;
            let (step, nudge) = (draw(0), (case / 12 % 3) as f64 - 1.0);
            let (a, b) = ([step, step + 1.0], [step + nudge, step + 1.0 + nudge]);
            let c = [if case % 7 == 0 { 1e-30 } else { 0.0 }, 0.0];
            let expected = robust::orient2d(coord(a), coord(b), coord(c)).partial_cmp(&0.0);
            let found = area(a, b, c).and_then(|area| area.partial_cmp(&0.0));
            assert!(found.is_none() || found == expected, "case {case}");
            answers[found.map_or(3, |side| (side as i8 + 1) as usize)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
    }

    /// Points of a circle, of a small grid, and pairs of points a few ulps apart.
    #[test]
    fn agrees_with_the_expansions() {
        let mut answers = [[0; 4]; 3];
        for case in 0..60_000 {
            let (kind, word) = (case as usize % 3, |at: u64| hash(case, at));
            let unit = |at: u64| (word(at) >> 11) as f64 / (1u64 << 53) as f64;
            let point = |at: u64| match kind {
                0 => {
                    let slope = unit(9) + unit(at) / (1 << (word(at + 4) % 12)) as f64;
                    [1.0 - slope * slope, 2.0 * slope].map(|x| x / (1.0 + slope * slope))
                }
                1 => [at, at + 4].map(|at| 0.1 * (word(at) % 3) as f64),
                _ => [0, 4].map(|axis| {
                    f64::from_bits(unit(axis + word(at + 8) % 3).to_bits() + word(axis + at) % 5)
                }),
            };
            let [a, b, c, d] = [0, 1, 2, 3].map(point);
            let expected = robust::incircle(coord(a), coord(b), coord(c), coord(d));
            let tied = on_rectangle([a, b, c, d]).then_some(Ordering::Equal);
            let found = tied.or_else(|| from_closest_pair([a, b, c, d]));
            assert!(found.is_none() || found == expected.partial_cmp(&0.0), "case {case}");
            answers[kind][found.map_or(3, |side| (side as i8 + 1) as usize)] += 1;
        }
        assert!(answers.iter().all(|[less, _, more, _]| less.min(more) > &500), "{answers:?}");
        assert!(answers[1][1] > 500, "{answers:?}");
    }
}
