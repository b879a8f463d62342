//! Insertion, and rebuilding the topmost subtree that it puts out of balance.

use arrayvec::ArrayVec;

use super::builder::DynamicKdTreeBuilder;
use super::node::{CAPACITY, Kind, Node, admits, copies};
use crate::backend::memory::{reading, writing};
use crate::kd::plane::Entry;
use crate::parts::bulk::report_len;
use crate::parts::store::Store;
use crate::{Array, Backend, Error, Point};

/// The points that descend side by side, and so the most that wait loose in the store.
pub(super) const GROUP: usize = 32;

/// The copies of a point in one leaf that are taken for the start of a pile.
const BUDDING: usize = 8;

/// Points with their slots.
type Group<'a, P> = ArrayVec<(&'a P, u32), GROUP>;

pub(super) struct Updater<'a, P, const D: usize, C: Backend> {
    pub(super) store: &'a Store<P, C>,
    pub(super) options: &'a DynamicKdTreeBuilder,
    pub(super) context: C,
}

/// An insertion that changes the nodes on its path: its leaf splits, or it spoils a pile.
pub(super) struct Change<'a, P> {
    pub(super) point: &'a P,
    pub(super) id: u32,
    splits: bool,
    /// Whether the leaf that splits holds many copies of the point.
    pub(super) piles_up: bool,
}

impl<'a, P: Point<D> + Sync, const D: usize, C: Backend> Updater<'a, P, D, C> {
    /// Adds the points of those `slots` that are full below `root`, which lies at `depth` and may be
    /// `in_cache`. On an error, some may have been added.
    pub(super) fn insert(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: impl Iterator<Item = u32>,
        depth: usize,
        in_cache: bool,
    ) -> Result<(), Error> {
        let mut points = slots.filter_map(|slot| Some((self.store.get(slot)?, slot))).fuse();
        loop {
            let mut group: Group<'_, P> = points.by_ref().take(GROUP).collect();
            if group.is_empty() {
                return Ok(());
            }
            if !in_cache {
                group = self.place_together(root, &group)?;
            }
            let mut rest = group.iter();
            while let Some((change, level)) = self.place_until_change(root, &mut rest)? {
                self.restructure(root, &change, depth, level + 1)?;
            }
        }
    }

    /// Removes the points of those `slots` that are full, where they are below `root`.
    #[inline(never)]
    pub(super) fn remove(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: impl Iterator<Item = u32>,
    ) {
        for (point, id) in slots.filter_map(|slot| Some((self.store.get(slot)?, slot))) {
            root.remove(&Entry { point: point.coordinates(), id }, self.context);
        }
    }

    /// Adds `points` one by one, up to one that would change a node. Returns that, with its level.
    #[inline(never)]
    fn place_until_change(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        points: &mut core::slice::Iter<'_, (&'a P, u32)>,
    ) -> Result<Option<(Change<'a, P>, usize)>, Error> {
        for &(point, id) in points {
            let entry = Entry { point: point.coordinates(), id };
            let (leaf, in_pile, level) =
                root.descend(|inner, _| inner.side(&entry.point, id, self.context));
            if !admits(leaf, in_pile, &entry) {
                let splits = leaf.len() == CAPACITY;
                let piles_up = splits && copies(leaf, &entry.point) >= BUDDING;
                return Ok(Some((Change { point, id, splits, piles_up }, level)));
            }
            // Made again, since copying the one on the stack would stall on its stores.
            push(leaf, Entry { point: point.coordinates(), id })?;
        }
        Ok(None)
    }

    /// Adds `points`, but returns those that would change a node, and so put the others' turns wrong.
    #[inline(never)]
    fn place_together(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        points: &Group<'a, P>,
    ) -> Result<Group<'a, P>, Error> {
        let mut last = Group::new();
        for (&(point, id), turns) in points.iter().zip(self.fetch_paths(root, points)) {
            let (leaf, in_pile, level) = root.descend(|inner, level| {
                let side = (turns.wrapping_shr(level as u32) & 1) as usize;
                reading(&self.context, &inner.plane.pile);
                reading(&self.context, &inner.children[side]);
                side
            });
            let entry = || Entry { point: point.coordinates(), id };
            if level <= u64::BITS as usize && admits(leaf, in_pile, &entry()) {
                push(leaf, entry())?;
            } else {
                last.push((point, id));
            }
        }
        Ok(last)
    }

    /// Brings the ways to the leaves of `points` into cache, and returns the turns on each, a bit for
    /// a level. They descend side by side, so that each one's misses overlap the others'.
    fn fetch_paths(&self, root: &Node<P::Scalar, D, C>, points: &[(&P, u32)]) -> [u64; GROUP] {
        let (mut nodes, mut turns) = ([root; GROUP], [0; GROUP]);
        for level in 0..u64::BITS {
            let mut descending = false;
            for ((node, turns), &(point, id)) in nodes.iter_mut().zip(&mut turns).zip(points) {
                let Kind::Inner(inner) = &node.0 else { continue };
                let side = inner.side(reading(&self.context, point), id, self.context);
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

    /// Makes a change below `node`, which lies at `depth`. If the leaf splits, the path to the new
    /// ones is of this `length`.
    fn restructure(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        change: &Change<'_, P>,
        depth: usize,
        length: usize,
    ) -> Result<(), Error> {
        let context = self.context;
        let inner = match &mut node.0 {
            Kind::Inner(inner) => inner,
            Kind::Leaf(entries) if !change.splits => {
                return append(entries, change.point, change.id);
            }
            Kind::Leaf(_) if change.piles_up || CAPACITY < self.room() => {
                return self.split_leaf(node, change, depth);
            }
            Kind::Leaf(_) => return self.rebuild_for(node, change, depth),
        };
        let side = inner.side(change.point, change.id, context);
        let [grown, other] =
            [side, 1 - side].map(|side| *reading(&context, &inner.leaves[side]) as usize);
        let excused = change.piles_up && self.is_low(grown + 1 + other, length);
        if change.splits && !excused && !self.is_balanced(grown + 1, other) {
            return self.rebuild_for(node, change, depth);
        }
        self.restructure(&mut inner.children[side], change, depth + 1, length.saturating_sub(1))?;
        node.refresh(&[side], context);
        if change.piles_up { self.level_pile(node, depth) } else { Ok(()) }
    }

    /// Rebuilds `node`, and adds the point to one of the new leaves, which all have room.
    fn rebuild_for(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        change: &Change<'_, P>,
        depth: usize,
    ) -> Result<(), Error> {
        self.rebuild(node, None, depth)?;
        self.restructure(node, &Change { splits: false, piles_up: false, ..*change }, depth, 0)
    }
}

#[inline(never)]
fn append<P: Point<D>, const D: usize, C: Backend>(
    entries: &mut Array<Entry<P::Scalar, D>, C>,
    point: &P,
    id: u32,
) -> Result<(), Error> {
    push(entries, Entry { point: point.coordinates(), id })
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
