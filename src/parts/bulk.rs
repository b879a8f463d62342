//! Parallel loops for updates, which are mostly small. Each runs a short range in place.

use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::backend::small;
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Memory};

/// The fewest updates that repay a fork, in a tree of `len` items. Waking a thread takes as long as
/// a thousand updates of a tree that is small enough to miss no cache. Loom has only such trees.
#[inline]
pub(crate) fn least_to_fork(len: usize, memory: impl Memory) -> usize {
    let by_size = small::bytes(memory).saturating_mul(256) / len.max(1 << 15);
    if cfg!(loom) { 2 } else { by_size.clamp(256, 2048) }
}

/// [`fork::reduce`] of the values that `map` gives for single indices.
#[inline]
pub(crate) fn reduce<R: Send>(
    context: impl Backend,
    range: Range<usize>,
    map: impl Fn(usize) -> Option<R> + Sync,
    combine: impl Fn(R, R) -> R + Sync,
) -> Option<R> {
    let both = |low, high| match (low, high) {
        (Some(low), Some(high)) => Some(combine(low, high)),
        (low, high) => low.or(high),
    };
    let block = |block: Range<usize>| block.fold(None, |all, index| both(all, map(index)));
    if range.len() <= GRAIN {
        block(range)
    } else {
        fork::reduce(context, range, GRAIN, &block, &both)
    }
}

/// [`filter`], compiled once for all that give ids.
pub(crate) fn select<C: Backend>(
    len: usize,
    context: C,
    keep: &(dyn Fn(usize) -> Option<u32> + Sync),
) -> Result<Array<u32, C>, Error> {
    filter(len, context, keep)
}

/// The array of `item(0)` to `item(len - 1)`, with room for `capacity` items.
#[inline]
pub(crate) fn tabulate<T: Send + Sync, C: Backend>(
    len: usize,
    capacity: usize,
    context: C,
    item: impl Fn(usize) -> T + Sync,
) -> Result<Array<T, C>, Error> {
    let mut array = Array::with_capacity(capacity, context)?;
    array.extend_with(len, item).map(|()| array)
}

/// Appends `item(0)` to `item(len - 1)` to an array whose header lies in large memory.
#[inline]
pub(crate) fn append<T: Send + Sync, C: Backend>(
    array: &mut Array<T, C>,
    len: usize,
    item: impl Fn(usize) -> T + Sync,
) -> Result<(), Error> {
    reserve(array, len)?;
    if len <= 8 {
        (0..len).try_for_each(|at| array.push(item(at)))?;
    } else {
        array.extend_with(len, item)?;
    }
    report_len(array);
    Ok(())
}

/// Makes room for `additional` more items in an array whose header lies in large memory.
#[inline]
pub(crate) fn reserve<T, C: Backend>(
    array: &mut Array<T, C>,
    additional: usize,
) -> Result<(), Error> {
    array.report_growth(&array.memory(), additional);
    array.reserve(additional)
}

/// Reports the write of the length of an array whose header itself lies in large memory.
pub(crate) fn report_len<T, C: Backend>(array: &Array<T, C>) {
    array.report_len(&array.memory());
}

/// The first index in `range` that is not `before`.
#[inline]
pub(crate) fn partition_point(range: Range<usize>, before: impl Fn(usize) -> bool) -> usize {
    let (mut base, mut len) = (range.start, range.len());
    while len > 1 {
        let half = len / 2;
        base = core::hint::select_unpredictable(before(base + half), base + half, base);
        len -= half;
    }
    base + usize::from(len == 1 && before(base))
}
