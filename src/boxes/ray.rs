//! Rays, and where they cross boxes and planes.

use core::cmp;

use super::axis::{Axis, Fraction, is_short};
use super::cell::BoundingBox;
use crate::geometry::bounds::Bounds;
use crate::{Point, Scalar};

/// More than the relative error of a crossing, so that a ray that grazes a box meets it.
const SLACK: f64 = 4.0 * f64::EPSILON;

/// The same for a crossing so small that it is rounded to a multiple of this.
const TINY: f64 = 0.0f64.next_up();

/// The points `origin + t × direction`, for t from 0 on.
///
/// Distances from the origin are taken before they are rounded, so 64-bit integers such as
/// nanosecond timestamps lose nothing by being large. The parameter is an `f64`, right to a few
/// units in its last place: hits closer together than that may tie, and what lies beyond
/// `f64::MAX` is not met. With NaN or an infinite coordinate a ray meets nothing; with no direction,
/// the boxes around its origin.
///
/// ```
/// use writelight::Ray;
///
/// let (ray, wall) = (Ray::new(&[0, 0], &[2, 1]), ([4, -9], [5, 9]));
/// assert_eq!(ray.enters(&wall), Some(2.0));
/// assert_eq!(ray.up_to(1.5).enters(&wall), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Ray<const D: usize> {
    pub(super) axes: [Axis; D],
    /// Whether the origin is short on every axis.
    short: bool,
    limit: f64,
}

/// Where a ray hits an object. See [`BoxTree`](crate::BoxTree) for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// The object's index in the input.
    pub id: usize,
    /// The ray's parameter: a distance, if the direction has length 1.
    pub t: f64,
}

/// The parameters from `near` to `far`, both included.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) near: f64,
    pub(super) far: f64,
}

impl Span {
    /// What may lie after a crossing that was computed as `t`.
    #[inline]
    fn after(self, t: f64) -> Self {
        let t = t * (1.0 - SLACK) - TINY;
        Self { near: if t > self.near { t } else { self.near }, ..self }
    }

    /// What may lie before it.
    #[inline]
    fn before(self, t: f64) -> Self {
        let t = t * (1.0 + SLACK) + TINY;
        Self { far: if t < self.far { t } else { self.far }, ..self }
    }

    #[inline]
    pub(super) fn contains(self, t: f64) -> bool {
        self.near <= t && t <= self.far
    }

    #[inline]
    fn non_empty(self) -> Option<Self> {
        (self.near <= self.far).then_some(self)
    }
}

impl<const D: usize> Ray<D> {
    /// The ray from `origin` along `direction`, which may have any length.
    pub fn new(origin: &impl Point<D>, direction: &impl Point<D>) -> Self {
        let (origin, direction) = (origin.coordinates(), direction.coordinates());
        let mut ray = Self { axes: [Axis::new(0.0, 0.0); D], short: true, limit: f64::MAX };
        for (index, axis) in ray.axes.iter_mut().enumerate() {
            *axis = Axis::new(origin[index], direction[index]);
            ray.short &= axis.is_short();
        }
        ray
    }

    /// The segment that ends at the parameter `limit`, inclusive, such as a shadow ray.
    pub fn up_to(self, limit: f64) -> Self {
        Self { limit: num_traits::clamp_max(limit, f64::MAX), ..self }
    }

    /// The parameter at which the ray enters the object's box; 0 if it starts there.
    ///
    /// This is the hit test of objects that fill their boxes. Rounding never turns a hit into a
    /// miss, but a ray that misses by a few units in the last place of its parameter may hit.
    /// Where the box, the origin and the direction are all integers, only the end that
    /// [`up_to`](Self::up_to) sets has that margin.
    pub fn enters(&self, object: &impl BoundingBox<D>) -> Option<f64> {
        let cell = Bounds::new(object.corners());
        let (_, t) =
            self.clip(self.span().filter(|_| cell.is_ordered())?, &cell, self.is_short(&cell))?;
        Some(t.min(self.limit))
    }

    /// All the ray's parameters, if it has any.
    #[inline]
    pub(super) fn span(&self) -> Option<Span> {
        let finite = self.axes.iter().all(Axis::is_finite);
        Span { near: 0.0, far: self.limit }.non_empty().filter(|_| finite)
    }

