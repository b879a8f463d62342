//! Building a packed tree.
//!
//! The top of the tree comes from p-batching, in one pass or round by round. Each of its buckets is
//! then gathered into small memory, split at exact medians, and written once.

mod finish;
mod output;
mod parts;

use core::ops::Range;

use self::finish::Finisher;
use self::output::Output;
pub(super) use self::parts::Order;
use self::parts::Parts;
use super::MAX_HEIGHT;
use super::builder::KdTreeBuilder;
use super::packed::Packed;
use super::plane::{Entry, Plane};
use super::points::{Blank, Ids, Points, Table, Tabled, bounds_of, is_wide};
use super::rule::{Divider, Median};
use crate::backend::memory::is_paged;
use crate::backend::{fork, small};
use crate::incremental::{Buckets, PBatched, Partition, SplitRule};
use crate::{Array, Backend, Error, Scalar};

/// A bucket of this many bytes stays in cache while its points stream in and its leaves out.
const BUCKET_BYTES: usize = 32 << 10;

/// What a keyed entry takes of the cache: it brings in a line of its point at each split.
const KEYED_BYTES: usize = 128;

/// A bucket's share of the random prefix. Its size then strays from the mean by about a quarter.
const PER_BUCKET: usize = 16;

/// More levels than one distribution ever makes.
const MAX_LEVELS: usize = 13;

/// How many points ahead a gather prefetches.
const LOOKAHEAD: usize = 24;

