//! Sorting with no scratch at all, at more writes.

use core::cmp::Ordering;

use super::presorted::reverse;
use crate::primitives::select::heapsort;
use crate::{Backend, SliceMut};

/// O(n log n) comparisons, with as many swaps if unstable and O(n log² n) if stable.
#[cold]
pub(super) fn sort<const STABLE: bool, T: Send, C: Backend>(
    items: SliceMut<'_, T, C>,
    compare: &dyn Fn(&T, &T) -> Ordering,
) {
    if STABLE { mergesort(items, compare) } else { heapsort(items, &|a, b| compare(a, b).is_lt()) }
}

fn mergesort<T: Send, C: Backend>(
    mut items: SliceMut<'_, T, C>,
    compare: &dyn Fn(&T, &T) -> Ordering,
) {
    let (len, mid) = (items.len(), items.len() / 2);
    if len > 1 {
        mergesort(items.slice_mut(0..mid), compare);
        mergesort(items.slice_mut(mid..len), compare);
        merge(items, mid, compare);
    }
}

/// Merges the runs on either side of `mid`. The middle item of the longer run cuts both, and a
/// rotation of the two inner parts leaves two smaller merges.
fn merge<T: Send, C: Backend>(
    mut items: SliceMut<'_, T, C>,
    mid: usize,
    compare: &dyn Fn(&T, &T) -> Ordering,
) {
    let len = items.len();
    if mid == 0 || mid == len || compare(items.get(mid), items.get(mid - 1)).is_ge() {
        return;
    }
    if len == 2 {
        return items.swap(0, 1);
    }
    let (low, high) = if mid >= len - mid {
        let cut = items.get(mid / 2);
        (mid / 2, mid + items.slice(mid..len).partition_point(|item| compare(item, cut).is_lt()))
    } else {
        let high = mid + (len - mid) / 2;
        (items.slice(0..mid).partition_point(|item| compare(items.get(high), item).is_ge()), high)
    };
    for part in [low..mid, mid..high, low..high] {
        reverse(items.slice_mut(part));
    }
    let (left, right) = items.split_at(low + high - mid);
    merge(left, low, compare);
    merge(right, mid - low, compare);
}
