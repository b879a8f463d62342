//! Sorting keys that are tagged with numbers, by key and then by number.

use core::cmp::Ordering;
use core::hint::select_unpredictable;

use crate::backend::small;
use crate::parts::keys::compare;
use crate::parts::treap::precedes;
use crate::{Backend, SliceMut, sort};

/// Sorts entries of large memory.
pub(crate) fn sort_large<K: PartialOrd + Send + Sync, C: Backend>(
    entries: SliceMut<'_, (K, u32), C>,
) {
    sort::unstable(entries, &order);
}

/// Sorts entries of small memory: by key alone, which is faster, and then each run of equal keys.
pub(crate) fn sort_small<K: PartialOrd>(entries: &mut [(K, u32)]) {
    sort_by_key(entries);
    sort_runs(entries);
}

/// [`sort_small`] for the numbers `0..entries.len()`, with room for a `u32` more for each. Equal
/// keys may exchange their numbers.
pub(super) fn sort_numbered<K: PartialOrd>(entries: &mut [(K, u32)]) {
    sort_by_key(entries);
    let ties = entries.windows(2).filter(|pair| pair[0].0 == pair[1].0).count();
    if ties > entries.len() / 2
        && let Ok(mut lasts) = small::filled(entries.len(), 0)
    {
        // The numbers are dealt out in order. Till it gets its own, a run's last entry is its cursor.
        let mut start = 0;
        for run in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            let last = start + run.len() as u32 - 1;
            run.iter().for_each(|entry| lasts[entry.1 as usize] = last);
            (run[run.len() - 1].1, start) = (start, last + 1);
        }
        for (last, number) in lasts.into_iter().zip(0..) {
            let next = entries[last as usize].1;
            entries[last as usize].1 += 1;
            entries[next as usize].1 = number;
        }
    } else if ties > 0 {
        sort_runs(entries);
    }
}

fn sort_by_key<K: PartialOrd>(entries: &mut [(K, u32)]) {
    entries.sort_unstable_by(|a, b| compare(&a.0, &b.0));
}

fn sort_runs<K: PartialOrd>(entries: &mut [(K, u32)]) {
    for run in entries.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
        run.sort_unstable_by(&order);
    }
}

/// Not a closure, so that the sorts are compiled once for each type of key.
#[inline]
fn order<K: PartialOrd>(a: &(K, u32), b: &(K, u32)) -> Ordering {
    let otherwise = if a.1 == b.1 { Ordering::Equal } else { Ordering::Greater };
    select_unpredictable(precedes((&a.0, a.1), (&b.0, b.1)), Ordering::Less, otherwise)
}

#[cfg(all(test, not(loom)))]
#[test]
fn ties_few_or_many_go_by_number() {
    use alloc::vec::Vec;

    for keys in [1, 7, 400, 1000, u64::MAX] {
        let key = |number: u32| crate::primitives::random::hash(keys, number.into()) % keys;
        let entries: Vec<_> = (0..1000).map(|number| (key(number), number)).collect();
        let [mut expected, mut small, mut numbered] = [(); 3].map(|()| entries.clone());
        expected.sort_by_key(|entry| entry.0);
        sort_small(&mut small);
        sort_numbered(&mut numbered);
        assert_eq!((&small, &numbered), (&expected, &expected));
    }
}
