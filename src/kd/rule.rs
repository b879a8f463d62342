//! The k-d tree's split rules: at the median, of the longest side or of each axis in turn.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::builder::KdSplit;
use super::plane::{Entry, Plane};
use super::points::{Ids, Points, Table};
use crate::geometry::bounds::{Bounds, stretch};
use crate::incremental::{Side, Split, SplitRule};
use crate::primitives::histogram::{LENGTHS, narrow};
use crate::primitives::select::select;
use crate::{Backend, Context, Error, Limited, Memory, Plain, Scalar, Sequential, SliceMut};

/// Points enough to tell which side of a box is longest, or that it hardly matters.
const EXTENT_SAMPLE: usize = 24;

/// The axes of wide points whose extents are on the stack at once.
const WINDOW: usize = 512;

/// Divides entries of `K` coordinates. Those are their points, with zeros after if they are shorter.
/// Or else `K` is 1, and they are *keyed*: each split fetches what it needs from the table.
#[derive(Clone, Copy)]
pub(super) struct Divider<'a, S, const K: usize> {
    pub(super) table: &'a dyn Table<S>,
    axes: KdSplit,
    width: usize,
}

impl<'a, S: Scalar, const K: usize> Divider<'a, S, K> {
    pub(super) fn new(table: &'a dyn Table<S>, axes: KdSplit) -> Self {
        Self { table, axes, width: table.width() }
    }

    #[inline]
    pub(super) fn is_keyed(&self) -> bool {
        K == 1 && self.width > 1
    }

    /// Whether two entries are of equal points.
    #[inline]
    pub(super) fn same(&self, a: &Entry<S, K>, b: &Entry<S, K>) -> bool {
        if self.is_keyed() { self.table.same(a.id, b.id) } else { a.point == b.point }
    }

    /// Whether there are entries, and all are of equal points.
    pub(super) fn is_pile(&self, entries: &[Entry<S, K>]) -> bool {
        entries.split_first().is_some_and(|(first, rest)| rest.iter().all(|x| self.same(first, x)))
    }

    /// [`split_at`](Self::split_at) in small memory, on the back ends that p-batching splits on
    /// there, so that the two share their code.
    pub(super) fn split_small(
        &self,
        entries: &mut [Entry<S, K>],
        mid: usize,
        depth: usize,
    ) -> Plane<S> {
        let context = Context::new(Limited::new(Plain, Plain.small_memory()), Sequential);
        self.split_at(SliceMut::new(entries, context), mid, depth)
    }

    /// Chooses an axis, and the plane across it that has the first `mid` entries on its left.
    #[inline(never)]
    pub(super) fn split_at<M: Memory + Copy>(
        &self,
        mut entries: SliceMut<'_, Entry<S, K>, M>,
        mid: usize,
        depth: usize,
    ) -> Plane<S> {
        let (longest, keyed) = (self.axes == KdSplit::LongestSide, self.is_keyed());
        let mut axis = depth % self.width;
        if keyed {
            if longest {
                let ids = sample(entries.len()).map(|at| *entries.field(at, |entry| &entry.id));
                axis = longest_side(self.table, &ids.collect(), axis);
            }
            for at in 0..entries.len() {
                let x = self.table.coordinate(*entries.field(at, |entry| &entry.id), axis);
                *entries.field_mut(at, |entry| &mut entry.point[0]) = x;
            }
        }
        let bounds = sampled_bounds(&entries);
        if longest && !keyed {
            let side = |axis: usize| bounds.0[axis][1].gap(bounds.0[axis][0]);
            axis = (0..K).fold(axis, |best, at| if side(at) > side(best) { at } else { best });
        }
        let mut near = narrow_along(entries.as_mut(), mid, axis.min(K - 1), &bounds);
        // Many entries near the median are a cluster, or ties.
        if LENGTHS.contains(&near.len()) && near.len() < entries.len() {
            let rest = entries.slice_mut(near.clone());
            let bounds = sampled_bounds(&rest);
            let nearer = narrow_along(rest, mid - near.start, axis.min(K - 1), &bounds);
            near = near.start + nearer.start..near.start + nearer.end;
        }
        // The bound finds a keyed entry's coordinate, and saves checking the index in the loops.
        let precedes = move |a: &Entry<S, K>, b: &Entry<S, K>| a.precedes(b, axis.min(K - 1));
        select(entries.slice_mut(near.clone()), mid - near.start, precedes);
        let median = entries.get(mid);
        Plane::through(median.point[axis.min(K - 1)], median.id, axis)
    }
}

/// The first axis along which the points of `ids` spread most, or `preferred` if it is as good.
#[inline(never)]
fn longest_side<S: Scalar>(
    table: &dyn Table<S>,
    ids: &ArrayVec<u32, EXTENT_SAMPLE>,
    preferred: usize,
) -> usize {
    let mut best = (S::zero().gap(S::zero()), preferred);
    for first in (0..table.width()).step_by(WINDOW) {
        let mut extents = [[S::max_value(), S::min_value()]; WINDOW];
        ids.iter().for_each(|&id| table.lend(id, &mut |x| stretch(&mut extents, &x[first..])));
        for (axis, [low, high]) in (first..table.width()).zip(&extents) {
            let side = high.gap(*low);
            if side > best.0 || (side == best.0 && axis == preferred) {
                best = (side, axis);
            }
        }
    }
    best.1
}

/// The median rules over some of the points. A region is known by its depth.
pub(super) struct Median<'a, S, const K: usize, P, C: Backend> {
    pub(super) points: &'a P,
    pub(super) ids: Ids<'a, C>,
    pub(super) divider: Divider<'a, S, K>,
}

impl<S: Scalar, const K: usize, P: Points<S, K>, C: Backend> SplitRule for Median<'_, S, K, P, C> {
    type Object = Entry<S, K>;
    type Region = usize;
    type Splitter = Plane<S>;

    #[inline(always)]
    fn object(&self, index: usize) -> Entry<S, K> {
        let id = self.ids.get(index);
        Entry { point: self.points.point(id), id }
    }

    fn split<B: Backend>(
        &self,
        &depth: &usize,
        batch: SliceMut<'_, Entry<S, K>, B>,
    ) -> Result<Option<Split<Plane<S>, usize>>, Error> {
        let mid = batch.len() / 2;
        Ok((mid > 0)
            .then(|| Split::new(self.divider.split_at(batch, mid, depth), depth + 1, depth + 1)))
    }

    #[inline(always)]
    fn side(&self, plane: &Plane<S>, entry: &Entry<S, K>) -> Side {
        let x = match self.divider.is_keyed() {
            true => self.divider.table.coordinate(entry.id, plane.axis()),
            false => entry.point[plane.axis()],
        };
        Side::right_if(plane.has_on_right(x, entry.id))
    }
}

/// A few of the indices below `len`, evenly spaced.
#[inline]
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
    let ([low, high], len) = (bounds.0[axis], entries.len());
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
