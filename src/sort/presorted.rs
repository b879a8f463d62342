//! Input that is already in order, or in reverse.

use core::cmp::Ordering;
use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::{Backend, Slice, SliceMut};

/// Items read at a time, so that unsorted input is given up on after a few reads.
const STEP: usize = 32;

/// The items whose scan is worth waking another thread, and moving them to its cache. Plain words
/// take a third of a nanosecond each.
const fn scan_grain<T>() -> usize {
    if size_of::<T>() <= 8 && !core::mem::needs_drop::<T>() { 256 * GRAIN } else { 8 * GRAIN }
}

/// Whether the items ascend, which costs no writes, or descended strictly and are now reversed.
pub(super) fn settle<T: Send + Sync, C: Backend>(
    items: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) -> bool {
    if items.len() < 2 {
        return true;
    }
    if compare(items.get(1), items.get(0)).is_ge() {
        return all_pairs(items.as_slice(), &|a, b| compare(b, a).is_ge());
    }
    let descending = all_pairs(items.as_slice(), &|a, b| compare(b, a).is_lt());
    if descending {
        reverse(items);
    }
    descending
}

/// Whether each item `holds` with the next.
fn all_pairs<T: Sync, C: Backend>(
    items: Slice<'_, T, C>,
    holds: &(impl Fn(&T, &T) -> bool + Sync),
) -> bool {
    let check = |pairs: Range<usize>| {
        pairs.clone().step_by(STEP).all(|start| {
            let run = items.read(start..pairs.end.min(start + STEP) + 1);
            // A run of known length is unrolled, which halves the time of a cheap comparison.
            match <&[T; STEP + 1]>::try_from(run) {
                Ok(run) => (0..STEP).all(|at| holds(&run[at], &run[at + 1])),
                Err(_) => run.windows(2).all(|pair| holds(&pair[0], &pair[1])),
            }
        })
    };
    let (pairs, both) = (items.len() - 1, |a, b| a && b);
    let head = pairs.min(STEP);
    check(0..head) && fork::reduce(items.memory(), head..pairs, scan_grain::<T>(), &check, &both)
}

pub(super) fn reverse<T: Send, C: Backend>(items: SliceMut<'_, T, C>) {
    let (len, context) = (items.len(), items.memory());
    let (front, back) = items.split_at(len / 2);
    fork::reduce_with(
        context,
        0..len / 2,
        scan_grain::<T>(),
        (front, back.split_at(len % 2).1),
        &|(front, back), range, mid| {
            let (front, back) = (front.split_at(mid - range.start), back.split_at(range.end - mid));
            ((front.0, back.1), (front.1, back.0))
        },
        &|range, (mut front, mut back)| {
            let all = 0..range.len();
            let _ = (front.read(all.clone()), back.read(all.clone()));
            let pairs = front.write(all.clone()).iter_mut().zip(back.write(all).iter_mut().rev());
            pairs.for_each(|(a, b)| core::mem::swap(a, b));
        },
        &|(), ()| (),
    );
}
