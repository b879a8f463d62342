//! Axis-aligned boxes. They change in place, since a wide one is too large to pass around.

use core::ops::Range;

use super::point::{check_dimension, check_range};
use super::scalar::Scalar;
use crate::backend::fork::{self, GRAIN};
use crate::{Array, Backend, Error};

/// A closed box: its low and high face across each axis. Around nothing, low is above high.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Bounds<S, const D: usize>(pub(crate) [[S; 2]; D]);

// SAFETY: it is an array of such numbers.
unsafe impl<S: bytemuck::Pod, const D: usize> bytemuck::Zeroable for Bounds<S, D> {}
// SAFETY: likewise.
unsafe impl<S: bytemuck::Pod, const D: usize> bytemuck::Pod for Bounds<S, D> {}

impl<S: Scalar, const D: usize> Bounds<S, D> {
    #[inline]
    pub(crate) fn empty() -> Self {
        Self([[S::max_value(), S::min_value()]; D])
    }

    #[inline]
    pub(crate) fn new((low, high): ([S; D], [S; D])) -> Self {
        // Not `array::from_fn`, whose unoptimised frames hold many copies of a wide box.
        let mut bounds = Self::empty();
        for (axis, faces) in bounds.0.iter_mut().enumerate() {
            *faces = [low[axis], high[axis]];
        }
        bounds
    }

    /// The box around `len` items, alone in an array, or the leftmost error. `block` makes the box
    /// around a run of them, and the runs go in parallel.
    pub(crate) fn around<C: Backend>(
        len: usize,
        context: C,
        block: &(dyn Fn(Range<usize>) -> Result<Self, Error> + Sync),
    ) -> Result<Array<Self, C>, Error> {
        let block = |range| {
            let (bounds, mut array) = (block(range)?, Array::with_capacity(1, context)?);
            array.extend_from_slice(core::slice::from_ref(&bounds)).map(|()| array)
        };
        fork::reduce(context, 0..len, 2 * GRAIN, &block, &|left, right| {
            let (mut left, right) = (left?, right?);
            left.get(0);
            left.write(0..1)[0].include(right.get(0));
            Ok(left)
        })
    }

    /// Out of line, so that the new box is no part of the caller's frame.
    #[inline(never)]
    pub(crate) fn reset(&mut self) {
        *self = Self::empty();
    }

    /// Grows to hold the point at `index`, unless it is refused.
    #[inline]
    pub(crate) fn admit(&mut self, point: &[S; D], index: usize) -> Result<(), Error> {
        check_dimension::<D>()?;
        check_range(point, index).map(|()| self.add(point))
    }

    #[inline]
    pub(crate) fn add(&mut self, point: &[S; D]) {
        stretch(&mut self.0, point);
    }

    #[inline]
    pub(crate) fn include(&mut self, other: &Self) {
        for ([low, high], other) in self.0.iter_mut().zip(&other.0) {
            *low = if other[0] < *low { other[0] } else { *low };
            *high = if other[1] > *high { other[1] } else { *high };
        }
    }

    /// Whether no face is NaN or beyond its opposite.
    #[inline]
    pub(crate) fn is_ordered(&self) -> bool {
        self.0.iter().all(|[low, high]| low <= high)
    }

    #[inline]
    pub(crate) fn contains(&self, point: &[S; D]) -> bool {
        (0..D).fold(true, |all, a| all & (self.0[a][0] <= point[a]) & (point[a] <= self.0[a][1]))
    }

    #[inline]
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(true, |all, (a, b)| all & (a[0] <= b[1]) & (b[0] <= a[1]))
    }
}

/// Moves each pair of `faces` apart to hold its coordinate of `point`.
#[inline]
pub(crate) fn stretch<S: Scalar>(faces: &mut [[S; 2]], point: &[S]) {
    for ([low, high], &x) in faces.iter_mut().zip(point) {
        (*low, *high) = (if x < *low { x } else { *low }, if x > *high { x } else { *high });
    }
}
