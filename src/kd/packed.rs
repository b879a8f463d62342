//! A k-d tree in three arrays.

use core::hint::select_unpredictable;
use core::mem::ManuallyDrop;
use core::ops::Range;

use super::MAX_LEAF;
use super::plane::{Entry, Plane};
use super::view::{ANY, Leaf, Opened};
use crate::backend::fork;
use crate::{Array, Backend, Scalar, Slice, SliceMut};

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

/// The removals of one task.
pub(super) const REMOVALS: usize = 256;

/// A [`Plane`] and what lies on its sides. Packed, it has a file's layout on every target.
#[repr(C, packed)]
pub(super) struct Node<S> {
    split: S,
    tie: u32,
    axis: u16,
    pub(super) pile: u16,
    /// The number of points on the left.
    pub(super) left_len: u32,
    pub(super) children: [u32; 2],
}

// A derived `Clone` would ask for `S: Copy`, and so would the trees'.
impl<S: Clone> Clone for Node<S> {
    fn clone(&self) -> Self {
        // SAFETY: the field is there to be read, and `S` is a number, which a copy cannot harm.
        let split = ManuallyDrop::new(unsafe { (&raw const self.split).read_unaligned() });
        Self { split: S::clone(&split), ..*self }
    }
}

impl<S: Copy> Copy for Node<S> {}

impl<S: Copy> Node<S> {
    pub(super) fn new(plane: Plane<S>, left_len: usize, children: [u32; 2]) -> Self {
        let Plane { split, tie, axis, pile } = plane;
        Self { split, tie, axis, pile: pile.into(), left_len: left_len as u32, children }
    }

    #[inline]
    pub(super) fn plane(&self) -> Plane<S> {
        Plane { split: self.split, tie: self.tie, axis: self.axis, pile: self.pile != 0 }
    }
}

/// `D` may be [`ANY`].
#[derive(Clone)]
pub struct Packed<S, const D: usize, C: Backend> {
    /// The inner nodes, in an [`Order`](super::build::Order).
    pub(super) nodes: Array<Node<S>, C>,
    /// Leaf after leaf; within a leaf, all its points' coordinates on one axis, then on the next.
    pub(super) coordinates: Array<S, C>,
    pub(super) ids: Array<u32, C>,
    /// The least and the greatest coordinate along each axis.
    pub(super) bounds: Array<[S; 2], C>,
    /// Whether its ids may repeat, as those of a file or of the paper's rounds can be made to.
    pub(super) may_repeat: bool,
}

/// A subtree: its root, if that is an inner node, and its run of the points.
#[derive(Clone, Copy)]
pub struct Link {
    node: u32,
    /// The start, and above it the end. A struct of two fields is passed in registers.
    run: u64,
}

impl Link {
    #[inline]
    fn new(node: u32, start: u32, end: u32) -> Self {
        Self { node, run: u64::from(end) << 32 | u64::from(start) }
    }

    #[inline]
    pub(super) fn run(self) -> Range<usize> {
        self.run as u32 as usize..(self.run >> 32) as usize
    }

    #[inline]
    pub(super) fn is_leaf(self) -> bool {
        self.node >= LEAF
    }

    #[inline]
    pub(super) fn len(self) -> usize {
        self.run().end - self.run().start
    }
}

impl<S: Scalar, const D: usize, C: Backend> Packed<S, D, C> {
    #[inline]
    pub(super) fn width(&self) -> usize {
        if D == ANY { self.bounds.len() } else { D }
    }

    /// The same tree, of which the width is `E`.
    pub(super) fn with_width<const E: usize>(self) -> Packed<S, E, C> {
        let Self { nodes, coordinates, ids, bounds, may_repeat } = self;
        Packed { nodes, coordinates, ids, bounds, may_repeat }
    }

    #[inline]
    pub(super) fn faces(&self) -> &[[S; 2]] {
        self.bounds.read(0..self.width())
    }

    #[inline]
    pub(super) fn root(&self) -> Link {
        let node = if self.nodes.is_empty() { LEAF } else { 0 };
        Link::new(node, 0, self.ids.len() as u32)
    }

