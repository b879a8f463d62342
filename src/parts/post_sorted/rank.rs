//! Sorting a static tree's input straight into the arrays that the tree keeps.
//!
//! This is the crate's sort in outline: splitters from a sample, one distribution, and each bucket
//! finished in small memory. But nothing is copied before it, or taken apart after it.

use core::mem::{MaybeUninit, needs_drop};
use core::ops::Range;

use super::entries::{sort_large, sort_numbered};
use super::input::Survey;
use super::parts::Parts;
use crate::backend::erased::{Erased, erased, scratch};
use crate::backend::memory::is_paged;
use crate::backend::{fork, small};
use crate::parts::treap::precedes;
use crate::primitives::distribute::max_buckets;
use crate::primitives::filter::filter;
use crate::primitives::perfect::{bucket_before, trace};
use crate::primitives::random::{DEFAULT_SEED, hash};
use crate::primitives::routes::{Piece, Routes};
use crate::{Array, Backend, Error, Slice, SliceMut, TreeKey};

/// A bucket's share of the sample.
const PER_BUCKET: usize = 12;

/// How many pieces ahead a bucket prefetches its items.
const LOOKAHEAD: usize = 2;

/// A key, and a number that breaks its ties.
type Tagged<K> = (K, u32);

/// The items that are kept, by key and then by id.
pub(crate) struct Ranked<K, V, C: Backend> {
    pub(crate) keys: Array<K, C>,
    pub(crate) values: Array<V, C>,
    pub(crate) ids: Array<u32, C>,
}

/// Ranks `items`. Each part is written at most twice, if its bucket fits in small memory.
pub(crate) fn rank<P: Parts<T>, T: Sync, C: Backend>(
    items: Slice<'_, T, C>,
    survey: Survey,
) -> Result<Ranked<P::Key, P::Value, C>, Error> {
    let (len, context) = (items.len(), items.memory());
    if survey.sorted {
        let ids = match survey.all_kept {
            true => Array::tabulate(len, context, |id| id as u32)?,
            false => filter(len, context, |id| P::is_kept(items.get(id)).then_some(id as u32))?,
        };
        let (keys, values) = gather::<P, _, _>(items, Some(ids.as_slice()))?;
        return Ok(Ranked { keys, values, ids });
    }
    by_buckets::<P, _, _>(items, survey)
}

type Halves<K, V, C> = (Array<K, C>, Array<V, C>);

/// The keys and the values of the items with `ids`, or of all of them.
pub(crate) fn gather<P: Parts<T>, T: Sync, C: Backend>(
    items: Slice<'_, T, C>,
    ids: Option<Slice<'_, u32, C>>,
) -> Result<Halves<P::Key, P::Value, C>, Error> {
    let (len, context) = (ids.map_or(items.len(), |ids| ids.len()), items.memory());
    let id = |at: usize| ids.map_or(at, |ids| *ids.get(at) as usize);
    let keys = Array::tabulate(len, context, |at| items.field(id(at), P::key).clone())?;
    Ok((keys, Array::tabulate(len, context, |at| items.field(id(at), P::value).clone())?))
}

