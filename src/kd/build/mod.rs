//! Building a flat tree.
//!
//! The top of the tree comes from p-batching, in one pass or round by round. Each of its buckets is
//! then gathered into small memory, split at exact medians, and written once.

mod finish;
mod output;
mod parts;

use core::marker::PhantomData;
use core::ops::Range;

use self::output::Output;
use self::parts::Parts;
use super::MAX_HEIGHT;
use super::builder::KdTreeBuilder;
use super::flat::Flat;
use super::plane::{Bounds, Entry, Plane};
use super::rule::{Ids, Median, Points};
use crate::backend::{fork, small};
use crate::incremental::{Buckets, PBatched, Partition, SplitRule};
use crate::{Array, Backend, Error, Scalar};

/// A bucket of this many bytes stays in cache while its points stream in and its leaves out.
const BUCKET_BYTES: usize = 32 << 10;

/// A bucket's share of the random prefix. Its size then strays from the mean by about a quarter.
const PER_BUCKET: usize = 16;

/// More levels than one distribution ever makes.
const MAX_LEVELS: usize = 13;

/// How many points ahead a gather prefetches.
const LOOKAHEAD: usize = 24;

/// Builds the tree over `len` of the points, which are valid and lie within `bounds`, as the
/// subtree of a node at `depth`.
pub(super) fn build<S: Scalar, const D: usize, C: Backend>(
    options: &KdTreeBuilder,
    points: &impl Points<S, D>,
    (ids, len): (Ids<'_, C>, usize),
    (bounds, depth): (Bounds<S, D>, usize),
    context: C,
) -> Result<Flat<S, D, C>, Error> {
    let rule = Median { points, ids, axes: options.split, scalar: PhantomData };
    let builder = Builder { options, context };
    let write = |output: Output<'_, S, D, C>| match options.p {
        None => builder.tuned(&rule, depth, output),
        Some(p) => {
            let rounds = PBatched::new(p).seed(options.seed).finish(false);
            builder.below_rounds(
                &rule,
                &rounds.build_in(&rule, len, depth, context)?,
                depth,
                output,
            )
        }
    };
    // SAFETY: every method of the builder uses up its output.
    let (parts, coordinates, ids) = unsafe { Output::fill(len, context, write) }?;
    Ok(Flat { nodes: parts.flatten(context)?, coordinates, ids, bounds })
}

/// Each method writes a subtree's points to all of `output`, and returns its inner nodes.
struct Builder<'a, C> {
    options: &'a KdTreeBuilder,
    context: C,
}

impl<C: Backend> Builder<'_, C> {
    /// All of the rule's points, by one distribution.
    fn tuned<S: Scalar, const D: usize, P: Points<S, D>>(
        &self,
        rule: &Median<'_, S, D, P, C>,
        depth: usize,
        output: Output<'_, S, D, C>,
    ) -> Result<Parts<S, D, C>, Error> {
        let len = output.len();
        let bucket_bytes = BUCKET_BYTES.min(small::bytes(self.context) / 3);
        let bucket = (bucket_bytes / size_of::<Entry<S, D>>()).max(self.options.leaf_size);
        if len
            <= (2 * bucket).max(small::capacity::<Entry<S, D>>(self.context).min(2 * fork::GRAIN))
        {
            return self.bucket(rule, 0..len, depth, output);
        }
        let levels = (len + len / 2).div_ceil(bucket).ilog2();
        let buckets = PBatched::new(PER_BUCKET).seed(self.options.seed ^ depth as u64).buckets_in(
            rule,
            len,
            depth,
            levels,
            self.context,
        )?;
        self.below_buckets(rule, &buckets, (0, depth), 0..buckets.len(), output)
    }

    /// The subtree of splitter `node`, whose buckets are `range`.
    fn below_buckets<'a, S: Scalar, const D: usize, P: Points<S, D>>(
        &self,
        rule: &Median<'a, S, D, P, C>,
        buckets: &Buckets<Median<'a, S, D, P, C>, C>,
        (node, depth): (usize, usize),
        range: Range<usize>,
        output: Output<'_, S, D, C>,
    ) -> Result<Parts<S, D, C>, Error> {
        if range.len() == 1 {
            let len = output.len();
            // A bucket with most of the points means a bad sample, or an input built against it.
            let sample_again = len > small::capacity::<Entry<S, D>>(self.context)
                && len <= buckets.start(buckets.len()) / 4 * 3
                && depth + MAX_LEVELS + len.ilog2() as usize <= MAX_HEIGHT;
            if !sample_again {
                return self.bucket(rule, buckets.ids(range.start), depth, output);
            }
            let mut ids = Array::with_capacity(len, self.context)?;
            buckets.ids(range.start).try_for_each(|index| ids.push(rule.ids.get(index)))?;
            return self.tuned(
                &Median { ids: Ids::Listed(ids.as_slice()), ..*rule },
                depth,
                output,
            );
        }
        let mid = range.start + range.len() / 2;
        let (left, right) = output.split_at(buckets.start(mid) - buckets.start(range.start));
        let (left, right) = self.context.join(
            || self.below_buckets(rule, buckets, (2 * node + 1, depth + 1), range.start..mid, left),
            || self.below_buckets(rule, buckets, (2 * node + 2, depth + 1), mid..range.end, right),
        );
        Parts::join(*buckets.splitter(node), left?, right?, self.context)
    }

    /// The subtree that the paper's rounds have grown.
    fn below_rounds<S: Scalar, const D: usize, P: Points<S, D>>(
        &self,
        rule: &Median<'_, S, D, P, C>,
        tree: &Partition<Plane<S>, usize, C>,
        depth: usize,
        output: Output<'_, S, D, C>,
    ) -> Result<Parts<S, D, C>, Error> {
        let Some((&plane, [left_tree, right_tree])) = tree.split() else {
            return self.bucket(rule, tree.ids(), depth, output);
        };
        let (left, right) = output.split_at(left_tree.len());
        let (left, right) = fork::join_if(
            self.context,
            tree.len() > fork::GRAIN / 4,
            || self.below_rounds(rule, left_tree, depth + 1, left),
            || self.below_rounds(rule, right_tree, depth + 1, right),
        );
        Parts::join(plane, left?, right?, self.context)
    }

    /// The rule's points at `indices`, split at exact medians.
    fn bucket<S: Scalar, const D: usize, P: Points<S, D>>(
        &self,
        rule: &Median<'_, S, D, P, C>,
        mut indices: impl Iterator<Item = usize>,
        depth: usize,
        output: Output<'_, S, D, C>,
    ) -> Result<Parts<S, D, C>, Error> {
        let len = output.len();
        if len > small::capacity::<Entry<S, D>>(self.context) {
            let mut entries = Array::with_capacity(len, self.context)?;
            indices.try_for_each(|index| entries.push(rule.object(index)))?;
            return finish::in_large_memory(self.options, entries.as_mut(), depth, output);
        }
        let mut entries = small::buffer(len)?;
        indices.for_each(|index| {
            entries.push(Entry { point: [S::zero(); D], id: rule.ids.get(index) })
        });
        for at in 0..len {
            rule.points.prefetch(entries[(at + LOOKAHEAD).min(len - 1)].id);
            entries[at].point = rule.points.point(entries[at].id);
        }
        finish::in_small_memory(self.options, &mut entries, depth, output)
    }
}
