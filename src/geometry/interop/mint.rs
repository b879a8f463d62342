//! mint's points and vectors.

use crate::{Point, Scalar};

macro_rules! points {
    ($($dimension:literal $point:ident),*) => {$(
        impl<S: Scalar> Point<$dimension> for mint::$point<S> {
            type Scalar = S;

            #[inline]
            fn coordinates(&self) -> [S; $dimension] {
                (*self).into()
            }
        }
    )*};
}

points!(2 Point2, 3 Point3, 2 Vector2, 3 Vector3, 4 Vector4);
