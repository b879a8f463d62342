//! Settling a leaf that has overflowed: choosing its splitter, and pushing its buffer down.
//!
//! A region may be as wide as a box in thousands of dimensions, so no frame that recurses or forks
//! holds one: splits are lent [room](with_room).

use alloc::vec::Vec;
use core::ops::Range;

use super::append::append;
use super::partition::{MAX_DEPTH, Node, Partition};
use super::rule::{Side, Split, SplitRule};
use super::splitters::partition;
use crate::backend::memory::writing;
use crate::backend::{fork, small};
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Slice, SliceMut};

pub(super) type Tree<R, C> = Partition<<R as SplitRule>::Splitter, <R as SplitRule>::Region, C>;

/// The inner node that replaces a leaf, if one does.
type Grown<R, C> = Option<Node<<R as SplitRule>::Splitter, <R as SplitRule>::Region, C>>;

type Choice<R> = Option<Split<<R as SplitRule>::Splitter, <R as SplitRule>::Region>>;

pub(super) struct Settler<'a, R, C> {
    pub(super) rule: &'a R,
    /// The number of objects in the input.
    pub(super) len: usize,
    /// The most objects that a leaf buffers.
    pub(super) limit: usize,
    /// The most objects that the rule sees at once.
    pub(super) longest: usize,
    pub(super) context: C,
}

