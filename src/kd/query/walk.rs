//! The lazy walk over the points in a region, on a stack of fixed size.

use arrayvec::ArrayVec;

use crate::kd::MAX_HEIGHT;
use crate::kd::plane::Plane;
use crate::kd::view::{Leaf, Opened, View};

/// A query region, with what it needs to remember of the current cell.
pub(super) trait Region<S: Copy, const D: usize> {
    /// A change of the current cell.
    type Step: Copy;

    /// Moves to a root's cell, and tells whether the region reaches it.
    fn start(&mut self, bounds: &[[S; 2]]) -> bool;

    /// Moves to a child's cell. Returns whether it is the right one, whether the region may reach the
    /// other, and the step to be taken afterwards, which there is if it may.
    fn fork(&mut self, plane: &Plane<S>) -> (bool, bool, Option<Self::Step>);

    /// Moves to the other child's cell, and tells whether the region does reach it. Returns also the
    /// step back, if later steps depend on it.
    fn cross(&mut self, step: Self::Step) -> (bool, Option<Self::Step>);

    /// Moves back to the parent's cell.
    fn leave(&mut self, step: Self::Step);

    /// Whether the whole cell is known to lie in the region.
    fn covers_cell(&self) -> bool;

    /// A bit for each of the leaf's points that lies in the region.
    fn hits(&mut self, leaf: &impl Leaf<S, D>) -> u64;
}

pub(super) struct Walk<'a, T: View<D> + 'a, const D: usize, R: Region<T::Scalar, D>> {
    pub(super) tree: &'a T,
    pub(super) region: R,
    next_root: usize,
    /// At most one entry for each level above the current cell: a subtree to come, or a step back.
    stack: ArrayVec<(Option<T::Link<'a>>, R::Step), MAX_HEIGHT>,
    leaf: Option<T::Leaf<'a>>,
    /// The points of the leaf that are in the region and still to come.
    hits: u64,
}

impl<'a, T: View<D>, const D: usize, R: Region<T::Scalar, D>> Walk<'a, T, D, R> {
    #[inline]
    pub(super) fn new(tree: &'a T, region: R) -> Self {
        Self { tree, region, next_root: 0, stack: ArrayVec::new(), leaf: None, hits: 0 }
    }

    /// The next point in the region: its index in its leaf, and its slot.
    #[inline]
    pub(super) fn next(&mut self) -> Option<(usize, u32)> {
        loop {
            while self.hits == 0 {
                self.next_leaf(|_| false)?;
            }
            let (leaf, at) = (self.leaf?, self.hits.trailing_zeros() as usize);
            self.hits &= self.hits - 1;
            if let Some(slot) = leaf.slot(at) {
                return Some((at, slot));
            }
        }
    }

    /// The number of points still to come.
    pub(super) fn count(&mut self) -> usize {
        let (tree, mut total) = (self.tree, 0);
        loop {
            if let Some(leaf) = self.leaf {
                total += leaf.count(self.hits);
            }
            if self
                .next_leaf(|link| tree.count(link).inspect(|count| total += count).is_some())
                .is_none()
            {
                return total;
            }
        }
    }

    /// Moves to the next leaf that the region reaches, past any subtree that the region covers and
    /// that `take_whole` has dealt with.
    fn next_leaf(&mut self, mut take_whole: impl FnMut(T::Link<'a>) -> bool) -> Option<()> {
        loop {
            let mut link = self.next_subtree()?;
            while !(self.region.covers_cell() && take_whole(link)) {
                match self.tree.open(link) {
                    Opened::Inner(plane, child) => {
                        let (right, both, step) = self.region.fork(&plane);
                        if let Some(step) = step {
                            self.stack.push((both.then(|| child(!right)), step));
                        }
                        link = child(right);
                    }
                    Opened::Leaf(leaf) => {
                        self.hits = self.region.hits(&leaf);
                        self.leaf = Some(leaf);
                        return Some(());
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn next_subtree(&mut self) -> Option<T::Link<'a>> {
        while let Some((link, step)) = self.stack.pop() {
            if link.is_some()
                && let (true, back) = self.region.cross(step)
            {
                self.stack.extend(back.map(|back| (None, back)));
                return link;
            }
            self.region.leave(step);
        }
        loop {
            let (root, bounds) = self.tree.root(self.next_root)?;
            self.next_root += 1;
            if self.region.start(bounds) {
                return Some(root);
            }
        }
    }
}
