//! Box overlap, which reports each object once without marking it.
//!
//! Where the query goes to both sides of a plane, an object that straddles the plane is left to the
//! left side: on the right, objects that begin before the plane are passed over.

use arrayvec::ArrayVec;

use super::Planes;
use super::node::{Link, Opened};
use crate::boxes::MAX_DEPTH;
use crate::geometry::bounds::Bounds;
use crate::{Backend, Scalar, Slice};

/// An axis, the floor to set on it, and the subtree to enter then; none if the floor is restored.
type Pending<'a, S, C> = (usize, S, Option<Link<'a, S, C>>);

/// A search. Its owner keeps the query, which may be large.
pub(in crate::boxes) struct Overlapping<'a, S, const D: usize, C: Backend> {
    tree: &'a Planes<S, D, C>,
    /// An object that begins before this on any axis belongs to another leaf.
    floor: [S; D],
    /// One for each plane above that the query crosses.
    pending: ArrayVec<Pending<'a, S, C>, MAX_DEPTH>,
    /// What remains of the current leaf.
    ids: Slice<'a, u32, C>,
}

impl<'a, S: Scalar, const D: usize, C: Backend> Overlapping<'a, S, D, C> {
    pub(in crate::boxes) fn new(tree: &'a Planes<S, D, C>, query: &Bounds<S, D>) -> Self {
        let (floor, ids) = ([S::min_value(); D], Slice::new(&[], tree.boxes.memory()));
        let mut search = Self { tree, floor, pending: ArrayVec::new(), ids };
        search.descend(tree.nodes.root(), query);
        search
    }

    /// Goes to the leftmost leaf below `link` that the query touches.
    fn descend(&mut self, mut link: Link<'a, S, C>, query: &Bounds<S, D>) {
        self.ids = loop {
            match self.tree.nodes.open(link) {
                Opened::Leaf(ids) => break ids,
                Opened::Inner { axis, at, children: [left, right] } => {
                    let [low, high] = query.0[axis];
                    if low <= at && at <= high {
                        right.prefetch();
                        self.pending.push((axis, at, Some(right)));
                    }
                    link = if low <= at { left } else { right };
                }
            }
        };
        self.tree.prefetch(self.ids);
    }

    pub(in crate::boxes) fn next(&mut self, query: &Bounds<S, D>) -> Option<usize> {
        loop {
            while !self.ids.is_empty() {
                let id = *self.ids.get(0) as usize;
                self.ids = self.ids.slice(1..self.ids.len());
                let cell = self.tree.boxes.get(id);
                if cell.overlaps(query)
                    && cell.0.iter().zip(&self.floor).all(|([low, _], floor)| floor <= low)
                {
                    return Some(id);
                }
            }
            let (axis, floor, subtree) = self.pending.pop()?;
            let outer = core::mem::replace(&mut self.floor[axis], floor);
            if let Some(link) = subtree {
                self.pending.push((axis, outer, None));
                self.descend(link, query);
            }
        }
    }
}
