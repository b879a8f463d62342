//! The best points that a search has found so far.

use arrayvec::ArrayVec;

use super::many::Many;
use crate::Memory;

/// Up to this many, keeping candidates sorted is faster than a heap.
pub(super) const FEW: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Candidate<K> {
    pub(super) key: K,
    pub(super) slot: u32,
}

impl<K: PartialOrd> Candidate<K> {
    #[inline]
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

impl<K: Copy> Candidates<K> for Option<Candidate<K>> {
    const ONE: bool = true;

    #[inline]
    fn add(&mut self, candidate: Candidate<K>) -> Option<Candidate<K>> {
        *self = Some(candidate);
        *self
    }
}

/// The best `k`. Both forms are one type, so that the descent is compiled once for them.
pub(super) enum Several<K, M: Memory> {
    /// A sorted list on the stack, and `k`.
    Few(ArrayVec<Candidate<K>, FEW>, usize),
    Many(Many<K, M>),
}

impl<K: PartialOrd + Copy, M: Memory + Copy> Candidates<K> for Several<K, M> {
    #[inline(always)]
    fn add(&mut self, candidate: Candidate<K>) -> Option<Candidate<K>> {
        let (sorted, k) = match self {
            Self::Few(sorted, k) => (sorted, *k),
            Self::Many(many) => return many.add(candidate),
        };
        if sorted.len() < k {
            sorted.push(candidate);
        }
        let sorted = sorted.as_mut_slice();
        let mut at = sorted.len() - 1;
        while at > 0 && candidate.beats(&sorted[at - 1]) {
            sorted[at] = sorted[at - 1];
            at -= 1;
        }
        sorted[at] = candidate;
        sorted.get(k - 1).copied()
    }
}