    #[inline(always)]
    pub(super) fn open(&self, link: Link) -> Opened<S, impl Fn(bool) -> Link, Columns<'_, S, C>> {
        let Range { start, end } = link.run();
        if link.is_leaf() {
            let end = if link.node == REMOVED { start } else { end };
            let coordinates = self.coordinates.slice(start * self.width()..end * self.width());
            let ids = self.ids.slice(start..end);
            if self.ids.len() > CACHED {
                // As for a leaf of the default size, so that there is no loop.
                let lines = (self.width() * size_of::<S>() / 2).min(32);
                (0..=lines).for_each(|line| coordinates.prefetch(line * 64 / size_of::<S>()));
                (0..=2).for_each(|line| ids.prefetch(line * 16));
            }
            return Opened::Leaf(Columns { coordinates, ids });
        }
        if self.ids.len() > CACHED && (PREFETCHED / 2 + 1..=PREFETCHED).contains(&link.len()) {
            self.prefetch(link);
        }
        let node = self.nodes.get(link.node as usize);
        Opened::Inner(node.plane(), move |right| {
            let (start, mid, end) = (start as u32, start as u32 + node.left_len, end as u32);
            let (low, high) = (node.children[0], node.children[1]);
            select_unpredictable(right, Link::new(high, mid, end), Link::new(low, start, mid))
        })
    }

    #[inline(always)]
    fn prefetch(&self, link: Link) {
        let (node, start) = (link.node as usize, link.run().start);
        (1..8).for_each(|line| {
            self.nodes.as_slice().prefetch(node + line * 64 / size_of::<Node<S>>())
        });
        (0..4).for_each(|part| {
            self.coordinates.as_slice().prefetch((start + part * link.len() / 3) * self.width())
        });
        self.ids.as_slice().prefetch(start);
    }

    /// The leftmost leaf below `link`.
    pub(super) fn first_leaf(&self, link: Link) -> Columns<'_, S, C> {
        match self.open(link) {
            Opened::Inner(_, child) => self.first_leaf(child(false)),
            Opened::Leaf(leaf) => leaf,
        }
    }

    /// The most splits above any leaf.
    pub(super) fn height(&self) -> usize {
        self.height_below(self.root())
    }

    fn height_below(&self, link: Link) -> usize {
        let Opened::Inner(_, child) = self.open(link) else { return 0 };
        1 + self.height_below(child(false)).max(self.height_below(child(true)))
    }

    /// The place of `entry` among the points, and the run of its leaf.
    pub(super) fn locate(&self, entry: &Entry<S, D>) -> Option<(usize, Range<usize>)> {
        let mut link = self.root();
        while let Opened::Inner(plane, child) = self.open(link) {
            link = child(plane.goes_right(entry));
        }
        let at = self.ids.slice(link.run()).iter().position(|&id| id == entry.id)?;
        Some((link.run().start + at, link.run()))
    }

    /// Marks `entry` as removed.
    pub(super) fn remove(&mut self, entry: &Entry<S, D>) {
        let Some((place, leaf)) = self.locate(entry) else { return };
        if self.ids.slice(leaf).iter().any(|&id| id != REMOVED && id != entry.id) {
            return self.ids.set(place, REMOVED);
        }
        self.remove_all(Slice::new(&[place as u32], self.ids.memory()), 0);
    }

    /// Marks the points at `places`, which ascend and count from `first`, as removed, in parallel.
    pub(super) fn remove_all(&mut self, places: Slice<'_, u32, C>, first: u32) {
        let root = self.root().node;
        remove_below((self.nodes.as_mut(), root), (self.ids.as_mut(), first), places);
    }
}

/// Marks `places` in the subtree at `root`, whose nodes start `nodes` and whose points are `ids`,
/// from place `first` on. Tells whether that empties it. If so it is cut off, once, so that searches
/// do not wade through it.
fn remove_below<S: Scalar, C: Backend>(
    (nodes, root): (SliceMut<'_, Node<S>, C>, u32),
    (mut ids, first): (SliceMut<'_, u32, C>, u32),
    places: Slice<'_, u32, C>,
) -> bool {
    if places.is_empty() {
        return root == REMOVED;
    }
    if root >= LEAF {
        places.iter().for_each(|place| ids.set((place - first) as usize, REMOVED));
        return ids.as_slice().iter().all(|&id| id == REMOVED);
    }
    let Node { left_len, children, .. } = *nodes.get(0);
    let (mut own, below) = nodes.split_at(1);
    let left_nodes =
        if children[1] < LEAF { (children[1] - root - 1) as usize } else { below.len() };
    let (nodes, ids) = (below.split_at(left_nodes), ids.split_at(left_len as usize));
    let mid = places.partition_point(|&place| place < first + left_len);
    let (left, right) = (places.slice(0..mid), places.slice(mid..places.len()));
    let emptied: [bool; 2] = fork::join_if(
        places.memory(),
        places.len() > REMOVALS,
        || remove_below((nodes.0, children[0]), (ids.0, first), left),
        || remove_below((nodes.1, children[1]), (ids.1, first + left_len), right),
    )
    .into();
    let left = [0, 1].map(|side| if emptied[side] { REMOVED } else { children[side] });
    if left != children {
        own.set(0, Node { children: left, ..*own.get(0) });
    }
    emptied == [true; 2]
}

/// A leaf of a packed tree.
#[derive(Clone, Copy)]
pub struct Columns<'a, S, C: Backend> {
    coordinates: Slice<'a, S, C>,
    ids: Slice<'a, u32, C>,
}

impl<S: Scalar, C: Backend> Columns<'_, S, C> {
    #[inline]
    pub(super) fn coordinate(&self, index: usize, axis: usize) -> S {
        *self.coordinates.get(axis * self.ids.len() + index)
    }

    /// Copies out the point at `index`.
    #[inline]
    pub(super) fn copy(&self, index: usize, point: &mut [S]) {
        for (axis, x) in point.iter_mut().enumerate() {
            *x = self.coordinate(index, axis);
        }
    }
}

impl<S: Scalar, const D: usize, C: Backend> Leaf<S, D> for Columns<'_, S, C> {
    #[inline]
    fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    fn slot(&self, index: usize) -> Option<u32> {
        Some(*self.ids.get(index)).filter(|&id| id != REMOVED)
    }

    #[inline]
    fn point(&self, index: usize) -> [S; D] {
        core::array::from_fn(|axis| self.coordinate(index, axis))
    }

    #[inline]
    fn column(&self, axis: usize) -> impl Iterator<Item = S> {
        self.coordinates.read(axis * self.ids.len()..(axis + 1) * self.ids.len()).iter().copied()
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
