//! Adding a round's arrivals to a buffer in order of id, since the semisort's order depends on
//! the schedule.

use core::mem::MaybeUninit;
use core::ops::Range;

use crate::backend::uninit::write_all;
use crate::backend::{fork, small};
use crate::primitives::distribute::{Distribution, Labelled, max_buckets};
use crate::primitives::expand::reduce_parts;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The most ids that one task moves or sorts.
fn capacity(context: impl Backend) -> usize {
    small::capacity::<u32>(context).min(8 * fork::GRAIN)
}

/// Appends a group of distinct ids, all below `end`.
pub(super) fn append<C: Backend>(
    buffer: &mut Array<u32, C>,
    group: Slice<'_, u32, C>,
    end: usize,
) -> Result<(), Error> {
    let (old, context) = (buffer.len(), group.memory());
    if old + group.len() <= capacity(context) {
        let mut sorted = small::buffer(group.len())?;
        sorted.extend_from_slice(group.read(0..group.len()));
        sorted.sort_unstable();
        buffer.reserve_exact(sorted.len())?;
        return buffer.extend_from_slice(&sorted);
    }
    // A pile of equal objects can hold most of the input.
    let mut all = Array::uninit(old + group.len(), context)?;
    let (front, back) = all.as_mut().split_at(old);
    write_all(front, |at| *buffer.get(at));
    sort_into(group, 0..end, back)?;
    // SAFETY: the front and the back are written whole.
    *buffer = unsafe { all.assume_init() };
    Ok(())
}

/// Writes all of `slots`, with distinct `ids` from `range`, by a radix sort from the top. A bucket
/// that is too long has a narrower range, and is distributed again.
fn sort_into<C: Backend>(
    ids: Slice<'_, u32, C>,
    range: Range<usize>,
    slots: SliceMut<'_, MaybeUninit<u32>, C>,
) -> Result<(), Error> {
    let context = ids.memory();
    let buckets = (ids.len() / (capacity(context) / 16)).clamp(2, max_buckets(context));
    let width = range.len().div_ceil(buckets);
    let label = |ids: &[u32], labels: &mut [u16]| {
        for (label, &id) in labels.iter_mut().zip(ids) {
            *label = ((id as usize - range.start) / width) as u16;
        }
    };
    let buckets = Distribution::new(&Labelled { ids, label: &label }, ids.len(), buckets, context)?;
    let finish = |bucket: usize, mut slots: SliceMut<'_, MaybeUninit<u32>, C>| {
        let len = slots.len();
        if len > capacity(context) {
            let mut ids = Array::with_capacity(len, context)?;
            buckets.pieces(bucket).try_for_each(|piece| ids.extend_from_slice(piece))?;
            let first = range.start + bucket * width;
            return sort_into(ids.as_slice(), first..first.saturating_add(width), slots);
        }
        let mut sorted = small::buffer(len)?;
        buckets.pieces(bucket).for_each(|piece| sorted.extend_from_slice(piece));
        sorted.sort_unstable();
        for (at, slot) in slots.write(0..len).iter_mut().enumerate() {
            slot.write(sorted[at]);
        }
        Ok(())
    };
    reduce_parts(slots, buckets.starts()?.as_slice(), context, &finish, &Result::and)
}
