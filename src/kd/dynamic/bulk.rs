//! Bulk updates: a batch is distributed by the top of the tree, and each subtree takes its share.

use core::marker::PhantomData;
use core::ops::Range;

use arrayvec::ArrayVec;

use super::chart::{Chart, LANES};
use super::node::{FILL, Kind, Node};
use super::update::{Updater, push};
use crate::backend::fork;
use crate::incremental::batched::splitters::Tracing;
use crate::kd::plane::{Entry, Plane};
use crate::kd::rule::{Ids, Median, Points};
use crate::kd::view::Opened;
use crate::primitives::bulk::least_to_fork;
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
    /// How many slots are in the groups of `range`, and which.
    fn of(&self, range: Range<usize>) -> (usize, impl Iterator<Item = u32>) {
        let count = self.starts.get(range.end) - self.starts.get(range.start);
        (count, range.flat_map(|group| self.slots.pieces(group)).flatten().copied())
    }
}

impl<P: Sync, C: Backend> Updater<'_, P, C> {
    /// Adds the points in `slots`. On an error, some may have been added.
    pub(super) fn insert_all<const D: usize>(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: Range<usize>,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        fork::enter(self.context, self.groups(slots.len()) > 1, || {
            let shares = self.share(root, slots.len(), |at| slots.start + at)?;
            self.insert_below(root, &shares, 0..shares.slots.buckets(), 0)
        })
    }

    /// Removes the points in `slots`, which are still in the store, or changes nothing.
    pub(super) fn remove_all<const D: usize>(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: Slice<'_, u32, C>,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        fork::enter(self.context, self.groups(slots.len()) > 1, || {
            let shares = self.share(root, slots.len(), |at| *slots.get(at) as usize)?;
            self.remove_below(root, &shares, 0..shares.slots.buckets());
            Ok(())
        })
    }

    /// The tasks that share a batch of `len`.
    fn groups(&self, len: usize) -> usize {
        let worth = len >= least_to_fork(self.store.len(), self.context);
        if worth { (len / SHARE).next_power_of_two().min(max_buckets(self.context)) } else { 1 }
    }

    fn share<const D: usize>(
        &self,
        root: &Node<P::Scalar, D, C>,
        len: usize,
        slot: impl Fn(usize) -> usize + Sync,
    ) -> Result<Shares<C>, Error>
    where
        P: Point<D>,
    {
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
        let axes = self.options.construction.split;
        let rule = Median { points: self.store, ids: Ids::<C>::From(0), axes, scalar: PhantomData };
        let source = Tracing { rule: &rule, nodes: planes.as_slice(), id: slot };
        let slots = Distribution::new(&source, len, groups, context)?;
        Ok(Shares { starts: slots.starts()?, slots })
    }

    fn insert_below<const D: usize>(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        shares: &Shares<C>,
        groups: Range<usize>,
        depth: usize,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let (context, (count, slots)) = (self.context, shares.of(groups.clone()));
        // A share this large pays for a rebuild by itself.
        if count > node.leaves(context) * FILL / 2 {
            return self.rebuild(node, (count, slots), depth);
        }
        let (Kind::Inner(inner), true) = (&mut node.0, groups.len() > 1 && count > 0) else {
            if count < node.leaves(context) {
                return self.insert(node, slots, depth, false);
            }
            return self.insert_densely(node, slots, depth);
        };
        let ([left, right], mid) = (&mut inner.children, groups.start + groups.len() / 2);
        let results = context.join(
            || self.insert_below(left, shares, groups.start..mid, depth + 1),
            || self.insert_below(right, shares, mid..groups.end, depth + 1),
        );
        let balanced = self.is_balanced(left.leaves(context), right.leaves(context));
        node.refresh(&[0, 1], context);
        results.0.and(results.1)?;
        if balanced { Ok(()) } else { self.rebuild(node, (0, core::iter::empty()), depth) }
    }

    /// Adds the points of `slots`, which are full and reach most of the leaves below `root`.
    fn insert_densely<const D: usize>(
        &self,
        root: &mut Node<P::Scalar, D, C>,
        slots: impl Iterator<Item = u32>,
        depth: usize,
    ) -> Result<(), Error>
    where
        P: Point<D>,
    {
        let mut slots = slots.peekable();
        while slots.peek().is_some() {
            let mut left =
                ArrayVec::<u32, { 2 * SHARE }>::from_iter(slots.by_ref().take(2 * SHARE));
            left.iter().for_each(|&slot| self.store.prefetch(slot));
            let Some(mut chart) = Chart::new(root, self.context) else {
                return self.insert(root, left.into_iter().chain(slots), depth, false);
            };
            // Those that would change a node stay behind, until the chart is no longer needed.
            let (len, mut staying) = (left.len(), 0);
            for start in (0..len).step_by(LANES) {
                let mut entries = [Entry { point: [num_traits::zero(); D], id: 0 }; LANES];
                for (entry, &id) in entries.iter_mut().zip(&left[start..]) {
                    *entry = Entry { point: self.store.point(id), id };
                }
                for (entry, step) in entries.iter().zip(chart.trace(&entries)).take(len - start) {
                    match chart.leaf(step, entry) {
                        Some(leaf) => push(leaf, *entry)?,
                        None => (left[staying], staying) = (entry.id, staying + 1),
                    }
                }
            }
            drop(chart);
            self.insert(root, left.into_iter().take(staying), depth, true)?;
        }
        Ok(())
    }

    fn remove_below<const D: usize>(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        shares: &Shares<C>,
        groups: Range<usize>,
    ) where
        P: Point<D>,
    {
        let (count, slots) = shares.of(groups.clone());
        let (Kind::Inner(inner), true) = (&mut node.0, groups.len() > 1 && count > 0) else {
            for id in slots {
                node.remove(&Entry { point: self.store.point(id), id }, self.context);
            }
            return;
        };
        let ([left, right], mid) = (&mut inner.children, groups.start + groups.len() / 2);
        self.context.join(
            || self.remove_below(left, shares, groups.start..mid),
            || self.remove_below(right, shares, mid..groups.end),
        );
        node.refresh(&[0, 1], self.context);
    }
}
