//! Boxes: those of the user's objects, and the cells of the tree.

use crate::geometry::bounds::Bounds;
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

impl<S: Scalar, const D: usize> Bounds<S, D> {
    /// Refuses the box at `index` if the tree cannot hold it.
    pub(super) fn check(&self, index: usize) -> Result<(), Error> {
        check_range(self.0.as_flattened(), index)?;
        if self.is_ordered() { Ok(()) } else { Err(Error::Reversed { index }) }
    }

    /// Runs `body` on the half on one `side` of a plane, 0 or 1. The cell is cut in place and then
    /// restored, since a recursion has no room on the stack for copies of a wide one.
    pub(super) fn with_half<R>(
        &mut self,
        (axis, at): (usize, S),
        side: usize,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let face = core::mem::replace(&mut self.0[axis][1 - side], at);
        let result = body(self);
        self.0[axis][1 - side] = face;
        result
    }

    /// For any axis, how planes across it share out the surface area; `None` if the cell is flat
    /// there.
    pub(super) fn areas(&self) -> impl Fn(usize) -> Option<Areas<S>> {
        let length = |axis: usize| self.0[axis][1].gap(self.0[axis][0]).to_f64();
        // A face's area is the volume over the length across it. The volume cancels, which is as
        // well, for it overflows in many dimensions. So might a sum not scaled by the largest face.
        let shortest = (0..D).map(length).fold(f64::INFINITY, f64::min);
        let faces = (0..D).map(|axis| shortest / length(axis)).sum::<f64>();
        // On a line every cell has the same surface, so lengths stand in for areas.
        let scale = if D == 1 || shortest == 0.0 { 0.0 } else { faces.recip() };
        move |axis| {
            let (low, extent) = (self.0[axis][0], length(axis));
            (extent > 0.0).then(|| Areas { low, extent, ends: shortest / extent * scale })
        }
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
