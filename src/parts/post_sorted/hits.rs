//! A query's results: runs of slots, and the iterator over their ids.

use core::iter::FusedIterator;
use core::ops::Range;

use crate::{Backend, Slice};

/// Some slots: `base + i` for each bit `i` of `mask`, then all of `span`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    pub(crate) base: usize,
    pub(crate) mask: u32,
    pub(crate) span: Range<usize>,
}

impl Run {
    #[inline]
    pub(crate) fn masked(base: usize, mask: u32) -> Self {
        Self { base, mask, span: 0..0 }
    }

    #[inline]
    pub(crate) fn whole(span: Range<usize>) -> Self {
        Self { base: 0, mask: 0, span }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.mask.count_ones() as usize + self.span.len()
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.mask == 0 && self.span.is_empty()
    }

    /// Takes out the first of the slots that `mask` selects.
    #[inline]
    pub(crate) fn pop_masked(&mut self) -> Option<usize> {
        let bit = (self.mask != 0).then(|| self.mask.trailing_zeros())?;
        self.mask &= self.mask - 1;
        Some(self.base + bit as usize)
    }
}

/// The ids in the slots of some runs. `fold` and `count` go a run at a time.
pub(crate) struct Hits<'a, R, T, F, C> {
    current: Run,
    runs: R,
    slots: Slice<'a, T, C>,
    id: F,
    /// The size of the tree.
    most: usize,
}

impl<'a, R: FusedIterator<Item = Run>, T, F: Fn(&T) -> usize, C: Backend> Hits<'a, R, T, F, C> {
    pub(crate) fn new(mut runs: R, slots: Slice<'a, T, C>, most: usize, id: F) -> Self {
        Self { current: runs.next().unwrap_or_default(), runs, slots, id, most }
    }
}

impl<R: FusedIterator<Item = Run>, T, F: Fn(&T) -> usize, C: Backend> Iterator
    for Hits<'_, R, T, F, C>
{
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        loop {
            if let Some(slot) = self.current.pop_masked().or_else(|| self.current.span.next()) {
                return Some((self.id)(self.slots.get(slot)));
            }
            self.current = self.runs.next()?;
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let known = self.current.len();
        (known, Some(known.max(self.most)))
    }

    #[inline]
    fn count(self) -> usize {
        self.runs.fold(self.current.len(), |count, run| count + run.len())
    }

    #[inline(always)]
    fn fold<B, G: FnMut(B, usize) -> B>(mut self, mut state: B, mut step: G) -> B {
        let mut run = self.current;
        loop {
            while let Some(slot) = run.pop_masked() {
                state = step(state, (self.id)(self.slots.get(slot)));
            }
            if !run.span.is_empty() {
                state = self.slots.read(run.span).iter().map(&self.id).fold(state, &mut step);
            }
            match self.runs.next() {
                Some(next) => run = next,
                None => return state,
            }
        }
    }
}

impl<R: FusedIterator<Item = Run>, T, F: Fn(&T) -> usize, C: Backend> FusedIterator
    for Hits<'_, R, T, F, C>
{
}
