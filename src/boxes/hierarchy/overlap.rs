//! Box overlap.

use arrayvec::ArrayVec;

use super::{Hierarchy, Lanes, Link, bits};
use crate::boxes::MAX_DEPTH;
use crate::geometry::bounds::Bounds;
use crate::{Backend, Scalar};

/// A search. Its owner keeps the query, which may be large.
pub(in crate::boxes) struct Overlapping<'a, S, const D: usize, C: Backend> {
    tree: &'a Hierarchy<S, D, C>,
    /// The groups from the root down, each with the lanes that overlap and are yet to be visited.
    path: ArrayVec<(Link, Lanes), { MAX_DEPTH + 1 }>,
}

impl<'a, S: Scalar, const D: usize, C: Backend> Overlapping<'a, S, D, C> {
    pub(in crate::boxes) fn new(tree: &'a Hierarchy<S, D, C>, query: &Bounds<S, D>) -> Self {
        let mut search = Self { tree, path: ArrayVec::new() };
        search.enter(tree.root, query);
        search
    }

    #[inline]
    fn enter(&mut self, link: Link, query: &Bounds<S, D>) {
        let (group, mut lanes) = (self.tree.open(link), u32::MAX);
        for (axis, &[low, high]) in query.0.iter().enumerate() {
            let (lows, highs) = (group.row(axis, 0), group.row(axis, 1));
            lanes &= bits(|lane| (lows[lane] <= high) & (low <= highs[lane]));
        }
        self.path.push((link, group.keep(lanes)));
    }

    #[inline]
    pub(in crate::boxes) fn next(&mut self, query: &Bounds<S, D>) -> Option<usize> {
        loop {
            let (link, lanes) = self.path.last_mut()?;
            match lanes.next().map(|lane| link.first() + lane) {
                Some(lane) if link.is_leaf() => return Some(*self.tree.ids.get(lane) as usize),
                Some(lane) => self.enter(*self.tree.links.get(lane), query),
                None => _ = self.path.pop(),
            }
        }
    }
}
