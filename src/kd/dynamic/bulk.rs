//! Bulk updates: a batch is distributed by the top of the tree, and each subtree takes its share.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::chart::{Chart, LANES};
use super::node::{FILL, Kind, Node};
use super::update::{Updater, push};
use crate::backend::fork;
use crate::incremental::batched::splitters::Tracing;
use crate::kd::items::Stored;
use crate::kd::plane::{Entry, Plane};
use crate::kd::points::{Blank, Ids, Tabled, is_wide};
use crate::kd::rule::{Divider, Median};
use crate::kd::view::Opened;
use crate::parts::bulk::least_to_fork;
use crate::primitives::distribute::{Distribution, max_buckets};
use crate::{Array, Backend, Error, Point, Slice};

/// The updates of one task.
pub(super) const SHARE: usize = 256;

/// A batch of slots, grouped by the subtree at one depth that they belong to.
struct Shares<C: Backend> {
    slots: Distribution<u32, C>,
    starts: Array<usize, C>,
}

impl<C: Backend> Shares<C> {
    fn all(&self) -> Share<'_, C> {
        Share { shares: self, groups: 0..self.slots.buckets() }
    }
}

/// A run of the groups.
pub(super) struct Share<'a, C: Backend> {
    shares: &'a Shares<C>,
    pub(super) groups: Range<usize>,
}

impl<C: Backend> Share<'_, C> {
    pub(super) fn len(&self) -> usize {
        self.shares.starts.get(self.groups.end) - self.shares.starts.get(self.groups.start)
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = u32> {
        self.groups.clone().flat_map(|group| self.shares.slots.pieces(group)).flatten().copied()
    }

    pub(super) fn group(&self, index: usize) -> Self {
        Self { groups: self.groups.start + index..self.groups.start + index + 1, ..*self }
    }

    fn halves(&self) -> [Self; 2] {
        let Range { start, end } = self.groups;
        [start..start.midpoint(end), start.midpoint(end)..end]
            .map(|groups| Self { groups, ..*self })
    }
}

