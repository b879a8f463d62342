//! A k-d tree in three arrays.

use super::plane::{Bounds, Entry, Plane};
use super::view::{LANES, Leaf, Opened, height_below};
use crate::{Array, Backend, Scalar, Slice};

/// In place of a child's offset: the child is a leaf.
pub(super) const LEAF: u32 = 0;

/// In place of an id or of a child's offset: the point, or every point below, has been removed.
const REMOVED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node<S> {
    pub(super) plane: Plane<S>,
    /// The number of points on the left.
    pub(super) left_len: u32,
    /// How far after this node each child is, so that a subtree can be moved as it is.
    pub(super) children: [u32; 2],
}

#[derive(Clone)]
pub(super) struct Flat<S, const D: usize, C: Backend> {
    /// The inner nodes, in preorder.
    pub(super) nodes: Array<Node<S>, C>,
    /// Leaf after leaf; within a leaf, all its points' coordinates on one axis, then on the next.
    pub(super) coordinates: Array<S, C>,
    pub(super) ids: Array<u32, C>,
    pub(super) bounds: Bounds<S, D>,
}

/// A subtree: its root, if that is an inner node, and its run of the points.
#[derive(Clone, Copy)]
pub struct Link {
    node: u32,
    start: u32,
    end: u32,
}

impl Link {
    const NO_NODE: u32 = u32::MAX;

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline(always)]
    fn child<S>(self, node: &Node<S>, side: usize) -> Self {
        let mid = self.start + node.left_len;
        let (start, end) = if side == 0 { (self.start, mid) } else { (mid, self.end) };
        match node.children[side] {
            LEAF => Self { node: Self::NO_NODE, start, end },
            REMOVED => Self { node: Self::NO_NODE, start, end: start },
            offset => Self { node: self.node + offset, start, end },
        }
    }
}

impl<S: Scalar, const D: usize, C: Backend> Flat<S, D, C> {
    #[inline(always)]
    pub(super) fn root(&self) -> Link {
        let node = if self.nodes.is_empty() { Link::NO_NODE } else { 0 };
        Link { node, start: 0, end: self.ids.len() as u32 }
    }

    #[inline(always)]
    pub(super) fn open(&self, link: Link) -> Opened<S, Link, Columns<'_, S, C>> {
        let (start, end) = (link.start as usize, link.end as usize);
        if link.node == Link::NO_NODE {
            let (coordinates, ids) =
                (self.coordinates.slice(start * D..end * D), self.ids.slice(start..end));
            coordinates.prefetch_all();
            ids.prefetch_all();
            return Opened::Leaf(Columns { coordinates, ids });
        }
        let node = self.nodes.get(link.node as usize);
        Opened::Inner(node.plane, [link.child(node, 0), link.child(node, 1)])
    }

    /// The most splits above any leaf.
    pub(super) fn height(&self) -> usize {
        height_below(self.root(), &|link| self.open(link))
    }

    /// The leaf that holds `entry`.
    pub(super) fn locate(&self, entry: &Entry<S, D>) -> Link {
        let mut link = self.root();
        while let Opened::Inner(plane, children) = self.open(link) {
            link = children[usize::from(plane.goes_right(entry))];
        }
        link
    }

    /// Marks `entry` as removed from its `leaf`. A subtree that empties is cut off, once, so that
    /// searches do not wade through it.
    pub(super) fn remove(&mut self, leaf: Link, entry: &Entry<S, D>) {
        let run = leaf.start as usize..leaf.end as usize;
        let found = self.ids.slice(run.clone()).iter().position(|&id| id == entry.id);
        if let Some(at) = found {
            self.ids.set(run.start + at, REMOVED);
        }
        if self.ids.slice(run).iter().all(|&id| id == REMOVED) {
            self.cut(self.root(), entry);
        }
    }

    /// Cuts off the emptied leaf of `entry`, and tells whether that empties the subtree at `link`.
    fn cut(&mut self, link: Link, entry: &Entry<S, D>) -> bool {
        if link.node == Link::NO_NODE {
            return true;
        }
        let node = *self.nodes.get(link.node as usize);
        let side = usize::from(node.plane.goes_right(entry));
        let emptied = self.cut(link.child(&node, side), entry);
        if emptied {
            *self.nodes.field_mut(link.node as usize, |node| &mut node.children[side]) = REMOVED;
        }
        emptied && node.children[1 - side] == REMOVED
    }
}

/// A leaf of a flat tree.
#[derive(Clone, Copy)]
pub struct Columns<'a, S, C: Backend> {
    coordinates: Slice<'a, S, C>,
    ids: Slice<'a, u32, C>,
}

impl<S: Scalar, const D: usize, C: Backend> Leaf<S, D> for Columns<'_, S, C> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> Option<u32> {
        Some(*self.ids.get(index)).filter(|&id| id != REMOVED)
    }

    #[inline(always)]
    fn point(&self, index: usize) -> [S; D] {
        core::array::from_fn(|axis| *self.coordinates.get(axis * self.ids.len() + index))
    }

    #[inline(always)]
    fn lanes<R>(&self, start: usize, measure: impl Fn(&[S; D]) -> R) -> [R; LANES] {
        let columns: [&[S]; D] = core::array::from_fn(|axis| {
            let first = axis * self.ids.len() + start;
            &self.coordinates.read(first..first + LANES)[..LANES]
        });
        core::array::from_fn(|lane| measure(&core::array::from_fn(|axis| columns[axis][lane])))
    }
}
