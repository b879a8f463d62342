//! The one search behind every query.

use core::iter::FusedIterator;
use core::ops::RangeBounds;

use super::Core;
use super::lists::ancestor;
use crate::Backend;
use crate::primitives::flat::{Cut, Hits, LANES, Run, leading};

/// The slots of the intervals that overlap a range.
pub(super) struct Runs<'a, K, C: Backend> {
    tree: &'a Core<K, C>,
    /// The intervals that start in `block` or later.
    first: Option<Run>,
    /// The block where the range starts.
    block: usize,
    /// The heights of the lists still to be read, which hold the intervals of earlier blocks.
    heights: u32,
    /// An interval misses the range if its end is below this.
    low: Cut<K>,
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
        let (low, high) = match Cut::around(range) {
            (Cut::Less(low), high) if !self.includes_end => (Cut::AtMost(low), high),
            cuts => cuts,
        };
        let (starts, block) = (self.starts.keys(), self.starts.block(&low));
        let (base, next) = (block * LANES, (block + 1) * LANES);
        let heights = *self.lists.heights.get(block);
        let started = high.below(starts, base);
        let mut first = Run::masked(base, started & !low.below(self.ends.as_slice(), base));
        // Later blocks start above `low`, so there only the starts matter.
        if started >> (LANES - 1) != 0 {
            first.span = next..next + high.count_below(starts, next..starts.len());
        }
        Runs { tree: self, first: Some(first), block, heights, low }
    }
}

impl<K: PartialOrd, C: Backend> Iterator for Runs<'_, K, C> {
    type Item = Run;

    #[inline(always)]
    fn next(&mut self) -> Option<Run> {
        if let Some(first) = self.first.take() {
            return Some(first);
        }
        let height = (self.heights != 0).then(|| self.heights.trailing_zeros())?;
        self.heights &= self.heights - 1;
        let (lists, kept) = (&self.tree.lists, self.tree.ends.len());
        let entries = lists.entries(self.block, height);
        let (start, len) = if ancestor(self.block, height) > self.block {
            // These all reach past the block. Those that start in it or later are in `first`.
            let base = (self.block * LANES) as u32;
            let earlier = |&position: &u32| position < base;
            (kept + entries.start, leading(lists.positions.as_slice(), entries, earlier))
        } else {
            let start = kept + lists.positions.len() + entries.start;
            (start, self.low.count_above(lists.ends.as_slice(), entries))
        };
        Some(Run::whole(start..start + len))
    }
}
