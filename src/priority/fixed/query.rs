//! The walk down the heap that every query makes.

use core::iter::FusedIterator;
use core::ops::RangeBounds;

use arrayvec::ArrayVec;

use super::{PriorityTree, children};
use crate::Backend;
use crate::parts::post_sorted::{Cut, LANES, Run, prefetch_block};

/// A subtree that is still to be visited.
#[derive(Clone, Copy)]
struct Pending {
    start: u32,
    len: u32,
    /// Whether it may hold points left of the range of x, and right of it.
    straddles: (bool, bool),
}

/// The slots of the points in a three-sided range, a node at a time.
pub(super) struct Search<'a, X, Y, C: Backend> {
    tree: &'a PriorityTree<X, Y, C>,
    x: (Cut<X>, Cut<X>),
    y: (Cut<Y>, Cut<Y>),
    /// At most one for each level, and 2³² points make 29.
    stack: ArrayVec<Pending, 32>,
}

impl<'a, X: PartialOrd + Clone, Y: PartialOrd + Clone, C: Backend> Search<'a, X, Y, C> {
    #[inline]
    pub(super) fn new(
        tree: &'a PriorityTree<X, Y, C>,
        x: &impl RangeBounds<X>,
        y: &impl RangeBounds<Y>,
    ) -> Self {
        let mut stack = ArrayVec::new();
        stack.push(Pending { start: 0, len: tree.len() as u32, straddles: (true, true) });
        Self { tree, x: Cut::around(x), y: Cut::around(y), stack }
    }

    /// The id of the highest point in the range of x.
    pub(super) fn highest(mut self) -> Option<usize> {
        let mut best: Option<(&Y, u32)> = None;
        while let Some(node) = self.stack.pop() {
            let start = node.start as usize;
            let all = Cut::Everything.below(self.tree.xs.as_slice(), start);
            let mut inside = Run::masked(start, self.within_x(node, all));
            // A point of this node is higher than all those under it.
            if inside.is_empty() {
                self.descend(node);
            }
            while let Some(slot) = inside.pop_masked() {
                let (y, id) = (self.tree.ys.get(slot), *self.tree.ids.get(slot));
                if best.is_none_or(|best| y > best.0 || y == best.0 && id < best.1) {
                    best = Some((y, id));
                }
            }
        }
        best.map(|(_, id)| id as usize)
    }

    /// Those of `mask`, which are points of the root of `node`, that lie in the range of x.
    #[inline]
    fn within_x(&self, node: Pending, mut mask: u32) -> u32 {
        let (xs, start) = (self.tree.xs.as_slice(), node.start as usize);
        if node.straddles.0 {
            mask &= !self.x.0.below(xs, start);
        }
        if node.straddles.1 {
            mask &= self.x.1.below(xs, start);
        }
        mask
    }

    /// Stacks the children of `node` that meet the range of x.
    #[inline]
    fn descend(&mut self, node: Pending) {
        if node.len as usize <= LANES {
            return;
        }
        let (start, (left, right)) = (node.start as usize + LANES, children(node.len as usize));
        let splitter = self.tree.splitters.get(node.start as usize / LANES);
        let (below, above) = node.straddles;
        let too_low = below && self.x.0.is_above(splitter);
        let too_high = above && !self.x.1.is_above(splitter);
        if right != 0 && !too_high {
            self.push(start + left, right, (too_low, above));
        }
        if !too_low {
            self.push(start, left, (below, too_high));
        }
    }

    #[inline]
    fn push(&mut self, start: usize, len: usize, straddles: (bool, bool)) {
        prefetch_block(self.tree.ys.as_slice(), start);
        prefetch_block(self.tree.ids.as_slice(), start);
        if straddles != (false, false) {
            prefetch_block(self.tree.xs.as_slice(), start);
        }
        self.stack.push(Pending { start: start as u32, len: len as u32, straddles });
    }
}

impl<X: PartialOrd + Clone, Y: PartialOrd + Clone, C: Backend> Iterator for Search<'_, X, Y, C> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        let node = self.stack.pop()?;
        let (ys, start) = (self.tree.ys.as_slice(), node.start as usize);
        let too_low = self.y.0.below(ys, start);
        if too_low == 0 {
            self.descend(node);
        }
        Some(Run::masked(start, self.within_x(node, self.y.1.below(ys, start) & !too_low)))
    }
}

impl<X: PartialOrd + Clone, Y: PartialOrd + Clone, C: Backend> FusedIterator
    for Search<'_, X, Y, C>
{
}