impl<S: Scalar, const D: usize, C: Backend> Packed<S, D, C> {
    /// Builds the tree over `len` of the points, unless one is refused. The paper's rounds are
    /// compiled only if `ROUNDS` says that the options may ask for them.
    pub(super) fn new<const ROUNDS: bool>(
        options: &KdTreeBuilder,
        points: &impl Points<S, D>,
        (ids, len): (Ids<'_, C>, usize),
        context: C,
    ) -> Result<Self, Error> {
        let mut bounds = Array::with_capacity(D, context)?;
        bounds.extend_from_slice(&bounds_of(points, (ids, len), context)?.get(0).0)?;
        Ok(Self { bounds, ..Self::subtree::<ROUNDS>(options, points, (ids, len), 0, context)? })
    }

    /// Builds the subtree of a node at `depth`, from valid points. It has no bounds.
    pub(super) fn subtree<const ROUNDS: bool>(
        options: &KdTreeBuilder,
        points: &impl Points<S, D>,
        (ids, len): (Ids<'_, C>, usize),
        depth: usize,
        context: C,
    ) -> Result<Self, Error> {
        let table = &Tabled(points);
        if const { is_wide::<S, D>() } {
            Self::of_entries::<ROUNDS, 1>(options, (&Blank, table), (ids, len), depth, context)
        } else {
            Self::of_entries::<ROUNDS, D>(options, (points, table), (ids, len), depth, context)
        }
    }

    /// [`subtree`](Self::subtree) over the `table`, by moving entries of `K` coordinates.
    pub(super) fn of_entries<const ROUNDS: bool, const K: usize>(
        options: &KdTreeBuilder,
        (points, table): (&impl Points<S, K>, &dyn Table<S>),
        (ids, len): (Ids<'_, C>, usize),
        depth: usize,
        context: C,
    ) -> Result<Self, Error> {
        let rule = Median { points, ids, divider: Divider::new(table, options.split) };
        let builder = Builder { options, rule, context };
        let write = |output: Output<'_, S, C>| builder.all::<ROUNDS>(depth, output);
        // SAFETY: every method of the builder uses up its output.
        let (parts, coordinates, ids) =
            unsafe { Output::fill(len, table.width(), context, write) }?;
        Ok(Self {
            nodes: parts.flatten(options.order, context)?,
            coordinates,
            ids,
            bounds: Array::new(context),
            // The rounds ask a point for its side more than once, and it may not keep its word.
            may_repeat: ROUNDS && options.p.is_some(),
        })
    }
}

/// Each method writes a subtree's points to all of `output`, and returns its inner nodes.
struct Builder<'a, S, const K: usize, P, C: Backend> {
    options: &'a KdTreeBuilder,
    rule: Median<'a, S, K, P, C>,
    context: C,
}

impl<'a, S: Scalar, const K: usize, P: Points<S, K>, C: Backend> Builder<'a, S, K, P, C> {
    /// All of the rule's points.
    fn all<const ROUNDS: bool>(
        &self,
        depth: usize,
        output: Output<'_, S, C>,
    ) -> Result<Parts<S, C>, Error> {
        if ROUNDS && let Some(p) = self.options.p {
            let rounds = PBatched::new(p).seed(self.options.seed).finish(false);
            let tree = rounds.build_in(&self.rule, output.len(), depth, self.context)?;
            return self.below_rounds(&tree, depth, output);
        }
        self.tuned(depth, output)
    }

    /// All of the rule's points, by one distribution.
    fn tuned(&self, depth: usize, output: Output<'_, S, C>) -> Result<Parts<S, C>, Error> {
        let (len, room) = (output.len(), small::bytes(self.context));
        let bytes =
            if self.rule.divider.is_keyed() { KEYED_BYTES } else { size_of::<Entry<S, K>>() };
        // Each bucket takes a few stray reads to sample, so where those are dear there are few.
        let most = if is_paged(self.context) { room } else { BUCKET_BYTES };
        let bucket = (most.min(room / 3) / bytes).max(self.options.leaf_size);
        if len <= (2 * bucket).max((room / bytes).min(2 * fork::GRAIN)) {
            return self.bucket((0..len).map(|index| (index, None)), depth, output);
        }
        let levels = (len + len / 2).div_ceil(bucket).ilog2();
        let sample = PBatched::new(PER_BUCKET).seed(self.options.seed ^ depth as u64);
        let point = |index: usize| self.rule.object(index).point;
        let buckets =
            sample.carrying_buckets_in(&self.rule, (len, &point), depth, levels, self.context)?;
        self.below_buckets(&buckets, (0, depth), 0..buckets.len(), output)
    }

    /// The subtree of splitter `node`, whose buckets are `range`.
    fn below_buckets(
        &self,
        buckets: &Buckets<Median<'a, S, K, P, C>, C, [S; K]>,
        (node, depth): (usize, usize),
        range: Range<usize>,
        output: Output<'_, S, C>,
    ) -> Result<Parts<S, C>, Error> {
        if range.len() == 1 {
            let len = output.len();
            // A bucket with most of the points means a bad sample, or an input built against it.
            let sample_again = len > small::capacity::<Entry<S, K>>(self.context)
                && len <= buckets.start(buckets.len()) / 4 * 3
                && depth + MAX_LEVELS + len.ilog2() as usize <= MAX_HEIGHT;
            if !sample_again {
                return self.bucket(buckets.records(range.start), depth, output);
            }
            let mut ids = Array::with_capacity(len, self.context)?;
            buckets.ids(range.start).try_for_each(|index| ids.push(self.rule.ids.get(index)))?;
            let rule = Median { ids: Ids::Listed(ids.as_slice()), ..self.rule };
            return Builder { rule, ..*self }.tuned(depth, output);
        }
        let mid = range.start + range.len() / 2;
        let (left, right) = output.split_at(buckets.start(mid) - buckets.start(range.start));
        let (left, right) = self.context.join(
            || self.below_buckets(buckets, (2 * node + 1, depth + 1), range.start..mid, left),
            || self.below_buckets(buckets, (2 * node + 2, depth + 1), mid..range.end, right),
        );
        Parts::join(*buckets.splitter(node), [left?, right?], self.rule.divider.table, self.context)
    }

    /// The subtree that the paper's rounds have grown.
    fn below_rounds(
        &self,
        tree: &Partition<Plane<S>, usize, C>,
        depth: usize,
        output: Output<'_, S, C>,
    ) -> Result<Parts<S, C>, Error> {
        let Some((&plane, [left_tree, right_tree])) = tree.split() else {
            return self.bucket(tree.ids().map(|index| (index, None)), depth, output);
        };
        let (left, right) = output.split_at(left_tree.len());
        let (left, right) = fork::join_if(
            self.context,
            tree.len() > fork::GRAIN / 4,
            || self.below_rounds(left_tree, depth + 1, left),
            || self.below_rounds(right_tree, depth + 1, right),
        );
        Parts::join(plane, [left?, right?], self.rule.divider.table, self.context)
    }

    /// The rule's points at `indices`, which may come with them, split at exact medians.
    #[inline(never)]
    fn bucket<'p>(
        &self,
        mut indices: impl Iterator<Item = (usize, Option<&'p [S; K]>)>,
        depth: usize,
        output: Output<'_, S, C>,
    ) -> Result<Parts<S, C>, Error> {
        let (len, rule) = (output.len(), &self.rule);
        let finisher = Finisher { divider: rule.divider, leaf_size: self.options.leaf_size };
        if len > small::capacity::<Entry<S, K>>(self.context) {
            let mut entries = Array::with_capacity(len, self.context)?;
            indices.try_for_each(|(index, point)| {
                let carried = |&point| Entry { point, id: rule.ids.get(index) };
                entries.push(point.map_or_else(|| rule.object(index), carried))
            })?;
            return finisher.in_large_memory(entries.as_mut(), depth, output);
        }
        let mut entries = small::buffer(len)?;
        let mut carried = 0;
        indices.for_each(|(index, point)| {
            carried += usize::from(point.is_some());
            entries
                .push(Entry { point: *point.unwrap_or(&[S::zero(); K]), id: rule.ids.get(index) })
        });
        for at in carried..len {
            rule.points.prefetch(entries[(at + LOOKAHEAD).min(len - 1)].id);
            entries[at].point = rule.points.point(entries[at].id);
        }
        finisher.in_small_memory(&mut entries, depth, output)
    }
}
