//! Distances.

pub(crate) mod axiswise;
mod great_circle;
mod norms;
mod periodic;

pub use self::great_circle::GreatCircle;
pub use self::norms::{Chebyshev, Euclidean, Manhattan};
pub use self::periodic::Periodic;
use super::scalar::Scalar;

/// A distance between points of `D` coordinates of type `S`.
///
/// **A metric that wraps around, or whose axes are not independent, must supply
/// [`cell_key`](Self::cell_key), or searches will miss neighbours.** That is any metric for which
/// moving `b` away from `a` along one axis can bring it nearer: angles, a globe, a periodic box,
/// Mahalanobis. [`GreatCircle`] and [`Periodic`] are ready-made.
///
/// Searches compare *keys*, which order pairs of points as their distances do but may be cheaper:
/// the Euclidean key is the squared distance.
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

    /// A lower bound on the key of `point` with every point of the box from `low` to `high`,
    /// rounding included. A search skips the box by it, so a loose bound costs only time.
    ///
    /// The default is the key of the box's point that is nearest along every axis.
    ///
    /// ```
    /// use writelight::{KdTree, Metric};
    ///
    /// /// Hours on a clock.
    /// struct Clock;
    ///
    /// impl Metric<u8, 1> for Clock {
    ///     type Key = u8;
    ///
    ///     fn key(&self, &[a]: &[u8; 1], &[b]: &[u8; 1]) -> u8 {
    ///         a.abs_diff(b).min(24 - a.abs_diff(b))
    ///     }
    ///
    ///     fn cell_key(&self, hour: &[u8; 1], low: &[u8; 1], high: &[u8; 1]) -> u8 {
    ///         let inside = low <= hour && hour <= high;
    ///         if inside { 0 } else { self.key(hour, low).min(self.key(hour, high)) }
    ///     }
    ///
    ///     fn admits(&self, _axis: usize, hour: u8) -> bool {
    ///         hour < 24
    ///     }
    ///
    ///     fn distance(&self, key: u8) -> f64 {
    ///         key.into()
    ///     }
    ///
    ///     fn limit(&self, distance: f64) -> u8 {
    ///         distance as u8
    ///     }
    /// }
    ///
    /// let tree = KdTree::builder().leaf_size(1).build(&[[1u8], [9], [15], [19]])?;
    /// assert_eq!(tree.search(&[23]).metric(Clock).nearest().unwrap().id, 0);
    /// assert_eq!(tree.search(&[25]).metric(Clock).nearest(), None);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    fn cell_key(&self, point: &[S; D], low: &[S; D], high: &[S; D]) -> Self::Key
    where
        S: Scalar,
    {
        let mut nearest = *point;
        for (axis, x) in nearest.iter_mut().enumerate() {
            *x = clamp(*x, [low[axis], high[axis]]);
        }
        self.key(point, &nearest)
    }

    /// Whether a point may have this coordinate along `axis`; those that it may are one range. The
    /// default admits all.
    ///
    /// A search matches nothing if its point, or any point in the tree, is not admitted. A changing
    /// tree may still measure such a point, or a cell that reaches it, for a while after its removal.
    #[inline]
    fn admits(&self, axis: usize, coordinate: S) -> bool {
        let _ = (axis, coordinate);
        true
    }

    /// Whether the two methods above are known to be the defaults, so that a search need keep only
    /// its cell's nearest point.
    #[doc(hidden)]
    #[inline]
    fn is_monotone(&self) -> bool {
        false
    }

    /// At most [`cell_key`](Self::cell_key), from one axis alone, if that is cheaper. A monotone
    /// metric gives it, and is asked only with one value for both `faces`.
    #[doc(hidden)]
    #[inline]
    fn axis_key(&self, _axis: usize, _coordinate: S, _faces: [S; 2]) -> Option<Self::Key> {
        None
    }

    /// Bounds on the keys of the pairs with a point in each box, if they are known.
    #[doc(hidden)]
    #[inline]
    fn key_range(&self, _a: [&[S; D]; 2], _b: [&[S; D]; 2]) -> Option<[Self::Key; 2]> {
        None
    }

    /// [`limit`](Self::limit) for an integer that `f64` does not hold, if keys are that exact.
    #[doc(hidden)]
    fn whole_limit(&self, _distance: u64) -> Option<Self::Key> {
        None
    }
}

/// The value from `low` to `high` that is nearest to `x`. It is one of the three, whatever they are.
#[inline]
pub(crate) fn clamp<S: PartialOrd>(x: S, [low, high]: [S; 2]) -> S {
    lesser(greater(low, x), high)
}

/// `b` unless `a` is less: one instruction, which `f64::min` is not.
#[inline]
pub(crate) fn lesser<K: PartialOrd>(a: K, b: K) -> K {
    if a < b { a } else { b }
}

/// `b` unless `a` is greater.
#[inline]
pub(crate) fn greater<K: PartialOrd>(a: K, b: K) -> K {
    if a > b { a } else { b }
}
