//! Writing the inner lists' ends and ids, each once, from the positions in each list.

use core::mem::MaybeUninit;

use arrayvec::ArrayVec;

use crate::backend::fork::{self, GRAIN};
use crate::backend::small;
use crate::backend::uninit::write_all;
use crate::parts::post_sorted::{LANES, sort_large, sort_small};
use crate::{Array, Backend, Error, Slice, SliceMut};

/// How many entries ahead an interval is prefetched. Those of a list lie too far apart for the
/// processor to fetch them by itself.
const LOOKAHEAD: usize = 32;

/// The levels of a *tile*: a lowest subtree whose lists are filled together, so that its intervals
/// come into cache once and not once for each level.
const TILE: usize = 9;

/// The ends of the lists by end, and the slots.
type Filled<K, C> = (Array<K, C>, Array<u32, C>);

/// Fills the lists of `positions` that lie between consecutive `offsets`. Without `ids`, every
/// interval's position is its id.
pub(super) fn fill<K: PartialOrd + Clone + Send + Sync, C: Backend>(
    ends: Slice<'_, K, C>,
    ids: Option<Array<u32, C>>,
    positions: Slice<'_, u32, C>,
    offsets: Slice<'_, u32, C>,
) -> Result<Filled<K, C>, Error> {
    let (kept, listed, context) = (ends.len(), positions.len(), ends.memory());
    let ids = match ids {
        Some(ids) if listed == 0 => return Ok((Array::new(context), ids)),
        ids => ids,
    };
    let intervals = Intervals { ends, ids: ids.as_ref().map(Array::as_slice), positions };
    let mut slots = Array::uninit(kept + 2 * listed, context)?;
    let mut list_ends = Array::uninit(listed, context)?;
    let (by_position, lists) = slots.as_mut().split_at(kept);
    let (by_start, by_end) = lists.split_at(listed);
    let all = Share { by_start, by_end, ends: list_ends.as_mut() };
    let filled = intervals.fill_tiles(by_position, all, offsets);
    // SAFETY: the lists cover `0..listed`, and their ends are written even on an error.
    let list_ends = unsafe { list_ends.assume_init() };
    // SAFETY: the three parts cover the slots.
    filled.map(|()| (list_ends, unsafe { slots.assume_init() }))
}

struct Intervals<'a, K, C> {
    ends: Slice<'a, K, C>,
    ids: Option<Slice<'a, u32, C>>,
    /// The entries of all the lists.
    positions: Slice<'a, u32, C>,
}

/// What is written for some consecutive lists.
struct Share<'a, K, C> {
    by_start: SliceMut<'a, MaybeUninit<u32>, C>,
    by_end: SliceMut<'a, MaybeUninit<u32>, C>,
    ends: SliceMut<'a, MaybeUninit<K>, C>,
}

impl<K, C: Backend> Share<'_, K, C> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (by_start, by_end, ends) =
            (self.by_start.split_at(mid), self.by_end.split_at(mid), self.ends.split_at(mid));
        (
            Self { by_start: by_start.0, by_end: by_end.0, ends: ends.0 },
            Self { by_start: by_start.1, by_end: by_end.1, ends: ends.1 },
        )
    }
}

