//! Boxes: those of the user's objects, and the cells of the tree.

use crate::geometry::point::check_range;
use crate::geometry::wide::Wide;
use crate::{Error, Point, Scalar};

/// An object with an axis-aligned box around it. A `(low, high)` pair of points is one already.
///
/// ```
/// use writelight::{BoundingBox, BoxTree};
///
/// struct Disc {
///     centre: [f32; 2],
///     radius: f32,
/// }
///
/// impl BoundingBox<2> for Disc {
///     type Scalar = f32;
///
///     fn corners(&self) -> ([f32; 2], [f32; 2]) {
///         (self.centre.map(|x| x - self.radius), self.centre.map(|x| x + self.radius))
///     }
/// }
///
/// let tree = BoxTree::new(&[Disc { centre: [0.0, 0.0], radius: 2.0 }])?;
/// assert!(tree.overlapping(&[1.0, 1.0], &[3.0, 3.0]).eq([0]));
/// # Ok::<(), writelight::Error>(())
/// ```
pub trait BoundingBox<const D: usize> {
    /// The type of a coordinate.
    type Scalar: Scalar;

    /// The lowest and the highest corner. The box includes its boundary, and may be flat.
    fn corners(&self) -> ([Self::Scalar; D], [Self::Scalar; D]);
}

impl<P: Point<D>, const D: usize> BoundingBox<D> for (P, P) {
    type Scalar = P::Scalar;

    #[inline]
    fn corners(&self) -> ([P::Scalar; D], [P::Scalar; D]) {
        (self.0.coordinates(), self.1.coordinates())
    }
}

impl<T: BoundingBox<D> + ?Sized, const D: usize> BoundingBox<D> for &T {
    type Scalar = T::Scalar;

    #[inline]
    fn corners(&self) -> ([T::Scalar; D], [T::Scalar; D]) {
        (**self).corners()
    }
}

/// A closed box: its low and high face across each axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell<S, const D: usize>(pub(super) [[S; 2]; D]);

impl<S: Scalar, const D: usize> Cell<S, D> {
    #[inline]
    pub(super) fn new((low, high): ([S; D], [S; D])) -> Self {
        Self(core::array::from_fn(|axis| [low[axis], high[axis]]))
    }

    /// Refuses the box at `index` if the tree cannot hold it.
    pub(super) fn check(&self, index: usize) -> Result<(), Error> {
        check_range(self.0.as_flattened(), index)?;
        if self.is_ordered() { Ok(()) } else { Err(Error::Reversed { index }) }
    }

    /// Whether no face is NaN or beyond its opposite.
    pub(super) fn is_ordered(&self) -> bool {
        self.0.iter().all(|[low, high]| low <= high)
    }

    pub(super) fn union(mut self, other: &Self) -> Self {
        for ([low, high], &[other_low, other_high]) in self.0.iter_mut().zip(&other.0) {
            *low = num_traits::clamp_max(*low, other_low);
            *high = num_traits::clamp_min(*high, other_high);
        }
        self
    }

    #[inline]
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(true, |all, (a, b)| all & (a[0] <= b[1]) & (b[0] <= a[1]))
    }

    /// The two cells on either side of a plane.
    pub(super) fn halves(&self, axis: usize, at: S) -> [Self; 2] {
        let (mut left, mut right) = (*self, *self);
        (left.0[axis][1], right.0[axis][0]) = (at, at);
        [left, right]
    }

    /// How planes across `axis` share out the surface area; `None` if the cell is flat there.
    pub(super) fn areas(&self, axis: usize) -> Option<Areas<S>> {
        let length = |&[low, high]: &[S; 2]| high.gap(low).to_f64();
        let extent = length(&self.0[axis]);
        // A face's area is the volume over the length across it. The volume cancels, which is as
        // well, for it overflows in many dimensions.
        let faces = self.0.iter().map(|faces| extent / length(faces)).sum::<f64>();
        // On a line every cell has the same surface, so lengths stand in for areas.
        let ends = if D == 1 { 0.0 } else { faces.recip() };
        (extent > 0.0).then_some(Areas { low: self.0[axis][0], extent, ends })
    }
}

/// The surface areas of a cell's halves, for any plane across one axis.
pub(super) struct Areas<S> {
    low: S,
    extent: f64,
    /// The share of the two faces across the axis, which each half has in full.
    ends: f64,
}

impl<S: Scalar> Areas<S> {
    /// Each half's area over the cell's: the chance that a random line through the cell meets it.
    #[inline]
    pub(super) fn chances(&self, at: S) -> [f64; 2] {
        let left = at.gap(self.low).to_f64() / self.extent;
        [left, 1.0 - left].map(|share| self.ends + share * (1.0 - self.ends))
    }
}
