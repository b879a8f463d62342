//! Settling a leaf that has overflowed: choosing its splitter, and pushing its buffer down.

use super::partition::{MAX_DEPTH, Partition};
use super::rule::{Side, Split, SplitRule};
use super::splitters::partition;
use crate::backend::small;
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Slice, SliceMut};

pub(super) type Tree<R, C> = Partition<<R as SplitRule>::Splitter, <R as SplitRule>::Region, C>;

pub(super) struct Settler<'a, R, C> {
    pub(super) rule: &'a R,
    /// The most objects that a leaf buffers.
    pub(super) limit: usize,
    pub(super) context: C,
}

impl<R: SplitRule, C: Backend> Settler<'_, R, C> {
    /// The subtree for a buffer that has overflowed at `depth`; `None` if it stays a leaf.
    ///
    /// A buffer that does not [fit](Self::fits) small memory is split only once.
    pub(super) fn settle(
        &self,
        buffer: Slice<'_, u32, C>,
        region: R::Region,
        depth: usize,
    ) -> Result<Option<Tree<R, C>>, Error> {
        let (len, context) = (buffer.len(), self.context);
        if len <= self.limit || depth >= MAX_DEPTH {
            return Ok(None);
        }
        if self.fits(len) {
            return self.settle_with(buffer, buffer.slice(0..0), region, depth);
        }
        let object = |at| self.rule.object(*buffer.get(at) as usize);
        let split = self.rule.split(&region, Array::tabulate(len, context, object)?.as_mut())?;
        let Some(Split { splitter, regions }) = split else { return Ok(None) };
        let without = |side| {
            let keep =
                |at| (self.rule.side(&splitter, &object(at)) != side).then(|| *buffer.get(at));
            filter(len, context, keep)
        };
        let (left, right) = (without(Side::Right)?, without(Side::Left)?);
        if left.len() == len && right.len() == len {
            return Ok(None);
        }
        let (left, right) = (Partition::leaf(regions[0], left), Partition::leaf(regions[1], right));
        Partition::inner(splitter, left, right).map(Some)
    }

    /// Whether `len` objects are settled in small memory.
    pub(super) fn fits(&self, len: usize) -> bool {
        len <= small::bytes(self.context) / 2 / (size_of::<u32>() + size_of::<R::Object>())
    }

    /// [`settle`](Self::settle) for a buffer and a group of arrivals that together
    /// [fit](Self::fits) small memory.
    pub(super) fn settle_with(
        &self,
        buffer: Slice<'_, u32, C>,
        group: Slice<'_, u32, C>,
        region: R::Region,
        depth: usize,
    ) -> Result<Option<Tree<R, C>>, Error> {
        let len = buffer.len() + group.len();
        if len <= self.limit {
            return Ok(None);
        }
        let mut ids = small::buffer(len)?;
        ids.extend_from_slice(buffer.read(0..buffer.len()));
        ids.extend_from_slice(group.read(0..group.len()));
        // The order within a group depends on the schedule.
        ids[buffer.len()..].sort_unstable();
        self.settle_small(&mut ids, region, depth)
    }

    /// [`settle`](Self::settle) in small memory: only the finished leaves are written.
    fn settle_small(
        &self,
        ids: &mut [u32],
        region: R::Region,
        depth: usize,
    ) -> Result<Option<Tree<R, C>>, Error> {
        if ids.len() <= self.limit || depth >= MAX_DEPTH {
            return Ok(None);
        }
        let mut batch = small::buffer(ids.len())?;
        batch.extend(ids.iter().map(|&id| self.rule.object(id as usize)));
        let split =
            self.rule.split(&region, SliceMut::new(&mut batch, small::context(self.context)))?;
        drop(batch);
        let Some(Split { splitter, regions }) = split else { return Ok(None) };

        let side = |id: &u32| self.rule.side(&splitter, &self.rule.object(*id as usize));
        let left_end = partition(ids, |id| side(id) != Side::Right);
        if left_end == ids.len() && ids.iter().all(|id| side(id) == Side::Both) {
            return Ok(None);
        }
        let left = self.small_child(&mut ids[..left_end], regions[0], depth + 1)?;
        // The objects that straddle move next to those on the right, to be used again.
        let right_start = partition(&mut ids[..left_end], |id| side(id) == Side::Left);
        let right = self.small_child(&mut ids[right_start..], regions[1], depth + 1)?;
        Partition::inner(splitter, left, right).map(Some)
    }

    fn small_child(
        &self,
        ids: &mut [u32],
        region: R::Region,
        depth: usize,
    ) -> Result<Tree<R, C>, Error> {
        if let Some(subtree) = self.settle_small(ids, region, depth)? {
            return Ok(subtree);
        }
        let mut buffer = Array::with_capacity(ids.len(), self.context)?;
        buffer.extend_from_slice(ids)?;
        Ok(Partition::leaf(region, buffer))
    }
}
