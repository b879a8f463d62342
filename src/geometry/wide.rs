//! Non-negative numbers wide enough for a squared distance.

use core::fmt::Debug;
use core::ops::Add;

/// 2^64 and 2^128.
const WORD: f64 = 18_446_744_073_709_551_616.0;
const TWO_WORDS: f64 = WORD * WORD;

pub trait Wide: Add<Output = Self> + PartialOrd + Copy + Debug + Send + Sync {
    const ZERO: Self;

    /// The nearest `f64`, or one beside it.
    fn to_f64(self) -> f64;

    /// The largest value that is at most `value`, which is not negative.
    fn floor(value: f64) -> Self;

    /// The largest value that is at most `value`, if this type is an integer.
    fn whole(value: u128) -> Option<Self>;

    /// Likewise for `value²`, if `value` is a whole number of 64 bits.
    #[inline]
    fn whole_square(value: f64) -> Option<Self> {
        let whole = Some(value as u64).filter(|&whole| whole as f64 == value && value < WORD)?;
        Self::whole(u128::from(whole).pow(2))
    }

    /// [`floor`](Self::floor), but with the larger integers that round down to `value`.
    #[inline]
    fn last_rounding_to(value: f64) -> Self {
        // A float has none, and no key comes near the top of its type, where the sum would overflow.
        if Self::whole(0).is_none() || Self::floor(2.0 * value) == Self::floor(f64::MAX) {
            return Self::floor(value);
        }
        Self::floor(value) + Self::floor(((value.next_up() - value) / 2.0).next_down())
    }
}

impl Wide for f64 {
    const ZERO: Self = 0.0;

    #[inline]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline]
    fn floor(value: f64) -> Self {
        value
    }

    #[inline]
    fn whole(_: u128) -> Option<Self> {
        None
    }
}

macro_rules! unsigned {
    ($($integer:ty),*) => {$(
        impl Wide for $integer {
            const ZERO: Self = 0;

            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }

            fn floor(value: f64) -> Self {
                value as Self
            }

            fn whole(value: u128) -> Option<Self> {
                Some(value.try_into().unwrap_or(Self::MAX))
            }
        }
    )*};
}

unsigned!(u64, u128);

/// A 192-bit unsigned integer, for sums of squares of 64-bit differences.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct U192 {
    high: u64,
    low: u128,
}

impl From<u128> for U192 {
    #[inline]
    fn from(low: u128) -> Self {
        Self { high: 0, low }
    }
}

impl Add for U192 {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high + other.high + u64::from(carry), low }
    }
}

impl Wide for U192 {
    const ZERO: Self = Self { high: 0, low: 0 };

    fn to_f64(self) -> f64 {
        self.high as f64 * TWO_WORDS + self.low as f64
    }

    fn floor(value: f64) -> Self {
        let high = (value / TWO_WORDS) as u64;
        Self { high, low: (value - high as f64 * TWO_WORDS) as u128 }
    }

    fn whole(value: u128) -> Option<Self> {
        Some(value.into())
    }
}
