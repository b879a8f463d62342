//! The range of keys that a query asks about.
//!
//! Keys are only compared, so there is taken to be room between any two that differ.

use core::ops::Bound::{Excluded, Included, Unbounded};
use core::ops::RangeBounds;

use super::{is_nan, reaches};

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
    pub(crate) fn around(range: &impl RangeBounds<K>) -> (Self, Self) {
        Self::between(range).unwrap_or((Self::Everything, Self::Nothing))
    }

    /// The cuts that `range` lies between, unless it is empty or reversed, or holds NaN.
    #[inline]
    pub(crate) fn between(range: &impl RangeBounds<K>) -> Option<(Self, Self)> {
        let low = match range.start_bound() {
            Included(key) => Self::Less(key.clone()),
            Excluded(key) => Self::AtMost(key.clone()),
            Unbounded => Self::Nothing,
        };
        let high = match range.end_bound() {
            Included(key) => Self::AtMost(key.clone()),
            Excluded(key) => Self::Less(key.clone()),
            Unbounded => Self::Everything,
        };
        let holds_keys = match (&low, &high) {
            (Self::Less(low), Self::AtMost(high)) => low <= high,
            (Self::Less(low) | Self::AtMost(low), Self::Less(high) | Self::AtMost(high)) => {
                low < high
            }
            (Self::Less(key) | Self::AtMost(key), _) | (_, Self::Less(key) | Self::AtMost(key)) => {
                !is_nan(key)
            }
            _ => true,
        };
        holds_keys.then_some((low, high))
    }
}

impl<K: PartialOrd> Cut<K> {
    /// Whether `key` lies below the cut.
    #[inline]
    pub(crate) fn is_above(&self, key: &K) -> bool {
        match self {
            Self::Nothing => false,
            Self::Less(bound) => key < bound,
            Self::AtMost(bound) => key <= bound,
            Self::Everything => true,
        }
    }
}

/// The keys [`between`](Cut::between) two cuts. It owns those, so a lazy query borrows only the tree.
#[derive(Clone, Debug)]
pub(crate) struct Window<K> {
    low: Cut<K>,
    high: Cut<K>,
}

impl<K: PartialOrd + Clone> Window<K> {
    pub(crate) fn new(range: &impl RangeBounds<K>) -> Option<Self> {
        Cut::between(range).map(|(low, high)| Self { low, high })
    }
}

impl<K: PartialOrd> Window<K> {
    /// Whether the whole window lies above `key`.
    pub(crate) fn starts_after(&self, key: &K) -> bool {
        self.low.is_above(key)
    }

    /// Whether the whole window lies below `key`, and so below an interval that starts there.
    pub(crate) fn ends_before(&self, key: &K) -> bool {
        !self.high.is_above(key)
    }

    /// Whether `key` lies in the window.
    pub(crate) fn contains(&self, key: &K) -> bool {
        !self.starts_after(key) && !self.ends_before(key)
    }

    /// Whether the whole window lies above an interval that ends at `end`.
    ///
    /// An interval that is not empty overlaps the window unless this holds or the window
    /// [`ends_before`](Self::ends_before) its start.
    #[inline]
    pub(crate) fn starts_after_end(&self, end: &K, includes_end: bool) -> bool {
        match &self.low {
            Cut::Less(low) => !reaches(end, includes_end, low),
            low => low.is_above(end),
        }
    }
}