impl<K: PartialOrd + Clone + Send + Sync, C: Backend> Intervals<'_, K, C> {
    fn id(&self, position: usize) -> u32 {
        self.ids.map_or(position as u32, |ids| *ids.get(position))
    }

    /// The end and the id of an entry's interval.
    #[inline]
    fn fetch(&self, entry: usize) -> (K, u32) {
        if let Some(&ahead) = self.positions.unreported().get(entry + LOOKAHEAD) {
            self.ends.prefetch(ahead as usize);
            self.ids.inspect(|ids| ids.prefetch(ahead as usize));
        }
        let position = *self.positions.get(entry) as usize;
        (self.ends.get(position).clone(), self.id(position))
    }

    /// Writes all of `by_position`, and `all` of the lists, whose `offsets` are in a binary heap.
    fn fill_tiles(
        &self,
        by_position: SliceMut<'_, MaybeUninit<u32>, C>,
        all: Share<'_, K, C>,
        offsets: Slice<'_, u32, C>,
    ) -> Result<(), Error> {
        let height = (offsets.len() - 1).ilog2() as usize;
        let (tiles, width) = (1 << height.saturating_sub(TILE), LANES << TILE);
        // The leftmost list of a tile on one of its levels, and where it starts.
        let list = |tile: usize, level: usize| (tiles + tile) << level;
        let start = |tile, level| *offsets.get(list(tile, level)) as usize;
        let (top, mut rest) = all.split_at(start(0, 0));
        let mut levels = ArrayVec::<_, TILE>::new();
        for level in 1..height.min(TILE) {
            let share;
            (share, rest) = rest.split_at(start(0, level) - start(0, level - 1));
            levels.push(share);
        }
        levels.push(rest);
        let top = self.fill(top, offsets.slice(0..tiles + 1));
        top.and(fork::reduce_with(
            offsets.memory(),
            0..tiles,
            1,
            (by_position, levels),
            &|(by_position, levels), tiles, mid| {
                let halves = levels.into_iter().enumerate().map(|(level, share)| {
                    share.split_at(start(mid, level) - start(tiles.start, level))
                });
                let (left, right) = halves.unzip();
                let before = by_position.len().min((mid - tiles.start) * width);
                let by_position = by_position.split_at(before);
                ((by_position.0, left), (by_position.1, right))
            },
            &|tile, (by_position, levels)| {
                write_all(by_position, |at| self.id(tile.start * width + at));
                let levels = levels.into_iter().enumerate().map(|(level, share)| {
                    let lists = list(tile.start, level)..list(tile.end, level) + 1;
                    self.fill(share, offsets.slice(lists))
                });
                levels.reduce(Result::and).unwrap_or(Ok(()))
            },
            &Result::and,
        ))
    }

    /// Writes any key to the ends of a `share` that failed, so that all the ends can be dropped.
    #[cold]
    fn pad(&self, share: &mut Share<'_, K, C>) {
        let ends = share.ends.write(0..share.ends.len());
        ends.fill_with(|| MaybeUninit::new(self.ends.get(0).clone()));
    }

    /// Writes all of `share`, which is that of the lists between consecutive `offsets`.
    fn fill(&self, mut share: Share<'_, K, C>, offsets: Slice<'_, u32, C>) -> Result<(), Error> {
        let (lists, len, context) = (offsets.len() - 1, share.ends.len(), offsets.memory());
        if len == 0 {
            return Ok(());
        }
        let first = *offsets.get(0) as usize;
        let most = small::capacity::<(K, u32)>(context).min(GRAIN);
        if lists > 1 && (len > most || lists > GRAIN) {
            let mid = *offsets.get(lists / 2) as usize - first;
            let (left, right) = share.split_at(mid);
            let (left, right) = context.join(
                || self.fill(left, offsets.slice(0..lists / 2 + 1)),
                || self.fill(right, offsets.slice(lists / 2..lists + 1)),
            );
            return left.and(right);
        }
        if len > most {
            let entries = Array::tabulate(len, context, |at| self.fetch(first + at));
            let mut entries = entries.inspect_err(|_| self.pad(&mut share))?;
            write_all(share.by_start, |at| *entries.field(at, |entry| &entry.1));
            sort_large(entries.as_mut());
            write_all(share.by_end, |at| *entries.field(len - 1 - at, |entry| &entry.1));
            write_all(share.ends, |at| entries.field(len - 1 - at, |entry| &entry.0).clone());
            return Ok(());
        }
        let mut entries = small::buffer(len).inspect_err(|_| self.pad(&mut share))?;
        entries.extend((first..first + len).map(|entry| self.fetch(entry)));
        for (slot, entry) in share.by_start.write(0..len).iter_mut().zip(&entries) {
            slot.write(entry.1);
        }
        for list in offsets.read(0..lists + 1).windows(2).filter(|list| list[1] - list[0] > 1) {
            let list = &mut entries[list[0] as usize - first..list[1] as usize - first];
            sort_small(list);
            list.reverse();
        }
        let slots = share.ends.write(0..len).iter_mut().zip(share.by_end.write(0..len));
        for ((end, id), entry) in slots.zip(entries) {
            end.write(entry.0);
            id.write(entry.1);
        }
        Ok(())
    }
}
