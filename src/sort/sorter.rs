//! The sort's options.

use core::cmp::Ordering;

use super::{batched, indirect, paper, presorted};
use crate::primitives::random::DEFAULT_SEED;
use crate::{Backend, Context, SliceMut};

/// Which algorithm sorts. See [`Sorter`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SortStrategy {
    /// p-batching in one dimension: the faster, with two writes for each item.
    #[default]
    Batched,
    /// The paper's incremental sort (section 4), with O(log² n) depth. Its writes are linear too,
    /// but about six times as many, and it is many times slower. At a million items its span is
    /// still a little longer than the default's.
    Incremental,
}

/// A stable sort with options. Every strategy and seed gives the same order.
///
/// ```
/// use writelight::{SortStrategy, Sorter};
///
/// let mut keys = [3, 1, 2];
/// Sorter::new().strategy(SortStrategy::Incremental).seed(7).sort(&mut keys);
/// assert_eq!(keys, [1, 2, 3]);
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sorter {
    strategy: SortStrategy,
    seed: u64,
}

impl Default for Sorter {
    fn default() -> Self {
        Self::new()
    }
}

impl Sorter {
    /// The options of [`sort`](crate::sort()).
    pub const fn new() -> Self {
        Self { strategy: SortStrategy::Batched, seed: DEFAULT_SEED }
    }

    /// Chooses the algorithm.
    pub const fn strategy(self, strategy: SortStrategy) -> Self {
        Self { strategy, ..self }
    }

    /// Seeds the random choices.
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// [`sort`](crate::sort()) with these options.
    pub fn sort<T: Ord + Send + Sync>(self, items: &mut [T]) {
        self.sort_by_in(items, T::cmp, Context::default());
    }

    /// [`sort_in`](crate::sort_in) with these options.
    pub fn sort_in<T: Ord + Send + Sync>(self, items: &mut [T], context: impl Backend) {
        self.sort_by_in(items, T::cmp, context);
    }

    /// [`sort_by`](crate::sort_by) with these options.
    pub fn sort_by<T: Send + Sync>(
        self,
        items: &mut [T],
        compare: impl Fn(&T, &T) -> Ordering + Sync,
    ) {
        self.sort_by_in(items, compare, Context::default());
    }

    /// [`sort_by_in`](crate::sort_by_in) with these options. Without room for the paper's tree, or
    /// with more items than it numbers, the default strategy takes over.
    pub fn sort_by_in<T: Send + Sync>(
        self,
        items: &mut [T],
        compare: impl Fn(&T, &T) -> Ordering + Sync,
        context: impl Backend,
    ) {
        let mut items = SliceMut::new(items, context);
        if self.strategy == SortStrategy::Incremental {
            if size_of::<T>() == 0 || presorted::settle(items.as_mut(), &compare) {
                return;
            }
            let view = items.as_slice();
            let by_index = |a, b| compare(view.get(a), view.get(b)).is_lt();
            if let Ok(order) = paper::order(items.len(), &by_index, self.seed, context)
                // SAFETY: the order is a permutation, whatever the comparisons say.
                && unsafe { indirect::permute(items.as_mut(), |at| *order.get(at) as usize) }.is_ok()
            {
                return;
            }
        }
        batched::sort::<true, _, _>(items, &compare, self.seed);
    }
}
