//! More candidates than a short list holds, at a constant number of writes each.
//!
//! They gather in small memory. If that holds k of them they become a heap, worst first. Otherwise
//! each roomful is sorted there and written once, as a run, and the result is the merge of the runs.

use alloc::vec::Vec;

use super::candidates::Candidate;
use crate::backend::small;
use crate::primitives::select::sift_down;
use crate::{Array, Error, Memory, Plain, SliceMut};

pub(in crate::kd) struct Many<'a, K, M: Memory> {
    k: usize,
    /// The most candidates in `list`.
    room: usize,
    list: &'a mut Vec<Candidate<K>>,
    /// Each is sorted, and has its level: how often its candidates have been merged.
    runs: Array<(Array<Candidate<K>, M>, u32), M>,
    /// The candidates in the runs and the list.
    count: usize,
    /// The count at which the k-th is next looked for among the runs.
    due: usize,
    /// Whether an allocation has failed.
    outcome: Result<(), Error>,
}

impl<'a, K: PartialOrd + Copy, M: Memory + Copy> Many<'a, K, M> {
    pub(super) fn new(
        k: usize,
        (list, room): (&'a mut Vec<Candidate<K>>, usize),
        memory: M,
    ) -> Self {
        list.clear();
        let runs = Array::new(memory);
        Self { k, room: room.max(1), list, runs, count: 0, due: k, outcome: Ok(()) }
    }

    /// The number of results.
    pub(super) fn len(&self) -> Result<usize, Error> {
        self.outcome.map(|()| self.count.min(self.k))
    }

    /// Gives `take` the results, best first.
    pub(super) fn in_order(&mut self, take: &mut dyn FnMut(Candidate<K>)) -> Result<(), Error> {
        self.sort();
        if self.runs.is_empty() {
            self.list.iter().copied().for_each(take);
            return Ok(());
        }
        self.merge(0, take)
    }

    fn sort(&mut self) {
        // A user's metric may give keys that have no order, but such a key never gets here.
        self.list.sort_unstable_by(|a, b| b.beats(a).cmp(&a.beats(b)));
    }

    /// Gives `take` the best k of the list, which is sorted, and of the runs from `first` on.
    fn merge(&self, first: usize, take: &mut dyn FnMut(Candidate<K>)) -> Result<(), Error> {
        let read = |run: usize, at: usize| match run < self.runs.len() {
            true => Some(&self.runs.as_slice().unreported()[run].0)
                .and_then(|run| (at < run.len()).then(|| *run.get(at))),
            false => self.list.get(at).copied(),
        };
        let head = |run: usize, at: usize| Some((read(run, at)?, run as u32, at as u32));
        let later = |a: &(Candidate<K>, u32, u32), b: &(Candidate<K>, u32, u32)| b.0.beats(&a.0);
        let mut heads = small::buffer(self.runs.len() + 1 - first)?;
        heads.extend((first..=self.runs.len()).filter_map(|run| head(run, 0)));
        for parent in (0..heads.len() / 2).rev() {
            sift_down(SliceMut::new(&mut heads, Plain), parent, &later);
        }
        for _ in 0..self.k {
            let Some(&(best, run, at)) = heads.first() else { break };
            take(best);
            match head(run as usize, at as usize + 1) {
                Some(next) => heads[0] = next,
                None => _ = heads.swap_remove(0),
            }
            sift_down(SliceMut::new(&mut heads, Plain), 0, &later);
        }
        Ok(())
    }

    /// Makes room in the list: by growing it, or by moving it to large memory.
    #[cold]
    fn make_room(&mut self) -> Result<(), Error> {
        let (len, memory) = (self.list.len(), self.runs.memory());
        if len < self.room {
            let more = len.max(64).min(self.room.min(self.k) - len);
            return self.list.try_reserve_exact(more).map_err(|_| Error::OutOfMemory);
        }
        self.sort();
        // So few runs of each level that the heads of them all fit beside the list.
        let (fan_in, mut first, mut level) = ((self.room / 16).max(2), self.runs.len(), 0);
        while let Some(full) = first.checked_sub(fan_in - 1)
            && self.runs.get(full).1 == level
        {
            (first, level) = (full, level + 1);
        }
        let merged = self.runs.slice(first..self.runs.len()).iter().map(|(run, _)| run.len());
        let mut run = Array::with_capacity((len + merged.sum::<usize>()).min(self.k), memory)?;
        self.merge(first, &mut |found| run.push(found).expect("the room is reserved"))?;
        self.list.clear();
        self.runs.truncate(first);
        self.runs.push((run, level))
    }

    fn try_add(&mut self, candidate: Candidate<K>) -> Result<Option<Candidate<K>>, Error> {
        let sift =
            |list: &mut [_], at| sift_down(SliceMut::new(list, Plain), at, &Candidate::beats);
        if self.list.len() == self.k {
            self.list[0] = candidate;
            sift(self.list, 0);
            return Ok(Some(self.list[0]));
        }
        if self.list.len() == self.list.capacity().min(self.room) {
            self.make_room()?;
        }
        self.list.push(candidate);
        self.count += 1;
        if self.count < self.due {
            return Ok(None);
        }
        if self.runs.is_empty() {
            (0..self.k / 2).rev().for_each(|parent| sift(self.list, parent));
            return Ok(Some(self.list[0]));
        }
        // Finding the k-th only reads, and is paid for by the candidates since the last time.
        let mut worst = None;
        self.due = self.count + self.k.div_ceil(2);
        self.sort();
        self.merge(0, &mut |found| worst = Some(found)).map(|()| worst)
    }

    /// After a failure every candidate counts as the worst, which soon ends the search.
    #[inline(never)]
    pub(super) fn add(&mut self, candidate: Candidate<K>) -> Option<Candidate<K>> {
        self.outcome.and_then(|()| self.try_add(candidate)).unwrap_or_else(|error| {
            self.outcome = Err(error);
            Some(candidate)
        })
    }
}
