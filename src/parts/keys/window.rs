//! The range of keys that a query asks about.

use core::ops::Bound::{self, Excluded, Included, Unbounded};
use core::ops::RangeBounds;

use super::{is_nan, reaches};

/// A query's range: not empty, and free of NaN. It owns its keys, so that a lazy query borrows
/// only the tree.
///
/// Keys are only compared, so there is taken to be room between any two that differ.
#[derive(Clone, Debug)]
pub(crate) struct Window<K> {
    pub(crate) low: Bound<K>,
    pub(crate) high: Bound<K>,
}

impl<K: PartialOrd + Clone> Window<K> {
    /// `None` if `range` can match nothing: it is empty or reversed, or holds NaN.
    #[inline(always)]
    pub(crate) fn new(range: &impl RangeBounds<K>) -> Option<Self> {
        let (low, high) = (range.start_bound(), range.end_bound());
        let holds_keys = match (low, high) {
            (Included(low), Included(high)) => low <= high,
            (Included(low) | Excluded(low), Included(high) | Excluded(high)) => low < high,
            (Included(key) | Excluded(key), Unbounded)
            | (Unbounded, Included(key) | Excluded(key)) => !is_nan(key),
            (Unbounded, Unbounded) => true,
        };
        holds_keys.then(|| Self { low: low.cloned(), high: high.cloned() })
    }
}

impl<K: PartialOrd> Window<K> {
    /// Whether the whole window lies above `key`.
    #[inline(always)]
    pub(crate) fn starts_after(&self, key: &K) -> bool {
        match &self.low {
            Included(low) => key < low,
            Excluded(low) => key <= low,
            Unbounded => false,
        }
    }

    /// Whether the whole window lies below `key`, and so below an interval that starts there.
    #[inline(always)]
    pub(crate) fn ends_before(&self, key: &K) -> bool {
        match &self.high {
            Included(high) => high < key,
            Excluded(high) => high <= key,
            Unbounded => false,
        }
    }

    /// Whether `key` lies in the window.
    #[inline(always)]
    pub(crate) fn contains(&self, key: &K) -> bool {
        !self.starts_after(key) && !self.ends_before(key)
    }

    /// Whether the whole window lies above an interval that ends at `end`.
    ///
    /// An interval that is not empty overlaps the window unless this holds or the window
    /// [`ends_before`](Self::ends_before) its start.
    #[inline(always)]
    pub(crate) fn starts_after_end(&self, end: &K, includes_end: bool) -> bool {
        match &self.low {
            Included(low) => !reaches(end, includes_end, low),
            Excluded(low) => end <= low,
            Unbounded => false,
        }
    }
}
