//! Comparison sorting with a constant number of writes for each item.

mod api;
mod batched;
mod finish;
mod in_place;
mod indirect;
mod integers;
mod paper;
mod plan;
mod presorted;
mod scatter;
mod small;
mod sorter;
mod stable;

pub use api::*;
pub use sorter::{SortStrategy, Sorter};

use core::cmp::Ordering;

use crate::backend::erased::{Erased, erased};
use crate::primitives::random::DEFAULT_SEED;
use crate::{Backend, SliceMut};

/// Sorts a slice of large memory, keeping equal items in order.
pub(crate) fn stable<T: Send + Sync, C: Backend>(
    items: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) {
    batched::sort::<true, _, _>(items, compare, DEFAULT_SEED);
}

/// Sorts a slice of large memory.
pub(crate) fn unstable<T: Send + Sync, C: Backend>(
    items: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) {
    batched::sort::<false, _, _>(items, compare, DEFAULT_SEED);
}

/// Sorts words, by code that is compiled with this crate and not with each user's.
pub(crate) fn words<C: Backend>(words: SliceMut<'_, u64, C>) {
    #[inline(never)]
    fn sort(words: SliceMut<'_, u64, Erased<'_>>) {
        unstable(words, &u64::cmp);
    }
    erased(words.memory(), |context| sort(words.via(context)));
}
