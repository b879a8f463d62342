//! Points with their ids, and the planes and boxes around them.

use core::ops::Range;

use super::points::{Ids, Points};
use crate::backend::fork::{self, GRAIN};
use crate::geometry::point::{check_dimension, check_range};
use crate::{Array, Backend, Error, Scalar};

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
    pub(super) fn through(split: S, id: u32, axis: usize) -> Self {
        Self { split, tie: id, axis: axis as u16, pile: false }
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
        self.has_on_right(entry.point[self.axis()], entry.id)
    }

    /// [`goes_right`](Self::goes_right), for the point `id` at `x` along the axis.
    #[inline(always)]
    pub(super) fn has_on_right(&self, x: S, id: u32) -> bool {
        if x == self.split {
            core::hint::cold_path();
            return id >= self.tie;
        }
        x > self.split
    }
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

    /// The box around the points at `0..len` of `ids`, alone in an array, or the first of them that
    /// is refused.
    pub(super) fn around<C: Backend>(
        points: &impl Points<S, D>,
        (ids, len): (Ids<'_, C>, usize),
        context: C,
    ) -> Result<Array<Self, C>, Error> {
        let block = |range: Range<usize>| {
            let mut all = Self::empty();
            for index in range {
                all.admit(&points.point(ids.get(index)), index)?;
            }
            let mut array = Array::with_capacity(1, context)?;
            array.extend_from_slice(core::slice::from_ref(&all)).map(|()| array)
        };
        fork::reduce(context, 0..len, 2 * GRAIN, &block, &|left, right| {
            let (mut left, right) = (left?, right?);
            left.get(0);
            left.write(0..1)[0].merge(right.get(0));
            Ok(left)
        })
    }

    /// Grows to hold the point at `index`, unless it is refused.
    #[inline(always)]
    pub(super) fn admit(&mut self, point: &[S; D], index: usize) -> Result<(), Error> {
        check_dimension::<D>()?;
        check_range(point, index)?;
        self.add(point);
        Ok(())
    }

    /// Out of line, so that the new box is no part of the caller's frame.
    #[inline(never)]
    pub(super) fn reset(&mut self) {
        *self = Self::empty();
    }

    #[inline(always)]
    pub(super) fn contains(&self, point: &[S; D]) -> bool {
        (0..D).fold(true, |all, a| all & (self.low[a] <= point[a]) & (point[a] <= self.high[a]))
    }

    #[inline(always)]
    pub(super) fn add(&mut self, point: &[S; D]) {
        self.stretch(point, point);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.stretch(&other.low, &other.high);
    }

    #[inline(always)]
    fn stretch(&mut self, low: &[S; D], high: &[S; D]) {
        for axis in 0..D {
            let (low, high) = (low[axis], high[axis]);
            self.low[axis] = if low < self.low[axis] { low } else { self.low[axis] };
            self.high[axis] = if high > self.high[axis] { high } else { self.high[axis] };
        }
    }

    /// Sets `nearest` to the point of the box that is nearest to `point`.
    #[inline(always)]
    pub(super) fn clamp(&self, point: &[S; D], nearest: &mut [S; D]) {
        for axis in 0..D {
            let raised = if point[axis] < self.low[axis] { self.low[axis] } else { point[axis] };
            nearest[axis] = if raised > self.high[axis] { self.high[axis] } else { raised };
        }
    }
}
