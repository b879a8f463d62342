//! A ray along one axis, with none of the bits of its 64-bit integers lost.

use core::cmp::Ordering;

use crate::Scalar;

/// Every integer below this is an `f64`.
const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Past the range of every integer coordinate.
const BEYOND: f64 = (1u128 << 64) as f64;

/// A coordinate of a ray's origin and of its direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Axis {
    pub(super) origin: f64,
    pub(super) direction: f64,
    /// What rounding took from each: a whole number, up to 1024.
    origin_rest: i16,
    direction_rest: Option<i16>,
}

/// The nearest `f64`, and what is left over if it is a long integer.
#[inline]
fn split<S: Scalar>(x: S) -> (f64, Option<i16>) {
    let near = x.approximate();
    (near, x.whole().filter(|_| near.abs() >= EXACT).map(|whole| (whole - near as i128) as i16))
}

/// Whether `x` is so small that the difference of two such integers is an `f64`.
#[inline]
pub(super) fn is_short(x: impl Scalar) -> bool {
    x.whole().is_none_or(|whole| whole.unsigned_abs() < (EXACT / 2.0) as u128)
}

impl Axis {
    #[inline]
    pub(super) fn new(origin: impl Scalar, direction: impl Scalar) -> Self {
        let ((origin, rest), (direction, direction_rest)) = (split(origin), split(direction));
        Self { origin, direction, origin_rest: rest.unwrap_or(0), direction_rest }
    }

    #[inline]
    pub(super) fn is_finite(&self) -> bool {
        self.origin.is_finite() && self.direction.is_finite()
    }

    #[inline]
    pub(super) fn is_short(&self) -> bool {
        self.origin.abs() < EXACT / 2.0
    }

    /// [`offset`](Self::offset), where `at` and the origin are both [short](is_short).
    #[inline]
    pub(super) fn short_offset(&self, at: impl Scalar) -> f64 {
        at.approximate() - self.origin
    }

    /// `at - origin`, which has the right sign, is within two roundings, and never falls as `at`
    /// rises.
    pub(super) fn offset(&self, at: impl Scalar) -> f64 {
        let Some(at) = at.whole() else {
            // Either the first difference is exact, or it dwarfs the rest.
            return self.short_offset(at) - f64::from(self.origin_rest);
        };
        // The origin's whole part goes first, exactly, and then its fraction. Conversions of 128
        // bits are calls, so those of 64 are tried first.
        let (at, start) = (at - i128::from(self.origin_rest), self.origin as i64);
        if let Ok(near) = i64::try_from(at - i128::from(start))
            && start.unsigned_abs() < i64::MAX as u64
        {
            return near as f64 - (self.origin - start as f64);
        }
        let start = self.origin.clamp(-BEYOND * EXACT, BEYOND * EXACT) as i128;
        (at - start) as f64 - (self.origin - start as f64)
    }

    /// The parameters at which the ray reaches and leaves the slab between two faces, as fractions;
    /// `None` unless all are whole numbers. A long float may be a rounded difference, which is
    /// meant to reach its target, so it does not count as one.
    pub(super) fn fractions(&self, [low, high]: [i128; 2]) -> Option<[Fraction; 2]> {
        let whole =
            |x: f64, most: f64| Some(x as i128).filter(|&n| x.abs() <= most && n as f64 == x);
        let origin = whole(self.origin, BEYOND)? + i128::from(self.origin_rest);
        let direction = match self.direction_rest {
            Some(rest) => self.direction as i128 + i128::from(rest),
            None => whole(self.direction, EXACT)?,
        };
        let ahead = if direction < 0 {
            [origin - high, origin - low]
        } else {
            [low - origin, high - origin]
        };
        let under = direction.unsigned_abs();
        Some(ahead.map(|over| Fraction { over: over.max(0).unsigned_abs(), under }))
    }
}

/// A parameter, exactly. The denominator is positive and below 2^64.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    over: u128,
    under: u128,
}

impl Fraction {
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        // A numerator can have 66 bits, so the product is formed in two halves.
        let product = |over: u128, under: u128| {
            let low = u128::from(over as u64) * under;
            ((over >> 64) * under + (low >> 64), low as u64)
        };
        product(self.over, other.under).cmp(&product(other.over, self.under))
    }
}
