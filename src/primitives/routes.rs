//! The [distribution](super::distribute) of an input's ids, for buckets that then need its records.
//!
//! An id is the least to write, and takes two bytes within its chunk. But fetching a record by it
//! reads a whole block. Where that is a page, the records are *carried* beside their ids.

use core::mem::{MaybeUninit, needs_drop};
use core::ops::Range;

use super::distribute::{Distribution, Source};
use crate::backend::shared::Shared;
use crate::{Array, Backend, Error};

/// Gives each of some ids its bucket.
pub(crate) type Label<'a> = &'a (dyn Fn(Range<usize>, &mut [u16]) + Sync);

/// Ids grouped by bucket, ascending within each, and perhaps a `U` for each.
pub(crate) struct Routes<U, C: Backend> {
    pub(crate) ids: Distribution<u16, C>,
    /// By slot.
    records: Option<Array<U, C>>,
}

/// Some of a bucket's ids, with their records if those were carried.
pub(crate) struct Piece<'a, U> {
    first: usize,
    /// The ids, less the first of their chunk.
    pub(crate) offsets: &'a [u16],
    pub(crate) records: Option<&'a [U]>,
}

impl<'a, U> Piece<'a, U> {
    pub(crate) const EMPTY: Self = Self { first: 0, offsets: &[], records: None };

    #[inline]
    pub(crate) fn id(&self, offset: u16) -> usize {
        self.first + usize::from(offset)
    }

    #[inline]
    pub(crate) fn ids(&self) -> impl Iterator<Item = usize> + use<'a, U> {
        let first = self.first;
        self.offsets.iter().map(move |&offset| first + usize::from(offset))
    }
}

impl<U: Send + Sync, C: Backend> Routes<U, C> {
    /// Distributes the ids `0..len` among `buckets`, and with them each `record`, if there is one.
    /// A record that owns memory is never carried: that memory would be fetched all the same.
    pub(crate) fn new(
        label: Label<'_>,
        record: Option<impl Fn(usize) -> U + Sync>,
        (len, buckets): (usize, usize),
        context: C,
    ) -> Result<Self, Error> {
        let record = record.filter(|_| !needs_drop::<U>() && size_of::<U>() > 0);
        let mut records = Array::uninit(if record.is_some() { len } else { 0 }, context)?;
        let slots = Shared::new(records.as_mut());
        let placed = |ids: Range<usize>, places: &[u16]| {
            let Some(record) = &record else { return };
            // SAFETY: one task has the chunk, whose slots are numbered as its ids are.
            let mut slots = unsafe { slots.slice_mut(ids.clone()) };
            // Stores that miss the cache wait for one another.
            let line = (64 / size_of::<U>().max(1)).max(1);
            (0..ids.len()).step_by(line).for_each(|at| slots.as_slice().prefetch(at));
            for (id, &place) in ids.zip(places) {
                slots.set(place.into(), MaybeUninit::new(record(id)));
            }
        };
        let carried = if record.is_some() { size_of::<U>() } else { 0 };
        let ids =
            Distribution::new(&Ids { label, placed: &placed, carried }, len, buckets, context)?;
        // SAFETY: each chunk's places are a permutation of its slots.
        Ok(Self { ids, records: record.map(|_| unsafe { records.assume_init() }) })
    }

    /// Reads the pieces of `bucket`, in order.
    #[inline]
    pub(crate) fn pieces(&self, bucket: usize) -> impl Iterator<Item = Piece<'_, U>> {
        let ahead =
            |slot| self.records.iter().for_each(|records| records.as_slice().prefetch_from(slot));
        self.ids.runs(bucket, ahead).map(|(first, slots, offsets)| Piece {
            first,
            offsets,
            records: self.records.as_ref().map(|records| records.read(slots)),
        })
    }
}

struct Ids<'a> {
    label: Label<'a>,
    placed: &'a (dyn Fn(Range<usize>, &[u16]) + Sync),
    carried: usize,
}

impl Source for Ids<'_> {
    type Value = u16;

    fn bytes(&self) -> usize {
        size_of::<u16>() + self.carried
    }

    fn label(&self, ids: Range<usize>, labels: &mut [u16]) {
        (self.label)(ids, labels);
    }

    fn values(&self, ids: Range<usize>) -> impl Iterator<Item = u16> {
        0..ids.len() as u16
    }

    fn placed(&self, ids: Range<usize>, places: &[u16]) {
        (self.placed)(ids, places);
    }
}
