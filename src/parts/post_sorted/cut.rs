//! Comparing a block of keys with one bound at once, without a branch for each key.

use core::ops::Bound::{Excluded, Included, Unbounded};
use core::ops::{Range, RangeBounds};

use crate::parts::keys::Window;
use crate::primitives::lanes::{LANES, bits};
use crate::{Backend, Slice};

/// Bit `i` says whether the item at `start + i` exists and passes `test`, for `i < LANES`.
#[inline(always)]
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
#[inline(always)]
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
#[inline(always)]
pub(super) const fn is_cheap<T>() -> bool {
    size_of::<T>() <= 8 && !core::mem::needs_drop::<T>()
}

/// How many items at the front of `range` pass `test`, which no later item of `range` does.
///
/// It reads O(log k) items if k pass.
#[inline(always)]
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

/// A place in the order of keys, named by which keys lie below it.
#[derive(Clone, Debug)]
pub(crate) enum Cut<K> {
    Nothing,
    Less(K),
    AtMost(K),
    Everything,
}

impl<K: PartialOrd + Clone> Cut<K> {
    /// The cuts that `range` lies between. If it matches nothing, they are as far apart as can
    /// be, the wrong way round.
    #[inline(always)]
    pub(crate) fn around(range: &impl RangeBounds<K>) -> (Self, Self) {
        Self::between(range).unwrap_or((Self::Everything, Self::Nothing))
    }

    /// The cuts that `range` lies between, unless it matches nothing.
    #[inline(always)]
    pub(crate) fn between(range: &impl RangeBounds<K>) -> Option<(Self, Self)> {
        let Window { low, high } = Window::new(range)?;
        let low = match low {
            Included(key) => Self::Less(key),
            Excluded(key) => Self::AtMost(key),
            Unbounded => Self::Nothing,
        };
        let high = match high {
            Included(key) => Self::AtMost(key),
            Excluded(key) => Self::Less(key),
            Unbounded => Self::Everything,
        };
        Some((low, high))
    }
}

impl<K: PartialOrd> Cut<K> {
    /// Whether `key` lies below the cut.
    #[inline(always)]
    pub(crate) fn is_above(&self, key: &K) -> bool {
        match self {
            Self::Nothing => false,
            Self::Less(bound) => key < bound,
            Self::AtMost(bound) => key <= bound,
            Self::Everything => true,
        }
    }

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
    #[inline(always)]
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
