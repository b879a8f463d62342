//! Comparing a block of keys with one bound at once, without a branch for each key.

use core::ops::Bound::{Excluded, Included, Unbounded};
use core::ops::{Range, RangeBounds};

use crate::geometry::interval::Window;
use crate::{Backend, Slice};

/// The keys compared at once: a cache line of 4-byte keys, and a few vector instructions.
pub(crate) const LANES: usize = 16;

/// Bit `i` says whether the item at `start + i` exists and passes `test`, for `i < LANES`.
#[inline(always)]
pub(crate) fn mask<T, C: Backend>(
    items: Slice<'_, T, C>,
    start: usize,
    test: impl Fn(&T) -> bool,
) -> u32 {
    let bits = |items: &[T]| {
        let bit = |(lane, item)| u16::from(test(item)) << lane;
        u32::from(items.iter().enumerate().map(bit).fold(0, |mask, bit| mask | bit))
    };
    // The first call has a constant length, which is what lets it be vectorised.
    if start + LANES <= items.len() {
        bits(items.read(start..start + LANES))
    } else {
        bits(items.read(start..items.len()))
    }
}

/// How many items at the front of `range` pass `test`, which no later item of `range` does.
///
/// It reads O(1) items if few pass, and O(log n) otherwise.
#[inline(always)]
pub(crate) fn leading<T, C: Backend>(
    items: Slice<'_, T, C>,
    range: Range<usize>,
    test: impl Fn(&T) -> bool,
) -> usize {
    let (start, len) = (range.start, range.len());
    if len > LANES && test(items.get(start + LANES)) {
        LANES + items.slice(start + LANES..range.end).partition_point(test)
    } else if size_of::<T>() <= 8 && !core::mem::needs_drop::<T>() {
        len.min(mask(items, start, test).trailing_ones() as usize)
    } else {
        // Such keys are dear to compare, so compare as few as possible.
        items.slice(start..start + len.min(LANES)).partition_point(test)
    }
}

/// A place in the order of keys, named by which keys lie below it.
#[derive(Clone, Debug)]
pub(crate) enum Cut<K> {
    Nothing,
    Less(K),
    AtMost(K),
    Everything,
}

/// Evaluates `$body` with `$below` bound to the test of `$cut`, so that its loops hold no `match`.
macro_rules! with_test {
    ($cut:expr, |$below:ident| $body:expr) => {
        match $cut {
            Cut::Nothing => with_test!(@|_: &K| false, $below, $body),
            Cut::Less(bound) => with_test!(@|key: &K| key < bound, $below, $body),
            Cut::AtMost(bound) => with_test!(@|key: &K| key <= bound, $below, $body),
            Cut::Everything => with_test!(@|_: &K| true, $below, $body),
        }
    };
    (@$test:expr, $below:ident, $body:expr) => {{
        let $below = $test;
        $body
    }};
}
pub(super) use with_test;

impl<K: PartialOrd + Clone> Cut<K> {
    /// The cuts that `range` lies between. If it matches nothing, they are as far apart as can
    /// be, the wrong way round.
    #[inline(always)]
    pub(crate) fn around(range: &impl RangeBounds<K>) -> (Self, Self) {
        let Some(Window { low, high }) = Window::new(range) else {
            return (Self::Everything, Self::Nothing);
        };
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
        (low, high)
    }
}

impl<K: PartialOrd> Cut<K> {
    /// Whether `key` lies below the cut.
    #[inline(always)]
    pub(crate) fn is_above(&self, key: &K) -> bool {
        with_test!(self, |below| below(key))
    }

    /// The [`mask`] of the keys from `start` that lie below the cut.
    #[inline(always)]
    pub(crate) fn below<C: Backend>(&self, keys: Slice<'_, K, C>, start: usize) -> u32 {
        match self {
            Self::Nothing => 0,
            Self::Less(bound) => mask(keys, start, |key| key < bound),
            Self::AtMost(bound) => mask(keys, start, |key| key <= bound),
            Self::Everything => (1 << LANES.min(keys.len() - start)) - 1,
        }
    }

    /// How many of the ascending keys in `range` lie below the cut.
    #[inline(always)]
    pub(crate) fn count_below<C: Backend>(
        &self,
        keys: Slice<'_, K, C>,
        range: Range<usize>,
    ) -> usize {
        with_test!(self, |below| leading(keys, range, below))
    }

    /// How many of the descending keys in `range` lie above the cut.
    #[inline(always)]
    pub(crate) fn count_above<C: Backend>(
        &self,
        keys: Slice<'_, K, C>,
        range: Range<usize>,
    ) -> usize {
        with_test!(self, |below| leading(keys, range, |key| !below(key)))
    }
}
