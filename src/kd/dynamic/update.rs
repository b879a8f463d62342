//! Insertion, and rebuilding the topmost subtree that it puts out of balance.

use core::hint::select_unpredictable;

use arrayvec::ArrayVec;

use super::builder::{DynamicKdTreeBuilder, KdBalance};
use super::node::{CAPACITY, FILL, Kind, Node, swap_remove};
use crate::backend::memory::{reading, writing};
use crate::backend::small;
use crate::kd::build::build;
use crate::kd::plane::{Bounds, Entry, pile_of};
use crate::kd::rule::{Ids, Points, split_at};
use crate::primitives::bulk::report_len;
use crate::primitives::random::hash;
use crate::primitives::store::Store;
use crate::{Array, Backend, Error, Plain, Point, SliceMut};

/// A loosely balanced child has at most this share of its parent's leaves: a height of 2 log₂ n.
const LOOSE_SHARE: f32 = 0.7;

/// The points that descend side by side, and so the most that wait loose in the store.
pub(super) const GROUP: usize = 32;

#[derive(Default)]
struct Path {
    /// A bit for each level, the root's lowest: whether to go right.
    turns: u128,
    in_pile: bool,
}

pub(super) struct Updater<'a, P, C: Backend> {
    pub(super) store: &'a Store<P, C>,
    pub(super) options: &'a DynamicKdTreeBuilder,
    pub(super) context: C,
}

