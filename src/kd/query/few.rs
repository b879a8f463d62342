//! A short sorted list of candidates, which takes a leaf's at once.
//!
//! Inserting them one by one would mispredict a branch for each. Instead each candidate's place is
//! the number of lesser keys, which vector registers count without any.

use super::candidates::Candidate;
use crate::kd::view::{all, places};
use crate::primitives::lanes::{LANES, ranks};

/// Up to this many, keeping candidates sorted is faster than a heap.
pub(in crate::kd) const FEW: usize = 32;

/// The most candidates that are sorted at once.
const POOL: usize = FEW + LANES;

/// It is aligned, so that no vector straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct List<K> {
    keys: [K; POOL],
    slots: [u32; POOL],
}

/// A part of a list that has been set aside.
#[derive(Clone, Copy)]
pub(in crate::kd) struct Part<K>([K; LANES], [u32; LANES]);

impl<K: Copy> Part<K> {
    pub(in crate::kd) fn new(any: K) -> Self {
        Self([any; LANES], [0; LANES])
    }

    #[inline]
    pub(in crate::kd) fn get(&self, at: usize) -> Candidate<K> {
        Candidate { key: self.0[at], slot: self.1[at] }
    }
}

impl<K: PartialOrd + Copy> List<K> {
    #[inline]
    fn get(&self, at: usize) -> Candidate<K> {
        Candidate { key: self.keys[at], slot: self.slots[at] }
    }

    #[inline]
    fn set(&mut self, at: usize, candidate: Candidate<K>) {
        (self.keys[at], self.slots[at]) = (candidate.key, candidate.slot);
    }

    /// Sorts the best `k` of the first `len` to the front, by insertion.
    #[inline(never)]
    fn insert_each(&mut self, len: usize, k: usize) {
        for next in 1..len {
            let (candidate, mut at) = (self.get(next), next.min(k));
            while at > 0 && candidate.beats(&self.get(at - 1)) {
                self.set(at, self.get(at - 1));
                at -= 1;
            }
            self.set(at, candidate);
        }
    }

    /// Puts the first `len` in `sorted`, in order.
    #[inline(always)]
    fn sort_into(&self, sorted: &mut Self, len: usize) {
        let (len, mut taken) = (len.min(POOL), 0u64);
        for block in 0..len.div_ceil(LANES) {
            let keys: [K; LANES] = self.keys.as_chunks().0[block];
            // A loop over bits is not itself vectorised, so its body is.
            let others = places(all(len)).map(|at| self.keys[at]);
            let ranks: [u64; LANES] = ranks(others, |other, lane| *other < keys[lane]);
            for (at, &rank) in (block * LANES..len).zip(&ranks) {
                let (candidate, mut place) = (self.get(at), rank as usize);
                if taken >> rank & 1 == 0 {
                    taken |= 1 << rank;
                } else {
                    // Equal keys share a rank, and fill the places from there on by slot.
                    place += (taken >> rank).trailing_ones() as usize;
                    taken |= 1 << place;
                    while place > rank as usize && candidate.slot < sorted.slots[place - 1] {
                        sorted.set(place, sorted.get(place - 1));
                        place -= 1;
                    }
                }
                sorted.set(place, candidate);
            }
        }
    }
}

pub(in crate::kd) struct Few<K> {
    k: usize,
    len: usize,
    /// Sorting moves the candidates from one list to the other.
    lists: [List<K>; 2],
    current: bool,
}

impl<K: PartialOrd + Copy> Few<K> {
    /// For the best `k`, at most [`FEW`].
    #[inline(always)]
    pub(in crate::kd) fn new(k: usize, any: K) -> Self {
        let lists = [
            List { keys: [any; POOL], slots: [0; POOL] },
            List { keys: [any; POOL], slots: [0; POOL] },
        ];
        Self { k, len: 0, lists, current: false }
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.len == self.k
    }

    /// The best so far, in order.
    #[inline]
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Candidate<K>> {
        let List { keys, slots } = &self.lists[usize::from(self.current)];
        keys[..self.len].iter().zip(slots).map(|(&key, &slot)| Candidate { key, slot })
    }

    /// Copies the candidates to `parts`, and returns their number.
    #[inline(always)]
    pub(in crate::kd) fn set_aside(&self, parts: &mut [Part<K>]) -> usize {
        let List { keys, slots } = &self.lists[usize::from(self.current)];
        for ((part, keys), slots) in
            parts.iter_mut().zip(keys.as_chunks().0).zip(slots.as_chunks().0)
        {
            *part = Part(*keys, *slots);
        }
        self.len
    }

    /// Carries on with `len` candidates that were [set aside](Self::set_aside).
    #[inline(always)]
    pub(in crate::kd) fn resume(&mut self, parts: &[Part<K>], len: usize) {
        let List { keys, slots } = &mut self.lists[0];
        for ((part, keys), slots) in
            parts.iter().zip(keys.as_chunks_mut().0).zip(slots.as_chunks_mut().0)
        {
            Part(*keys, *slots) = *part;
        }
        (self.len, self.current) = (len, false);
    }

    /// Takes `found`, and returns the worst that is kept, if there are enough.
    #[inline(always)]
    pub(in crate::kd) fn add_all(
        &mut self,
        mut found: impl Iterator<Item = Candidate<K>>,
    ) -> Option<Candidate<K>> {
        loop {
            let [first, second] = &mut self.lists;
            let (list, other) = if self.current { (second, first) } else { (first, second) };
            let mut len = self.len;
            while len < POOL
                && let Some(candidate) = found.next()
            {
                list.set(len, candidate);
                len += 1;
            }
            // Wider keys have no vector instructions.
            if size_of::<K>() > 8 {
                list.insert_each(len, self.k);
            } else {
                self.current = !self.current;
                list.sort_into(other, len);
            }
            self.len = len.min(self.k);
            if len < POOL {
                let list = &self.lists[usize::from(self.current)];
                return self.is_full().then(|| list.get(self.k - 1));
            }
        }
    }
}
