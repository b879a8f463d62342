//! Metrics that combine one term for each axis, and so serve points of any width.

use super::{clamp, greater};
use crate::Scalar;
use crate::geometry::wide::Wide;

/// Terms are combined from the first axis to the last. Rounding is monotone, so bounds on the
/// terms, combined in that order, bound the key exactly.
pub trait Axiswise {
    type Key<S: Scalar>: Wide;

    /// Whether a term grows with the difference, and every coordinate is admitted.
    const MONOTONE: bool = true;

    /// Whether it measures points of this width.
    #[inline]
    fn fits(&self, _width: usize) -> bool {
        true
    }

    #[inline]
    fn takes<S: Scalar>(&self, _axis: usize, _coordinate: S) -> bool {
        true
    }

    fn term<S: Scalar>(&self, axis: usize, a: S, b: S) -> Self::Key<S>;

    /// At most the term of any value in the range `a` with any in `b`.
    #[inline]
    fn least_term<S: Scalar>(&self, axis: usize, a: [S; 2], b: [S; 2]) -> Self::Key<S> {
        let nearest = clamp(b[0], a);
        self.term(axis, nearest, clamp(nearest, b))
    }

    /// At least that.
    #[inline]
    fn most_term<S: Scalar>(&self, axis: usize, a: [S; 2], b: [S; 2]) -> Self::Key<S> {
        greater(self.term(axis, a[0], b[1]), self.term(axis, a[1], b[0]))
    }

    #[inline]
    fn combine<K: Wide>(total: K, term: K) -> K {
        total + term
    }

    #[inline]
    fn distance_of<K: Wide>(key: K) -> f64 {
        key.to_f64()
    }

    fn limit_of<K: Wide>(distance: f64) -> K {
        K::floor(distance)
    }

    fn whole_limit_of<K: Wide>(distance: u64) -> Option<K> {
        K::whole(distance.into())
    }

    /// Combines the terms of `width` axes. It starts from the first, since a compiler may not drop
    /// the addition of a floating-point zero.
    #[inline(always)]
    fn fold<K: Wide>(width: usize, term: impl Fn(usize) -> K) -> K {
        let mut total = if width == 0 { K::ZERO } else { term(0) };
        for axis in 1..width {
            total = Self::combine(total, term(axis));
        }
        total
    }

    /// Bounds on the keys between two boxes, each given by its low and high corner.
    #[inline]
    fn range_of<S: Scalar>(&self, a: [&[S]; 2], b: [&[S]; 2]) -> [Self::Key<S>; 2] {
        let faces = |[low, high]: [&[S]; 2], axis: usize| [low[axis], high[axis]];
        [
            Self::fold(a[0].len(), |axis| self.least_term(axis, faces(a, axis), faces(b, axis))),
            Self::fold(a[0].len(), |axis| self.most_term(axis, faces(a, axis), faces(b, axis))),
        ]
    }
}

/// Makes an [`Axiswise`] a [`Metric`](super::Metric). One `impl` for all of them would keep users
/// from writing theirs for references and boxes.
macro_rules! metric_by_axes {
    ($metric:ty, $key:ty) => {
        impl<S: Scalar, const D: usize> $crate::Metric<S, D> for $metric {
            type Key = $key;

            #[inline]
            fn key(&self, a: &[S; D], b: &[S; D]) -> $key {
                Self::fold(D, |axis| self.term(axis, a[axis], b[axis]))
            }

            #[inline]
            fn distance(&self, key: $key) -> f64 {
                Self::distance_of(key)
            }

            #[inline]
            fn limit(&self, distance: f64) -> $key {
                Self::limit_of(distance)
            }

            #[inline]
            fn cell_key(&self, point: &[S; D], low: &[S; D], high: &[S; D]) -> $key {
                Self::fold(D, |axis| match Self::MONOTONE {
                    true => {
                        let nearest = super::clamp(point[axis], [low[axis], high[axis]]);
                        self.term(axis, point[axis], nearest)
                    }
                    false => self.least_term(axis, [point[axis]; 2], [low[axis], high[axis]]),
                })
            }

            #[inline]
            fn admits(&self, axis: usize, coordinate: S) -> bool {
                self.takes(axis, coordinate)
            }

            #[inline]
            fn is_monotone(&self) -> bool {
                Self::MONOTONE
            }

            #[inline]
            fn axis_key(&self, axis: usize, x: S, faces: [S; 2]) -> Option<$key> {
                Some(match Self::MONOTONE {
                    true => self.term(axis, x, faces[0]),
                    false => self.least_term(axis, [x; 2], faces),
                })
            }

            #[inline]
            fn key_range(&self, a: [&[S; D]; 2], b: [&[S; D]; 2]) -> Option<[$key; 2]> {
                Some(self.range_of([a[0], a[1]], [b[0], b[1]]))
            }

            fn whole_limit(&self, distance: u64) -> Option<$key> {
                Self::whole_limit_of(distance)
            }
        }
    };
}
pub(super) use metric_by_axes;
