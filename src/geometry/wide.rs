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

    /// `value²`, if this type is an integer and `value` a whole number whose square it holds.
    fn whole_square(value: f64) -> Option<Self>;
}

impl Wide for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn floor(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn whole_square(_: f64) -> Option<Self> {
        None
    }
}

macro_rules! unsigned {
    ($($integer:ty),*) => {$(
        impl Wide for $integer {
            const ZERO: Self = 0;

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            fn floor(value: f64) -> Self {
                value as Self
            }

            fn whole_square(value: f64) -> Option<Self> {
                let whole = value as Self;
                whole.checked_mul(whole).filter(|_| whole as f64 == value)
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
    #[inline(always)]
    fn from(low: u128) -> Self {
        Self { high: 0, low }
    }
}

impl Add for U192 {
    type Output = Self;

    #[inline(always)]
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

    fn whole_square(value: f64) -> Option<Self> {
        u128::whole_square(value).map(Self::from)
    }
}
