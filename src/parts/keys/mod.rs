//! What the augmented trees ask of a user's intervals, keys and weights.

mod monoid;
mod window;

use core::cmp::Ordering;
use core::ops::{Range, RangeInclusive};

pub use monoid::Monoid;
pub(crate) use window::{Cut, Window};

use crate::Error;

/// What the priority search and range trees ask of a key. Every type that can be one is one.
///
/// Keys that equal themselves must be totally ordered among one another. NaN is refused.
///
/// ```
/// use writelight::{PriorityTree, TreeKey};
///
/// fn best<X: TreeKey>(offers: &[(X, i32)], most: X) -> Option<usize> {
///     PriorityTree::new(offers).ok()?.highest(..=most)
/// }
/// assert_eq!(best(&[(40, 3), (70, 5)], 50), Some(0));
/// ```
pub trait TreeKey: PartialOrd + Clone + Send + Sync {}

impl<K: PartialOrd + Clone + Send + Sync> TreeKey for K {}

/// An interval that includes its start. `a..b` and `a..=b` are intervals already.
///
/// An end may be infinite. An empty interval, `x..x`, can be stored but matches no query.
///
/// ```
/// use writelight::{Interval, IntervalTree};
///
/// struct Booking {
///     guest: &'static str,
///     arrives: u32,
///     leaves: u32,
/// }
///
/// impl Interval for Booking {
///     type Key = u32;
///     const INCLUDES_END: bool = false;
///
///     fn start(&self) -> &u32 {
///         &self.arrives
///     }
///
///     fn end(&self) -> &u32 {
///         &self.leaves
///     }
/// }
///
/// let bookings = [
///     Booking { guest: "first", arrives: 1, leaves: 4 },
///     Booking { guest: "second", arrives: 4, leaves: 9 },
/// ];
/// let tree = IntervalTree::new(&bookings)?;
/// let guests: Vec<_> = tree.stab(&4).map(|id| bookings[id].guest).collect();
/// assert_eq!(guests, ["second"]);
/// # Ok::<(), writelight::Error>(())
/// ```
pub trait Interval {
    /// The type of an end. Keys that equal themselves must be totally ordered among one another;
    /// if they are not, answers are unspecified, and sorting them may panic as it may in `std`.
    type Key: PartialOrd + Clone;

    /// Whether the end belongs to the interval, as in `a..=b`, or not, as in `a..b`.
    const INCLUDES_END: bool;

    /// The lower end, the same at every call.
    fn start(&self) -> &Self::Key;

    /// The upper end, the same at every call.
    fn end(&self) -> &Self::Key;
}

impl<K: PartialOrd + Clone> Interval for Range<K> {
    type Key = K;
    const INCLUDES_END: bool = false;

    fn start(&self) -> &K {
        &self.start
    }

    fn end(&self) -> &K {
        &self.end
    }
}

impl<K: PartialOrd + Clone> Interval for RangeInclusive<K> {
    type Key = K;
    const INCLUDES_END: bool = true;

    fn start(&self) -> &K {
        RangeInclusive::start(self)
    }

    fn end(&self) -> &K {
        RangeInclusive::end(self)
    }
}

impl<I: Interval + ?Sized> Interval for &I {
    type Key = I::Key;
    const INCLUDES_END: bool = I::INCLUDES_END;

    fn start(&self) -> &I::Key {
        (**self).start()
    }

    fn end(&self) -> &I::Key {
        (**self).end()
    }
}

/// Whether `key` is NaN, or anything else that is not equal to itself.
pub(crate) fn is_nan<K: PartialOrd>(key: &K) -> bool {
    key.partial_cmp(key).is_none()
}

/// The order of two keys that are not NaN.
pub(crate) fn compare<K: PartialOrd>(a: &K, b: &K) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

/// Refuses the interval at `index` if an end is NaN or the ends are reversed.
#[inline]
pub(crate) fn check_interval<I: Interval>(interval: &I, index: usize) -> Result<(), Error> {
    let (start, end) = (interval.start(), interval.end());
    if is_nan(start) || is_nan(end) {
        Err(Error::NotANumber { index })
    } else if start <= end {
        Ok(())
    } else {
        Err(Error::Reversed { index })
    }
}

/// Refuses the pair at `index` if either key is NaN. Keys are only compared, so infinity is one.
#[inline]
pub(crate) fn check_pair<X: PartialOrd, Y: PartialOrd>(
    (x, y): &(X, Y),
    index: usize,
) -> Result<(), Error> {
    if is_nan(x) || is_nan(y) { Err(Error::NotANumber { index }) } else { Ok(()) }
}

/// Whether an interval that starts at or before `key` and ends at `end` holds `key`.
pub(crate) fn reaches<K: PartialOrd>(end: &K, includes_end: bool, key: &K) -> bool {
    if includes_end { key <= end } else { key < end }
}

/// Whether a checked interval holds no key.
pub(crate) fn is_empty<I: Interval>(interval: &I) -> bool {
    !reaches(interval.end(), I::INCLUDES_END, interval.start())
}
