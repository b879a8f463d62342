//! The k-d tree's split rules: at the median, of the longest side or of each axis in turn.

use core::ops::Range;

use super::builder::KdSplit;
use super::plane::{Bounds, Entry, Plane};
use crate::incremental::{Side, Split, SplitRule};
use crate::primitives::histogram::{LENGTHS, narrow};
use crate::primitives::select::select;
use crate::{Backend, Error, Memory, Point, Scalar, Slice, SliceMut};

/// Points enough to tell which side of a box is longest, or that it hardly matters.
const EXTENT_SAMPLE: usize = 24;

/// The points that a tree is built from, by id.
pub(super) trait Points<S, const D: usize>: Sync {
    fn point(&self, id: u32) -> [S; D];

    fn prefetch(&self, _id: u32) {}
}

impl<P: Point<D> + Sync, C: Backend, const D: usize> Points<P::Scalar, D> for Slice<'_, P, C> {
    #[inline(always)]
    fn point(&self, id: u32) -> [P::Scalar; D] {
        self.get(id as usize).coordinates()
    }

    #[inline(always)]
    fn prefetch(&self, id: u32) {
        Slice::prefetch(self, id as usize);
    }
}

/// Which ids a tree is built from.
#[derive(Clone, Copy)]
pub(super) enum Ids<'a, C: Backend> {
    /// Consecutive ones, from this on.
    From(u32),
    Listed(Slice<'a, u32, C>),
}

impl<C: Backend> Ids<'_, C> {
    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> u32 {
        match self {
            Self::From(first) => first + index as u32,
            Self::Listed(ids) => *ids.get(index),
        }
    }
}

/// The median rules over some of the points. A region is known by its depth.
pub(super) struct Median<'a, S, const D: usize, P, C: Backend> {
    pub(super) points: &'a P,
    pub(super) ids: Ids<'a, C>,
    pub(super) axes: KdSplit,
    pub(super) scalar: core::marker::PhantomData<S>,
}

impl<S: Scalar, const D: usize, P: Points<S, D>, C: Backend> SplitRule for Median<'_, S, D, P, C> {
    type Object = Entry<S, D>;
    type Region = usize;
    type Splitter = Plane<S>;

    #[inline(always)]
    fn object(&self, index: usize) -> Entry<S, D> {
        let id = self.ids.get(index);
        Entry { point: self.points.point(id), id }
    }

    fn split<B: Backend>(
        &self,
        &depth: &usize,
        batch: SliceMut<'_, Entry<S, D>, B>,
    ) -> Result<Option<Split<Plane<S>, usize>>, Error> {
        let mid = batch.len() / 2;
        Ok((mid > 0)
            .then(|| Split::new(split_at(batch, mid, self.axes, depth), depth + 1, depth + 1)))
    }

    #[inline(always)]
    fn side(&self, plane: &Plane<S>, entry: &Entry<S, D>) -> Side {
        Side::right_if(plane.goes_right_soon(entry))
    }
}

/// Chooses an axis, and the plane across it that has the first `mid` entries on its left.
pub(super) fn split_at<S: Scalar, const D: usize, M: Memory + Copy>(
    mut entries: SliceMut<'_, Entry<S, D>, M>,
    mid: usize,
    axes: KdSplit,
    depth: usize,
) -> Plane<S> {
    let (mut axis, bounds) = (depth % D, sampled_bounds(&entries));
    if axes == KdSplit::LongestSide {
        let side = |axis: usize| bounds.high[axis].gap(bounds.low[axis]);
        axis = (0..D).fold(axis, |best, axis| if side(axis) > side(best) { axis } else { best });
    }
    let mut near = narrow_along(entries.as_mut(), mid, axis, &bounds);
    // Many entries near the median are a cluster, or ties.
    if LENGTHS.contains(&near.len()) && near.len() < entries.len() {
        let rest = entries.slice_mut(near.clone());
        let bounds = sampled_bounds(&rest);
        let nearer = narrow_along(rest, mid - near.start, axis, &bounds);
        near = near.start + nearer.start..near.start + nearer.end;
    }
    // The bound is free, and saves checking the index in the loops.
    let precedes = move |a: &Entry<S, D>, b: &Entry<S, D>| a.precedes(b, axis.min(D - 1));
    select(entries.slice_mut(near.clone()), mid - near.start, precedes);
    Plane::through(entries.get(mid), axis)
}

/// A few of the indices below `len`, evenly spaced.
#[inline(always)]
fn sample(len: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(len.div_ceil(EXTENT_SAMPLE))
}

/// The box around a few of the entries.
#[inline(always)]
fn sampled_bounds<S: Scalar, const D: usize, M: Memory + Copy>(
    entries: &SliceMut<'_, Entry<S, D>, M>,
) -> Bounds<S, D> {
    let mut bounds = Bounds::empty();
    for index in sample(entries.len()) {
        bounds.add(entries.field(index, |entry| &entry.point));
    }
    bounds
}

/// [`narrow`], guessing from the `bounds` of a sample, or from the ids if it is all ties.
fn narrow_along<S: Scalar, const D: usize, M: Memory + Copy>(
    entries: SliceMut<'_, Entry<S, D>, M>,
    rank: usize,
    axis: usize,
    bounds: &Bounds<S, D>,
) -> Range<usize> {
    let along = move |entry: &Entry<S, D>| entry.point[axis.min(D - 1)];
    let (low, high, len) = (bounds.low[axis], bounds.high[axis], entries.len());
    if low < high || !LENGTHS.contains(&len) {
        let (low, scale) = (low.approximate(), (high.approximate() - low.approximate()).recip());
        return narrow(entries, rank, move |entry| (along(entry).approximate() - low) * scale);
    }
    let ids = sample(len).map(|index| *entries.field(index, |entry| &entry.id));
    let (first, last) = ids.fold((u32::MAX, 0), |(first, last), id| (first.min(id), last.max(id)));
    let scale = f64::from(last - first).recip();
    narrow(entries, rank, move |entry| match along(entry) {
        x if x < low => f64::NEG_INFINITY,
        x if x > low => f64::INFINITY,
        _ => (f64::from(entry.id) - f64::from(first)) * scale,
    })
}
