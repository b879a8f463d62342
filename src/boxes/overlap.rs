//! Box overlap, which reports each object once without marking it.
//!
//! Where the query goes to both sides of a plane, an object that straddles the plane is left to the
//! left side: on the right, objects that begin before the plane are passed over.

use core::iter::FusedIterator;

use arrayvec::ArrayVec;

use super::MAX_DEPTH;
use super::node::{Link, Opened};
use super::tree::BoxTree;
use crate::geometry::bounds::Bounds;
use crate::{Backend, Scalar, Slice};

/// An axis, the floor to set on it, and the subtree to enter then; none if the floor is restored.
type Pending<'a, S, C> = (usize, S, Option<Link<'a, S, C>>);

pub(super) struct Overlapping<'a, S, const D: usize, C: Backend> {
    tree: &'a BoxTree<S, D, C>,
    query: Bounds<S, D>,
    /// An object that begins before this on any axis belongs to another leaf.
    floor: [S; D],
    /// One for each plane above that the query crosses.
    pending: ArrayVec<Pending<'a, S, C>, MAX_DEPTH>,
    /// What remains of the current leaf.
    ids: Slice<'a, u32, C>,
}

impl<'a, S: Scalar, const D: usize, C: Backend> Overlapping<'a, S, D, C> {
    pub(super) fn new(tree: &'a BoxTree<S, D, C>, query: Bounds<S, D>) -> Self {
        let (floor, ids) = ([S::min_value(); D], Slice::new(&[], tree.boxes.memory()));
        let mut search = Self { tree, query, floor, pending: ArrayVec::new(), ids };
        if query.is_ordered() && query.overlaps(tree.bounds.get(0)) {
            search.descend(tree.nodes.root());
        }
        search
    }

    /// Goes to the leftmost leaf below `link` that the query touches.
    fn descend(&mut self, mut link: Link<'a, S, C>) {
        self.ids = loop {
            match self.tree.nodes.open(link) {
                Opened::Leaf(ids) => break ids,
                Opened::Inner { axis, at, children: [left, right] } => {
                    let [low, high] = self.query.0[axis];
                    if low <= at && at <= high {
                        self.pending.push((axis, at, Some(right)));
                    }
                    link = if low <= at { left } else { right };
                }
            }
        };
    }
}

impl<S: Scalar, const D: usize, C: Backend> Iterator for Overlapping<'_, S, D, C> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        loop {
            while !self.ids.is_empty() {
                let id = *self.ids.get(0) as usize;
                self.ids = self.ids.slice(1..self.ids.len());
                let cell = self.tree.boxes.get(id);
                if cell.overlaps(&self.query)
                    && cell.0.iter().zip(&self.floor).all(|([low, _], floor)| floor <= low)
                {
                    return Some(id);
                }
            }
            let (axis, floor, subtree) = self.pending.pop()?;
            let outer = core::mem::replace(&mut self.floor[axis], floor);
            if let Some(link) = subtree {
                self.pending.push((axis, outer, None));
                self.descend(link);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(if self.pending.is_empty() { self.ids.len() } else { self.tree.len() }))
    }
}

impl<S: Scalar, const D: usize, C: Backend> FusedIterator for Overlapping<'_, S, D, C> {}
