//! A stable sort in a buffer that the caller provides.
//!
//! The standard stable sort allocates its own buffer, and aborts if it cannot. So it gets only the
//! pieces that it sorts on the stack, and longer ones are partitioned or merged here.

use core::cmp::Ordering;
use core::hint::select_unpredictable;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr;

/// The slots of buffer that `len` items need.
pub(super) fn buffer_len<T>(len: usize) -> usize {
    // The standard sort inserts up to 20 items in place. For more it wants a slot for each, and at
    // least 48, and it has 4 KiB of stack. A test holds it to these figures.
    if len <= 20 || len.max(48) * size_of::<T>() <= 4096 { 0 } else { len }
}

/// Sorts without allocating, in a `buffer` of [`buffer_len`] slots. A panic keeps every item.
pub(super) fn sort<T>(
    items: &mut [T],
    buffer: &mut [MaybeUninit<T>],
    compare: &impl Fn(&T, &T) -> Ordering,
) {
    quicksort(items, buffer, compare, 2 * items.len().max(1).ilog2());
}

/// After so many `partitions`, the input counts as built against the pivots, and is merged.
fn quicksort<T>(
    items: &mut [T],
    buffer: &mut [MaybeUninit<T>],
    compare: &impl Fn(&T, &T) -> Ordering,
    partitions: u32,
) {
    let len = items.len();
    if buffer_len::<T>(len) == 0 {
        return items.sort_by(compare);
    }
    let is_less = |a: &T, b: &T| compare(a, b).is_lt();
    let descends = is_less(&items[1], &items[0]);
    let goes_on = |pair: &&[T]| is_less(&pair[1], &pair[0]) == descends;
    let run = 2 + items[1..].windows(2).take_while(goes_on).count();
    // A long run is seldom alone, and merging makes use of them all.
    if run > 8 + len / 16 || partitions == 0 {
        let mid = run.max(len / 2);
        if mid > run {
            quicksort(&mut items[..mid], buffer, compare, partitions);
        } else if descends {
            items[..mid].reverse();
        }
        quicksort(&mut items[mid..], buffer, compare, partitions);
        return merge(items, mid, buffer, is_less);
    }
    let pivot = pivot(0..len, &|a, b| is_less(&items[a], &items[b]));
    let mut mid = partition(items, buffer, pivot, false, is_less);
    if mid == 0 {
        // The pivot is the least, so nothing has moved, and its equals need no more sorting.
        mid = partition(items, buffer, pivot, true, |item, pivot| !is_less(pivot, item));
    } else {
        quicksort(&mut items[..mid], buffer, compare, partitions - 1);
    }
    quicksort(&mut items[mid..], buffer, compare, partitions - 1);
}

/// The median of three such medians, each from an eighth of `range`.
fn pivot(range: Range<usize>, is_less: &dyn Fn(usize, usize) -> bool) -> usize {
    if range.len() < 16 {
        return range.start;
    }
    let eighth = range.len() / 8;
    let starts = [0, 4, 7].map(|at| range.start + at * eighth);
    let [a, b, c] = starts.map(|start| pivot(start..start + eighth, is_less));
    let rises = is_less(a, b);
    if rises == is_less(b, c) {
        b
    } else if rises == is_less(a, c) {
        c
    } else {
        a
    }
}

/// Moves the items that are `low` against the one at `pivot` to the front, keeping the order on
/// both sides, and counts them. Only originals are compared, and they stay until the end.
fn partition<T>(
    items: &mut [T],
    buffer: &mut [MaybeUninit<T>],
    pivot: usize,
    pivot_is_low: bool,
    low: impl Fn(&T, &T) -> bool,
) -> usize {
    let (len, mut lows) = (items.len(), 0);
    let buffer = buffer[..len].as_mut_ptr().cast::<T>();
    // The low items fill the buffer from the front, and the others from the back.
    let mut back = len;
    let mut copy = |item: &T, is_low: bool| {
        back -= 1;
        let slot = lows + select_unpredictable(is_low, 0, back);
        lows += usize::from(is_low);
        // SAFETY: `lows + back` was `len - 1` less the number of items that are not low.
        unsafe { buffer.add(slot).copy_from_nonoverlapping(item, 1) };
        slot
    };
    let (own, mut slot) = (&items[pivot], None);
    for part in [&items[..pivot], &items[pivot + 1..]] {
        // In fours, which are unrolled.
        let (fours, rest) = part.as_chunks::<4>();
        fours.iter().for_each(|four| four.iter().for_each(|item| _ = copy(item, low(item, own))));
        rest.iter().for_each(|item| _ = copy(item, low(item, own)));
        slot = slot.or_else(|| Some(copy(own, pivot_is_low)));
    }
    let Some(slot) = slot.filter(|_| 0 < lows && lows < len) else { return lows };
    // SAFETY: the buffer holds each item once, and nothing panics before all are back. The pivot is
    // copied again, because the later comparisons may have changed it.
    unsafe {
        buffer.add(slot).copy_from_nonoverlapping(own, 1);
        let items = items.as_mut_ptr();
        items.copy_from_nonoverlapping(buffer, lows);
        for at in 0..len - lows {
            items.add(lows + at).copy_from_nonoverlapping(buffer.add(len - 1 - at), 1);
        }
    }
    lows
}

/// Merges the runs on either side of `mid`, from their ends.
fn merge<T>(
    items: &mut [T],
    mid: usize,
    buffer: &mut [MaybeUninit<T>],
    is_less: impl Fn(&T, &T) -> bool,
) {
    /// `items[low..low + high]` is a gap, which the first `high` items of `buffer` fill at the end.
    struct Gap<T> {
        items: *mut T,
        buffer: *mut T,
        low: usize,
        high: usize,
    }

    impl<T> Drop for Gap<T> {
        fn drop(&mut self) {
            // SAFETY: by the type's invariant, which holds at every comparison.
            unsafe { ptr::copy_nonoverlapping(self.buffer, self.items.add(self.low), self.high) };
        }
    }

    let high = items[mid..].len();
    let (items, buffer) = (items.as_mut_ptr(), buffer[..high].as_mut_ptr().cast::<T>());
    // SAFETY: the second run moves to the buffer, and leaves the gap. Each step fills the gap's last
    // slot with the last item of one run, so the gap stays as long as what is left of the second.
    unsafe {
        ptr::copy_nonoverlapping(items.add(mid), buffer, high);
        let mut gap = Gap { items, buffer, low: mid, high };
        while gap.low > 0 && gap.high > 0 {
            let (low, high) = (items.add(gap.low - 1), buffer.add(gap.high - 1));
            let take_low = is_less(&*high, &*low);
            ptr::copy_nonoverlapping(
                select_unpredictable(take_low, low, high),
                low.add(gap.high),
                1,
            );
            gap.low -= usize::from(take_low);
            gap.high -= usize::from(!take_low);
        }
    }
}
