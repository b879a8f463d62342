//! The one search behind every query.

use core::iter::FusedIterator;
use core::mem::needs_drop;
use core::ops::RangeBounds;

use super::Core;
use super::lists::{NEAR, ancestor};
use crate::Backend;
use crate::parts::post_sorted::{Cut, Hits, LANES, Run, leading, prefetch_block};

const FULL: u32 = (1 << LANES) - 1;

/// The size from which a tree's lists are unlikely to be in a core's own cache.
const BEYOND_CACHE: usize = 1 << 17;

/// The slots of the intervals that overlap a range.
pub(super) struct Runs<'a, K, C: Backend> {
    tree: &'a Core<K, C>,
    /// The intervals that start in the block before `block`, or later.
    first: Option<Run>,
    /// The block where the range starts.
    block: usize,
    /// The heights of the lists still to be read, which hold the intervals of earlier blocks.
    heights: u32,
    /// An interval misses the range if its end is below this.
    low: Cut<K>,
}

/// What a search leaves for the next.
#[derive(Clone)]
pub(super) struct Place<K> {
    pub(super) block: usize,
    /// From the last search that found nothing: no interval before the position ends above the key.
    pub(super) gap: Option<(K, usize)>,
}

impl<K: PartialOrd + Clone, C: Backend> Core<K, C> {
    #[inline(always)]
    pub(super) fn id(&self, slot: usize) -> usize {
        *self.slots.get(slot) as usize
    }