impl<R: SplitRule, C: Backend> Settler<'_, R, C> {
    /// Adds a group to a leaf at `depth`, and settles it if it overflows. Returns whether its new
    /// leaves may still overflow: a buffer that stays in large memory is split only once.
    pub(super) fn receive(
        &self,
        leaf: &mut Tree<R, C>,
        group: Slice<'_, u32, C>,
        depth: usize,
    ) -> Result<bool, Error> {
        let Node::Leaf(buffer) = &mut leaf.node else { return Ok(false) };
        let (old, len) = (buffer.len(), buffer.len() + group.len());
        let overflows = self.overflows(len, depth);
        let small = len <= self.longest / 2 && self.fits(len);
        let mut grown = None;
        // Most leaves overflow in every round, and need not grow just to be replaced.
        if overflows && small {
            let mut ids = small::buffer(len)?;
            ids.extend_from_slice(buffer.read(0..old));
            ids.extend_from_slice(group.read(0..group.len()));
            // The order within a group depends on the schedule.
            ids[old..].sort_unstable();
            grown = with_room(|room| self.split_small(&leaf.region, &mut ids, depth, room))?;
        }
        if grown.is_none() && !group.is_empty() {
            append(writing(&self.context, buffer), group, self.len)?;
        }
        if overflows && !small {
            grown = with_room(|room| self.split_large(&leaf.region, buffer, room))?;
        }
        let Some(node) = grown else { return Ok(false) };
        *writing(&self.context, &mut leaf.node) = node;
        Ok(!small)
    }

    fn overflows(&self, len: usize, depth: usize) -> bool {
        len > self.limit && depth < MAX_DEPTH
    }

    /// Whether `len` objects and their ids fit half the small memory.
    fn fits(&self, len: usize) -> bool {
        len <= small::bytes(self.context) / 2 / (size_of::<u32>() + size_of::<R::Object>())
    }

    // Out of line, like `choose` and `ask`, to keep objects out of the frames of the recursion.
    #[inline(never)]
    fn side(&self, splitter: &R::Splitter, id: u32) -> Side {
        self.rule.side(splitter, &self.rule.object(id as usize))
    }

    /// Grows a subtree in small memory: only the finished leaves are written.
    fn split_small(
        &self,
        region: &R::Region,
        ids: &mut [u32],
        depth: usize,
        room: &mut Choice<R>,
    ) -> Result<Grown<R, C>, Error> {
        self.choose(region, ids.len(), &|at| ids[at], room)?;
        let Some(split) = &*room else { return Ok(None) };
        let side = |&id: &u32| self.side(&split.splitter, id);
        let left_end = partition(ids, |id| side(id) != Side::Right);
        if left_end == ids.len() && ids.iter().all(|id| side(id) == Side::Both) {
            return Ok(None);
        }
        let child = |region: &R::Region, ids: &mut [u32]| {
            if self.overflows(ids.len(), depth + 1)
                && let Some(node) =
                    with_room(|room| self.split_small(region, ids, depth + 1, room))?
            {
                return Ok(node);
            }
            let mut buffer = Array::with_capacity(ids.len(), self.context)?;
            buffer.extend_from_slice(ids).map(|()| Node::Leaf(buffer))
        };
        let left = child(&split.regions[0], &mut ids[..left_end])?;
        // The objects that straddle move next to those on the right, to be used again.
        let right_start = partition(&mut ids[..left_end], |id| side(id) == Side::Left);
        let right = child(&split.regions[1], &mut ids[right_start..])?;
        Node::inner(split, [left, right], self.context).map(Some)
    }

    /// Splits a leaf once, by filtering its buffer.
    fn split_large(
        &self,
        region: &R::Region,
        buffer: &mut Array<u32, C>,
        room: &mut Choice<R>,
    ) -> Result<Grown<R, C>, Error> {
        self.choose_in_parts(region, buffer.as_slice(), room)?;
        let Some(split) = &*room else { return Ok(None) };
        let (len, side) = (buffer.len(), |id: u32| self.side(&split.splitter, id));
        let without = |other: Side| {
            filter(len, self.context, |at| Some(*buffer.get(at)).filter(|&id| side(id) != other))
        };
        // A pile of equal objects often goes one way whole, and is then not copied. So the side
        // that the first object is not on comes first.
        let near = usize::from(side(*buffer.get(0)) == Side::Right);
        let sides = [Side::Left, Side::Right];
        let far_ids = without(sides[near])?;
        let near_ids = match far_ids.is_empty() {
            true => core::mem::replace(buffer, Array::new(self.context)),
            false => without(sides[1 - near])?,
        };
        if near_ids.len() == len && far_ids.len() == len {
            return Ok(None);
        }
        let mut children = [Node::Leaf(near_ids), Node::Leaf(far_ids)];
        children.swap(0, near);
        Node::inner(split, children, self.context).map(Some)
    }

    /// Shows the rule all of a buffer, in parallel parts if it is too long, and takes the first
    /// split. Each part begins with the earliest arrivals: they are a random sample, and tell the
    /// rule whether the rest of the part is like them.
    fn choose_in_parts(
        &self,
        region: &R::Region,
        ids: Slice<'_, u32, C>,
        room: &mut Choice<R>,
    ) -> Result<(), Error> {
        let (head, end) = (ids.len().min(self.longest / 2), ids.len().min(self.longest));
        let choose = |tail: &Range<usize>, room: &mut Choice<R>| {
            let id = |at: usize| *ids.get(if at < head { at } else { tail.start + at - head });
            self.choose(region, head + tail.len(), &id, room)
        };
        choose(&(head..end), room)?;
        if room.is_some() || end == ids.len() {
            return Ok(());
        }
        let splits = |tail: Range<usize>| {
            with_room(|room| choose(&tail, room).map(|()| room.is_some().then_some(tail)))
        };
        let first =
            fork::reduce(self.context, end..ids.len(), head, &splits, &|a, b| Ok(a?.or(b?)));
        first?.map_or(Ok(()), |tail| choose(&tail, room))
    }

    /// Asks the rule about the batch of the objects `id(0)` to `id(len - 1)`.
    #[inline(never)]
    fn choose(
        &self,
        region: &R::Region,
        len: usize,
        id: &(dyn Fn(usize) -> u32 + Sync),
        room: &mut Choice<R>,
    ) -> Result<(), Error> {
        let object = |at: usize| self.rule.object(id(at) as usize);
        if !self.fits(len) {
            return self.ask(region, Array::tabulate(len, self.context, object)?.as_mut(), room);
        }
        let mut batch = small::buffer(len)?;
        batch.extend((0..len).map(object));
        self.ask(region, SliceMut::new(&mut batch, small::context(self.context)), room)
    }

    #[inline(never)]
    fn ask<B: Backend>(
        &self,
        region: &R::Region,
        batch: SliceMut<'_, R::Object, B>,
        room: &mut Choice<R>,
    ) -> Result<(), Error> {
        // By reference, since every move of a split is a copy on an unoptimised stack.
        let choice = self.rule.split(region, batch);
        choice.as_ref().map(|choice| *room = *choice).map_err(|&error| error)
    }
}

/// Lends `body` a `None`: on the stack, unless 64 levels of a recursion would take over 32 KiB.
fn with_room<T: Copy, R>(
    body: impl FnOnce(&mut Option<T>) -> Result<R, Error>,
) -> Result<R, Error> {
    fn on_stack<T, R>(body: impl FnOnce(&mut Option<T>) -> R) -> R {
        body(&mut None)
    }

    #[inline(never)]
    fn on_heap<T>() -> Result<Vec<Option<T>>, Error> {
        let mut room = small::buffer(1)?;
        room.push(None);
        Ok(room)
    }

    if const { size_of::<T>() <= 512 } { on_stack(body) } else { body(&mut on_heap()?[0]) }
}
