//! Listing the pairs of a join in ascending order.
//!
//! A tree's shape depends on the small memory that it was built with, so the order of a descent would
//! too. Instead each point of the first tree has a row, which is counted, and then sorted in small
//! memory and written where it stays.

use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::FICKLE;
use super::pairs::{Each, Join};
use super::tandem::{Sink, Wanted};
use crate::backend::fork::{self, GRAIN};
use crate::backend::shared::Shared;
use crate::backend::small;
use crate::kd::MAX_LEAF;
use crate::kd::gauge::Gauge;
use crate::kd::view::{View, all, places};
use crate::kd::whole::Whole;
use crate::primitives::lanes::{LANES, ranks};
use crate::primitives::scan;
use crate::storage::ensure;
use crate::{Array, Backend, Context, Error, Sequential, Slice, SliceMut};

type Place = MaybeUninit<(usize, usize)>;

/// One task in this many is counted first, to see whether the result may be huge.
const SAMPLED: usize = 64;

/// The rows that are prefetched at once, so that they wait for the page tables together.
const AHEAD: usize = 32;

impl<T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape> + Sync> Join<'_, T, D, M> {
    pub(super) fn list(&self) -> Result<Vec<(usize, usize)>, Error> {
        let (tree, context) = (self.trees[0].packed(), self.trees[0].context());
        tree.check_permutation()?;
        // The rows are counted pair by pair, which would take hours to find that they cannot fit.
        if self.count_some(SAMPLED)? > 1 << 22 {
            room_for(self.count_some(1)?)?;
        }
        let wanted = if self.wanted == Wanted::All { Wanted::All } else { Wanted::IdsAscend };
        let (join, len) = (Self { wanted, ..*self }, tree.ids.len());
        // Each task starts from the roots, so they are large. But a few points may have many pairs
        // with a large tree, so they are never few.
        let block = (small::bytes(context) / 128).min(len.div_ceil(64));

        let mut lens = Array::tabulate(len, context, |_| 0u32)?;
        let shared = Shared::new(lens.as_mut());
        let count = |places: Range<usize>| {
            let mut counts = Counts(places.start, small::filled(places.len(), 0)?);
            join.run(places.clone(), &mut counts)?;
            for (&id, &count) in tree.ids.read(places).iter().zip(&counts.1).filter(|x| *x.1 > 0) {
                // SAFETY: no other place has this id.
                unsafe { shared.set(id as usize, count) };
            }
            Ok(counts.1.iter().map(|&count| u64::from(count)).sum::<u64>())
        };
        let total = fork::reduce(context, 0..len, block, &count, &|a, b| Ok::<_, Error>(a? + b?))?;
        let (mut pairs, total) = (room_for(total)?, total as usize);
        if total == 0 {
            return Ok(pairs);
        }
        let starts = scan(len, GRAIN, context, |id| *lens.get(id) as usize)?;
        drop(lens);

        let table = Shared::new(SliceMut::new(&mut pairs.spare_capacity_mut()[..total], context));
        fork::try_for_blocks(context, 0..len, block, &|places| {
            // SAFETY: the rows are disjoint, and no other place has the id of one of these.
            unsafe { join.write(places, starts.as_slice(), &table) }
        })?;
        // SAFETY: every id has a place, the rows cover the table, and each has been written whole.
        unsafe { pairs.set_len(total) };
        Ok(pairs)
    }

    /// Writes the whole rows of the points at `places`, or fails.
    ///
    /// # Safety
    /// Nothing else uses those rows of `table`.
    unsafe fn write(
        &self,
        places: Range<usize>,
        starts: Slice<'_, usize, T::Backend>,
        table: &Shared<'_, Place, T::Backend>,
    ) -> Result<(), Error> {
        let (ids, context) = (self.trees[0].packed().ids.read(places.clone()), starts.memory());
        let mut rows = small::buffer(ids.len())?;
        rows.extend(ids.iter().map(|&id| *starts.get(id as usize)..*starts.get(id as usize + 1)));
        // SAFETY: the caller has the rows to itself, and they are taken one at a time.
        let row = |at: usize| unsafe { table.slice_mut(rows[at].clone()) };
        let (room, mut first) = (small::capacity::<u32>(context) / 2, 0);
        while first < rows.len() {
            let (mut end, mut len) = (first + 1, rows[first].len());
            while end < rows.len() && len + rows[end].len() <= room {
                (end, len) = (end + 1, len + rows[end].len());
            }
            if len > room {
                self.write_long(places.start + first, ids[first], row(first).write(0..len))?;
            } else if len > 0 {
                let mut found = self.gather(places.start + first, &rows[first..end], len)?;
                let mut rest = 0;
                for at in first..end {
                    if at % AHEAD == 0 {
                        rows[at..].iter().take(AHEAD).for_each(|row| table.prefetch(row.clone()));
                    }
                    let len = rows[at].len();
                    write_sorted(ids[at], &mut found[rest..], row(at).write(0..len))?;
                    rest += len;
                }
            }
            first = end;
        }
        Ok(())
    }

    /// The `len` second ids of the `rows` of the points from place `first` on, end to end, and then
    /// [`LANES`] zeros.
    fn gather(&self, first: usize, rows: &[Range<usize>], len: usize) -> Result<Vec<u32>, Error> {
        let (mut found, mut ends) = (small::filled(len + LANES, 0)?, small::buffer(rows.len())?);
        let starts =
            || rows.iter().scan(0, |end, row| Some(core::mem::replace(end, *end + row.len())));
        ends.extend(starts());
        let ids = self.trees[1].packed().ids.as_slice();
        let mut gather = Gather { first, ids, ends: &mut ends, found: &mut found };
        self.run(first..first + rows.len(), &mut gather)?;
        if ends.into_iter().eq(starts().skip(1).chain([len])) { Ok(found) } else { Err(FICKLE) }
    }

    /// Writes every place of a row that small memory cannot hold, or fails.
    #[cold]
    fn write_long(&self, place: usize, id: u32, row: &mut [Place]) -> Result<(), Error> {
        let (ids, context) = (&self.trees[1].packed().ids, self.trees[0].context());
        let (mut found, mut outcome) = (Array::with_capacity(row.len(), context)?, Ok(()));
        let take = |_, other: usize, _| outcome = outcome.and(found.push((*ids.get(other)).into()));
        self.run(place..place + 1, &mut Each(take)).and(outcome)?;
        // The task holds small memory, and so does not fork.
        crate::sort::words(found.as_mut().via(Context::new(context, Sequential)));
        for (place, &other) in row.iter_mut().zip(found.as_slice().iter()) {
            place.write((id as usize, other as usize));
        }
        if found.len() == row.len() { Ok(()) } else { Err(FICKLE) }
    }
}

