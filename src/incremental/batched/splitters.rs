//! A [perfect](crate::primitives::perfect) tree of splitters, settled from a random prefix of the input.

use core::ops::Range;

use super::rule::{Side, SplitRule};
use crate::backend::{fork, small};
use crate::primitives::distribute::{Distribution, Source};
use crate::primitives::perfect::trace;
use crate::primitives::random::Permutation;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The most objects that one task settles from, which keeps the span short.
const MAX_BATCH: usize = 4096;

pub(crate) struct Splitters<R: SplitRule, C: Backend> {
    pub(crate) nodes: Array<R::Splitter, C>,
    /// The region of each bucket.
    pub(crate) regions: Array<R::Region, C>,
}

impl<R: SplitRule, C: Backend> Splitters<R, C> {
    /// Settles `levels` levels over `len` objects, from about `per_bucket` of them a bucket.
    ///
    /// If that many do not fit one task, it takes rounds: each traces a longer prefix through the
    /// levels settled so far, and grows a subtree from every bucket in parallel. There are no
    /// levels if the rule leaves the root whole, or if small memory is too small for a batch.
    pub(crate) fn settle(
        rule: &R,
        len: usize,
        region: R::Region,
        (levels, per_bucket): (u32, usize),
        seed: u64,
        context: C,
    ) -> Result<Self, Error> {
        let order = Permutation::new(len, seed);
        let batch = (small::capacity::<R::Object>(context) / 2).min(MAX_BATCH);
        let most_levels = (batch / 2 / per_bucket).max(2).ilog2();
        let mut tree = Self { nodes: Array::new(context), regions: Array::new(context) };
        tree.regions.push(region)?;
        let mut done = 0;
        while done < levels && batch >= 4 && len > 0 {
            let rounds = (levels - done).div_ceil(most_levels);
            let growth = (levels - done).div_ceil(rounds);
            let prefix = if rounds == 1 {
                per_bucket.saturating_mul(1 << levels)
            } else {
                (batch / 2) << done
            };
            let source = Tracing { rule, nodes: tree.nodes.as_slice(), id: |at| order.get(at) };
            let ids = Distribution::new(&source, prefix.min(len), 1 << done, context)?;
            let grow = |bucket| tree.grow(rule, &ids, bucket, batch, growth);
            let subtrees = fork::try_map(1 << done, 1, context, grow)?;
            let subtree = |bucket| subtrees.get(bucket).as_ref().expect("every task succeeded");
            if subtree(0).nodes.is_empty() {
                break;
            }
            tree = tree.graft(subtree, growth)?;
            done += growth;
        }
        Ok(tree)
    }

    /// Settles a subtree of `levels` levels below `bucket`, from up to `batch` of its objects.
    fn grow(
        &self,
        rule: &R,
        ids: &Distribution<u32, C>,
        bucket: usize,
        batch: usize,
        levels: u32,
    ) -> Result<Self, Error> {
        let context = self.nodes.memory();
        let mut objects = small::buffer(batch.min(ids.pieces(bucket).map(<[_]>::len).sum()))?;
        objects
            .extend(ids.pieces(bucket).flatten().take(batch).map(|&id| rule.object(id as usize)));
        let mut subtree = Self {
            nodes: Array::with_capacity((1 << levels) - 1, context)?,
            regions: Array::with_capacity(1 << levels, context)?,
        };
        // The nodes are made level by level, each from its run of the batch.
        let mut pending = Array::with_capacity(2 << levels, context)?;
        let above = (self.nodes.len() + bucket).checked_sub(1).map(|at| *self.nodes.get(at / 2));
        pending.push((0..objects.len(), *self.regions.get(bucket), above))?;
        for node in 0..(1 << levels) - 1 {
            let (run, region, above) = pending.get(node).clone();
            let batch = &mut objects[run.clone()];
            let split = match batch.is_empty() {
                true => None,
                false => rule.split(&region, SliceMut::new(batch, small::context(context)))?,
            };
            // Repeating the splitter above sends everything one way, and keeps the tree perfect.
            let Some(splitter) = split.map(|split| split.splitter).or(above) else {
                return Ok(subtree);
            };
            let [left, right] = split.map_or([region; 2], |split| split.regions);
            let mid = run.start + partition(batch, |x| rule.side(&splitter, x) != Side::Right);
            subtree.nodes.push(splitter)?;
            pending.push((run.start..mid, left, Some(splitter)))?;
            pending.push((mid..run.end, right, Some(splitter)))?;
        }
        for leaf in subtree.nodes.len()..pending.len() {
            subtree.regions.push(*pending.field(leaf, |(_, region, _)| region))?;
        }
        Ok(subtree)
    }

    /// This tree with a subtree of `levels` levels in place of each bucket.
    fn graft<'a>(
        &'a self,
        subtree: impl Fn(usize) -> &'a Self + Sync,
        levels: u32,
    ) -> Result<Self, Error> {
        let (context, buckets) = (self.nodes.memory(), self.regions.len());
        let node = |node: usize| {
            let Some(depth) = (node + 1).ilog2().checked_sub(buckets.ilog2()) else {
                return *self.nodes.get(node);
            };
            let first = (1 << depth) - 1;
            *subtree(((node + 1) >> depth) - buckets).nodes.get(first + ((node + 1) & first))
        };
        let region = |leaf: usize| *subtree(leaf >> levels).regions.get(leaf % (1 << levels));
        Ok(Self {
            nodes: Array::tabulate((buckets << levels) - 1, context, node)?,
            regions: Array::tabulate(buckets << levels, context, region)?,
        })
    }
}

/// Moves the items that go `first` to the front. A batch that the rule has ordered stays as it is.
pub(crate) fn partition<T>(items: &mut [T], first: impl Fn(&T) -> bool) -> usize {
    let mut mid = 0;
    for index in 0..items.len() {
        if first(&items[index]) {
            items.swap(mid, index);
            mid += 1;
        }
    }
    mid
}

/// Labels the objects with the ids `id(0)`, `id(1)` and so on by their buckets.
pub(crate) struct Tracing<'a, R: SplitRule, C, F> {
    pub(crate) rule: &'a R,
    pub(crate) nodes: Slice<'a, R::Splitter, C>,
    pub(crate) id: F,
}

impl<R: SplitRule, C: Backend, F: Fn(usize) -> usize + Sync> Source for Tracing<'_, R, C, F> {
    type Value = u32;

    fn label(&self, items: Range<usize>, labels: &mut [u16]) {
        if !self.nodes.is_empty() {
            trace(
                self.nodes,
                labels,
                #[inline(always)]
                |at| self.rule.object((self.id)(items.start + at)),
                |s, object| self.rule.side(s, object) == Side::Right,
            );
        }
    }

    #[inline]
    fn values(&self, items: Range<usize>) -> impl Iterator<Item = u32> {
        items.map(|item| (self.id)(item) as u32)
    }
}
