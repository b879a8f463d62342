//! The points that a tree is built from, by id.

use core::ops::Range;

use crate::geometry::bounds::Bounds;
use crate::{Array, Backend, Error, Point, Scalar, Slice};

/// Whether a build leaves the points where they lie, and moves only ids and single coordinates.
pub(super) const fn is_wide<S, const D: usize>() -> bool {
    size_of::<[S; D]>() > 512
}

pub(super) trait Points<S, const D: usize>: Sync {
    fn point(&self, id: u32) -> [S; D];

    /// One coordinate, without a wide point in the caller's frame.
    fn coordinate(&self, id: u32, axis: usize) -> S;

    fn prefetch(&self, _id: u32) {}
}

impl<P: Point<D> + Sync, C: Backend, const D: usize> Points<P::Scalar, D> for Slice<'_, P, C> {
    #[inline]
    fn point(&self, id: u32) -> [P::Scalar; D] {
        self.get(id as usize).coordinates()
    }

    #[inline]
    fn coordinate(&self, id: u32, axis: usize) -> P::Scalar {
        coordinate(self.get(id as usize), axis)
    }

    #[inline]
    fn prefetch(&self, id: u32) {
        Slice::prefetch(self, id as usize);
    }
}

/// What stands in for wide points in a build's entries, until a split fills in a coordinate.
pub(super) struct Blank;

impl<S: Scalar> Points<S, 1> for Blank {
    fn point(&self, _: u32) -> [S; 1] {
        [S::zero()]
    }

    fn coordinate(&self, _: u32, _: usize) -> S {
        S::zero()
    }
}

/// Points whose width is no part of the type, read where they lie.
pub(super) trait Table<S: PartialEq>: Sync {
    fn width(&self) -> usize;

    fn coordinate(&self, id: u32, axis: usize) -> S;

    fn lend(&self, id: u32, borrower: &mut dyn FnMut(&[S]));

    fn fetch_soon(&self, id: u32);

    fn same(&self, a: u32, b: u32) -> bool {
        let mut same = false;
        self.lend(a, &mut |a| self.lend(b, &mut |b| same = a == b));
        same
    }
}

/// [`Points`] as a [`Table`].
pub(super) struct Tabled<'a, P, const D: usize>(pub(super) &'a P);

impl<S: Scalar, P: Points<S, D>, const D: usize> Table<S> for Tabled<'_, P, D> {
    fn width(&self) -> usize {
        D
    }

    fn coordinate(&self, id: u32, axis: usize) -> S {
        self.0.coordinate(id, axis)
    }

    fn lend(&self, id: u32, borrower: &mut dyn FnMut(&[S])) {
        borrower(&self.0.point(id));
    }

    fn fetch_soon(&self, id: u32) {
        self.0.prefetch(id);
    }
}

/// One coordinate, without a wide point in the caller's frame.
#[inline]
pub(super) fn coordinate<P: Point<D>, const D: usize>(point: &P, axis: usize) -> P::Scalar {
    /// With `point` as an argument, the compiler knows that it stays as it is, and need not copy it.
    #[inline(never)]
    fn apart<P: Point<D>, const D: usize>(point: &P, axis: usize) -> P::Scalar {
        point.coordinates()[axis]
    }
    if const { is_wide::<P::Scalar, D>() } { apart(point, axis) } else { point.coordinates()[axis] }
}

/// Which ids a tree is built from.
#[derive(Clone, Copy)]
pub(super) enum Ids<'a, C: Backend> {
    /// Consecutive ones, from this on.
    From(u32),
    Listed(Slice<'a, u32, C>),
}

impl<C: Backend> Ids<'_, C> {
    #[inline]
    pub(super) fn get(&self, index: usize) -> u32 {
        match self {
            Self::From(first) => first + index as u32,
            Self::Listed(ids) => *ids.get(index),
        }
    }
}

/// The box around the points at `range` of `ids`, or the first of them that is refused.
pub(super) fn bounds_of_run<S: Scalar, const D: usize, C: Backend>(
    points: &impl Points<S, D>,
    ids: Ids<'_, C>,
    mut range: Range<usize>,
) -> Result<Bounds<S, D>, Error> {
    let mut bounds = Bounds::empty();
    range.try_for_each(|index| bounds.admit(&points.point(ids.get(index)), index))?;
    Ok(bounds)
}

/// Likewise for `len` points, in parallel.
pub(super) fn bounds_of<S: Scalar, const D: usize, C: Backend>(
    points: &impl Points<S, D>,
    (ids, len): (Ids<'_, C>, usize),
    context: C,
) -> Result<Array<Bounds<S, D>, C>, Error> {
    Bounds::around(len, context, &|range| bounds_of_run(points, ids, range))
}
