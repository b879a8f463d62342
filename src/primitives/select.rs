//! Selection and heapsort in place, with every access reported.

use super::random::hash;
use crate::backend::small;
use crate::{Memory, SliceMut};

/// Puts the item of rank `rank` at that index, no greater one before it and no less one after.
///
/// It takes linear expected time if the items are distinct, and O(n log n) always.
pub(crate) fn select<T: Copy, M: Memory + Copy>(
    mut items: SliceMut<'_, T, M>,
    mut rank: usize,
    is_less: impl Fn(&T, &T) -> bool + Copy,
) {
    // Good pivots scan about twice the items in all.
    let mut allowance = 8 * items.len() + 64;
    // Branching is slower, but writes a quarter as much, which matters outside small memory.
    let frugal = items.len() > small::capacity::<T>(items.memory()) / 3;
    while items.len() > 1 {
        let last = items.len() - 1;
        let Some(remaining) = allowance.checked_sub(last) else {
            return heapsort(items, &is_less);
        };
        allowance = remaining;
        let chosen = choose_pivot(&items, rank, &is_less);
        items.swap(chosen, last);
        let pivot = *items.get(last);
        let (rest, first) = (items.slice_mut(0..last), move |item: &T| is_less(item, &pivot));
        let mid = if frugal { partition_by_swaps(rest, first) } else { partition(rest, first) };
        items.swap(mid, last);
        if rank == mid {
            return;
        } else if rank < mid {
            items = items.split_at(mid).0;
        } else {
            (items, rank) = (items.split_at(mid + 1).1, rank - mid - 1);
        }
    }
}

/// The item of a small random sample whose rank there is nearest to `rank`'s.
#[inline]
fn choose_pivot<T: Copy, M: Memory + Copy>(
    items: &SliceMut<'_, T, M>,
    rank: usize,
    is_less: &impl Fn(&T, &T) -> bool,
) -> usize {
    let len = items.len();
    let size = match len {
        0..8 => return rank,
        8..128 => 3,
        _ => 7,
    };
    let mut sample = [0; 7];
    let (stride, offset) = (len / size, hash(0, len as u64) as usize);
    for (index, place) in sample[..size].iter_mut().enumerate() {
        *place = index * stride + (offset >> (4 * index) & 15) * stride / 16;
    }
    // Counting ranks has no branch to mispredict.
    let mut ranks = [0; 7];
    for a in 1..size {
        for b in 0..a {
            let less = is_less(items.get(sample[a]), items.get(sample[b]));
            ranks[a] += usize::from(!less);
            ranks[b] += usize::from(less);
        }
    }
    let wanted = (rank / stride).min(size - 1);
    (0..size)
        .fold(rank, |chosen, index| if ranks[index] == wanted { sample[index] } else { chosen })
}

/// Moves the items that go `first` to the front, without branching on them, and counts them.
#[inline(never)]
fn partition<T: Copy, M: Memory + Copy>(
    mut items: SliceMut<'_, T, M>,
    first: impl Fn(&T) -> bool,
) -> usize {
    let Some(last) = items.len().checked_sub(1) else { return 0 };
    // Holding one item aside leaves a gap, so that a step is two copies rather than a swap's three.
    let (held, mut mid) = (*items.get(0), 0);
    for gap in 0..last {
        let goes_first = first(items.get(gap + 1));
        items.copy(mid, gap);
        items.copy(gap + 1, mid);
        mid += usize::from(goes_first);
    }
    items.copy(mid, last);
    items.set(mid, held);
    mid + usize::from(first(&held))
}

/// [`partition`], moving only the items that are on the wrong side.
fn partition_by_swaps<T, M: Memory + Copy>(
    mut items: SliceMut<'_, T, M>,
    first: impl Fn(&T) -> bool,
) -> usize {
    let (mut mid, mut end) = (0, items.len());
    while mid < end {
        if !first(items.get(mid)) {
            let Some(other) = (mid + 1..end).rfind(|&other| first(items.get(other))) else { break };
            items.swap(mid, other);
            end = other;
        }
        mid += 1;
    }
    mid
}

/// Sorts in O(n log n) comparisons and swaps, whatever the input or the order.
pub(crate) fn heapsort<T, M: Memory + Copy>(
    mut items: SliceMut<'_, T, M>,
    is_less: &impl Fn(&T, &T) -> bool,
) {
    for root in (0..items.len() / 2).rev() {
        sift_down(items.as_mut(), root, is_less);
    }
    for last in (1..items.len()).rev() {
        items.swap(0, last);
        sift_down(items.slice_mut(0..last), 0, is_less);
    }
}

/// Restores a max-heap in which only the item at `parent` may be too small.
#[inline]
pub(crate) fn sift_down<T, M: Memory + Copy>(
    mut heap: SliceMut<'_, T, M>,
    mut parent: usize,
    is_less: &impl Fn(&T, &T) -> bool,
) {
    while parent < heap.len() / 2 {
        let mut child = 2 * parent + 1;
        child +=
            usize::from(child + 1 < heap.len() && is_less(heap.get(child), heap.get(child + 1)));
        if !is_less(heap.get(parent), heap.get(child)) {
            return;
        }
        heap.swap(parent, child);
        parent = child;
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::Counting;

    #[test]
    fn selects_every_rank_in_bounded_work_even_among_equal_items() {
        for (len, distinct) in
            [(1, 1), (9, 100), (200, 1000), (3000, 1), (3000, 3), (12_000, 1 << 40)]
        {
            let items: Vec<u64> = (0..len).map(|index| hash(7, index) % distinct).collect();
            let mut sorted = items.clone();
            sorted.sort_unstable();
            for rank in (0..items.len()).step_by(items.len().div_ceil(50)) {
                let (mut items, memory) = (items.clone(), Counting::new());
                select(SliceMut::new(&mut items, &memory), rank, |a, b| a < b);
                assert_eq!(items[rank], sorted[rank]);
                assert!(items[..rank].iter().all(|&item| item <= sorted[rank]));
                assert!(items[rank..].iter().all(|&item| item >= sorted[rank]));
                assert!(memory.cost().reads <= 100 * len);
            }
        }
    }
}
