//! Distances in a box whose opposite faces meet.

use super::axiswise::{Axiswise, metric_by_axes};
use super::{Euclidean, greater, lesser};
use crate::geometry::wide::Wide;
use crate::{Error, Scalar};

/// Euclidean distance to the nearest image of a point in a periodic box.
///
/// Only the lengths matter: the box may start anywhere, and points may lie outside it, up to 2^40
/// lengths from zero. A point is found at most once, however large the radius. Distances are
/// computed in `f64`, for integer points too.
///
/// ```
/// use writelight::{KdTree, Periodic};
///
/// let tree = KdTree::new(&[[0.5, 0.5], [7.0, 0.5], [9.5, 9.5]])?;
/// let channel = Periodic::new([10.0, f64::INFINITY])?;
/// let nearest = tree.search(&[9.5, 0.5]).metric(channel).nearest().unwrap();
/// assert_eq!((nearest.id, nearest.distance), (0, 1.0));
/// # Ok::<(), writelight::Error>(())
/// ```
///
/// `L` is `[f64; D]`. For a [`MatrixKdTree`](crate::MatrixKdTree) it may be a slice or a `Vec` too.
#[derive(Clone, Copy, Debug)]
pub struct Periodic<L> {
    lengths: L,
}

impl<L: AsRef<[f64]>> Periodic<L> {
    /// A box with one length for each axis. An infinite length leaves its axis open.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] for a length that is NaN or below 10^-150.
    pub fn new(lengths: L) -> Result<Self, Error> {
        if lengths.as_ref().iter().all(|&length| length >= 1e-150) {
            return Ok(Self { lengths });
        }
        Err(Error::InvalidParameter { name: "a period", expected: "positive, 1e-150 or more" })
    }

    #[inline]
    fn circle(&self, axis: usize) -> Circle {
        Circle(self.lengths.as_ref()[axis])
    }
}

impl<L: AsRef<[f64]>> Axiswise for Periodic<L> {
    type Key<S: Scalar> = f64;

    const MONOTONE: bool = false;

    fn fits(&self, width: usize) -> bool {
        self.lengths.as_ref().len() == width
    }

    #[inline]
    fn takes<S: Scalar>(&self, axis: usize, coordinate: S) -> bool {
        self.circle(axis).holds(coordinate.approximate())
    }

    #[inline]
    fn term<S: Scalar>(&self, axis: usize, a: S, b: S) -> f64 {
        square(self.circle(axis).reduce(difference(a, b)).1)
    }

    #[inline]
    fn least_term<S: Scalar>(&self, axis: usize, a: [S; 2], b: [S; 2]) -> f64 {
        let (circle, [low, high]) = (self.circle(axis), differences(a, b));
        // Most cells lie near the query, and then nothing wraps.
        if greater(-low, high) < 0.49 * circle.0 {
            return square(greater(greater(low, -high), 0.0));
        }
        square(circle.least([low, high]))
    }

    #[inline]
    fn most_term<S: Scalar>(&self, axis: usize, a: [S; 2], b: [S; 2]) -> f64 {
        square(self.circle(axis).most(differences(a, b)))
    }

    #[inline]
    fn distance_of<K: Wide>(key: K) -> f64 {
        Euclidean::distance_of(key)
    }

    #[inline]
    fn limit_of<K: Wide>(distance: f64) -> K {
        Euclidean::limit_of(distance)
    }
}

metric_by_axes!(Periodic<[f64; D]>, f64);

#[inline]
pub(super) fn square(x: f64) -> f64 {
    x * x
}

/// `b - a`, rounded once.
#[inline]
fn difference<S: Scalar>(a: S, b: S) -> f64 {
    match (a.whole(), b.whole()) {
        (Some(a), Some(b)) if size_of::<S>() > 4 => (b - a) as f64,
        _ => b.approximate() - a.approximate(),
    }
}

/// The least and the greatest [`difference`] from a value in the range `a` to one in `b`.
#[inline]
pub(super) fn differences<S: Scalar>(a: [S; 2], b: [S; 2]) -> [f64; 2] {
    [difference(a[1], b[0]), difference(a[0], b[1])]
}

/// An axis that wraps around, by its length. Its methods have no branch, so that loops over them
/// are vectorised.
#[derive(Clone, Copy)]
pub(super) struct Circle(pub(super) f64);

impl Circle {
    /// Whether `x` is so near to zero that differences are reduced to within 0.001 lengths.
    #[inline]
    pub(super) fn holds(self, x: f64) -> bool {
        x.abs() <= lesser(self.0 * (1u64 << 40) as f64, f64::MAX / 2.0)
    }

    /// The nearest whole number of turns to `difference`, and the rest. Within one number of turns,
    /// the rest never falls as `difference` grows.
    #[inline]
    pub(super) fn reduce(self, difference: f64) -> (f64, f64) {
        // A sum of this size has no room for a fraction.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let turns = difference * self.0.recip() + ROUNDER - ROUNDER;
        (turns, difference - turns * lesser(self.0, f64::MAX))
    }

    /// At most the size of the rest of any difference from `low` to `high`.
    #[inline]
    pub(super) fn least(self, [low, high]: [f64; 2]) -> f64 {
        let ((first, low), (last, high)) = (self.reduce(low), self.reduce(high));
        let within_a_turn = if first == last { greater(low, -high) } else { 0.0 };
        let across_a_seam = if last - first == 1.0 { lesser(low, -high) } else { 0.0 };
        greater(within_a_turn + across_a_seam, 0.0)
    }

    /// At least that.
    #[inline]
    pub(super) fn most(self, [low, high]: [f64; 2]) -> f64 {
        let ((first, low), (last, high)) = (self.reduce(low), self.reduce(high));
        if first == last { greater(-low, high) } else { 0.502 * self.0 }
    }
}
