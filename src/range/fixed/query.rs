//! The sweep over critical nodes that every query makes.

use core::ops::{Range, RangeBounds};

use super::{Core, Ranks};
use crate::Backend;
use crate::primitives::flat::{Cut, Directory, LANES, Run, mask};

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

/// The ranks of the keys in `range`.
#[inline]
fn ranks<K: PartialOrd + Clone, C: Backend>(
    keys: &Directory<K, C>,
    range: &impl RangeBounds<K>,
) -> Range<usize> {
    let (low, high) = Cut::around(range);
    keys.rank(&low)..keys.rank(&high)
}

impl<'a, X: PartialOrd + Clone, Y: PartialOrd + Clone, C: Backend> Search<'a, X, Y, C> {
    #[inline]
    pub(super) fn new(
        tree: &'a Core<X, Y, C>,
        x: &impl RangeBounds<X>,
        y: &impl RangeBounds<Y>,
    ) -> Self {
        let (x, y) = (ranks(&tree.xs, x), ranks(&tree.ys, y));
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
        let start = self.level * self.tree.ids.len() + node.start;
        let list = self.tree.slots.slice(start..start + node.len());
        let slot = |rank: usize| start + list.partition_point(|point| point.y < rank as u32);
        slot(self.y.start)..slot(self.y.end)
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
