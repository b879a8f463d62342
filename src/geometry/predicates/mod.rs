//! Exact predicates on points of the plane, for every finite coordinate.
//!
//! Each tries floats first, with an error bound that overflow and underflow cannot deceive. What
//! is too close to call goes to expansions if the coordinates are [`ordinary`], and otherwise to
//! [`Exact`]. A predicate gives only a sign: for a magnitude, compute with a [`Number`].

mod ball;
mod exact;
mod fixed_point;
mod number;
mod query;
mod shortcuts;

use core::cmp::Ordering;

use arrayvec::ArrayVec;
use num_traits::Float;
use robust::Coord;

pub(crate) use self::ball::Ball;
pub(crate) use self::exact::Exact;
pub(crate) use self::number::Number;
pub(crate) use self::query::Query;
use super::point::{Point, check_finite};
use super::scalar::Arithmetic;
use crate::Error;

/// A point that [`admit`] let in. Arrays compare lexicographically, which the tie-break relies on.
pub(crate) type Xy = [f64; 2];

/// The symbolic vertex at infinity, which stands in for the paper's bounding triangle. It closes
/// each edge of the hull with a *ghost* triangle.
pub(crate) const INFINITE: u32 = u32::MAX;

/// Between these, no product of four differences overflows or loses a bit.
const SMALLEST: f64 = power_of_two(-200);
const LARGEST: f64 = power_of_two(200);

/// Added to the squared distances in an in-circle error bound, this covers underflow.
pub(crate) const LEAST_LIFT: f64 = power_of_two(-480);

/// 2^`exponent`, which must be a normal float.
pub(crate) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// Whether arithmetic in floats can be made exact on `points`.
#[inline(always)]
fn ordinary(points: &[Xy]) -> bool {
    let fits = |x: f64| (x.abs() <= LARGEST) & ((x.abs() >= SMALLEST) | (x == 0.0));
    points.as_flattened().iter().fold(true, |all, &x| all & fits(x))
}

fn signum(sign: Ordering) -> f64 {
    (sign as i8).into()
}

/// The coordinates of the input's point `index`, if they are finite and `f64` holds them.
#[inline]
pub(crate) fn admit(point: &impl Point<2>, index: usize) -> Result<Xy, Error> {
    let coordinates = point.coordinates();
    match [coordinates[0].exact(), coordinates[1].exact()] {
        [Some(x), Some(y)] if (x.abs() <= f64::MAX) & (y.abs() <= f64::MAX) => Ok([x, y]),
        _ => check_finite(&coordinates, index).and(Err(Error::OutOfRange { index })),
    }
}

/// The coordinates of a point that [`admit`] has already let in.
#[inline(always)]
pub(crate) fn admitted(point: &impl Point<2>) -> Xy {
    let [x, y] = point.coordinates();
    [x.approximate(), y.approximate()]
}

/// Compares by x, and then by y.
#[inline(always)]
pub(crate) fn lexicographic<T: PartialOrd + Copy>(a: [T; 2], b: [T; 2]) -> Ordering {
    let (a, b) = if a[0] == b[0] { (a[1], b[1]) } else { (a[0], b[0]) };
    (a > b).cmp(&(a < b))
}

/// The exact paths take this form, which travels in registers. An array would be spilled to the
/// stack even when they are not called.
#[inline(always)]
fn coord([x, y]: Xy) -> Coord<f64> {
    Coord { x, y }
}

/// Positive if `a`, `b`, `c` turn counter-clockwise, and zero if they are collinear. Its magnitude
/// means nothing.
#[inline(always)]
pub(crate) fn turn(a: Xy, b: Xy, c: Xy) -> f64 {
    #[inline(never)]
    #[cold]
    fn exact(a: Coord<f64>, b: Coord<f64>, c: Coord<f64>) -> f64 {
        let [p, q, r] = [[a.x, a.y], [b.x, b.y], [c.x, c.y]];
        if !ordinary(&[p, q, r]) {
            return Query::from(r).turn_exactly(p, q);
        }
        shortcuts::area(p, q, r).unwrap_or_else(|| robust::orient2d(a, b, c))
    }

    let (left, right) = ((a[0] - c[0]) * (b[1] - c[1]), (a[1] - c[1]) * (b[0] - c[0]));
    // Shewchuk's bound on the rounding error is just over 1.5 epsilons of this sum. Terms of
    // opposite signs, for which the sum is too small, cannot cancel.
    let bound = 2.0 * f64::EPSILON * (left + right).abs() + f64::MIN_POSITIVE;
    if (left - right).abs() > bound {
        return left - right;
    }
    crate::backend::hint::cold_path();
    // Along a row of a grid both products have a factor of zero, which is not worth a call.
    let zero = (a[0] == c[0] || b[1] == c[1]) && (a[1] == c[1] || b[0] == c[0]);
    if zero { 0.0 } else { exact(coord(a), coord(b), coord(c)) }
}