impl<P: Point<D> + Sync, const D: usize, C: Backend> Updater<'_, P, D, C> {
    /// Adds the points in `slots`. On an error, some may have been added.
    pub(super) fn insert_all(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: Range<usize>,
    ) -> Result<(), Error> {
        fork::enter(self.context, self.groups(slots.len()) > 1, || {
            let shares = self.share(root, slots.len(), |at| slots.start + at)?;
            self.insert_below(root, shares.all(), 0)
        })
    }

    /// Removes the points in `slots`, which are still in the store, or changes nothing.
    pub(super) fn remove_all(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: Slice<'_, u32, C>,
    ) -> Result<(), Error> {
        fork::enter(self.context, self.groups(slots.len()) > 1, || {
            let shares = self.share(root, slots.len(), |at| *slots.get(at) as usize)?;
            self.remove_below(root, shares.all());
            Ok(())
        })
    }

    /// The tasks that share a batch of `len`.
    fn groups(&self, len: usize) -> usize {
        let worth = len >= least_to_fork(self.store.len(), self.context);
        if worth { (len / SHARE).next_power_of_two().min(max_buckets(self.context)) } else { 1 }
    }

    fn share(
        &self,
        root: &Node<P::Scalar, D, C>,
        len: usize,
        slot: impl Fn(usize) -> usize + Sync,
    ) -> Result<Shares<C>, Error> {
        let (context, groups) = (self.context, self.groups(len));
        // Below a leaf any plane will do, since the leaf gets all those groups.
        let planes = Array::tabulate(groups - 1, context, |index| {
            let (mut node, mut turns) = (root, (index + 1).ilog2());
            while let Opened::Inner(plane, children) = node.open(context) {
                let Some(left) = turns.checked_sub(1) else { return plane };
                (node, turns) = (&children[(index + 1) >> left & 1], left);
            }
            Plane::any()
        })?;
        let (points, axes) = (&Stored(self.store, None), self.options.construction.split);
        let (table, ids, nodes) = (&Tabled(points), Ids::<C>::From(0), planes.as_slice());
        let slots = if const { is_wide::<P::Scalar, D>() } {
            let (points, divider) = (&Blank, Divider::new(table, axes));
            let source = Tracing { rule: &Median { points, ids, divider }, nodes, id: slot };
            Distribution::new(&source, len, groups, context)?
        } else {
            let rule = &Median { points, ids, divider: Divider::new(table, axes) };
            Distribution::new(&Tracing { rule, nodes, id: slot }, len, groups, context)?
        };
        Ok(Shares { starts: slots.starts()?, slots })
    }

    fn insert_below(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        share: Share<'_, C>,
        depth: usize,
    ) -> Result<(), Error> {
        let (context, count) = (self.context, share.len());
        // A share this large pays for a rebuild by itself.
        if count > node.leaves(context) * FILL / 2 {
            return self.rebuild(node, Some(share), depth);
        }
        let (Kind::Inner(inner), true) = (&mut node.0, share.groups.len() > 1 && count > 0) else {
            if const { is_wide::<P::Scalar, D>() } || count < node.leaves(context) {
                return self.insert(node, share.slots(), depth, false);
            }
            return self.insert_densely(node, share.slots(), depth);
        };
        let ([left, right], [low, high]) = (&mut inner.children, share.halves());
        let results = context.join(
            || self.insert_below(left, low, depth + 1),
            || self.insert_below(right, high, depth + 1),
        );
        let leaves = [left.leaves(context), right.leaves(context)];
        let (heavier, side) = if leaves[0] > leaves[1] { (left, 0) } else { (right, 1) };
        let balanced = self.is_balanced(leaves[0], leaves[1])
            || self.is_excused(heavier, share.halves()[side].slots().next());
        node.refresh(&[0, 1], context);
        results.0.and(results.1)?;
        if balanced { Ok(()) } else { self.rebuild(node, None, depth) }
    }

    /// Adds the points of `slots`, which are full and reach most of the leaves below `root`.
    #[inline(never)]
    fn insert_densely(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: impl Iterator<Item = u32>,
        depth: usize,
    ) -> Result<(), Error> {
        let mut slots = slots.peekable();
        while slots.peek().is_some() {
            let mut left =
                ArrayVec::<u32, { 2 * SHARE }>::from_iter(slots.by_ref().take(2 * SHARE));
            left.iter().for_each(|&slot| self.store.prefetch(slot));
            let chart = Chart::new(root, self.context);
            let charted = chart.map(|chart| self.place_by(chart, &mut left)).transpose()?;
            self.insert(root, left.into_iter(), depth, charted.is_some())?;
        }
        Ok(())
    }

    /// Adds the points of `slots`, and leaves there those that would change a node.
    #[inline(never)]
    fn place_by(
        &self,
        mut chart: Chart<'_, P::Scalar, D, C>,
        slots: &mut ArrayVec<u32, { 2 * SHARE }>,
    ) -> Result<(), Error> {
        let (len, mut staying) = (slots.len(), 0);
        for start in (0..len).step_by(LANES) {
            let mut entries = [Entry { point: [num_traits::zero(); D], id: 0 }; LANES];
            for (entry, &id) in entries.iter_mut().zip(&slots[start..]) {
                *entry = Entry { point: self.store.item(id).coordinates(), id };
            }
            for (entry, step) in entries.iter().zip(chart.trace(&entries)).take(len - start) {
                match chart.leaf(step, entry) {
                    Some(leaf) => push(leaf, *entry)?,
                    None => (slots[staying], staying) = (entry.id, staying + 1),
                }
            }
        }
        slots.truncate(staying);
        Ok(())
    }

    fn remove_below(&self, node: &mut Node<P::Scalar, D, C>, share: Share<'_, C>) {
        let divides = share.groups.len() > 1 && share.len() > 0;
        let (Kind::Inner(inner), true) = (&mut node.0, divides) else {
            return self.remove(node, share.slots());
        };
        let ([left, right], [low, high]) = (&mut inner.children, share.halves());
        self.context.join(|| self.remove_below(left, low), || self.remove_below(right, high));
        node.refresh(&[0, 1], self.context);
    }
}
