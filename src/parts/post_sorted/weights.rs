//! Totals of the weights in runs of slots.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::hits::Run;
use crate::alpha::client::check_weights;
use crate::backend::fork::{self, GRAIN};
use crate::storage::{Sink, Source, ensure};
use crate::{Array, Backend, Error, Monoid, Slice, Storable};

/// The totals under one total. They take a seventh as much room as the slots' weights would.
const FAN: usize = 8;

/// Enough levels for 2³² items with 32 slots each.
const LEVELS: usize = 12;

/// The items' weights, and a tree of their totals in the order of the slots. A monoid has no
/// inverse, so prefix sums would not do.
#[derive(Clone)]
pub(crate) struct Weights<W, C: Backend> {
    /// Empty if the tree has no weights.
    by_id: Array<W, C>,
    /// Each holds the totals of `FAN` of the one before, and the first those of `FAN` slots.
    levels: ArrayVec<Array<W, C>, LEVELS>,
}

impl<C: Backend> Weights<(), C> {
    pub(crate) fn none(context: C) -> Self {
        Self { by_id: Array::new(context), levels: ArrayVec::new() }
    }
}

impl<W: Monoid, C: Backend> Weights<W, C> {
    /// Totals `weights`, one for each of `len` items, over `slots` slots that hold `id(slot)`.
    pub(crate) fn new(
        weights: &[W],
        len: usize,
        slots: usize,
        context: C,
        id: impl Fn(usize) -> usize + Sync,
    ) -> Result<Self, Error>
    where
        W: Send + Sync,
    {
        check_weights(len, weights.len())?;
        let weights = Slice::new(weights, context);
        let by_id = Array::tabulate(len, context, |id| weights.get(id).clone())?;
        let (mut this, mut width) = (Self { by_id, levels: ArrayVec::new() }, slots);
        while width > FAN {
            let total = |index| {
                let below = fork::block(index, FAN, width);
                this.add(W::identity(), this.levels.len(), below, &id)
            };
            let level = Array::tabulate_by(width.div_ceil(FAN), GRAIN / FAN, context, total)?;
            width = level.len();
            this.levels.push(level);
        }
        Ok(this)
    }

    /// The total weight in `runs`, in O(log k) reads for a run of k slots.
    pub(crate) fn sum(&self, runs: impl Iterator<Item = Run>, id: impl Fn(usize) -> usize) -> W {
        if self.by_id.is_empty() {
            return W::identity();
        }
        runs.fold(W::identity(), |mut sum, mut run| {
            while let Some(slot) = run.pop_masked() {
                sum = sum.combine(self.by_id.get(id(slot)));
            }
            let (mut height, mut span) = (0, run.span);
            while span.len() >= 2 * FAN {
                let above = span.start.div_ceil(FAN)..span.end / FAN;
                sum = self.add(sum, height, span.start..above.start * FAN, &id);
                sum = self.add(sum, height, above.end * FAN..span.end, &id);
                (height, span) = (height + 1, above);
            }
            self.add(sum, height, span, &id)
        })
    }

    /// Adds to `sum` the totals in `range` that lie `height` levels above the slots.
    fn add(&self, sum: W, height: usize, range: Range<usize>, id: impl Fn(usize) -> usize) -> W {
        match height.checked_sub(1) {
            None => range.fold(sum, |sum, slot| sum.combine(self.by_id.get(id(slot)))),
            Some(level) => self.levels[level].read(range).iter().fold(sum, |a, b| a.combine(b)),
        }
    }
}

/// Any numbers are sound weights, so there is nothing to check but their lengths.
impl<W: Storable, C: Backend> Weights<W, C> {
    pub(crate) fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        if size_of::<W>() > 0 {
            sink.array(&self.by_id);
            self.levels.iter().for_each(|level| sink.array(level));
        }
    }

    pub(crate) fn assemble(
        source: &mut Source<'_>,
        len: usize,
        slots: usize,
        context: C,
    ) -> Result<Self, Error> {
        let mut this = Self { by_id: Array::new(context), levels: ArrayVec::new() };
        if size_of::<W>() > 0 {
            this.by_id = source.exactly(len, context)?;
            let mut width = slots;
            while width > FAN {
                width = width.div_ceil(FAN);
                let pushed = this.levels.try_push(source.exactly(width, context)?);
                ensure(pushed.is_ok(), "lengths")?;
            }
        }
        Ok(this)
    }
}
