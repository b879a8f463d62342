//! The inner lists: the intervals that each boundary is the highest to be crossed by.

use core::ops::Range;

use super::fill::fill;
use crate::backend::erased::{Erased, erased};
use crate::backend::shared::Shared;
use crate::parts::keys::reaches;
use crate::parts::post_sorted::{Classify, Cut, LANES, MAX_CLASSES, Radix, leading, mask};
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The blocks that a query scans: its own and the one before. An interval *crosses* only the
/// boundaries that it reaches this many blocks or more after its own, so short ones cross none.
pub(super) const NEAR: usize = 2;

/// The boundaries that one task handles, in 2 KiB of small memory.
const TASK: usize = 128;

/// Every boundary's two lists, level by level from the root, and from left to right in a level.
#[derive(Clone)]
pub(super) struct Lists<K, C: Backend> {
    /// The number of boundaries, rounded up to a power of two.
    pub(super) width: usize,
    /// Where each boundary's lists begin, by its number in a binary heap.
    pub(super) offsets: Array<u32, C>,
    /// The lists by start: positions, ascending.
    pub(super) positions: Array<u32, C>,
    /// The lists by end: ends, descending.
    pub(super) ends: Array<K, C>,
    /// For each boundary, a bit for the height of each list that holds an interval that crosses it.
    /// Most lists above a query hold nothing for it, and these save a cache miss on each.
    pub(super) heights: Array<u32, C>,
    /// The greatest end in those lists, or the boundary if there are none.
    pub(super) farthest: Array<K, C>,
}

/// The [`width`](Lists::width) of the tree of so many `boundaries`.
pub(super) fn width(boundaries: usize) -> usize {
    boundaries.next_power_of_two().max(2)
}

/// The boundary at `height` above `boundary`.
#[inline]
pub(super) fn ancestor(boundary: usize, height: u32) -> usize {
    (boundary >> height | 1) << height
}

impl<K, C: Backend> Lists<K, C> {
    /// The entries of the lists at `height` above `boundary`.
    #[inline]
    pub(super) fn entries(&self, boundary: usize, height: u32) -> Range<usize> {
        let node = (self.width + boundary) >> (height + 1);
        let offsets = self.offsets.read(node..node + 2);
        offsets[0] as usize..offsets[1] as usize
    }

    /// The heights of the lists above `boundary` that may hold an interval that crosses it and
    /// ends above `low`.
    #[inline]
    pub(super) fn heights(&self, boundary: usize, low: &Cut<K>) -> u32
    where
        K: PartialOrd,
    {
        if boundary >= self.heights.len() {
            return 0;
        }
        let heights = *self.heights.get(boundary);
        if low.is_above(self.farthest.get(boundary)) { 0 } else { heights }
    }
}

impl<K: PartialOrd + Clone + Send + Sync, C: Backend> Lists<K, C> {
    /// The lists, and the tree's slots. Without `ids`, every interval's position is its id.
    pub(super) fn build(
        crossings: &Crossings<'_, K, C>,
        ids: Option<Array<u32, C>>,
        context: C,
    ) -> Result<(Self, Array<u32, C>), Error> {
        // The intervals are in order already, so sorting them by depth alone groups them by node.
        let width = width(crossings.boundaries.len());
        let depths =
            Radix::count(crossings, crossings.ends.len(), width.ilog2() as usize, context)?;
        let positions = depths.collect()?;
        let mut offsets = Array::tabulate(width + 1, context, |_| positions.len() as u32)?;
        erased(context, |context| {
            let (offsets, positions) = (offsets.slice_mut(0..width), positions.as_slice());
            find_offsets(offsets.via(context), positions.via(context), &|depth| {
                depths.start(depth)
            });
        });
        let (ends, slots) = fill(crossings.ends, ids, positions.as_slice(), offsets.as_slice())?;

        let (heights, farthest) = (Array::new(context), Array::new(context));
        let mut lists = Self { width, offsets, positions, ends, heights, farthest };
        let (boundaries, len) = (crossings.boundaries, crossings.boundaries.len());
        let mut heights = Array::tabulate(len, context, |_| 0)?;
        let mut farthest = Array::tabulate(len, context, |at| boundaries.get(at).clone())?;
        let shared = Shared::new(heights.as_mut());
        farthest.as_mut().for_blocks(TASK, &|range, mut farthest| {
            // SAFETY: the blocks are disjoint.
            let mut heights = unsafe { shared.slice_mut(range.clone()) };
            let found = &lists.crossing(range, crossings)[..heights.len()];
            if found.iter().any(|found| found.0 != 0) {
                for (at, (heights, found)) in
                    heights.write(0..found.len()).iter_mut().zip(found).enumerate()
                {
                    *heights = found.0;
                    found.1.inspect(|&end| farthest.set(at, end.clone()));
                }
            }
        });
        (lists.heights, lists.farthest) = (heights, farthest);
        Ok((lists, slots))
    }

