//! Points with their ids, and the planes and boxes around them.

use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::geometry::point::{check_dimension, check_range};
use crate::{Backend, Error, Scalar};

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<S, const D: usize> {
    pub(super) point: [S; D],
    pub(super) id: u32,
}

impl<S: Scalar, const D: usize> Entry<S, D> {
    /// The order along `axis`. Ids break ties, so that every split halves even identical points.
    #[inline(always)]
    pub(super) fn precedes(&self, other: &Self, axis: usize) -> bool {
        let (a, b) = (self.point[axis], other.point[axis]);
        (a < b) | ((a <= b) & (self.id < other.id))
    }
}

/// A splitting plane through one entry, which lies on its right.
#[derive(Clone, Copy, Debug)]
pub struct Plane<S> {
    pub(super) split: S,
    tie: u32,
    axis: u16,
    /// Whether all the points below are the same, in which case their ids ascend from leaf to leaf.
    pub(super) pile: bool,
}

impl<S: Scalar> Plane<S> {
    pub(super) fn through<const D: usize>(entry: &Entry<S, D>, axis: usize) -> Self {
        Self { split: entry.point[axis], tie: entry.id, axis: axis as u16, pile: false }
    }

    /// A plane for where both sides lead to the same place. Few points tie with it.
    pub(super) fn any() -> Self {
        Self { split: S::max_value(), tie: 0, axis: 0, pile: false }
    }

    #[inline(always)]
    pub(super) fn axis(&self) -> usize {
        self.axis.into()
    }

    #[inline(always)]
    pub(super) fn goes_right<const D: usize>(&self, entry: &Entry<S, D>) -> bool {
        let x = entry.point[self.axis()];
        (x > self.split) | ((x >= self.split) & (entry.id >= self.tie))
    }

    /// [`goes_right`](Self::goes_right), which takes less time to know unless there is a tie.
    #[inline(always)]
    pub(super) fn goes_right_soon<const D: usize>(&self, entry: &Entry<S, D>) -> bool {
        let x = entry.point[self.axis()];
        if x == self.split {
            core::hint::cold_path();
            return entry.id >= self.tie;
        }
        x > self.split
    }
}

/// The point that all of a subtree's points equal, if there is one.
pub(super) type Pile<S, const D: usize> = Option<[S; D]>;

pub(super) fn pile_of<S: Scalar, const D: usize>(entries: &[Entry<S, D>]) -> Pile<S, D> {
    let first = entries.first()?.point;
    entries.iter().all(|entry| entry.point == first).then_some(first)
}

pub(super) fn join_piles<S: Scalar, const D: usize>(a: Pile<S, D>, b: Pile<S, D>) -> Pile<S, D> {
    a.filter(|_| a == b)
}

/// A box around some points. Around none, `low` is above `high`.
#[derive(Clone, Copy, Debug)]
pub struct Bounds<S, const D: usize> {
    pub(super) low: [S; D],
    pub(super) high: [S; D],
}

impl<S: Scalar, const D: usize> Bounds<S, D> {
    pub(super) fn empty() -> Self {
        Self { low: [S::max_value(); D], high: [S::min_value(); D] }
    }

    /// The box around `point(0)` to `point(len - 1)`, or the first of them that is refused.
    pub(super) fn checked(
        len: usize,
        context: impl Backend,
        point: impl Fn(usize) -> [S; D] + Sync,
    ) -> Result<Self, Error> {
        let block = |mut range: Range<usize>| {
            range.try_fold(Self::empty(), |all, index| {
                Ok(all.union(&Self::of(point(index), index)?))
            })
        };
        fork::reduce(context, 0..len, 2 * GRAIN, &block, &|a, b| Ok(a?.union(&b?)))
    }

    /// The box around the one point at `index`, unless it is refused.
    #[inline(always)]
    pub(super) fn of(point: [S; D], index: usize) -> Result<Self, Error> {
        check_dimension::<D>()?;
        check_range(&point, index)?;
        Ok(Self { low: point, high: point })
    }

    #[inline(always)]
    pub(super) fn contains(&self, point: &[S; D]) -> bool {
        (0..D).fold(true, |all, a| all & (self.low[a] <= point[a]) & (point[a] <= self.high[a]))
    }

    #[inline(always)]
    pub(super) fn add(&mut self, point: &[S; D]) {
        *self = self.union(&Self { low: *point, high: *point });
    }

    #[inline(always)]
    pub(super) fn union(mut self, other: &Self) -> Self {
        for axis in 0..D {
            let (low, high) = (other.low[axis], other.high[axis]);
            self.low[axis] = if low < self.low[axis] { low } else { self.low[axis] };
            self.high[axis] = if high > self.high[axis] { high } else { self.high[axis] };
        }
        self
    }

    /// The point of the box that is nearest to `point`.
    #[inline(always)]
    pub(super) fn clamp(&self, point: &[S; D]) -> [S; D] {
        core::array::from_fn(|axis| {
            let raised = if point[axis] < self.low[axis] { self.low[axis] } else { point[axis] };
            if raised > self.high[axis] { self.high[axis] } else { raised }
        })
    }
}
