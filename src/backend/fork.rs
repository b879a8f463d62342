//! Parallel loops, built on `join`.
//!
//! Where a loop is cut depends on its bounds and grain alone, so counts are the same on every
//! scheduler.

use core::ops::Range;

use super::parallel::{Once, Parallel, Scheduler, Task, join_dyn};
use crate::{Array, Backend, Error};

/// The items of constant work that make a task worth forking: a few microseconds' worth.
pub(crate) const GRAIN: usize = 4096;

/// Whether a build of `len` items is left to one task, since waking a thread would cost as much as
/// it saves. Loom and the fuzzer have only small inputs with which to reach the seams.
#[inline]
pub(crate) fn is_one_task(len: usize) -> bool {
    if cfg!(any(loom, fuzzing)) { len == 0 } else { len <= GRAIN }
}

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
    let mut work = Once::new(work);
    run_on(&parallel, worth, &mut work);
    work.result()
}

fn run_on(scheduler: &dyn Scheduler, worth: bool, task: &mut dyn Task) {
    if worth { scheduler.both(task, &mut Once::new(|| ())) } else { task.run() }
}

/// Runs `body` in parallel on each block of `range`.
///
/// Blocks are `grain` long, the last perhaps shorter, and each is one task. An empty range is one
/// empty block. The depth is that of a block, plus the logarithm of their number.
pub fn for_blocks(
    parallel: impl Parallel,
    range: Range<usize>,
    grain: usize,
    body: &(impl Fn(Range<usize>) + Sync),
) {
    Loop::new(&parallel, grain).each(range, body);
}

/// [`for_blocks`] with a body that may fail. Every block runs.
///
/// # Errors
/// That of the leftmost block that fails.
pub fn try_for_blocks(
    parallel: impl Parallel,
    range: Range<usize>,
    grain: usize,
    body: &(impl Fn(Range<usize>) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    Loop::new(&parallel, grain).try_each(range, body)
}

/// Maps each [block](for_blocks) of `range` and combines the results, left with right.
pub fn reduce<R: Send>(
    parallel: impl Parallel,
    range: Range<usize>,
    grain: usize,
    map: &(impl Fn(Range<usize>) -> R + Sync),
    combine: &(impl Fn(R, R) -> R + Sync),
) -> R {
    Loop::new(&parallel, grain).run(range, (), &(map, combine))
}

/// Like [`reduce`], but hands each block its own share of `state`, such as its part of an output.
///
/// `split(state, range, mid)` divides the state of `range` between `..mid` and `mid..`.
#[inline]
pub fn reduce_with<S: Send, R: Send>(
    parallel: impl Parallel,
    range: Range<usize>,
    grain: usize,
    state: S,
    split: &(impl Fn(S, Range<usize>, usize) -> (S, S) + Sync),
    map: &(impl Fn(Range<usize>, S) -> R + Sync),
    combine: &(impl Fn(R, R) -> R + Sync),
) -> R {
    Loop::new(&parallel, grain).run(range, state, &(split, map, combine))
}

/// How a loop is cut and scheduled. All else is behind `dyn`, so that loops share their code; a
/// call for each block costs nothing.
#[derive(Clone, Copy)]
struct Loop<'a> {
    scheduler: &'a dyn Scheduler,
    grain: usize,
}

impl<'a> Loop<'a> {
    fn new(scheduler: &'a dyn Scheduler, grain: usize) -> Self {
        Self { scheduler, grain: grain.max(1) }
    }

    /// Where to cut `range`, unless it is one block.
    fn mid(self, range: &Range<usize>) -> Option<usize> {
        let blocks = range.len().div_ceil(self.grain);
        (blocks > 1).then(|| range.start + blocks / 2 * self.grain)
    }

    fn fork(self, range: Range<usize>, mid: usize, left: &mut dyn Part, right: &mut dyn Part) {
        let (first, second) = (range.start..mid, mid..range.end);
        join_dyn(self.scheduler, || left.run(first, self), || right.run(second, self));
    }

    fn run<S: Send, R: Send>(self, range: Range<usize>, state: S, body: &dyn Body<S, R>) -> R {
        let mut all = Share { body, state: Some(state), result: None };
        all.run(range, self);
        all.result()
    }

    #[inline(never)]
    fn each(self, range: Range<usize>, body: &dyn Block<()>) {
        self.run(range, (), &(|block| body.run(block), |(), ()| ()));
    }

    #[inline(never)]
    fn try_each(
        self,
        range: Range<usize>,
        body: &dyn Block<Result<(), Error>>,
    ) -> Result<(), Error> {
        self.run(range, (), &(|block| body.run(block), Result::and))
    }
}

/// A function of a block. As a `dyn Fn` it would be compiled twice, for `FnOnce` too.
trait Block<R>: Sync {
    fn run(&self, block: Range<usize>) -> R;
}

impl<R, F: Fn(Range<usize>) -> R + Sync> Block<R> for F {
    fn run(&self, block: Range<usize>) -> R {
        self(block)
    }
}

/// What a loop does, with its state `S` and its results `R`.
trait Body<S, R>: Sync {
    fn split(&self, state: S, range: Range<usize>, mid: usize) -> (S, S);
    fn map(&self, block: Range<usize>, state: S) -> R;
    fn combine(&self, left: R, right: R) -> R;
}

impl<R, G: Fn(Range<usize>) -> R + Sync, H: Fn(R, R) -> R + Sync> Body<(), R> for (G, H) {
    fn split(&self, (): (), _: Range<usize>, _: usize) -> ((), ()) {
        ((), ())
    }

    fn map(&self, block: Range<usize>, (): ()) -> R {
        self.0(block)
    }

    fn combine(&self, left: R, right: R) -> R {
        self.1(left, right)
    }
}

impl<S, R, F, G, H> Body<S, R> for (F, G, H)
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

/// Some consecutive blocks of a loop.
trait Part: Send {
    fn run(&mut self, range: Range<usize>, within: Loop<'_>);
}

/// A part's state until it has run, and then its result.
struct Share<'a, S, R> {
    body: &'a dyn Body<S, R>,
    state: Option<S>,
    result: Option<R>,
}

impl<S, R> Share<'_, S, R> {
    fn result(self) -> R {
        self.result.expect("a join runs both of its branches")
    }
}

impl<S: Send, R: Send> Part for Share<'_, S, R> {
    fn run(&mut self, range: Range<usize>, within: Loop<'_>) {
        let (body, Some(state)) = (self.body, self.state.take()) else { return };
        self.result = Some(match within.mid(&range) {
            None => body.map(range, state),
            Some(mid) => {
                let (left, right) = body.split(state, range.clone(), mid);
                let mut left = Self { body, state: Some(left), result: None };
                let mut right = Self { body, state: Some(right), result: None };
                within.fork(range, mid, &mut left, &mut right);
                body.combine(left.result(), right.result())
            }
        });
    }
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
    items.as_mut().try_for_blocks(grain, &|range, mut items| {
        range.enumerate().try_for_each(|(at, index)| item(index).map(|x| items.set(at, Some(x))))
    })?;
    Ok(items)
}
