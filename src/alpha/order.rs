//! Sorting ids by the keys that they stand for.
//!
//! This is the crate's sort in outline: splitters from a sample, one distribution, and each bucket
//! finished in small memory. But it looks each key up twice, not at every comparison, which takes
//! most of the time of a bulk update otherwise.

use core::cmp::Ordering;

use crate::backend::fork::GRAIN;
use crate::backend::memory::reading;
use crate::backend::small;
use crate::parts::bulk::tabulate;
use crate::parts::treap::precedes;
use crate::primitives::distribute::{Distribution, Labelled, max_buckets};
use crate::primitives::expand::reduce_parts;
use crate::primitives::random::{DEFAULT_SEED, hash};
use crate::{Array, Backend, Error, SliceMut};

/// The mean length of a bucket, whose keys then stay in the first-level cache.
const BUCKET: usize = 512;

/// A bucket's share of the sample.
const PER_BUCKET: usize = 8;

/// Gives an id's key, and its age, which no other id shares unless it is equal.
type Lookup<'f, 'k, K, Age> = &'f (dyn Fn(u32) -> (&'k K, Age) + Sync);

/// Sorts `ids` by their keys, and equal keys by their ages. It cannot fail.
pub(super) fn sort_ids<K: PartialOrd + Sync, Age: Ord + Copy + Send + Sync, C: Backend>(
    ids: &mut Array<u32, C>,
    place: Lookup<'_, '_, K, Age>,
) {
    if ids.len() <= GRAIN || by_buckets(ids, place).is_err() {
        finish(ids.as_mut(), None, place);
    }
}

fn by_buckets<K: PartialOrd + Sync, Age: Ord + Copy + Send + Sync, C: Backend>(
    ids: &mut Array<u32, C>,
    place: Lookup<'_, '_, K, Age>,
) -> Result<(), Error> {
    let (len, context) = (ids.len(), ids.memory());
    let buckets = (len / BUCKET).min(max_buckets(context)).min(2048);
    let drawn = |at: usize| *ids.get((hash(DEFAULT_SEED, at as u64) % len as u64) as usize);
    let mut sample = Array::tabulate(buckets * PER_BUCKET, context, drawn)?;
    sort_ids(&mut sample, place);
    let splitter = |at: usize| place(*sample.get((at + 1) * PER_BUCKET));
    let splitters = tabulate(buckets - 1, buckets - 1, context, splitter)?;
    let label = |ids: &[u32], labels: &mut [u16]| {
        for (label, place) in labels.iter_mut().zip(ids.iter().map(|&id| place(id))) {
            let before = |&(key, age): &(&K, Age)| precedes((reading(&context, key), age), place);
            *label = splitters.as_slice().partition_point(before) as u16;
        }
    };
    let source = Labelled { ids: ids.as_slice(), label: &label };
    let buckets = Distribution::new(&source, len, buckets, context)?;
    let finish = |bucket, ids| finish(ids, Some((&buckets, bucket)), place);
    reduce_parts(ids.as_mut(), buckets.starts()?.as_slice(), context, &finish, &|(), ()| ());
    Ok(())
}

/// Writes the ids of `bucket`, or else its own, to `ids` in order.
fn finish<K: PartialOrd + Sync, Age: Ord + Copy + Send + Sync, C: Backend>(
    mut ids: SliceMut<'_, u32, C>,
    bucket: Option<(&Distribution<u32, C>, usize)>,
    place: Lookup<'_, '_, K, Age>,
) {
    let (len, context) = (ids.len(), ids.memory());
    let compare = |a: (&K, Age), b: (&K, Age)| {
        let otherwise = if a.1 == b.1 { Ordering::Equal } else { Ordering::Greater };
        let less = precedes((reading(&context, a.0), a.1), (reading(&context, b.0), b.1));
        core::hint::select_unpredictable(less, Ordering::Less, otherwise)
    };
    let pieces = bucket.into_iter().flat_map(|(distribution, bucket)| distribution.pieces(bucket));
    let fits = len <= small::capacity::<(&K, Age, u32)>(context);
    if let Some(Ok(mut places)) = fits.then(|| small::buffer(len)) {
        for piece in pieces.chain(bucket.is_none().then(|| ids.read(0..len))) {
            places.extend(
                piece.iter().map(|&id| (place(id), id)).map(|((key, age), id)| (key, age, id)),
            );
        }
        places.sort_unstable_by(|a, b| compare((a.0, a.1), (b.0, b.1)));
        return ids.write(0..len).iter_mut().zip(&places).for_each(|(id, place)| *id = place.2);
    }
    let mut filled = 0;
    for piece in pieces {
        ids.write(filled..filled + piece.len()).copy_from_slice(piece);
        filled += piece.len();
    }
    // One copy of the general sort serves every key.
    let order: &(dyn Fn(&u32, &u32) -> Ordering + Sync) = &|&a, &b| compare(place(a), place(b));
    crate::sort::unstable(ids, &order);
}

#[cfg(all(test, not(loom)))]
mod tests {
    use alloc::vec::Vec;
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::{Context, Limited, Plain, Sequential};

    #[test]
    fn ids_are_sorted_and_with_room_each_key_is_looked_up_twice() {
        let keys: Vec<u64> = (0..9000).map(|id| hash(1, id) % 2000).collect();
        let mut expected: Vec<u32> = (0..9000).collect();
        expected.sort_by_key(|&id| keys[id as usize]);
        for (small_memory, lookups) in [(256 << 10, 18_000..19_000), (4096, 19_000..500_000)] {
            let context = Context::new(Limited::new(Plain, small_memory), Sequential);
            let mut ids = Array::tabulate(keys.len(), context, |id| id as u32).unwrap();
            let count = AtomicUsize::new(0);
            sort_ids(&mut ids, &|id| {
                count.fetch_add(1, Relaxed);
                (&keys[id as usize], id)
            });
            assert_eq!(ids.read(0..keys.len()), expected);
            assert!(lookups.contains(&count.load(Relaxed)), "{count:?}");
        }
    }
}
