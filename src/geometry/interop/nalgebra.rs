//! nalgebra's points and column vectors of fixed size.

use nalgebra::SVector;

use crate::{Point, Scalar};

impl<S: Scalar, const D: usize> Point<D> for SVector<S, D> {
    type Scalar = S;

    #[inline]
    fn coordinates(&self) -> [S; D] {
        (*self).into()
    }
}

impl<S: Scalar, const D: usize> Point<D> for nalgebra::Point<S, D> {
    type Scalar = S;

    #[inline]
    fn coordinates(&self) -> [S; D] {
        self.coords.into()
    }
}
