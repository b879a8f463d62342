//! A k-d tree in three arrays.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::MAX_LEAF;
use super::plane::{Bounds, Entry, Plane};
use super::view::{Fork, Leaf, Opened, height_below};
use crate::{Array, Backend, Scalar, Slice};

/// In place of a child's index: the child is a leaf.
pub(super) const LEAF: u32 = u32::MAX - 1;

/// In place of an id or of a child's index: the point, or every point below, has been removed.
const REMOVED: u32 = u32::MAX;

/// Few enough that no id or node's index is one of those.
pub(super) const MAX_POINTS: usize = LEAF as usize;

/// A tree of up to this many points is taken to be in cache, where prefetching only costs.
pub(super) const CACHED: usize = 1 << 14;

/// A search that enters a subtree of up to this many points asks for all its nodes, and for the
/// pages of its leaves, at once. Otherwise it would wait for each in turn.
const PREFETCHED: usize = 512;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node<S> {
    pub(super) plane: Plane<S>,
    /// The number of points on the left.
    pub(super) left_len: u32,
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
    /// The start, and above it the end. A struct of two fields is passed in registers.
    run: u64,
}

impl Link {
    #[inline(always)]
    fn new(node: u32, start: u32, end: u32) -> Self {
        Self { node, run: u64::from(end) << 32 | u64::from(start) }
    }

    #[inline(always)]
    fn run(self) -> Range<usize> {
        self.run as u32 as usize..(self.run >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.run().end - self.run().start
    }
}

/// An inner node, with the run of its points.
#[derive(Clone, Copy)]
pub struct Branch<'a, S> {
    node: &'a Node<S>,
    run: u64,
}

impl<S: Copy> Fork for Branch<'_, S> {
    type Link = Link;

    #[inline(always)]
    fn child(self, right: bool) -> Link {
        let (start, end) = (self.run as u32, (self.run >> 32) as u32);
        let mid = start + self.node.left_len;
        let [left_child, right_child] = self.node.children;
        select_unpredictable(
            right,
            Link::new(right_child, mid, end),
            Link::new(left_child, start, mid),
        )
    }
}

impl<S: Scalar, const D: usize, C: Backend> Flat<S, D, C> {
    #[inline(always)]
    pub(super) fn root(&self) -> Link {
        let node = if self.nodes.is_empty() { LEAF } else { 0 };
        Link::new(node, 0, self.ids.len() as u32)
    }

    #[inline(always)]
    pub(super) fn open(&self, link: Link) -> Opened<S, Branch<'_, S>, Columns<'_, S, C>> {
        let Range { start, end } = link.run();
        if link.node >= LEAF {
            let end = if link.node == REMOVED { start } else { end };
            let (coordinates, ids) =
                (self.coordinates.slice(start * D..end * D), self.ids.slice(start..end));
            if self.ids.len() > CACHED {
                coordinates.prefetch_all();
                ids.prefetch_all();
            }
            return Opened::Leaf(Columns { coordinates, ids });
        }
        if self.ids.len() > CACHED && (PREFETCHED / 2 + 1..=PREFETCHED).contains(&link.len()) {
            self.prefetch(link);
        }
        let node = self.nodes.get(link.node as usize);
        Opened::Inner(node.plane, Branch { node, run: link.run })
    }

    #[inline(always)]
    fn prefetch(&self, link: Link) {
        let (node, start) = (link.node as usize, link.run().start);
        (1..8).for_each(|line| {
            self.nodes.as_slice().prefetch(node + line * 64 / size_of::<Node<S>>())
        });
        (0..4).for_each(|part| {
            self.coordinates.as_slice().prefetch((start + part * link.len() / 3) * D)
        });
        self.ids.as_slice().prefetch(start);
    }

    /// The most splits above any leaf.
    pub(super) fn height(&self) -> usize {
        height_below(self.root(), &|link| self.open(link))
    }

    /// The leaf that holds `entry`.
    pub(super) fn locate(&self, entry: &Entry<S, D>) -> Link {
        let mut link = self.root();
        while let Opened::Inner(plane, fork) = self.open(link) {
            link = fork.child(plane.goes_right(entry));
        }
        link
    }

    /// Marks `entry` as removed from its `leaf`. A subtree that empties is cut off, once, so that
    /// searches do not wade through it.
    pub(super) fn remove(&mut self, leaf: Link, entry: &Entry<S, D>) {
        let run = leaf.run();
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
        let Opened::Inner(plane, fork) = self.open(link) else { return true };
        let (node, right) = (*fork.node, plane.goes_right(entry));
        let (side, child) = (usize::from(right), fork.child(right));
        let emptied = self.cut(child, entry);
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
    fn measure<R>(&self, values: &mut [R; MAX_LEAF], measure: impl Fn(&[S; D]) -> R) {
        let len = self.ids.len();
        let (values, mut rest) = (&mut values[..len], self.coordinates.read(0..len * D));
        let mut columns = [rest; D];
        for column in &mut columns {
            (*column, rest) = rest.split_at(len);
        }
        for at in 0..len {
            values[at] = measure(&core::array::from_fn(|axis| columns[axis][at]));
        }
    }
}
