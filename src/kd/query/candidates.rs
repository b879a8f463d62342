//! The best points that a search has found so far.

use alloc::vec::Vec;

use arrayvec::ArrayVec;

use crate::backend::memory::{reading, writing};
use crate::backend::small;
use crate::primitives::select::{heapsort, sift_down};
use crate::{Memory, Plain, SliceMut};

/// Up to this many, keeping candidates sorted is faster than a heap.
const FEW: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Candidate<K> {
    pub(super) key: K,
    pub(super) slot: u32,
}

impl<K: PartialOrd> Candidate<K> {
    #[inline(always)]
    pub(super) fn beats(&self, other: &Self) -> bool {
        (self.key < other.key) | ((self.key <= other.key) & (self.slot < other.slot))
    }
}

pub(super) trait Candidates<K> {
    /// Whether one candidate is enough.
    const ONE: bool = false;

    /// Takes a candidate that beats the worst one. Returns the new worst, if there are now enough.
    fn add(&mut self, candidate: Candidate<K>) -> Option<Candidate<K>>;
}

pub(super) struct One<K>(pub(super) Option<Candidate<K>>);

impl<K> Default for One<K> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: Copy> Candidates<K> for One<K> {
    const ONE: bool = true;

    #[inline(always)]
    fn add(&mut self, candidate: Candidate<K>) -> Option<Candidate<K>> {
        self.0 = Some(candidate);
        self.0
    }
}

/// A sorted list on the stack.
pub(super) struct Few<K> {
    sorted: ArrayVec<Candidate<K>, FEW>,
    k: usize,
}

impl<K> Few<K> {
    #[inline(always)]
    pub(super) fn new(k: usize) -> Option<Self> {
        (k <= FEW).then(|| Self { sorted: ArrayVec::new(), k })
    }

    pub(super) fn sorted(&self) -> &[Candidate<K>] {
        &self.sorted
    }
}

impl<K: PartialOrd + Copy> Candidates<K> for Few<K> {
    #[inline(always)]
    fn add(&mut self, candidate: Candidate<K>) -> Option<Candidate<K>> {
        if self.sorted.len() < self.k {
            self.sorted.push(candidate);
        }
        let sorted = self.sorted.as_mut_slice();
        let mut at = sorted.len() - 1;
        while at > 0 && candidate.beats(&sorted[at - 1]) {
            sorted[at] = sorted[at - 1];
            at -= 1;
        }
        sorted[at] = candidate;
        sorted.get(self.k - 1).copied()
    }
}

/// A list that becomes a heap, worst first, when it is full. It is the caller's result in the
/// making, so it cannot fail, and it counts as large memory once it outgrows the small.
pub(super) struct Many<K, M> {
    list: Vec<Candidate<K>>,
    k: usize,
    memory: M,
}

impl<K: PartialOrd + Copy, M: Memory + Copy> Many<K, M> {
    pub(super) fn new(k: usize, memory: M) -> Self {
        Self { list: Vec::new(), k, memory }
    }

    pub(super) fn sort(&mut self) -> &[Candidate<K>] {
        if self.is_large() {
            heapsort(SliceMut::new(&mut self.list, self.memory), &Candidate::beats);
            return reading(&self.memory, self.list.as_slice());
        }
        // A user's metric may give keys that have no order, but such a key never gets here.
        self.list.sort_unstable_by(|a, b| b.beats(a).cmp(&a.beats(b)));
        &self.list
    }

    fn is_large(&self) -> bool {
        self.list.capacity() > small::capacity::<Candidate<K>>(self.memory)
    }

    fn sift_down(&mut self, parent: usize) {
        if self.is_large() {
            sift_down(SliceMut::new(&mut self.list, self.memory), parent, &Candidate::beats);
        } else {
            sift_down(SliceMut::new(&mut self.list, Plain), parent, &Candidate::beats);
        }
    }
}

impl<K: PartialOrd + Copy, M: Memory + Copy> Candidates<K> for Many<K, M> {
    fn add(&mut self, candidate: Candidate<K>) -> Option<Candidate<K>> {
        let (len, capacity) = (self.list.len(), self.list.capacity());
        let (written, parents) = if len < self.k {
            self.list.push(candidate);
            let first = if len == capacity { 0 } else { len };
            (first..len + 1, if len + 1 == self.k { self.k / 2 } else { 0 })
        } else {
            self.list[0] = candidate;
            (0..1, 1)
        };
        if self.is_large() {
            writing(&self.memory, &mut self.list[written]);
        }
        (0..parents).rev().for_each(|parent| self.sift_down(parent));
        (self.list.len() == self.k).then(|| self.list[0])
    }
}
