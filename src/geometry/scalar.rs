//! Coordinate types.

use core::fmt::Debug;

use num_traits::float::FloatCore;
use num_traits::{Bounded, Num, NumCast};

use super::wide::{U192, Wide};

/// A coordinate: `f32`, `f64`, or a signed or unsigned integer of up to 64 bits.
///
/// Distances between integers are compared exactly over the type's whole range; those between
/// floats are computed in `f64`. The trait is sealed, and builds on those of num-traits 0.2.
///
/// ```
/// use writelight::{KdTree, Scalar};
///
/// fn closest<S: Scalar>(points: &[[S; 2]]) -> Option<usize> {
///     Some(KdTree::new(points).ok()?.nearest(&[S::zero(); 2])?.id)
/// }
/// assert_eq!(closest(&[[255u8, 255], [1, 200]]), Some(1));
/// ```
pub trait Scalar:
    Arithmetic + Num + NumCast + Bounded + PartialOrd + Copy + Debug + Send + Sync + 'static
{
}

/// The arithmetic that the crate needs, which is no part of its interface.
pub trait Arithmetic: Copy {
    /// Holds a sum of squared differences without overflow.
    #[doc(hidden)]
    type Wide: Wide;

    /// The narrowest float that holds every value, or else `f64`.
    #[doc(hidden)]
    type Real: Real;

    /// The nearest `f64`.
    #[doc(hidden)]
    fn approximate(self) -> f64;

    /// The same value as an `f64`, if there is one.
    #[doc(hidden)]
    fn exact(self) -> Option<f64>;

    /// The same value, if the type is an integer.
    #[doc(hidden)]
    fn whole(self) -> Option<i128>;

    /// `|self - other|`.
    #[doc(hidden)]
    fn gap(self, other: Self) -> Self::Wide;

    /// `(self - other)²`.
    #[doc(hidden)]
    fn squared_gap(self, other: Self) -> Self::Wide;
}

/// `f32` or `f64`.
pub trait Real: FloatCore + Into<f64> {
    /// The nearest to `value`.
    fn of(value: f64) -> Self;
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Scalar for $float {}

        impl Real for $float {
            #[inline]
            fn of(value: f64) -> Self {
                value as $float
            }
        }

        impl Arithmetic for $float {
            type Wide = f64;
            type Real = Self;

            #[inline]
            fn approximate(self) -> f64 {
                self.into()
            }

            #[inline]
            fn exact(self) -> Option<f64> {
                Some(self.into())
            }

            #[inline]
            fn whole(self) -> Option<i128> {
                None
            }

            #[inline]
            fn gap(self, other: Self) -> f64 {
                (self.approximate() - other.approximate()).abs()
            }

            #[inline]
            fn squared_gap(self, other: Self) -> f64 {
                let difference = self.approximate() - other.approximate();
                difference * difference
            }
        }
    )*};
}

floats!(f32, f64);

/// `$square` holds the square of one difference, and `$wide` any sum of them.
macro_rules! integers {
    ($square:ty, $wide:ty, $real:ty: $($integer:ty),*) => {$(
        impl Scalar for $integer {}

        impl Arithmetic for $integer {
            type Wide = $wide;
            type Real = $real;

            #[inline]
            fn approximate(self) -> f64 {
                self as f64
            }

            #[inline]
            fn exact(self) -> Option<f64> {
                let float = self as f64;
                (Self::BITS <= 32 || float as i128 == self as i128).then_some(float)
            }

            #[inline]
            fn whole(self) -> Option<i128> {
                Some(self as i128)
            }

            #[inline]
            fn gap(self, other: Self) -> $wide {
                (self.abs_diff(other) as $square).into()
            }

            #[inline]
            fn squared_gap(self, other: Self) -> $wide {
                (self.abs_diff(other) as $square).pow(2).into()
            }
        }
    )*};
}

integers!(u32, u64, f32: i8, u8, i16, u16);
integers!(u64, u128, f64: i32, u32);
integers!(u128, U192, f64: i64, u64, isize, usize);