    /// What crosses each of at most `TASK` boundaries, from the first entries of the lists above.
    fn crossing(
        &self,
        range: Range<usize>,
        crossings: &Crossings<'_, K, C>,
    ) -> [(u32, Option<&K>); TASK] {
        let mut found = [(0, None); TASK];
        for height in 0..self.width.ilog2() {
            let reach = 1 << height;
            for node in (ancestor(range.start, height)..range.end + reach).step_by(2 * reach) {
                let entries = self.entries(node, height);
                if entries.is_empty() {
                    continue;
                }
                let first = *self.positions.get(entries.start) as usize / LANES + NEAR;
                let end = self.ends.get(entries.start);
                let right = node..crossings.boundaries.len().min(node + reach);
                let crossed = leading(crossings.boundaries, right, |boundary| {
                    reaches(end, crossings.includes_end, boundary)
                });
                for boundary in first.max(range.start)..range.end.min(node + crossed) {
                    let (heights, farthest) = &mut found[boundary - range.start];
                    *heights |= 1 << height;
                    *farthest = Some(farthest.filter(|&other| other > end).unwrap_or(end));
                }
            }
        }
        found
    }
}

/// The intervals, classified by the depth of the highest boundary that they cross, if any.
pub(super) struct Crossings<'a, K, C> {
    pub(super) boundaries: Slice<'a, K, C>,
    pub(super) ends: Slice<'a, K, C>,
    pub(super) includes_end: bool,
}

impl<K: PartialOrd, C: Backend> Crossings<'_, K, C> {
    /// The mask of the intervals of `block` that reach `boundary`.
    #[inline]
    fn reaching(&self, block: usize, boundary: usize) -> u32 {
        if boundary >= self.boundaries.len() {
            return 0;
        }
        let key = self.boundaries.get(boundary);
        if self.includes_end {
            mask(self.ends, block * LANES, |end| reaches(end, true, key))
        } else {
            mask(self.ends, block * LANES, |end| reaches(end, false, key))
        }
    }

    /// Finds the lowest common ancestors of a whole block at once, by climbing to the right from it.
    /// `stay` is given a depth, the block's first position, and the mask of those that end up there.
    #[inline]
    fn climb(&self, positions: Range<usize>, mut stay: impl FnMut(usize, u32, u32)) {
        let top = width(self.boundaries.len()).ilog2() - 1;
        for block in positions.start / LANES..positions.end.div_ceil(LANES) {
            let mut node = block + NEAR;
            let mut climbing = self.reaching(block, node);
            while climbing != 0 {
                let height = node.trailing_zeros();
                node += 1 << height;
                let staying = climbing & !self.reaching(block, node);
                climbing ^= staying;
                stay((top - height) as usize, (block * LANES) as u32, staying);
            }
        }
    }
}

impl<K: PartialOrd + Sync, C: Backend> Classify for Crossings<'_, K, C> {
    type Item = u32;

    #[inline]
    fn classify(&self, range: Range<usize>, mut emit: impl FnMut(usize, u32)) {
        self.climb(range, |depth, first, mut staying| {
            while staying != 0 {
                emit(depth, first + staying.trailing_zeros());
                staying &= staying - 1;
            }
        });
    }

    #[inline]
    fn count(&self, range: Range<usize>, counts: &mut [u32; MAX_CLASSES]) {
        self.climb(range, |depth, _, staying| counts[depth] += staying.count_ones());
    }
}

/// Writes where each node's lists begin, given where each depth's do.
fn find_offsets(
    offsets: SliceMut<'_, u32, Erased<'_>>,
    positions: Slice<'_, u32, Erased<'_>>,
    depth_start: &(dyn Fn(usize) -> usize + Sync),
) {
    let width = offsets.len();
    offsets.for_blocks(TASK, &|nodes, mut offsets| {
        let mut entry = 0;
        for (offset, node) in offsets.write(0..nodes.len()).iter_mut().zip(nodes) {
            let depth = node.max(1).ilog2() as usize;
            let leftmost = node.saturating_sub(1 << depth) * (width >> depth);
            entry = entry.max(depth_start(depth));
            let before = |&position: &u32| position as usize / LANES + NEAR <= leftmost;
            entry += leading(positions, entry..depth_start(depth + 1), before);
            *offset = entry as u32;
        }
    });
}
