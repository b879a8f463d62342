//! The sweep over critical nodes that every query makes.

use core::iter::FusedIterator;
use core::ops::{Range, RangeBounds};

use super::{Core, Ranks};
use crate::Backend;
use crate::parts::post_sorted::{Cut, Directory, LANES, Run, mask, prefetch_block};

/// The points that can be filtered by x in the time of searching one child's list.
const SEARCH_COST: usize = 128;

/// The slots of the points in a rectangle, node by node from left to right.
pub(super) struct Search<'a, X, Y, C: Backend> {
    tree: &'a Core<X, Y, C>,
    /// The ranks of x in the rectangle that no node has answered for yet.
    x: Range<usize>,
    y: Range<usize>,
    /// The level of the next node, and the highest that the sweep uses.
    level: usize,
    top: usize,
    /// Slots in the range of y that are still to be filtered by the ranks of x in `wanted`.
    unfiltered: Range<usize>,
    wanted: Range<u32>,
}

/// The block of `cut`, which is then on its way to the cache.
#[inline]
fn locate<K: PartialOrd, C: Backend>(keys: &Directory<K, C>, cut: &Cut<K>) -> usize {
    let block = keys.block(cut);
    prefetch_block(keys.keys(), block * LANES);
    block
}

impl<'a, X: PartialOrd + Clone, Y: PartialOrd + Clone, C: Backend> Search<'a, X, Y, C> {
    #[inline]
    pub(super) fn new(
        tree: &'a Core<X, Y, C>,
        x: &impl RangeBounds<X>,
        y: &impl RangeBounds<Y>,
    ) -> Self {
        let (xs, ys, x, y) = (&tree.xs, &tree.ys, Cut::around(x), Cut::around(y));
        // All four blocks are asked for before any is read, so that their cache misses overlap.
        let blocks = (locate(xs, &x.0), locate(xs, &x.1), locate(ys, &y.0), locate(ys, &y.1));
        let x = xs.rank(&x.0, blocks.0)..xs.rank(&x.1, blocks.1);
        let y = ys.rank(&y.0, blocks.2)..ys.rank(&y.1, blocks.3);
        let x = if y.is_empty() { 0..0 } else { x };
        // Ranks of y mean the same in every list, so the sweep can skip the levels above the
        // lowest one where two nodes cover the rectangle.
        let top = tree.shifts.iter().rposition(|shift| x.len() <= 1 << shift).unwrap_or(0);
        Self { tree, x, y, level: top, top, unfiltered: 0..0, wanted: 0..0 }
    }
}

impl<X, Y, C: Backend> Search<'_, X, Y, C> {
    /// The slots of the list of `node`, on the current level, that lie in the range of y.
    #[inline]
    fn within_y(&self, node: &Range<usize>) -> Range<usize> {
        if self.level == 0 {
            return self.y.clone();
        }
        let (tree, shift) = (self.tree, self.tree.shifts[self.level]);
        let (slots, base) = (tree.slots.as_slice(), self.level * tree.ids.len());
        let bin = |y| {
            let places = tree.guide.places(self.level, shift, node.start, y);
            prefetch_block(slots, base + places.start);
            base + places.start..base + places.end
        };
        let (low, high) = (self.y.start as u32, self.y.end as u32);
        let (first, last) = (bin(self.y.start), bin(self.y.end - 1));
        let start = first.start + slots.slice(first).partition_point(|point| point.y < low);
        start..last.start + slots.slice(last).partition_point(|point| point.y < high)
    }

    /// Answers for the next node: returns its slots if it lies inside the range of x, and leaves
    /// them to be filtered if it does not.
    fn next_node(&mut self) -> Run {
        let shifts = &self.tree.shifts;
        loop {
            let start = self.x.start >> shifts[self.level] << shifts[self.level];
            let node = start..self.tree.ids.len().min(start + (1 << shifts[self.level]));
            let (slots, wanted) = (self.within_y(&node), self.x.start..self.x.end.min(node.end));
            let descend = |shift| slots.len() > SEARCH_COST * ((wanted.len() >> shift) + 1);
            if wanted != node && shifts.get(self.level + 1).is_some_and(descend) {
                self.level += 1;
                continue;
            }
            self.x.start = node.end;
            while self.level > self.top && node.end % (1 << shifts[self.level - 1]) == 0 {
                self.level -= 1;
            }
            if wanted == node {
                return Run::whole(slots);
            }
            (self.unfiltered, self.wanted) = (slots, wanted.start as u32..wanted.end as u32);
            return Run::default();
        }
    }
}

impl<X, Y, C: Backend> Iterator for Search<'_, X, Y, C> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        if self.unfiltered.is_empty() {
            return (!self.x.is_empty()).then(|| self.next_node());
        }
        let (base, len) = (self.unfiltered.start, self.unfiltered.len().min(2 * LANES));
        let (low, width) = (self.wanted.start, self.wanted.end - self.wanted.start);
        let inside = |point: &Ranks| point.x.wrapping_sub(low) < width;
        let slots = self.tree.slots.as_slice();
        let mut found = mask(slots, base, inside);
        if len > LANES {
            found |= mask(slots, base + LANES, inside) << LANES;
        }
        self.unfiltered.start += len;
        Some(Run::masked(base, found & u32::MAX >> (2 * LANES - len)))
    }
}

impl<X, Y, C: Backend> FusedIterator for Search<'_, X, Y, C> {}