    #[inline(always)]
    pub(super) fn hits<'a>(&'a self, runs: Runs<'a, K, C>) -> impl FusedIterator<Item = usize> {
        Hits::new(runs, self.slots.as_slice(), self.len, |&id| id as usize)
    }

    #[inline(always)]
    pub(super) fn runs(&self, range: &impl RangeBounds<K>) -> Runs<'_, K, C> {
        self.runs_from(None, range)
    }

    /// A search that starts from the `last` place, if there is one, and leaves its own there.
    #[inline(always)]
    pub(super) fn runs_from(
        &self,
        last: Option<&mut Place<K>>,
        range: &impl RangeBounds<K>,
    ) -> Runs<'_, K, C> {
        // Each arm is compiled for its own kind of cut.
        match Cut::between(range) {
            None => self.nothing(),
            Some((Cut::Less(low), high)) if self.includes_end => {
                self.find(last, Cut::Less(low), high)
            }
            Some((Cut::Less(low) | Cut::AtMost(low), high)) => {
                self.find(last, Cut::AtMost(low), high)
            }
            Some((low, high)) => self.find(last, low, high),
        }
    }

    #[inline(always)]
    fn nothing(&self) -> Runs<'_, K, C> {
        Runs { tree: self, first: None, block: 0, heights: 0, low: Cut::Nothing }
    }

    /// The intervals whose ends are not below `low` and whose starts are below `high`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&self, last: Option<&mut Place<K>>, low: Cut<K>, high: Cut<K>) -> Runs<'_, K, C> {
        let Some(last) = last else {
            return self.find_at(self.starts.block(&low), self.len < BEYOND_CACHE, low, high);
        };
        if let Some((end, next)) = &last.gap
            && low.is_above(end)
            && (*next == self.ends.len() || !high.is_above(self.starts.keys().get(*next)))
        {
            return self.nothing();
        }
        last.block = self.starts.block_near(last.block, &low);
        let runs = self.find_at(last.block, true, low, high.clone());
        if let (0, Cut::Less(end) | Cut::AtMost(end)) = (runs.heights, &runs.low)
            && runs.first.as_ref().is_some_and(Run::is_empty)
        {
            last.gap = Some((end.clone(), self.rank(high, last.block * LANES)));
        }
        runs
    }

    /// Those, given the `block` of `low` and whether that part of the tree is likely to be cached.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_at(&self, block: usize, is_warm: bool, low: Cut<K>, high: Cut<K>) -> Runs<'_, K, C> {
        let next = (block + 1) * LANES;
        let heights = if is_warm {
            self.lists.heights(block, &low)
        } else {
            self.prefetch_blocks(next.saturating_sub(NEAR * LANES));
            let heights = self.lists.heights(block, &low);
            self.prefetch_lists(block, heights);
            heights
        };
        let starts = self.starts.keys();
        let first = if block > 0 && next < starts.len() {
            let base = next - NEAR * LANES;
            let ends = self.ends.slice(base..next);
            let missed = low.below(ends, 0) | low.below(ends, LANES) << LANES;
            let started = high.below(starts.slice(next - LANES..next), 0) << LANES | FULL;
            // Later blocks start above `low`, so there only the starts matter.
            let end = if high.is_above(starts.get(next)) { self.rank(high, next) } else { next };
            Run { base, mask: started & !missed, span: next..end }
        } else {
            self.first_at_edge(next.saturating_sub(NEAR * LANES), low.clone(), high)
        };
        Runs { tree: self, first: Some(first), block, heights, low }
    }

    /// The first run, in the first block or the last.
    #[inline(never)]
    fn first_at_edge(&self, base: usize, low: Cut<K>, high: Cut<K>) -> Run {
        let (starts, ends) = (self.starts.keys(), self.ends.as_slice());
        let next = starts.len().min(base + NEAR * LANES);
        let overlaps = |at| high.is_above(starts.get(at)) && !low.is_above(ends.get(at));
        let mask = (base..next).rev().fold(0, |mask, at| mask << 1 | u32::from(overlaps(at)));
        Run { base, mask, span: next..self.rank(high, next) }
    }

    /// The first position from `next` on whose start is not below `high`. It is usually near.
    #[inline(never)]
    fn rank(&self, high: Cut<K>, next: usize) -> usize {
        let starts = self.starts.keys();
        let near = next..starts.len().min(next + LANES);
        match high.count_below(starts, near) {
            LANES => self.starts.rank(&high, self.starts.block(&high)),
            count => next + count,
        }
    }

    /// The intervals of the list at `height` above `block` that are not in the first run.
    #[inline(never)]
    fn list(&self, block: usize, height: u32, low: &Cut<K>) -> Run {
        let (lists, kept) = (&self.lists, self.ends.len());
        let entries = lists.entries(block, height);
        let (start, len) = if ancestor(block, height) > block {
            // These all reach past the block.
            let base = ((block + 1 - NEAR) * LANES) as u32;
            let earlier = |&position: &u32| position < base;
            (kept + entries.start, leading(lists.positions.as_slice(), entries, earlier))
        } else {
            let start = kept + lists.positions.len() + entries.start;
            (start, low.count_above(lists.ends.as_slice(), entries))
        };
        // A mask's loop has fewer branches to mispredict than a span's.
        if len < 32 { Run::masked(start, (1 << len) - 1) } else { Run::whole(start..start + len) }
    }

    #[inline(always)]
    fn prefetch_blocks(&self, base: usize) {
        for start in [base, base + LANES] {
            prefetch_block(self.starts.keys(), start + LANES);
            prefetch_block(self.ends.as_slice(), start);
            prefetch_block(self.slots.as_slice(), start);
        }
        prefetch_block(self.slots.as_slice(), base + NEAR * LANES);
    }

    /// Asks for the front of every list at once, so that their cache misses overlap.
    #[inline(never)]
    fn prefetch_lists(&self, block: usize, mut heights: u32) {
        let (lists, slots) = (&self.lists, self.slots.as_slice());
        while heights != 0 {
            let height = heights.trailing_zeros();
            heights &= heights - 1;
            let entry = lists.entries(block, height).start;
            if ancestor(block, height) > block {
                prefetch_block(lists.positions.as_slice(), entry);
                slots.prefetch(self.ends.len() + entry);
            } else {
                prefetch_block(lists.ends.as_slice(), entry);
                slots.prefetch(self.ends.len() + lists.positions.len() + entry);
            }
        }
    }
}

impl<K: PartialOrd + Clone, C: Backend> Iterator for Runs<'_, K, C> {
    type Item = Run;

    #[inline(always)]
    fn next(&mut self) -> Option<Run> {
        if let Some(first) = self.first.take() {
            return Some(first);
        }
        let height = (self.heights != 0).then(|| self.heights.trailing_zeros())?;
        self.heights &= self.heights - 1;
        // A copy that is cheap lets the iterator stay in registers, its own address never taken.
        Some(match needs_drop::<K>() {
            true => self.tree.list(self.block, height, &self.low),
            false => self.tree.list(self.block, height, &self.low.clone()),
        })
    }
}

impl<K: PartialOrd + Clone, C: Backend> FusedIterator for Runs<'_, K, C> {}
