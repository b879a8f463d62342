//! What a structure asks of a user's point.

use super::scalar::Scalar;
use crate::Error;

/// A point in `D` dimensions. Arrays and tuples of a [`Scalar`] are points already.
///
/// ```
/// use writelight::{KdTree, Point};
///
/// struct City {
///     name: &'static str,
///     east: f64,
///     north: f64,
/// }
///
/// impl Point<2> for City {
///     type Scalar = f64;
///
///     fn coordinates(&self) -> [f64; 2] {
///         [self.east, self.north]
///     }
/// }
///
/// let cities = [
///     City { name: "Oslo", east: 10.7, north: 59.9 },
///     City { name: "Rome", east: 12.5, north: 41.9 },
/// ];
/// let nearest = KdTree::new(&cities)?.nearest(&[9.2, 45.5]).unwrap();
/// assert_eq!(cities[nearest.id].name, "Rome");
/// # Ok::<(), writelight::Error>(())
/// ```
///
/// # Other crates' points
///
/// The features `glam` and `nalgebra` accept glam 0.30 to 0.34 and nalgebra 0.30 to 0.35. Cargo may
/// give this crate the newest while yours keeps an older one, whose vectors are then not `Point`s.
/// If `cargo tree -d` lists two versions, move the newer to yours, as in
/// `cargo update glam@0.34 --precise 0.30.10`, and do so again after a plain `cargo update`.
///
/// Without `std`, glam from 0.33 on has only the vector types that your own manifest asks it for,
/// such as `f64`.
pub trait Point<const D: usize> {
    /// The type of a coordinate.
    type Scalar: Scalar;

    /// The coordinates, the same at every call.
    fn coordinates(&self) -> [Self::Scalar; D];
}

impl<S: Scalar, const D: usize> Point<D> for [S; D] {
    type Scalar = S;

    #[inline]
    fn coordinates(&self) -> [S; D] {
        *self
    }
}

impl<P: Point<D> + ?Sized, const D: usize> Point<D> for &P {
    type Scalar = P::Scalar;

    #[inline]
    fn coordinates(&self) -> [P::Scalar; D] {
        (**self).coordinates()
    }
}

macro_rules! tuple_points {
    ($($dimension:literal: $tuple:ty;)*) => {$(
        impl<S: Scalar> Point<$dimension> for $tuple {
            type Scalar = S;

            #[inline]
            fn coordinates(&self) -> [S; $dimension] {
                (*self).into()
            }
        }
    )*};
}

tuple_points! {
    1: (S,);
    2: (S, S);
    3: (S, S, S);
    4: (S, S, S, S);
    5: (S, S, S, S, S);
    6: (S, S, S, S, S, S);
    7: (S, S, S, S, S, S, S);
    8: (S, S, S, S, S, S, S, S);
    9: (S, S, S, S, S, S, S, S, S);
    10: (S, S, S, S, S, S, S, S, S, S);
    11: (S, S, S, S, S, S, S, S, S, S, S);
    12: (S, S, S, S, S, S, S, S, S, S, S, S);
}

/// Refuses the point at `index` if a coordinate is NaN or infinite.
#[inline]
pub(crate) fn check_finite<S: Scalar>(point: &[S], index: usize) -> Result<(), Error> {
    match point.iter().map(|x| x.approximate()).find(|x| !x.is_finite()) {
        None => Ok(()),
        Some(x) if x.is_nan() => Err(Error::NotANumber { index }),
        Some(_) => Err(Error::Infinite { index }),
    }
}

/// The largest coordinate in a space-partitioning tree. Differences of such coordinates, and
/// their squares, stay finite.
const MAX_COORDINATE: f64 = 1e150;

/// Refuses the item at `index` if a coordinate is NaN, infinite or beyond [`MAX_COORDINATE`].
#[inline]
pub(crate) fn check_range<S: Scalar>(coordinates: &[S], index: usize) -> Result<(), Error> {
    if coordinates.iter().fold(true, |all, x| all & is_in_range(*x)) {
        return Ok(());
    }
    check_finite(coordinates, index).and(Err(Error::OutOfRange { index }))
}

/// Whether [`check_range`] takes `coordinate`.
#[inline]
pub(crate) fn is_in_range(coordinate: impl Scalar) -> bool {
    coordinate.approximate().abs() <= MAX_COORDINATE
}

/// Refuses a dimension whose axes a `u16` cannot number, or that has none.
#[inline]
pub(crate) fn check_dimension<const D: usize>() -> Result<(), Error> {
    check_width(D)
}

/// Likewise for one that is known at run time.
#[inline]
pub(crate) fn check_width(width: usize) -> Result<(), Error> {
    if width == 0 || width > usize::from(u16::MAX) {
        return Err(Error::InvalidParameter { name: "D", expected: "1 to 65535" });
    }
    Ok(())
}
