//! The distances of flat, open space.

use num_traits::Float;

use super::axiswise::{Axiswise, metric_by_axes};
use crate::Scalar;
use crate::geometry::wide::Wide;

/// Straight-line distance, the default.
///
/// ```
/// use writelight::{Euclidean, KdTree};
///
/// let tree = KdTree::new(&[[3, 4]])?;
/// assert_eq!(tree.search(&[0, 0]).metric(Euclidean).nearest().unwrap().distance, 5.0);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Euclidean;

impl Axiswise for Euclidean {
    type Key<S: Scalar> = S::Wide;

    #[inline]
    fn term<S: Scalar>(&self, _: usize, a: S, b: S) -> S::Wide {
        a.squared_gap(b)
    }

    #[inline]
    fn distance_of<K: Wide>(key: K) -> f64 {
        Float::sqrt(key.to_f64())
    }

    #[inline]
    fn limit_of<K: Wide>(distance: f64) -> K {
        if distance == f64::INFINITY {
            return K::floor(distance);
        }
        if let Some(square) = K::whole_square(distance) {
            return square;
        }
        // Up to three squares have the same rounded root. Taking the largest keeps a neighbour
        // within its own reported distance.
        // A key that overflowed is within no finite distance.
        let mut square = (distance * distance).min(f64::MAX);
        while Float::sqrt(square.next_up()) <= distance {
            square = square.next_up();
        }
        K::last_rounding_to(square)
    }

    fn whole_limit_of<K: Wide>(distance: u64) -> Option<K> {
        K::whole(u128::from(distance).pow(2))
    }
}

/// The sum of the differences along the axes.
///
/// ```
/// use writelight::{KdTree, Manhattan};
///
/// let tree = KdTree::new(&[[3, 4]])?;
/// assert_eq!(tree.search(&[0, 0]).metric(Manhattan).nearest().unwrap().distance, 7.0);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Manhattan;

/// The largest of the differences along the axes.
///
/// ```
/// use writelight::{Chebyshev, KdTree};
///
/// let tree = KdTree::new(&[[3, 4]])?;
/// assert_eq!(tree.search(&[0, 0]).metric(Chebyshev).nearest().unwrap().distance, 4.0);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Chebyshev;

impl Axiswise for Manhattan {
    type Key<S: Scalar> = S::Wide;

    #[inline]
    fn term<S: Scalar>(&self, _: usize, a: S, b: S) -> S::Wide {
        a.gap(b)
    }
}

impl Axiswise for Chebyshev {
    type Key<S: Scalar> = S::Wide;

    #[inline]
    fn term<S: Scalar>(&self, _: usize, a: S, b: S) -> S::Wide {
        a.gap(b)
    }

    #[inline]
    fn combine<K: Wide>(most: K, gap: K) -> K {
        if gap > most { gap } else { most }
    }
}

metric_by_axes!(Euclidean, S::Wide);
metric_by_axes!(Manhattan, S::Wide);
metric_by_axes!(Chebyshev, S::Wide);
