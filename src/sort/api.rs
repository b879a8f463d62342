//! The sorting functions, in the shapes of the standard library's.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::backend::fork::GRAIN;
use crate::backend::uninit::tabulate_output;
use crate::{Backend, Context, Error, Slice, SliceMut};

/// Sorts in parallel, keeping equal items in their order.
///
/// O(n log n) reads, and two writes for each item up to about 2 × 10^7 items of 8 bytes. Up to
/// 16,384 that fit half the small memory take one, and sorted input none.
///
/// The span is that of a few tasks that each fill the small memory, not counting their steps inside
/// it. The scan that finds an input sorted or reversed is sequential for up to 2^20 plain words, or
/// 2^15 other items, and takes that many to a task beyond.
///
/// Integers of up to 64 bits are sorted by their bits, here and in [`sort_unstable`], which is
/// usually faster than by a comparison or a key.
///
/// Scratch the size of the input comes from the context's memory. If that or the small memory is
/// refused, the sort works in place, on one thread and at more writes.
///
/// # Panics
/// If a comparison does, and, like the standard sorts, perhaps if the order is not total. Either
/// way the slice still holds every item exactly once.
///
/// ```
/// let mut keys = [2, 3, 1];
/// writelight::sort(&mut keys);
/// assert_eq!(keys, [1, 2, 3]);
/// ```
pub fn sort<T: Ord + Send + Sync>(items: &mut [T]) {
    sort_in(items, Context::default());
}

/// [`sort`](sort()) on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// let mut keys = [2, 3, 1];
/// writelight::sort_in(&mut keys, context);
/// assert_eq!(keys, [1, 2, 3]);
/// ```
pub fn sort_in<T: Ord + Send + Sync>(items: &mut [T], context: impl Backend) {
    super::stable(SliceMut::new(items, context), &T::cmp);
}

/// [`sort`](sort()) by a comparison.
///
/// ```
/// let mut keys = [2, 3, 1];
/// writelight::sort_by(&mut keys, |a, b| b.cmp(a));
/// assert_eq!(keys, [3, 2, 1]);
/// ```
pub fn sort_by<T: Send + Sync>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering + Sync) {
    sort_by_in(items, compare, Context::default());
}

/// [`sort_by`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// let mut keys = [2, 3, 1];
/// writelight::sort_by_in(&mut keys, |a, b| b.cmp(a), context);
/// assert_eq!(keys, [3, 2, 1]);
/// ```
pub fn sort_by_in<T: Send + Sync>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
    context: impl Backend,
) {
    super::stable(SliceMut::new(items, context), &compare);
}

/// [`sort`](sort()) by a key, which is computed at each comparison.
///
/// ```
/// let mut keys = [2, 3, 1];
/// writelight::sort_by_key(&mut keys, |key| key % 3);
/// assert_eq!(keys, [3, 1, 2]);
/// ```
pub fn sort_by_key<T: Send + Sync, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    sort_by_key_in(items, key, Context::default());
}

/// [`sort_by_key`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// let mut keys = [2, 3, 1];
/// writelight::sort_by_key_in(&mut keys, |key| key % 3, context);
/// assert_eq!(keys, [3, 1, 2]);
/// ```
pub fn sort_by_key_in<T: Send + Sync, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Sync,
    context: impl Backend,
) {
    super::stable(SliceMut::new(items, context), &|a: &T, b: &T| key(a).cmp(&key(b)));
}

/// Sorts in parallel; equal items end in any order, though the same on every scheduler.
///
/// It has the costs and panics of [`sort`](sort()), but only integers take a buffer in small memory.
///
/// ```
/// let mut keys = [2, 3, 1];
/// writelight::sort_unstable(&mut keys);
/// assert_eq!(keys, [1, 2, 3]);
/// ```
pub fn sort_unstable<T: Ord + Send + Sync>(items: &mut [T]) {
    sort_unstable_in(items, Context::default());
}

/// [`sort_unstable`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// let mut keys = [2, 3, 1];
/// writelight::sort_unstable_in(&mut keys, context);
/// assert_eq!(keys, [1, 2, 3]);
/// ```
pub fn sort_unstable_in<T: Ord + Send + Sync>(items: &mut [T], context: impl Backend) {
    super::unstable(SliceMut::new(items, context), &T::cmp);
}

/// [`sort_unstable`] by a comparison.
///
/// ```
/// let mut keys = [2, 3, 1];
/// writelight::sort_unstable_by(&mut keys, |a, b| b.cmp(a));
/// assert_eq!(keys, [3, 2, 1]);
/// ```
pub fn sort_unstable_by<T: Send + Sync>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
) {
    sort_unstable_by_in(items, compare, Context::default());
}

