//! Distances.

use num_traits::Float;

use super::scalar::Scalar;
use super::wide::Wide;

/// A distance between points of `D` coordinates of type `S`.
///
/// Searches compare *keys*, which order pairs of points as their distances do but may be cheaper:
/// the Euclidean key is the squared distance. Moving `b` away from `a` along one axis must never
/// lower the key, because a cell is skipped by the key of its point nearest the query.
///
/// ```
/// use writelight::{KdTree, Metric};
///
/// /// Climbing is ten times as hard as walking.
/// struct Hike;
///
/// impl Metric<f64, 2> for Hike {
///     type Key = f64;
///
///     fn key(&self, a: &[f64; 2], b: &[f64; 2]) -> f64 {
///         (a[0] - b[0]).abs() + 10.0 * (a[1] - b[1]).abs()
///     }
///
///     fn distance(&self, key: f64) -> f64 {
///         key
///     }
///
///     fn limit(&self, distance: f64) -> f64 {
///         distance
///     }
/// }
///
/// let tree = KdTree::new(&[[0.0, 1.0], [5.0, 0.0]])?;
/// assert_eq!(tree.search(&[0.0, 0.0]).metric(Hike).nearest().unwrap().id, 1);
/// # Ok::<(), writelight::Error>(())
/// ```
pub trait Metric<S, const D: usize> {
    /// What searches compare.
    type Key: PartialOrd + Copy;

    /// The key of a pair of points.
    fn key(&self, a: &[S; D], b: &[S; D]) -> Self::Key;

    /// The distance that `key` stands for.
    fn distance(&self, key: Self::Key) -> f64;

    /// The largest key that stands for at most `distance`, which is not negative or NaN.
    fn limit(&self, distance: f64) -> Self::Key;

    /// [`limit`](Self::limit) for an integer that `f64` does not hold, if keys are that exact.
    #[doc(hidden)]
    fn whole_limit(&self, _distance: u64) -> Option<Self::Key> {
        None
    }
}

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

impl<S: Scalar, const D: usize> Metric<S, D> for Euclidean {
    type Key = S::Wide;

    #[inline]
    fn key(&self, a: &[S; D], b: &[S; D]) -> S::Wide {
        fold(a, b, S::squared_gap, |sum, term| sum + term)
    }

    #[inline]
    fn distance(&self, key: S::Wide) -> f64 {
        Float::sqrt(key.to_f64())
    }

    #[inline]
    fn limit(&self, distance: f64) -> S::Wide {
        if distance == f64::INFINITY {
            return S::Wide::floor(distance);
        }
        if let Some(square) = S::Wide::whole_square(distance) {
            return square;
        }
        // Up to three squares have the same rounded root. Taking the largest keeps a neighbour
        // within its own reported distance.
        // A key that overflowed is within no finite distance.
        let mut square = (distance * distance).min(f64::MAX);
        while Float::sqrt(square.next_up()) <= distance {
            square = square.next_up();
        }
        S::Wide::last_rounding_to(square)
    }

    fn whole_limit(&self, distance: u64) -> Option<S::Wide> {
        S::Wide::whole(u128::from(distance).pow(2))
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

/// A metric whose key is the distance itself, combined from the differences along the axes.
macro_rules! linear_metric {
    ($metric:ty, $combine:expr) => {
        impl<S: Scalar, const D: usize> Metric<S, D> for $metric {
            type Key = S::Wide;

            #[inline]
            fn key(&self, a: &[S; D], b: &[S; D]) -> S::Wide {
                fold(a, b, S::gap, $combine)
            }

            #[inline]
            fn distance(&self, key: S::Wide) -> f64 {
                key.to_f64()
            }

            fn limit(&self, distance: f64) -> S::Wide {
                S::Wide::floor(distance)
            }

            fn whole_limit(&self, distance: u64) -> Option<S::Wide> {
                S::Wide::whole(distance.into())
            }
        }
    };
}

linear_metric!(Manhattan, |sum, gap| sum + gap);
linear_metric!(Chebyshev, |most, gap| if gap > most { gap } else { most });

/// Combines a term for each axis. It starts from the first term, since a compiler may not drop
/// the addition of a floating-point zero.
#[inline(always)]
fn fold<S: Scalar, const D: usize>(
    a: &[S; D],
    b: &[S; D],
    term: impl Fn(S, S) -> S::Wide,
    combine: impl Fn(S::Wide, S::Wide) -> S::Wide,
) -> S::Wide {
    let mut total = if D == 0 { S::Wide::ZERO } else { term(a[0], b[0]) };
    for axis in 1..D {
        total = combine(total, term(a[axis], b[axis]));
    }
    total
}
