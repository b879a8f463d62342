//! The two kinds of number in which a hull is found.

use core::cmp::Ordering;
use core::ops::{Add, Neg, Sub};

use num_traits::{Bounded, ToPrimitive};

use crate::geometry::predicates::{admit, admitted, turn};
use crate::{Error, Point};

/// `i64` for the integers of 64 bits, and `f64` for every scalar that it holds exactly.
pub(super) trait Coordinate: Copy + Default + PartialOrd + Send + Sync {
    /// Holds the sum of two coordinates, roughly at least.
    type Sum: Copy
        + PartialOrd
        + Send
        + From<Self>
        + Add<Output = Self::Sum>
        + Sub<Output = Self::Sum>
        + Neg<Output = Self::Sum>;

    /// The coordinates of a point that has been checked. All points may be shifted alike.
    fn read(point: &impl Point<2>) -> [Self; 2];

    /// Checks and reads the input's point `index`.
    fn admit(point: &impl Point<2>, index: usize) -> Result<[Self; 2], Error>;

    /// Whether `a`, `b`, `c` turn counter-clockwise, exactly.
    fn turns_left(a: [Self; 2], b: [Self; 2], c: [Self; 2]) -> bool;
}

impl Coordinate for f64 {
    type Sum = f64;

    #[inline]
    fn read(point: &impl Point<2>) -> [f64; 2] {
        admitted(point)
    }

    #[inline]
    fn admit(point: &impl Point<2>, index: usize) -> Result<[f64; 2], Error> {
        admit(point, index)
    }

    #[inline]
    fn turns_left(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> bool {
        turn(a, b, c) > 0.0
    }
}

impl Coordinate for i64 {
    type Sum = i128;

    /// Shifts the least value of the type to `i64::MIN`, so that unsigned integers fit.
    #[inline]
    fn read(point: &impl Point<2>) -> [i64; 2] {
        fn shifted<S: Bounded + ToPrimitive>(x: S) -> i64 {
            let whole = |x: S| x.to_i128().unwrap_or_default();
            (whole(x) - whole(S::min_value()) + i128::from(i64::MIN)) as i64
        }
        point.coordinates().map(shifted)
    }

    #[inline]
    fn admit(point: &impl Point<2>, _: usize) -> Result<[i64; 2], Error> {
        Ok(Self::read(point))
    }

    #[inline]
    fn turns_left(a: [i64; 2], b: [i64; 2], c: [i64; 2]) -> bool {
        let product = |i: usize, j: usize| {
            Some(i128::from(a[i].checked_sub(c[i])?) * i128::from(b[j].checked_sub(c[j])?))
        };
        match (product(0, 1), product(1, 0)) {
            (Some(left), Some(right)) => left > right,
            _ => compare_wide_products(a, b, c).is_gt(),
        }
    }
}

/// Compares the two products of a turn whose differences overflow. Their magnitudes do not.
#[cold]
fn compare_wide_products(a: [i64; 2], b: [i64; 2], c: [i64; 2]) -> Ordering {
    let [left, right] = [(0, 1), (1, 0)].map(|(i, j)| {
        let sign = a[i].cmp(&c[i]) as i8 * b[j].cmp(&c[j]) as i8;
        let size = u128::from(a[i].abs_diff(c[i])) * u128::from(b[j].abs_diff(c[j]));
        (sign, if sign < 0 { !size } else { size })
    });
    left.cmp(&right)
}
