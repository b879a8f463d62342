//! Building the hierarchy by p-batching.
//!
//! A random prefix settles the top splitters, and the objects are scattered once, by their centres.
//! Each bucket is divided in small memory, and its leaves are written once. The binary tree of these
//! splits is packed into groups from below, but for its top, which is made anew from their boxes.

mod entry;
mod finish;
mod input;
mod leaves;
mod parts;
mod rule;
mod split;
mod top;

use core::ops::Range;

use self::entry::Frame;
use self::finish::{capacity, finish};
use self::input::{Input, Objects};
use self::leaves::Leaves;
use self::rule::Centres;
use self::top::{Subtree, TOP};
use super::Hierarchy;
use crate::boxes::{BoundingBox, MAX_DEPTH};
use crate::geometry::bounds::Bounds;
use crate::incremental::{Buckets, PBatched};
use crate::{Array, Backend, Error, Scalar, Slice};

/// A bucket's share of the random prefix. Each may cost two pages to read.
const PER_BUCKET: usize = 8;

impl<S: Scalar, const D: usize, C: Backend> Hierarchy<S, D, C> {
    /// The hierarchy over `objects`, whose boxes are valid.
    pub(in crate::boxes) fn new<T: BoundingBox<D, Scalar = S> + Sync>(
        objects: Slice<'_, T, C>,
        seed: u64,
    ) -> Result<Self, Error> {
        Self::over(&objects, objects.len(), seed, objects.memory())
    }

    fn over(objects: &dyn Objects<S, D>, len: usize, seed: u64, context: C) -> Result<Self, Error> {
        let builder = Builder { input: Input { objects, ids: None, boxes: None }, seed, context };
        let write = |leaves: Leaves<'_, S, D, C>| builder.all(TOP, leaves);
        // SAFETY: every method of the builder uses up its leaves.
        let (tree, leaves, ids) = unsafe { Leaves::fill(len, context, write) }?;
        let (root, inner, links) = tree.flatten::<S, D>(leaves.as_slice())?;
        Ok(Self { root, inner, links, leaves, ids })
    }
}

/// Each method writes the objects of a subtree at `depth` to all of `leaves`.
struct Builder<'a, S, const D: usize, C: Backend> {
    input: Input<'a, S, D, C>,
    seed: u64,
    context: C,
}

type Scattered<'a, S, const D: usize, C> = Buckets<Centres<'a>, C, Bounds<S, D>>;

impl<S: Scalar, const D: usize, C: Backend> Builder<'_, S, D, C> {
    /// All of the input.
    fn all(&self, depth: usize, leaves: Leaves<'_, S, D, C>) -> Result<Subtree<C>, Error> {
        let (len, input) = (leaves.len(), &self.input);
        // A quarter of the small memory leaves room for chance, and for what streams past in a cache.
        let bucket = capacity(self.context) / 4;
        if len <= 2 * bucket {
            return finish(input, &mut (0..len).map(|index| (index, None)), depth, leaves);
        }
        // Only an input built against the samples comes so deep that it must be halved as it lies.
        let spare = (MAX_DEPTH - depth) as u32 - (len - 1).ilog2() - 1;
        let levels = (len + len / 2).div_ceil(bucket).ilog2().min(spare);
        if levels == 0 {
            let (halves, leaves) = (input.split_at(len / 2), leaves.split_at(len / 2));
            let half = |input, leaves| Builder { input, ..*self }.all(depth + 1, leaves);
            let (left, right) =
                self.context.join(|| half(halves.0, leaves.0), || half(halves.1, leaves.1));
            return Subtree::join([left?, right?], depth);
        }
        let frame = Frame::new(len, &|index| input.cell(index));
        let entry = |index: usize| input.entry(index, None, &frame);
        let rule = Centres(&entry);
        let buckets = self.scatter(&rule, len, levels, self.seed ^ depth as u64)?;
        self.buckets(&buckets, 0..buckets.len(), depth, leaves)
    }

    fn scatter<'r>(
        &self,
        rule: &Centres<'r>,
        len: usize,
        levels: u32,
        seed: u64,
    ) -> Result<Scattered<'r, S, D, C>, Error> {
        let (sample, cell) = (PBatched::new(PER_BUCKET).seed(seed), |index| self.input.cell(index));
        sample.carrying_buckets_in(rule, (len, &cell), (), levels, self.context)
    }

    /// The buckets in `range`, which are those below one splitter.
    fn buckets(
        &self,
        buckets: &Scattered<'_, S, D, C>,
        range: Range<usize>,
        depth: usize,
        leaves: Leaves<'_, S, D, C>,
    ) -> Result<Subtree<C>, Error> {
        if range.len() == 1 {
            return self.bucket(&mut buckets.records(range.start), depth, leaves);
        }
        let mid = range.start + range.len() / 2;
        let (left, right) = leaves.split_at(buckets.start(mid) - buckets.start(range.start));
        let (left, right) = self.context.join(
            || self.buckets(buckets, range.start..mid, depth + 1, left),
            || self.buckets(buckets, mid..range.end, depth + 1, right),
        );
        Subtree::join([left?, right?], depth)
    }

    /// One bucket, which is scattered again if it does not fit small memory.
    fn bucket(
        &self,
        members: input::Members<'_, '_, S, D>,
        depth: usize,
        leaves: Leaves<'_, S, D, C>,
    ) -> Result<Subtree<C>, Error> {
        let len = leaves.len();
        if len <= capacity(self.context) {
            return finish(&self.input, members, depth, leaves);
        }
        let (mut ids, mut boxes) =
            (Array::with_capacity(len, self.context)?, Array::new(self.context));
        for (index, carried) in members {
            ids.push(self.input.id(index))?;
            if let Some(cell) = carried {
                boxes.reserve_exact(len - boxes.len())?;
                boxes.extend_from_slice(core::slice::from_ref(cell))?;
            }
        }
        let boxes = (!boxes.is_empty()).then(|| boxes.as_slice());
        let input = Input { ids: Some(ids.as_slice()), boxes, ..self.input };
        Builder { input, ..*self }.all(depth, leaves)
    }
}