/// [`sort_unstable_by`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// let mut keys = [2, 3, 1];
/// writelight::sort_unstable_by_in(&mut keys, |a, b| b.cmp(a), context);
/// assert_eq!(keys, [3, 2, 1]);
/// ```
pub fn sort_unstable_by_in<T: Send + Sync>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
    context: impl Backend,
) {
    super::unstable(SliceMut::new(items, context), &compare);
}

/// [`sort_unstable`] by a key, which is computed at each comparison.
///
/// ```
/// let mut keys = [2, 3, 1];
/// writelight::sort_unstable_by_key(&mut keys, |key| key % 3);
/// assert_eq!(keys, [3, 1, 2]);
/// ```
pub fn sort_unstable_by_key<T: Send + Sync, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    sort_unstable_by_key_in(items, key, Context::default());
}

/// [`sort_unstable_by_key`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// let mut keys = [2, 3, 1];
/// writelight::sort_unstable_by_key_in(&mut keys, |key| key % 3, context);
/// assert_eq!(keys, [3, 1, 2]);
/// ```
pub fn sort_unstable_by_key_in<T: Send + Sync, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Sync,
    context: impl Backend,
) {
    super::unstable(SliceMut::new(items, context), &|a: &T, b: &T| key(a).cmp(&key(b)));
}

/// The indices of the items in stable sorted order. The items do not move.
///
/// It has the costs and panics of [`sort`](sort()) on the indices, and one more write for each.
///
/// # Errors
/// [`Error::OutOfMemory`] if there is no room for the result.
///
/// ```
/// assert_eq!(writelight::sort_permutation(&[2, 3, 1]), Ok(vec![2, 0, 1]));
/// ```
pub fn sort_permutation<T: Ord + Sync>(items: &[T]) -> Result<Vec<usize>, Error> {
    sort_permutation_in(items, Context::default())
}

/// [`sort_permutation`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// assert_eq!(writelight::sort_permutation_in(&[2, 3, 1], context), Ok(vec![2, 0, 1]));
/// ```
pub fn sort_permutation_in<T: Ord + Sync>(
    items: &[T],
    context: impl Backend,
) -> Result<Vec<usize>, Error> {
    permutation(Slice::new(items, context), &T::cmp)
}

/// [`sort_permutation`] by a comparison.
///
/// ```
/// assert_eq!(writelight::sort_permutation_by(&[2, 3, 1], |a, b| b.cmp(a)), Ok(vec![1, 0, 2]));
/// ```
pub fn sort_permutation_by<T: Sync>(
    items: &[T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
) -> Result<Vec<usize>, Error> {
    sort_permutation_by_in(items, compare, Context::default())
}

/// [`sort_permutation_by`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// assert_eq!(writelight::sort_permutation_by_in(&[2, 3, 1], |a, b| b.cmp(a), context), Ok(vec![1, 0, 2]));
/// ```
pub fn sort_permutation_by_in<T: Sync>(
    items: &[T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
    context: impl Backend,
) -> Result<Vec<usize>, Error> {
    permutation(Slice::new(items, context), &compare)
}

/// [`sort_permutation`] by a key, which is computed at each comparison.
///
/// ```
/// assert_eq!(writelight::sort_permutation_by_key(&[2, 3, 1], |key| key % 3), Ok(vec![1, 2, 0]));
/// ```
pub fn sort_permutation_by_key<T: Sync, K: Ord>(
    items: &[T],
    key: impl Fn(&T) -> K + Sync,
) -> Result<Vec<usize>, Error> {
    sort_permutation_by_key_in(items, key, Context::default())
}

/// [`sort_permutation_by_key`] on the given back ends.
///
/// ```
/// let context = writelight::Context::new(writelight::Plain, writelight::Sequential);
/// assert_eq!(writelight::sort_permutation_by_key_in(&[2, 3, 1], |key| key % 3, context), Ok(vec![1, 2, 0]));
/// ```
pub fn sort_permutation_by_key_in<T: Sync, K: Ord>(
    items: &[T],
    key: impl Fn(&T) -> K + Sync,
    context: impl Backend,
) -> Result<Vec<usize>, Error> {
    permutation(Slice::new(items, context), &|a: &T, b: &T| key(a).cmp(&key(b)))
}

fn permutation<T: Sync, C: Backend>(
    items: Slice<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) -> Result<Vec<usize>, Error> {
    let mut order = tabulate_output(items.len(), GRAIN, items.memory(), |index| index)?;
    let indices = SliceMut::new(&mut order, items.memory());
    super::stable(indices, &|&a, &b| compare(items.get(a), items.get(b)));
    Ok(order)
}
