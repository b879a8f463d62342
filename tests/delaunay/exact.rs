//! Geometry in big integers, for any finite floats. It shares no code with the library.
#![allow(dead_code)]

use num_bigint::{BigInt, Sign};
use robust::Coord;

type Xy = [f64; 2];

/// `x` in units of the least subnormal.
pub fn whole(x: f64) -> BigInt {
    assert!(x.is_finite());
    let (exponent, fraction) = (x.to_bits() >> 52 & 0x7ff, x.to_bits() & ((1 << 52) - 1));
    let size = BigInt::from(fraction | u64::from(exponent > 0) << 52) << exponent.saturating_sub(1);
    if x < 0.0 { -size } else { size }
}

pub fn sign(x: &BigInt) -> f64 {
    f64::from(x.sign() as i8 - Sign::NoSign as i8)
}

/// Twice the signed area of a triangle.
pub fn area([a, b, c]: [&[BigInt; 2]; 3]) -> BigInt {
    (&b[0] - &a[0]) * (&c[1] - &a[1]) - (&b[1] - &a[1]) * (&c[0] - &a[0])
}

pub fn squared_distance(a: &[BigInt; 2], b: &[BigInt; 2]) -> BigInt {
    (&a[0] - &b[0]).pow(2) + (&a[1] - &b[1]).pow(2)
}

/// The points for `robust`, which is much faster, if it can neither overflow nor underflow.
fn moderate<const N: usize>(points: [Xy; N]) -> Option<[Coord<f64>; N]> {
    let fits = |&x: &f64| x == 0.0 || (1e-55..1e55).contains(&x.abs());
    points.as_flattened().iter().all(fits).then(|| points.map(|[x, y]| Coord { x, y }))
}

/// Positive if `a`, `b`, `c` turn left.
pub fn turn(a: Xy, b: Xy, c: Xy) -> f64 {
    match moderate([a, b, c]) {
        Some([a, b, c]) => robust::orient2d(a, b, c),
        None => sign(&area([a, b, c].map(|point| point.map(whole)).each_ref())),
    }
}

/// Positive if the last point is inside the circle through the others, which turn left.
pub fn in_circle(points: [Xy; 4]) -> f64 {
    if let Some([a, b, c, d]) = moderate(points) {
        return robust::incircle(a, b, c, d);
    }
    let [a, b, c, d] = points.map(|point| point.map(whole));
    let term = |p, q, r| squared_distance(p, &d) * area([q, r, &d]);
    sign(&(term(&a, &b, &c) + term(&b, &c, &a) + term(&c, &a, &b)))
}

/// Panics unless `ring` turns strictly left at every corner, and goes round once.
pub fn assert_convex(ring: &[Xy]) {
    let corner = |at: usize| ring[at % ring.len()];
    let left = |at: usize| turn(corner(at), corner(at + 1), corner(at + 2)) > 0.0;
    assert!((0..ring.len()).all(left), "{ring:?} is not strictly convex");
    let peak = |&at: &usize| corner(at) < corner(at + 1) && corner(at + 1) > corner(at + 2);
    assert!((0..ring.len()).filter(peak).count() <= 1, "{ring:?} winds twice");
}

/// The float nearest to `dividend / divisor` least subnormals; of two, the even one.
pub fn nearest(dividend: &BigInt, divisor: &BigInt) -> f64 {
    let (top, bottom) = (dividend.magnitude(), divisor.magnitude());
    // A float's bits are its exponent above the subnormals, and then 53 bits that may carry.
    let exponent = (top / bottom).bits().saturating_sub(53);
    let unit = bottom << exponent;
    let (units, twice_rest) = (u64::try_from(top / &unit).unwrap(), (top % &unit) << 1);
    let up = twice_rest > unit || twice_rest == unit && units % 2 == 1;
    sign(dividend) * sign(divisor) * f64::from_bits((exponent << 52) + units + u64::from(up))
}
