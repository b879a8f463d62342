//! The sets E(t) of points that encroach on each triangle.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::history::{HalfEdge, Triangles};
use super::points::{Earliest, Points};
use crate::backend::fork;
use crate::primitives::expand::reduce_parts;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The points of one task, where a set is large enough to be worked on in parallel.
pub(super) const GRAIN: usize = 128;

/// Unwritten room for sets.
pub(super) type Slots<'a, C> = SliceMut<'a, MaybeUninit<u32>, C>;

/// The sets of a round, in no order within each: one batch from tracing, and one from each step.
pub(super) type Batches<C> = Array<Array<u32, C>, C>;

/// Where a triangle's set lies. Once the round is over, only `earliest` has a meaning: it is the
/// point that destroyed the triangle.
#[derive(Clone, Copy)]
pub(super) struct Conflicts {
    pub(super) earliest: Earliest,
    pub(super) batch: u32,
    pub(super) start: u32,
    pub(super) len: u32,
}

impl Conflicts {
    pub(super) const NONE: Self = Self { earliest: Earliest::NONE, batch: 0, start: 0, len: 0 };

    /// The set that lies at `range` of a batch, which is at most `u32::MAX` long.
    pub(super) fn new(earliest: Earliest, batch: usize, range: Range<usize>) -> Self {
        if range.is_empty() {
            // The triangle may outlive the batch.
            return Self::NONE;
        }
        Self { earliest, batch: batch as u32, start: range.start as u32, len: range.len() as u32 }
    }

    fn points<C: Backend>(self, batches: &Batches<C>) -> Slice<'_, u32, C> {
        let start = self.start as usize;
        batches.get(self.batch as usize).slice(start..start + self.len as usize)
    }
}

/// The triangle `t'` that replaces `t` at an edge, and the points that may encroach on it.
pub(super) struct Replacement<'a, C: Backend> {
    pub(super) corners: [u32; 3],
    /// The half-edge of `t_o`.
    pub(super) across: HalfEdge,
    replaced: [u32; 3],
    /// E(t) and E(t_o).
    sets: [Slice<'a, u32, C>; 2],
    points: Points<'a, C>,
}

impl<'a, C: Backend> Replacement<'a, C> {
    /// `edge` must be ready: see [`is_ready`](super::replace::is_ready).
    #[inline]
    pub(super) fn new(
        edge: HalfEdge,
        triangles: Triangles<'_, C>,
        batches: &'a Batches<C>,
        points: Points<'a, C>,
    ) -> Self {
        let across = triangles.twin(edge).expect("a ready edge has two triangles");
        let sets = [edge, across].map(|edge| *triangles.field(edge / 3, |t| &t.conflicts));
        let apex = sets[0].earliest.get().expect("a ready edge's triangle is encroached on");
        let (replaced, side) = (triangles.corners(edge / 3), edge as usize % 3);
        let corners = [replaced[side], replaced[(side + 1) % 3], apex];
        Self { corners, across, replaced, sets: sets.map(|set| set.points(batches)), points }
    }

    /// Hints that the sets and the corners are about to be read.
    #[inline]
    pub(super) fn prefetch(&self) {
        self.sets.iter().for_each(|set| set.prefetch(0));
        self.replaced.iter().for_each(|&corner| self.points.xy.prefetch(corner as usize));
        self.points.xy.prefetch(self.corners[2] as usize);
    }

    /// |E(t')|.
    pub(super) fn count(&self) -> usize {
        let count = |block: Range<usize>| self.count_block(block);
        fork::reduce(self.points.context, 0..self.candidates(), GRAIN, &count, &|a, b| a + b)
    }

    /// Writes E(t') to the start of `slots`, and returns its earliest point and its size.
    pub(super) fn write(&self, mut slots: Slots<'_, C>) -> Result<(Earliest, usize), Error> {
        let (len, points) = (self.candidates(), self.points);
        if len <= GRAIN {
            return Ok(self.write_block(0..len, slots));
        }
        let (blocks, context) = (len.div_ceil(GRAIN), points.context);
        let block = |index: usize| fork::block(index, GRAIN, len);
        let starts = scan(blocks, 1, context, |index| self.count_block(block(index)))?;
        Ok(reduce_parts(
            slots.slice_mut(0..*starts.get(blocks)),
            starts.as_slice(),
            context,
            &|index, slots| self.write_block(block(index), slots),
            &|a, b| (points.earlier(a.0, b.0), a.1 + b.1),
        ))
    }

    fn candidates(&self) -> usize {
        self.sets[0].len() + self.sets[1].len()
    }

    fn count_block(&self, block: Range<usize>) -> usize {
        let mut count = 0;
        self.test(block, |_, kept| count += usize::from(kept));
        count
    }

    /// Kept out of line, so that the buffer is no part of the frames of the loops that fork.
    #[inline(never)]
    fn write_block(&self, block: Range<usize>, mut slots: Slots<'_, C>) -> (Earliest, usize) {
        let (mut buffer, mut len) = ([0; GRAIN], 0);
        self.test(block, |point, kept| {
            buffer[len] = point;
            len += usize::from(kept);
        });
        let slots = slots.write(0..len).iter_mut().zip(&buffer);
        (self.points.earliest(slots.map(|(slot, &point)| *slot.write(point))), len)
    }

    /// Says of each of a block of the candidates whether it goes into E(t'). A point of both sets
    /// is taken from E(t) alone, as in tracing, so the sets need no order.
    #[inline(always)]
    fn test(&self, block: Range<usize>, mut each: impl FnMut(u32, bool)) {
        // The apex alone is the commonest case.
        if self.candidates() == 1 {
            return;
        }
        let (points, split) = (&self.points, self.sets[0].len());
        let circle = points.circle(self.corners);
        for &point in self.sets[0].read(block.start.min(split)..block.end.min(split)) {
            if point != self.corners[2] {
                each(point, circle.contains(points.get(point)));
            }
        }
        if block.end > split {
            let replaced = points.circle(self.replaced);
            for &point in self.sets[1].read(block.start.max(split) - split..block.end - split) {
                let xy = points.get(point);
                each(point, circle.contains(xy) && !replaced.contains(xy));
            }
        }
    }
}
