//! Comparing a block of keys with one bound at once, without a branch for each key.

use core::ops::Range;

use crate::parts::keys::Cut;
use crate::primitives::lanes::{LANES, bits};
use crate::{Backend, Slice};

/// Bit `i` says whether the item at `start + i` exists and passes `test`, for `i < LANES`.
#[inline]
pub(crate) fn mask<T, C: Backend>(
    items: Slice<'_, T, C>,
    start: usize,
    test: impl Fn(&T) -> bool,
) -> u32 {
    if start + LANES > items.len() {
        return short_mask(items.read(start..items.len()), &test);
    }
    bits(&items.read(start..start + LANES).as_chunks().0[0], test)
}

/// Hints that the [`LANES`] items from `start` are about to be read.
#[inline]
pub(crate) fn prefetch_block<T, C: Backend>(items: Slice<'_, T, C>, start: usize) {
    items.prefetch(start);
    if size_of::<T>() > 4 {
        items.prefetch(start + LANES / 2);
    }
    items.prefetch(start + LANES - 1);
}

/// The mask of the last few items of an array.
#[cold]
fn short_mask<T>(items: &[T], test: &dyn Fn(&T) -> bool) -> u32 {
    items.iter().rev().fold(0, |mask, item| mask << 1 | u32::from(test(item)))
}

/// Whether comparing a whole block of `T`s beats a binary search in it.
pub(super) const fn is_cheap<T>() -> bool {
    size_of::<T>() <= 8 && !core::mem::needs_drop::<T>()
}

/// How many items at the front of `range` pass `test`, which no later item of `range` does.
///
/// It reads O(log k) items if k pass.
#[inline]
pub(crate) fn leading<T, C: Backend>(
    items: Slice<'_, T, C>,
    range: Range<usize>,
    test: impl Fn(&T) -> bool,
) -> usize {
    let (start, len) = (range.start, range.len());
    if len > LANES && test(items.get(start + LANES)) {
        LANES + gallop(items.slice(start + LANES..range.end), &test)
    } else if const { is_cheap::<T>() } {
        len.min(mask(items, start, test).trailing_ones() as usize)
    } else {
        search(items.slice(start..start + len.min(LANES)), test)
    }
}

/// [`search`] that first bounds the answer, in steps that grow fourfold.
#[inline(never)]
fn gallop<T, C: Backend>(items: Slice<'_, T, C>, test: &dyn Fn(&T) -> bool) -> usize {
    let (mut low, mut high) = (0, 2 * LANES);
    while high < items.len() && test(items.get(high)) {
        (low, high) = (high, high.saturating_mul(4));
    }
    low + items.slice(low..high.min(items.len())).partition_point(test)
}

/// Out of line, to keep the common path of [`leading`] short.
#[inline(never)]
fn search<T, C: Backend>(items: Slice<'_, T, C>, test: impl Fn(&T) -> bool) -> usize {
    items.partition_point(test)
}

impl<K: PartialOrd> Cut<K> {
    /// The [`mask`] of the keys from `start` that lie below the cut.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn below<C: Backend>(&self, keys: Slice<'_, K, C>, start: usize) -> u32 {
        match self {
            Self::Nothing => 0,
            Self::Less(bound) => mask(keys, start, |key| key < bound),
            Self::AtMost(bound) => mask(keys, start, |key| key <= bound),
            Self::Everything => (1 << LANES.min(keys.len() - start)) - 1,
        }
    }

    /// How many of the ascending keys in `range` lie below the cut.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn count_below<C: Backend>(
        &self,
        keys: Slice<'_, K, C>,
        range: Range<usize>,
    ) -> usize {
        match self {
            Self::Nothing => 0,
            Self::Less(bound) => leading(keys, range, |key| key < bound),
            Self::AtMost(bound) => leading(keys, range, |key| key <= bound),
            Self::Everything => range.len(),
        }
    }

    /// How many of the descending keys in `range` lie above the cut.
    #[inline]
    pub(crate) fn count_above<C: Backend>(
        &self,
        keys: Slice<'_, K, C>,
        range: Range<usize>,
    ) -> usize {
        match self {
            Self::Nothing => range.len(),
            Self::Less(bound) => leading(keys, range, |key| key >= bound),
            Self::AtMost(bound) => leading(keys, range, |key| key > bound),
            Self::Everything => 0,
        }
    }
}
