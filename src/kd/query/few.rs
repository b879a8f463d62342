//! A short sorted list of candidates, which takes a leaf's at once.
//!
//! Inserting them one by one would mispredict a branch for each. Instead each candidate's place is
//! the number of lesser keys, which vector registers count without any.

use super::candidates::Candidate;
use crate::kd::view::{all, places};
use crate::primitives::lanes::LANES;

/// Up to this many, keeping candidates sorted is faster than a heap.
pub(super) const FEW: usize = 32;

/// The most candidates that are sorted at once.
const POOL: usize = FEW + LANES;

#[derive(Clone, Copy)]
struct List<K> {
    keys: [K; POOL + LANES],
    slots: [u32; POOL + LANES],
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

    /// Puts the first `len` in `sorted`, and the best `k` of them in order. No key is above `most`.
    #[inline(always)]
    fn sort_into(&mut self, sorted: &mut Self, (len, k): (usize, usize), most: K) {
        self.keys[len..len + LANES].fill(most);
        let is_sorted = match len.div_ceil(LANES) {
            ..=1 => self.place_by_rank::<LANES>(len, sorted),
            2 => self.place_by_rank::<{ 2 * LANES }>(len, sorted),
            _ => self.place_by_rank::<POOL>(len, sorted),
        };
        if !is_sorted {
            *sorted = *self;
            sorted.insert_each(len, k);
        }
    }

    /// Tells whether each has got a place of its own, as it does unless keys tie.
    #[inline(always)]
    fn place_by_rank<const N: usize>(&self, len: usize, sorted: &mut Self) -> bool {
        let (keys, mut taken): ([K; N], u64) = (core::array::from_fn(|at| self.keys[at]), 0);
        for at in places(all(len.min(N))) {
            let candidate = self.get(at);
            let rank: usize = keys.iter().map(|key| usize::from(*key < candidate.key)).sum();
            sorted.set(rank, candidate);
            taken |= 1 << rank;
        }
        taken == all(len)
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
    pub(super) fn new(k: usize, any: K) -> Self {
        let lists = [
            List { keys: [any; POOL + LANES], slots: [0; POOL + LANES] },
            List { keys: [any; POOL + LANES], slots: [0; POOL + LANES] },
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

    /// Takes `found`, and returns the worst that is kept, if there are enough.
    #[inline(always)]
    pub(super) fn add_all(
        &mut self,
        mut found: impl Iterator<Item = Candidate<K>>,
        most: K,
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
                list.sort_into(other, (len, self.k), most);
            }
            self.len = len.min(self.k);
            if len < POOL {
                let list = &self.lists[usize::from(self.current)];
                return self.is_full().then(|| list.get(self.k - 1));
            }
        }
    }
}