impl<P: Sync, C: Backend> Updater<'_, P, C> {
    /// Adds the points in `slots` below `root`, which lies at `depth`. On an error, some may have
    /// been added.
    ///
    /// A group descends side by side, so that each point's cache misses overlap the others'. Those
    /// that find room in their leaves go first, while the paths that were found still hold.
    pub(super) fn insert<const D: usize>(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: impl Iterator<Item = u32>,
        depth: usize,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let (mut slots, context) = (slots.fuse(), self.context);
        loop {
            let group: ArrayVec<u32, GROUP> = slots.by_ref().take(GROUP).collect();
            if group.is_empty() {
                return Ok(());
            }
            let paths = self.descend(root, &group);
            let mut later = ArrayVec::<u32, GROUP>::new();
            for (&id, path) in group.iter().zip(paths) {
                let entry = Entry { point: self.store.point(id), id };
                match root.follow(path.turns, context) {
                    leaf if leaf.len() == CAPACITY => later.push(id),
                    leaf if path.in_pile && leaf.get(0).point != entry.point => later.push(id),
                    leaf => push(leaf, entry)?,
                }
            }
            for id in later {
                let turns = self.descend(root, &[id])[0].turns;
                let splits = root.follow(turns, context).len() == CAPACITY;
                self.restructure(root, &Entry { point: self.store.point(id), id }, splits, depth)?;
            }
        }
    }

    /// The way from `root` to the leaf of each of the points in `slots`.
    fn descend<const D: usize>(
        &self,
        root: &Node<P::Scalar, D, C>,
        slots: &[u32],
    ) -> ArrayVec<Path, GROUP>
    where
        P: Point<D>,
    {
        let mut paths: ArrayVec<Path, GROUP> = slots.iter().map(|_| Path::default()).collect();
        let points: ArrayVec<&P, GROUP> = slots.iter().map(|&slot| self.store.item(slot)).collect();
        let (mut lanes, mut active) = ([(root, 0); GROUP], slots.len());
        lanes.iter_mut().enumerate().for_each(|(lane, (_, at))| *at = lane);
        let mut level = 1u128;
        while active > 0 {
            for lane in 0..core::mem::take(&mut active) {
                let (node, at) = lanes[lane];
                let Kind::Inner(inner) = &node.0 else { continue };
                let point = reading(&self.context, points[at]).coordinates();
                let side = inner.side(&Entry { point, id: slots[at] }, self.context);
                paths[at].turns |= select_unpredictable(side == 1, level, 0);
                paths[at].in_pile |= inner.plane.pile;
                lanes[active] = (&inner.children[side], at);
                active += usize::from(inner.children[side].prefetch(self.context));
            }
            level <<= 1;
        }
        paths
    }

    /// An insertion that changes the nodes on its path: its leaf `splits`, or it spoils a pile.
    fn restructure<const D: usize>(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        entry: &Entry<P::Scalar, D>,
        splits: bool,
        depth: usize,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let context = self.context;
        let inner = match &mut node.0 {
            Kind::Inner(inner) => inner,
            Kind::Leaf(entries) if !splits => return push(entries, *entry),
            Kind::Leaf(_) => return self.split_leaf(node, entry, depth),
        };
        let side = inner.side(entry, context);
        let [grown, other] =
            [side, 1 - side].map(|side| *reading(&context, &inner.leaves[side]) as usize);
        if splits && !self.is_balanced(grown + 1, other) {
            return self.rebuild(node, (1, [entry.id].into_iter()), depth);
        }
        self.restructure(&mut inner.children[side], entry, splits, depth + 1)?;
        node.refresh(&[side], context);
        Ok(())
    }

    /// Divides a full leaf and `entry` at their median. Only the right half is written anew.
    fn split_leaf<const D: usize>(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        entry: &Entry<P::Scalar, D>,
        depth: usize,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let context = self.context;
        let fits = CAPACITY < small::capacity::<Entry<P::Scalar, D>>(context);
        let (Kind::Leaf(entries), true) = (&node.0, fits) else {
            return self.rebuild(node, (1, [entry.id].into_iter()), depth);
        };
        let mut all = small::buffer(CAPACITY + 1)?;
        all.extend_from_slice(entries.read(0..CAPACITY));
        all.push(*entry);
        let axes = self.options.construction.split;
        let mut plane = split_at(SliceMut::new(&mut all, Plain), CAPACITY / 2, axes, depth);
        plane.pile = pile_of(&all).is_some();
        let mut right = Array::with_capacity(CAPACITY, context)?;
        right.extend_from_slice(&all[CAPACITY / 2..])?;
        let parent = Node::inner(plane, [Node::empty(context), Node(Kind::Leaf(right))], context)?;

        // Nothing can fail from here on.
        let old = core::mem::replace(writing(&context, node), parent);
        if let (Kind::Leaf(mut left), Kind::Inner(inner)) = (old.0, &mut node.0) {
            for at in (0..CAPACITY).rev() {
                if plane.goes_right(left.get(at)) {
                    swap_remove(&mut left, at);
                }
            }
            if !plane.goes_right(entry) {
                left.push(*entry)?;
            }
            *writing(&context, &mut inner.children[0]) = Node(Kind::Leaf(left));
        }
        Ok(())
    }

    /// Whether siblings with these numbers of leaves are within the tolerance. One leaf of slack
    /// spares the smallest subtrees, which cannot be divided finely.
    pub(super) fn is_balanced(&self, a: usize, b: usize) -> bool {
        let share = match self.options.balance {
            KdBalance::Loose => LOOSE_SHARE,
            KdBalance::Tight => LOOSE_SHARE.min(0.5 + 1.0 / self.log_n() as f32),
        };
        a.max(b) as f32 <= share * (a + b) as f32 + 1.0
    }

    fn log_n(&self) -> usize {
        self.store.len().max(2).ilog2() as usize
    }

    /// Replaces `node` by a subtree of its points and so many `more`, or changes nothing.
    pub(super) fn rebuild<const D: usize>(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        (count, mut more): (usize, impl Iterator<Item = u32>),
        depth: usize,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let mut ids =
            Array::with_capacity(node.leaves(self.context) * CAPACITY + count, self.context)?;
        node.collect(&mut ids)?;
        more.try_for_each(|id| ids.push(id))?;
        let subtree = self.subtree(self.store, (Ids::Listed(ids.as_slice()), ids.len()), depth)?;
        *writing(&self.context, node) = subtree;
        Ok(())
    }

    /// A balanced subtree, by the p-batched construction.
    pub(super) fn subtree<const D: usize>(
        &self,
        points: &impl Points<P::Scalar, D>,
        (ids, len): (Ids<'_, C>, usize),
        depth: usize,
    ) -> Result<Node<P::Scalar, D, C>, Error>
    where
        P: Point<D>,
    {
        let (construction, context) = (self.options.construction, self.context);
        // A fresh seed each time, or an unlucky sample would be drawn again and again.
        let mut options =
            construction.leaf_size(FILL).seed(hash(construction.seed, self.store.slots() as u64));
        let room = small::capacity::<Entry<P::Scalar, D>>(context);
        if self.options.balance == KdBalance::Tight {
            // The tuned construction's samples are too small for this tolerance.
            let p = (room / 5).clamp(self.log_n().pow(2), self.log_n().pow(3));
            options = options.p(if len <= room { len.max(1) } else { p });
        }
        let mut flat = build(&options, points, (ids, len), (Bounds::empty(), depth), context)?;
        // Searches rely on the height, so an input built against the sample gets exact medians.
        if flat.height() > 2 * (len / FILL + 1).ilog2() as usize + 2 {
            flat = build(&options.p(len), points, (ids, len), (Bounds::empty(), depth), context)?;
        }
        Node::from_flat(&flat, flat.root(), context)
    }
}

#[inline(always)]
fn push<T, C: Backend>(entries: &mut Array<T, C>, entry: T) -> Result<(), Error> {
    let grows = entries.len() == entries.capacity();
    entries.push(entry)?;
    if grows {
        writing(&entries.memory(), entries);
    } else {
        report_len(entries);
    }
    Ok(())
}
