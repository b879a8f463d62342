//! Parallel loops, built on `join`.
//!
//! Where a loop is cut depends on its bounds and grain alone, so counts are the same on every
//! scheduler.

use core::ops::Range;

use super::parallel::Parallel;
use crate::{Array, Backend, Error};

/// The items of constant work that make a task worth forking: a few microseconds' worth.
pub(crate) const GRAIN: usize = 4096;

/// Forks only if the work is `worth` it.
#[inline]
pub(crate) fn join_if<A: Send, B: Send>(
    parallel: impl Parallel,
    worth: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if worth { parallel.join(a, b) } else { (a(), b()) }
}

/// A scheduler whose forks are made only if the work is `worth` it.
#[derive(Clone, Copy)]
pub(crate) struct OnlyIf<P> {
    pub(crate) worth: bool,
    pub(crate) parallel: P,
}

impl<P: Parallel> Parallel for OnlyIf<P> {
    #[inline]
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        join_if(&self.parallel, self.worth, a, b)
    }
}

/// Runs `work`, which forks many times if it is `worth` it, on one of the scheduler's threads. Each
/// fork from outside a pool would wait for a thread to wake, and then to wake the caller.
pub(crate) fn enter<R: Send>(
    parallel: impl Parallel,
    worth: bool,
    work: impl FnOnce() -> R + Send,
) -> R {
    join_if(parallel, worth, work, || ()).0
}

/// What a loop does with a block, given its share `S` of the loop's state. Loops take it as `dyn`,
/// so that they share their code; one call for each block costs nothing.
trait Body<S, R>: Sync {
    fn split(&self, state: S, range: Range<usize>, mid: usize) -> (S, S);
    fn map(&self, block: Range<usize>, state: S) -> R;
    fn combine(&self, left: R, right: R) -> R;
}

impl<S, R, F, G, H> Body<S, R> for (&F, &G, &H)
where
    F: Fn(S, Range<usize>, usize) -> (S, S) + Sync,
    G: Fn(Range<usize>, S) -> R + Sync,
    H: Fn(R, R) -> R + Sync,
{
    fn split(&self, state: S, range: Range<usize>, mid: usize) -> (S, S) {
        self.0(state, range, mid)
    }

    fn map(&self, block: Range<usize>, state: S) -> R {
        self.1(block, state)
    }

    fn combine(&self, left: R, right: R) -> R {
        self.2(left, right)
    }
}

fn run<S: Send, R: Send>(
    parallel: &impl Parallel,
    range: Range<usize>,
    grain: usize,
    state: S,
    body: &dyn Body<S, R>,
) -> R {
    if range.len() <= grain {
        return body.map(range, state);
    }
    let mid = range.start + range.len().div_ceil(grain) / 2 * grain;
    let (left, right) = body.split(state, range.clone(), mid);
    let (left, right) = parallel.join(
        || run(parallel, range.start..mid, grain, left, body),
        || run(parallel, mid..range.end, grain, right, body),
    );
    body.combine(left, right)
}

/// Maps each block of `range` and combines the results, left with right.
///
/// Blocks are `grain` long, the last perhaps shorter. An empty range is one empty block.
pub(crate) fn reduce<R: Send>(
    parallel: impl Parallel + Copy,
    range: Range<usize>,
    grain: usize,
    map: &(dyn Fn(Range<usize>) -> R + Sync),
    combine: &(dyn Fn(R, R) -> R + Sync),
) -> R {
    reduce_with(parallel, range, grain, (), &|(), _, _| ((), ()), &|block, ()| map(block), &combine)
}

/// Runs `body` on each block of `range`.
pub(crate) fn for_blocks(
    parallel: impl Parallel + Copy,
    range: Range<usize>,
    grain: usize,
    body: &(dyn Fn(Range<usize>) + Sync),
) {
    reduce(parallel, range, grain, body, &|(), ()| ());
}

/// Runs `body` on each block of `range`, and returns the leftmost error.
pub(crate) fn try_for_blocks(
    parallel: impl Parallel + Copy,
    range: Range<usize>,
    grain: usize,
    body: &(dyn Fn(Range<usize>) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    reduce(parallel, range, grain, body, &Result::and)
}

/// Like [`reduce`], but hands each block its own share of `state`, such as its part of an output.
///
/// `split(state, range, mid)` divides the state of `range` between `..mid` and `mid..`.
#[inline(always)]
pub(crate) fn reduce_with<S: Send, R: Send>(
    parallel: impl Parallel + Copy,
    range: Range<usize>,
    grain: usize,
    state: S,
    split: &(impl Fn(S, Range<usize>, usize) -> (S, S) + Sync),
    map: &(impl Fn(Range<usize>, S) -> R + Sync),
    combine: &(impl Fn(R, R) -> R + Sync),
) -> R {
    run(&parallel, range, grain.max(1), state, &(split, map, combine))
}

/// The `index`-th block of `grain` items out of `len`.
#[inline]
pub(crate) fn block(index: usize, grain: usize, len: usize) -> Range<usize> {
    index * grain..len.min((index + 1) * grain)
}

/// `Some(item(0)?)` to `Some(item(len - 1)?)`. An error or a panic drops the items already made.
pub(crate) fn try_map<T: Send, C: Backend>(
    len: usize,
    grain: usize,
    context: C,
    item: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Array<Option<T>, C>, Error> {
    let mut items = Array::tabulate(len, context, |_| None)?;
    reduce_with(
        context,
        0..len,
        grain,
        items.as_mut(),
        &|items, range, mid| items.split_at(mid - range.start),
        &|range, mut items| {
            range
                .enumerate()
                .try_for_each(|(at, index)| item(index).map(|x| items.set(at, Some(x))))
        },
        &Result::and,
    )?;
    Ok(items)
}
