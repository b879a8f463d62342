//! The best points that a search has found so far.

use arrayvec::ArrayVec;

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

    /// Takes a candidate that beats the worst one. Returns a new worst, once there are enough.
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