/// Positive if the direction from `c` to `d` is counter-clockwise of that from `a` to `b`, and zero
/// if they are parallel. Its magnitude means nothing.
pub(crate) fn turn_between([a, b]: [Xy; 2], [c, d]: [Xy; 2]) -> f64 {
    #[inline(never)]
    #[cold]
    fn exact([a, b, c, d]: [Xy; 4]) -> f64 {
        signum(Exact::cross(&Exact::vector(a, b), &Exact::vector(c, d)).sign())
    }

    let (left, right) = ((b[0] - a[0]) * (d[1] - c[1]), (b[1] - a[1]) * (d[0] - c[0]));
    // It rounds as `turn` does.
    if (left - right).abs() > 2.0 * f64::EPSILON * (left + right).abs() + f64::MIN_POSITIVE {
        return left - right;
    }
    let zero = (a[0] == b[0] || c[1] == d[1]) && (a[1] == b[1] || c[0] == d[0]);
    if zero { 0.0 } else { exact([a, b, c, d]) }
}

/// `Greater` if `a`, `b`, `c` turn counter-clockwise, `Equal` if they are collinear.
#[inline(always)]
pub(crate) fn orientation(a: Xy, b: Xy, c: Xy) -> Ordering {
    turn(a, b, c).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

/// Whether `point` is inside the circle through the counter-clockwise `a`, `b`, `c`.
///
/// A point on the circle is in or out by a symbolic perturbation that depends on the coordinates
/// alone, so every order of insertion ends in the same triangles. A corner itself is out.
#[inline(always)]
pub(crate) fn in_circle(a: Xy, b: Xy, c: Xy, point: Xy) -> bool {
    let quick = in_circle_quickly([lift(a, point), lift(b, point), lift(c, point)]);
    quick.unwrap_or_else(|| in_circle_exactly(coord(a), coord(b), coord(c), coord(point)))
}

/// `corner` as seen from `point`, and its squared distance.
#[inline(always)]
pub(crate) fn lift(corner: Xy, point: Xy) -> [f64; 3] {
    let (x, y) = (corner[0] - point[0], corner[1] - point[1]);
    [x, y, x * x + y * y]
}

/// The in-circle determinant of three [`lift`]s, rounded. It is greatest at the circle's centre.
#[inline(always)]
pub(crate) fn depth_in_circle([u, v, w]: [[f64; 3]; 3]) -> f64 {
    let cross = |s: [f64; 3], t: [f64; 3]| s[0] * t[1] - s[1] * t[0];
    u[2] * cross(v, w) + v[2] * cross(w, u) + w[2] * cross(u, v)
}

/// [`in_circle`] from the three [`lift`]s, if rounding leaves no doubt and none holds NaN.
#[inline(always)]
pub(crate) fn in_circle_quickly([u, v, w]: [[f64; 3]; 3]) -> Option<bool> {
    let determinant = depth_in_circle([u, v, w]);
    // Shewchuk's bound is just over 5 epsilons of the permanent. The two products in a cross sum
    // to at most the mean of its two squared distances, so this cheaper sum is no smaller.
    let (first, second) = (u[2] + LEAST_LIFT, v[2] + LEAST_LIFT);
    let bound = 6.0 * f64::EPSILON * (first * second + w[2] * (first + second));
    (determinant.abs() > bound).then_some(determinant > 0.0)
}

#[inline(never)]
#[cold]
fn in_circle_exactly(a: Coord<f64>, b: Coord<f64>, c: Coord<f64>, point: Coord<f64>) -> bool {
    let exact = || robust::incircle(a, b, c, point).partial_cmp(&0.0).unwrap_or(Ordering::Equal);
    let [a, b, c, point] = [[a.x, a.y], [b.x, b.y], [c.x, c.y], [point.x, point.y]];
    let side = if shortcuts::on_rectangle([a, b, c, point]) {
        Ordering::Equal
    } else if ordinary(&[a, b, c, point]) {
        shortcuts::from_closest_pair([a, b, c, point])
            .or_else(|| fixed_point::in_circle([a, b, c], point))
            .unwrap_or_else(exact)
    } else {
        Query::from(point).in_circle_exactly([a, b, c])
    };
    if side.is_ne() {
        return side.is_gt();
    }
    // Lift each point off the paraboloid, by infinitely more than any lexicographically smaller
    // one. The greatest of the four decides, since no three points of a circle are collinear.
    let after = |a: Xy, b: Xy| (a[0] > b[0]) | ((a[0] >= b[0]) & (a[1] > b[1]));
    let [a, b, c] = match (after(a, b), after(b, c), after(c, a)) {
        (true, _, false) => [a, b, c],
        (false, true, _) => [b, c, a],
        _ => [c, a, b],
    };
    after(a, point) && turn(point, b, c) > 0.0
}

/// Whether `point` conflicts with the ghost triangle `a`, `b`, [`INFINITE`]: it is to the left of
/// the line from `a` to `b`, or on it and strictly between them.
#[inline]
pub(crate) fn beyond(a: Xy, b: Xy, point: Xy) -> bool {
    let side = turn(a, b, point);
    side > 0.0 || side == 0.0 && (a < point && point < b || b < point && point < a)
}

/// Whether `point` encroaches on a counter-clockwise triangle, of which one corner may be
/// [`INFINITE`]. `xy` is asked only for the other corners.
#[inline]
pub(crate) fn conflicts(corners: [u32; 3], point: Xy, xy: impl Fn(u32) -> Xy) -> bool {
    match corners {
        [a, b, c] if !corners.contains(&INFINITE) => in_circle(xy(a), xy(b), xy(c), point),
        _ => conflicts_exactly(corners, point, xy),
    }
}

/// [`conflicts`], for when [`in_circle_quickly`] has failed already.
#[inline(always)]
pub(crate) fn conflicts_exactly(corners: [u32; 3], point: Xy, xy: impl Fn(u32) -> Xy) -> bool {
    match corners {
        [a, b, INFINITE] | [b, INFINITE, a] | [INFINITE, a, b] => beyond(xy(a), xy(b), point),
        [a, b, c] => in_circle_exactly(coord(xy(a)), coord(xy(b)), coord(xy(c)), coord(point)),
    }
}

/// Compares the distance from `point` to `a` with that to `b`, for [`ordinary`] points.
fn compare_close_distances(point: Xy, a: Xy, b: Xy) -> Ordering {
    // The difference is a·a - 2a·point - b·b + 2b·point.
    let terms =
        |v: Xy, sign: f64| [0, 1].map(|i| [[sign * v[i], v[i]], [-2.0 * sign * v[i], point[i]]]);
    sign_of_products([terms(a, 1.0), terms(b, -1.0)].as_flattened().as_flattened())
}

/// The sign of a sum of up to eight products, kept exactly as parts of increasing magnitude.
fn sign_of_products(factors: &[[f64; 2]]) -> Ordering {
    let mut parts = ArrayVec::<f64, 16>::new();
    for mut carry in factors.iter().flat_map(|&[x, y]| [x * y, Float::mul_add(x, y, -(x * y))]) {
        for part in &mut parts {
            let sum = carry + *part;
            let taken = sum - carry;
            (*part, carry) = ((carry - (sum - taken)) + (*part - taken), sum);
        }
        parts.push(carry);
    }
    parts.iter().rfind(|&&part| part != 0.0).map_or(Ordering::Equal, |part| part.total_cmp(&0.0))
}

/// The `at`-th random word of a test's `case`.
#[cfg(test)]
fn hash(case: u64, at: u64) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    BuildHasherDefault::<DefaultHasher>::default().hash_one((case, at))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cocircular_points_have_exactly_one_diagonal() {
        let circle: [Xy; 6] =
            [[5.0, 0.0], [3.0, 4.0], [0.0, 5.0], [-4.0, 3.0], [-3.0, -4.0], [3.0, -4.0]];
        for chosen in (0..64u32).filter(|chosen| chosen.count_ones() == 4) {
            let mut corners = (0..6).filter(|at| chosen >> at & 1 == 1).map(|at| circle[at]);
            let [a, b, c, d] = [(); 4].map(|()| corners.next().unwrap());
            let flips = in_circle(a, b, c, d);
            assert_eq!([in_circle(b, c, a, d), in_circle(c, d, a, b)], [flips; 2]);
            assert_eq!([in_circle(b, c, d, a), in_circle(d, a, b, c)], [!flips; 2]);
            assert!([a, b, c].into_iter().all(|corner| !in_circle(a, b, c, corner)));
        }
    }

    #[test]
    fn signs_are_exact_at_both_ends_of_the_range() {
        for scale in [
            5e-324,
            1e-300,
            1e-160,
            1e-80,
            SMALLEST,
            1.0,
            LARGEST / 4.0,
            1e80,
            1e160,
            f64::MAX / 4.0,
        ] {
            let (low, high) = (scale, scale.next_up());
            let [a, b, c] = [[low, low], [high, low], [high, high]];
            assert_eq!(orientation(a, b, c), Ordering::Greater);
            assert_eq!(orientation(a, c, [3.0 * scale; 2]), Ordering::Equal);
            assert!(!in_circle(a, b, c, [low, high.next_up()]));
            assert!(in_circle(a, [high.next_up(), low], [low, high.next_up()], c));
        }
    }
}