fn room_for(pairs: u64) -> Result<Vec<(usize, usize)>, Error> {
    small::buffer(usize::try_from(pairs).map_err(|_| Error::OutOfMemory)?)
}

/// Writes every place of `row`, with `id` and the front of `others` in order, or fails. At least
/// [`LANES`] more follow them.
fn write_sorted(id: u32, others: &mut [u32], row: &mut [Place]) -> Result<(), Error> {
    let len = row.len();
    if len > MAX_LEAF {
        others[..len].sort_unstable();
        for (place, &other) in row.iter_mut().zip(&others[..len]) {
            place.write((id as usize, other as usize));
        }
        return Ok(());
    }
    let mut taken = 0u64;
    for (first, block) in (0..).step_by(LANES).zip(others[..len].chunks(LANES)) {
        let lanes: [u32; LANES] = *others[first..].first_chunk().expect("more follow");
        let ranks: [u32; LANES] =
            ranks(places(all(len)).map(|at| others[at]), |&other, lane| other < lanes[lane]);
        for (&other, &rank) in block.iter().zip(&ranks) {
            row[rank as usize].write((id as usize, other as usize));
            taken |= 1 << rank;
        }
    }
    // The second tree's ids are not checked, and may repeat.
    ensure(taken == all(len), "ids")
}

/// The number of pairs of each place from this one on.
struct Counts(usize, Vec<u32>);

impl<K> Sink<K> for Counts {
    fn some(&mut self, place: usize, _: usize, hits: u64, _: &[K; MAX_LEAF]) {
        self.1[place - self.0] += hits.count_ones();
    }
}

/// Appends second ids to the rows of the places from `first` on, which end at `ends` of `found`.
struct Gather<'a, C> {
    first: usize,
    ids: Slice<'a, u32, C>,
    ends: &'a mut [usize],
    found: &'a mut [u32],
}

impl<K, C: Backend> Sink<K> for Gather<'_, C> {
    fn some(&mut self, place: usize, first: usize, hits: u64, _: &[K; MAX_LEAF]) {
        let mut end = self.ends[place - self.first];
        for at in places(hits) {
            if let Some(found) = self.found.get_mut(end) {
                *found = *self.ids.get(first + at);
            }
            end += 1;
        }
        self.ends[place - self.first] = end;
    }
}
