//! Insertion, and rebuilding the topmost subtree that it puts out of balance.

use arrayvec::ArrayVec;

use super::builder::{DynamicKdTreeBuilder, KdBalance};
use super::node::{CAPACITY, FILL, Kind, Node, admits};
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

pub(super) struct Updater<'a, P, C: Backend> {
    pub(super) store: &'a Store<P, C>,
    pub(super) options: &'a DynamicKdTreeBuilder,
    pub(super) context: C,
}

impl<P: Sync, C: Backend> Updater<'_, P, C> {
    /// Adds the points of those `slots` that are full below `root`, which lies at `depth` and may be
    /// `in_cache`. On an error, some may have been added.
    pub(super) fn insert<const D: usize>(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: impl Iterator<Item = u32>,
        depth: usize,
        in_cache: bool,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let mut points = slots.filter_map(|slot| Some((self.store.get(slot)?, slot))).fuse();
        if in_cache {
            return points.try_for_each(|point| self.place(root, point, depth));
        }
        loop {
            let group: ArrayVec<_, GROUP> = points.by_ref().take(GROUP).collect();
            if group.is_empty() {
                return Ok(());
            }
            // Those that would change a node go last, since that would put the others' turns wrong.
            let mut last = ArrayVec::<_, GROUP>::new();
            for (&(point, id), turns) in group.iter().zip(self.fetch_paths(root, &group)) {
                let entry = || Entry { point: point.coordinates(), id };
                match root.leaf_after(turns, self.context) {
                    Some((leaf, in_pile)) if admits(leaf, in_pile, &entry()) => {
                        push(leaf, entry())?
                    }
                    _ => last.push((point, id)),
                }
            }
            last.into_iter().try_for_each(|point| self.place(root, point, depth))?;
        }
    }

    /// Adds one point below `root`, which lies at `depth`.
    #[inline(always)]
    fn place<const D: usize>(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        (point, id): (&P, u32),
        depth: usize,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let entry = || Entry { point: point.coordinates(), id };
        let (leaf, in_pile) = root.leaf_of(&entry(), self.context);
        if !admits(leaf, in_pile, &entry()) {
            let splits = leaf.len() == CAPACITY;
            return self.restructure(root, &entry(), splits, depth);
        }
        // Made again, since copying the one on the stack would stall on its stores.
        push(leaf, entry())
    }

    /// Brings the ways to the leaves of `points` into cache, and returns the turns on each, a bit for
    /// a level. They descend side by side, so that each one's misses overlap the others'.
    fn fetch_paths<const D: usize>(
        &self,
        root: &Node<P::Scalar, D, C>,
        points: &[(&P, u32)],
    ) -> [u64; GROUP]
    where
        P: Point<D>,
    {
        let (mut nodes, mut turns) = ([root; GROUP], [0; GROUP]);
        for level in 0..u64::BITS {
            let mut descending = false;
            for ((node, turns), &(point, id)) in nodes.iter_mut().zip(&mut turns).zip(points) {
                let Kind::Inner(inner) = &node.0 else { continue };
                let entry = Entry { point: reading(&self.context, point).coordinates(), id };
                let side = inner.side(&entry, self.context);
                *turns |= (side as u64) << level;
                *node = &inner.children[side];
                descending |= node.prefetch(self.context);
            }
            if !descending {
                break;
            }
        }
        turns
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
            // Those that stay fill, from the back, the places of those that have gone.
            let stays = |entry| u64::from(!plane.goes_right_soon(entry));
            let mut staying = left.read(0..CAPACITY).iter().rfold(0, |all, x| all << 1 | stays(x));
            let len = staying.count_ones() as usize;
            let mut gone = !staying & ((1 << len) - 1);
            staying &= u64::MAX << len;
            while gone != 0 {
                let moved = *left.get(staying.trailing_zeros() as usize);
                left.set(gone.trailing_zeros() as usize, moved);
                (gone, staying) = (gone & (gone - 1), staying & (staying - 1));
            }
            left.truncate(len);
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
pub(super) fn push<T, C: Backend>(entries: &mut Array<T, C>, entry: T) -> Result<(), Error> {
    let grows = entries.len() == entries.capacity();
    entries.push(entry)?;
    if grows {
        writing(&entries.memory(), entries);
    } else {
        report_len(entries);
    }
    Ok(())
}