fn by_buckets<P: Parts<T>, T: Sync, C: Backend>(
    items: Slice<'_, T, C>,
    survey: Survey,
) -> Result<Ranked<P::Key, P::Value, C>, Error> {
    let (len, context) = (items.len(), items.memory());
    let capacity = small::capacity::<(Tagged<P::Key>, (P::Value, u32), u32)>(context);
    // A record so small is carried, since fetching it would take far longer. Else a bucket's scratch
    // and the lines that it fetches are to stay in a 256 KiB cache.
    let is_small = size_of::<(P::Key, P::Value)>() <= 8 && !needs_drop::<(P::Key, P::Value)>();
    let bucket = if is_small { 4096 } else { 2048 };
    // Beyond 1024 buckets, their pieces get so short that reading them is slow. On pages, each
    // takes a few stray reads to sample, and one that overflows is paged out again.
    let (most, halves) = if is_paged(context) { (8, 5) } else { (1024, 3) };
    let fastest = if fork::is_one_task(len) { 1 } else { len.div_ceil(bucket).clamp(8, most) };
    let fitting = if len <= capacity { 1 } else { len.div_ceil(capacity.max(1)) * halves / 2 };
    let buckets = fastest.max(fitting).next_power_of_two().min(max_buckets(context));
    let (splitters, has_ties) = splitters(len, buckets, context, &|id| items.field(id, P::key))?;
    let label = |ids: Range<usize>, labels: &mut [u16]| {
        label::<P, _, _>(
            items.slice(ids.clone()),
            ids.start,
            (splitters.as_slice(), has_ties),
            labels,
        );
        if !survey.all_kept {
            // The items that are not kept have a last bucket of their own.
            for (label, item) in labels.iter_mut().zip(items.read(ids)) {
                *label = if P::is_kept(item) { *label } else { buckets as u16 };
            }
        }
    };
    let record = |id: usize| {
        let item = items.get(id);
        (P::key(item).clone(), P::value(item).clone())
    };
    let record = (is_small || is_paged(context)).then_some(record);
    let by_bucket =
        Routes::new(&label, record, (len, buckets + usize::from(!survey.all_kept)), context)?;
    let starts = by_bucket.ids.starts()?;

    let kept = *starts.get(buckets);
    let (mut keys, mut values) = (Array::uninit(kept, context)?, Array::uninit(kept, context)?);
    let mut ids = Array::uninit(kept, context)?;
    let finished = fork::reduce_with(
        context,
        0..buckets,
        1,
        Share { keys: keys.as_mut(), values: values.as_mut(), ids: ids.as_mut() },
        &|share, buckets, mid| share.split_at(starts.get(mid) - starts.get(buckets.start)),
        &|bucket, mut share| {
            let pieces = by_bucket.pieces(bucket.start);
            let fits = share.ids.len() <= capacity;
            let sort = |mut all: SliceMut<'_, _, Erased<'_>>| match fits {
                true => sort_numbered(all.write(0..all.len())),
                false => sort_large(all.via(context)),
            };
            let finished = erased(context, |context| {
                scratch(context, fits, |scratch| {
                    finish::<P, _, _>(&mut share, pieces, items, scratch, sort)
                })
            });
            finished.inspect_err(|_| share.pad(P::key(items.get(0)), P::value(items.get(0))))
        },
        &Result::and,
    );
    // SAFETY: the buckets' shares cover the arrays, and `finish` or `pad` wrote all of each share.
    let (keys, values, ids) =
        unsafe { (keys.assume_init(), values.assume_init(), ids.assume_init()) };
    finished.map(|()| Ranked { keys, values, ids })
}

