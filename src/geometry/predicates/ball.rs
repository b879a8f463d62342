//! Arithmetic in pairs of floats that keeps a bound on its own error.
//!
//! It settles nearly every value that plain floats cannot. An overflow leaves NaN or an infinite
//! radius, which settles nothing.

use super::shortcuts::subtract;
use super::{Number, power_of_two};

/// Bounds the error of one operation, relative to its terms, with a factor of ten to spare.
const ROUNDING: f64 = power_of_two(-96);

/// Bounds what one operation loses to underflow. It is far above the subnormals, which are slow.
const UNDERFLOW: f64 = power_of_two(-900);

/// A number within `radius` of `high + low`, where `low` is at most a few ulps of `high`.
///
/// The radius is itself rounded, so it is doubled before it is relied on.
#[derive(Clone, Copy)]
pub(crate) struct Ball {
    high: f64,
    low: f64,
    radius: f64,
}

/// Dekker's split into two floats of 26 bits each.
#[inline]
fn halves(x: f64) -> (f64, f64) {
    let spread = x * (power_of_two(27) + 1.0);
    let high = spread - (spread - x);
    (high, x - high)
}

impl Ball {
    /// The value to within an ulp or two, if it is known that well.
    #[inline]
    pub(crate) fn value(&self) -> Option<f64> {
        let value = self.high + self.low;
        (value.is_finite() && self.radius < f64::EPSILON * value.abs()).then_some(value)
    }

    /// The float that is nearest to `origin + self / divisor`, if that is certain.
    #[inline]
    pub(crate) fn rounded_ratio(&self, divisor: &Self, origin: f64) -> Option<f64> {
        let inverse = 1.0 / divisor.value()?;
        let first = self.high * inverse;
        let rest = self.minus(&divisor.times(&Self::of(first)));
        let second = rest.high * inverse;
        let radius = rest.radius * inverse.abs() + 8.0 * f64::EPSILON * second.abs() + UNDERFLOW;
        let ratio = Self { radius, ..Self::difference(first, -second) };
        let Self { high, low, radius } = ratio.plus(&Self::of(origin));
        let [least, most] = [high + (low - 2.0 * radius), high + (low + 2.0 * radius)];
        (least == most && high.is_finite()).then_some(least)
    }
}

impl Number for Ball {
    #[inline]
    fn of(x: f64) -> Self {
        Self { high: x, low: 0.0, radius: 0.0 }
    }

    #[inline]
    fn difference(x: f64, y: f64) -> Self {
        let (high, low) = subtract(x, y);
        Self { high, low, radius: 0.0 }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self.minus(&Self { high: -other.high, low: -other.low, ..*other })
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        let (high, low) = subtract(self.high, other.high);
        let radius = self.radius + other.radius + ROUNDING * (self.high.abs() + other.high.abs());
        Self { radius, ..Self::difference(high, (other.low - self.low) - low) }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let (high, (a, b), (c, d)) =
            (self.high * other.high, halves(self.high), halves(other.high));
        let lost = a * c - high + a * d + b * c + b * d;
        let inherited =
            (self.high.abs() + self.radius) * other.radius + other.high.abs() * self.radius;
        Self {
            high,
            low: lost + (self.high * other.low + self.low * other.high),
            radius: inherited + (ROUNDING * high.abs() + UNDERFLOW),
        }
    }
}
