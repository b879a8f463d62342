//! Checking and sorting a static tree's input.

use core::cmp::Ordering;
use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::geometry::interval::compare;
use crate::sort;
use crate::{Array, Backend, Error, Slice};

/// Ids are `u32`.
const MAX_LEN: usize = u32::MAX as usize;

/// How many items ahead a gather prefetches.
const LOOKAHEAD: usize = 32;

/// What one reading of a valid input shows.
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    /// No key is less than the one before.
    pub(crate) sorted: bool,
    /// Every item can match a query.
    pub(crate) all_kept: bool,
}

/// Checks every item, and the order of their keys if they are `presorted`, without writing.
///
/// `check(item, index)` says whether a valid item is to be kept.
pub(crate) fn survey<T: Sync, K: PartialOrd, C: Backend>(
    items: Slice<'_, T, C>,
    presorted: bool,
    context: C,
    key: impl Fn(&T) -> &K + Sync,
    check: impl Fn(&T, usize) -> Result<bool, Error> + Sync,
) -> Result<Survey, Error> {
    Error::check_len(items.len(), MAX_LEN)?;
    let survey_block = |range: Range<usize>| {
        let mut survey = Survey { sorted: true, all_kept: true };
        if range.is_empty() {
            return Ok(survey);
        }
        let mut previous = items.get(range.start.saturating_sub(1));
        for (index, item) in range.clone().zip(items.read(range)) {
            survey.all_kept &= check(item, index)?;
            survey.sorted &= key(item).partial_cmp(key(previous)) != Some(Ordering::Less);
            if presorted && !survey.sorted {
                return Err(Error::Unsorted { index });
            }
            previous = item;
        }
        Ok(survey)
    };
    fork::reduce(context, 0..items.len(), GRAIN, &survey_block, &|left, right| {
        let (left, right): (Survey, Survey) = (left?, right?);
        Ok(Survey { sorted: left.sorted & right.sorted, all_kept: left.all_kept & right.all_kept })
    })
}

/// The pairs `(key(i), i)` for `i` in `0..len`, by key and then by `i`.
pub(crate) fn ranked<K: PartialOrd + Send + Sync, C: Backend>(
    len: usize,
    sorted: bool,
    context: C,
    key: impl Fn(usize) -> K + Sync,
) -> Result<Array<(K, u32), C>, Error> {
    let mut pairs = Array::tabulate(len, context, |index| (key(index), index as u32))?;
    if !sorted {
        sort::stable(pairs.as_mut(), &by_key);
    }
    Ok(pairs)
}

/// Not a closure, so that the sort is compiled once for each type of key.
#[inline(always)]
fn by_key<K: PartialOrd>(a: &(K, u32), b: &(K, u32)) -> Ordering {
    compare(&a.0, &b.0)
}

/// The y of the pair with the id `id(at)`, for one `at` after another up to `pairs.len()`.
#[inline(always)]
pub(crate) fn gather_y<X, Y: Clone, C: Backend>(
    pairs: Slice<'_, (X, Y), C>,
    at: usize,
    id: impl Fn(usize) -> u32,
) -> Y {
    pairs.prefetch(id((at + LOOKAHEAD).min(pairs.len() - 1)) as usize);
    pairs.field(id(at) as usize, |pair| &pair.1).clone()
}

/// Runs a build of `len` items as one task. A pool is then entered once, where each of the build's
/// loops would otherwise put the caller's thread to sleep and wake it again.
pub(crate) fn as_one_task<R: Send>(
    len: usize,
    context: impl Backend,
    build: impl FnOnce() -> R + Send,
) -> R {
    fork::join_if(context, len > GRAIN, build, || ()).0
}