    /// Whether plain subtraction gives the offset of everything in `cell`.
    #[inline]
    pub(super) fn is_short<S: Scalar>(&self, cell: &Bounds<S, D>) -> bool {
        cell.0.as_flattened().iter().fold(self.short, |all, &face| all & is_short(face))
    }

    /// The part of `span` that may lie in `cell`, and the best estimate of where it begins.
    #[inline(always)]
    pub(super) fn clip<S: Scalar>(
        &self,
        span: Span,
        cell: &Bounds<S, D>,
        short: bool,
    ) -> Option<(Span, f64)> {
        if short {
            self.clip_by(span, cell, Axis::short_offset)
        } else {
            self.clip_long(span, cell)
        }
    }

    #[inline(never)]
    fn clip_long<S: Scalar>(&self, span: Span, cell: &Bounds<S, D>) -> Option<(Span, f64)> {
        self.clip_by(span, cell, Axis::offset)
    }

    #[inline(always)]
    fn clip_by<S: Scalar>(
        &self,
        span: Span,
        cell: &Bounds<S, D>,
        offset: impl Fn(&Axis, S) -> f64,
    ) -> Option<(Span, f64)> {
        let (mut entry, mut exit) = (0.0, f64::INFINITY);
        for (axis, &[low, high]) in self.axes.iter().zip(&cell.0) {
            let (low, high) = (offset(axis, low), offset(axis, high));
            if axis.direction != 0.0 {
                // It divides, since the reciprocal of a tiny direction is infinite.
                let (low, high) = (low / axis.direction, high / axis.direction);
                let (first, last) = if low < high { (low, high) } else { (high, low) };
                entry = if first > entry { first } else { entry };
                exit = if last < exit { last } else { exit };
            } else if !(low..=high).contains(&0.0) {
                return None;
            }
        }
        let inside = span.before(exit).after(entry).non_empty()?;
        let grazes = S::zero().whole().is_some() && exit < entry * (1.0 + 2.0 * SLACK);
        let misses = (exit <= 0.0 && self.is_behind(cell)) || (grazes && self.passes_by(cell));
        (!misses).then_some((inside, entry))
    }

    /// Whether a box ends before the origin, which a parameter that underflows does not tell.
    #[cold]
    fn is_behind<S: Scalar>(&self, cell: &Bounds<S, D>) -> bool {
        self.axes.iter().zip(&cell.0).any(|(axis, &[low, high])| {
            if axis.direction > 0.0 { axis.offset(high) < 0.0 } else { axis.offset(low) > 0.0 }
        })
    }

    /// Whether exact arithmetic shows that the ray misses a box of integers.
    #[cold]
    fn passes_by<S: Scalar>(&self, cell: &Bounds<S, D>) -> bool {
        let moving = self.axes.iter().zip(&cell.0).filter(|(axis, _)| axis.direction != 0.0);
        let slabs =
            moving.filter_map(|(axis, [low, high])| axis.fractions([low.whole()?, high.whole()?]));
        let common = slabs.reduce(|[entry, exit], [first, last]| {
            [
                cmp::max_by(entry, first, Fraction::compare),
                cmp::min_by(exit, last, Fraction::compare),
            ]
        });
        common.is_some_and(|[entry, exit]| entry.compare(&exit).is_gt())
    }

    /// The parts of `span` on either side of a plane, in the ray's order, and whether the
    /// first is the high side.
    #[inline]
    pub(super) fn divide(
        &self,
        span: Span,
        axis: usize,
        at: impl Scalar,
        short: bool,
    ) -> ([Option<Span>; 2], bool) {
        let (axis, direction) = (&self.axes[axis], self.axes[axis].direction);
        let offset = if short { axis.short_offset(at) } else { axis.offset(at) };
        if direction == 0.0 {
            return ([(offset >= 0.0).then_some(span), (offset <= 0.0).then_some(span)], false);
        }
        let t = offset / direction;
        ([span.before(t).non_empty(), span.after(t).non_empty()], direction < 0.0)
    }
}