/// A perfect tree that divides the keys among `buckets`, and whether any two of its keys are equal.
fn splitters<'a, K: TreeKey + 'a, C: Backend>(
    len: usize,
    buckets: usize,
    context: C,
    key: &(dyn Fn(usize) -> &'a K + Sync),
) -> Result<(Array<Tagged<K>, C>, bool), Error> {
    if buckets == 1 {
        return Ok((Array::new(context), false));
    }
    // One from each stretch of the input, so that a page of it is read only once.
    let count = buckets * PER_BUCKET;
    let mut sample = Array::tabulate(count, context, |at| {
        let (at, len) = (at as u64, len as u64);
        let id = ((at * len + hash(DEFAULT_SEED, at) % len) / count as u64) as usize;
        (key(id).clone(), id as u32)
    })?;
    sort_large(sample.as_mut());
    let splitter = |bucket: usize| sample.get((bucket + 1) * PER_BUCKET);
    let tree = Array::tabulate(buckets - 1, context, |node| {
        splitter(bucket_before(node, buckets)).clone()
    })?;
    Ok((tree, (2..buckets).any(|bucket| splitter(bucket - 2).0 == splitter(bucket - 1).0)))
}

/// Labels `items`, whose ids start at `first`. If a key is so common that the splitters have ties,
/// its ids must be compared to divide it among buckets.
fn label<P: Parts<T>, T, C: Backend>(
    items: Slice<'_, T, C>,
    first: usize,
    (splitters, has_ties): (Slice<'_, Tagged<P::Key>, C>, bool),
    labels: &mut [u16],
) {
    let key = |at: usize| items.field(at, P::key);
    if has_ties {
        let place = |at: usize| (key(at), (first + at) as u32);
        trace(splitters, labels, place, |(key, id), &place| precedes((key, *id), place));
    } else {
        trace(splitters, labels, key, |splitter, &key| splitter.0 < *key);
    }
}

/// A bucket's share of a [`Ranked`].
struct Share<'a, K, V, C> {
    keys: SliceMut<'a, MaybeUninit<K>, C>,
    values: SliceMut<'a, MaybeUninit<V>, C>,
    ids: SliceMut<'a, MaybeUninit<u32>, C>,
}

impl<K: Clone, V: Clone, C: Backend> Share<'_, K, V, C> {
    /// Writes anything to the share of a bucket that failed, so that the arrays can be dropped.
    #[cold]
    fn pad(&mut self, key: &K, value: &V) {
        let all = 0..self.ids.len();
        self.keys.write(all.clone()).fill_with(|| MaybeUninit::new(key.clone()));
        self.values.write(all.clone()).fill_with(|| MaybeUninit::new(value.clone()));
        self.ids.write(all).fill(MaybeUninit::new(0));
    }

    fn split_at(self, mid: usize) -> (Self, Self) {
        let (keys, values, ids) =
            (self.keys.split_at(mid), self.values.split_at(mid), self.ids.split_at(mid));
        (
            Self { keys: keys.0, values: values.0, ids: ids.0 },
            Self { keys: keys.1, values: values.1, ids: ids.1 },
        )
    }
}

/// Fills `share` with the items of `pieces`, whose ids ascend. It works in `scratch`: small
/// memory, if the bucket fits there. On an error it has written nothing.
fn finish<'a, P: Parts<T, Key: 'a, Value: 'a>, T, C: Backend>(
    share: &mut Share<'_, P::Key, P::Value, C>,
    pieces: impl Iterator<Item = Piece<'a, (P::Key, P::Value)>>,
    items: Slice<'_, T, C>,
    scratch: Erased<'_>,
    sort: impl Fn(SliceMut<'_, Tagged<P::Key>, Erased<'_>>),
) -> Result<(), Error> {
    let len = share.ids.len();
    let mut entries = Array::with_capacity(len, scratch)?;
    let mut rest = Array::with_capacity(len, scratch)?;
    let mut unload = |piece: Piece<'_, (P::Key, P::Value)>| {
        let first = entries.len();
        entries.extend_mapped(piece.offsets, |at, &offset| {
            let key = piece
                .records
                .map_or_else(|| items.field(piece.id(offset), P::key), |all| &all[at].0);
            (key.clone(), (first + at) as u32)
        })?;
        rest.extend_mapped(piece.offsets, |at, &offset| {
            let id = piece.id(offset);
            let value = piece.records.map_or_else(|| items.field(id, P::value), |all| &all[at].1);
            (value.clone(), id as u32)
        })
    };
    // A piece waits while the items of the next few are fetched.
    let (mut waiting, mut next) = ([Piece::EMPTY; LOOKAHEAD], 0);
    for piece in pieces {
        if piece.records.is_none() {
            piece.ids().for_each(|id| items.prefetch(id));
        }
        unload(core::mem::replace(&mut waiting[next], piece))?;
        next = (next + 1) % LOOKAHEAD;
    }
    for at in next..next + LOOKAHEAD {
        unload(core::mem::replace(&mut waiting[at % LOOKAHEAD], Piece::EMPTY))?;
    }

    sort(entries.as_mut());
    let slots = share.keys.write(0..len).iter_mut().zip(share.values.write(0..len));
    for (((key, value), id), entry) in slots.zip(share.ids.write(0..len)).zip(entries.read(0..len))
    {
        let rest = rest.get(entry.1 as usize);
        key.write(entry.0.clone());
        value.write(rest.0.clone());
        id.write(rest.1);
    }
    Ok(())
}
