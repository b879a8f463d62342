//! Points with their ids, and the planes between them.

use crate::Scalar;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<S, const D: usize> {
    pub(super) point: [S; D],
    pub(super) id: u32,
}

impl<S: Scalar, const D: usize> Entry<S, D> {
    /// The order along `axis`. Ids break ties, so that every split halves even identical points.
    #[inline]
    pub(super) fn precedes(&self, other: &Self, axis: usize) -> bool {
        let (a, b) = (self.point[axis], other.point[axis]);
        (a < b) | ((a <= b) & (self.id < other.id))
    }
}

/// A splitting plane through one entry, which lies on its right.
#[derive(Clone, Copy, Debug)]
pub struct Plane<S> {
    pub(super) split: S,
    pub(super) tie: u32,
    pub(super) axis: u16,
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

    #[inline]
    pub(super) fn axis(&self) -> usize {
        self.axis.into()
    }

    #[inline]
    pub(super) fn goes_right<const D: usize>(&self, entry: &Entry<S, D>) -> bool {
        self.has_on_right(entry.point[self.axis()], entry.id)
    }

    /// [`goes_right`](Self::goes_right), for the point `id` at `x` along the axis.
    #[inline]
    pub(super) fn has_on_right(&self, x: S, id: u32) -> bool {
        if x == self.split {
            crate::backend::hint::cold_path();
            return id >= self.tie;
        }
        x > self.split
    }
}
