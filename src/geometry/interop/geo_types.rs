//! geo-types' coordinates and points.

use geo_types::{Coord, CoordNum};

use crate::{Point, Scalar};

impl<S: Scalar + CoordNum> Point<2> for Coord<S> {
    type Scalar = S;

    #[inline]
    fn coordinates(&self) -> [S; 2] {
        [self.x, self.y]
    }
}

impl<S: Scalar + CoordNum> Point<2> for geo_types::Point<S> {
    type Scalar = S;

    #[inline]
    fn coordinates(&self) -> [S; 2] {
        self.0.coordinates()
    }
}
