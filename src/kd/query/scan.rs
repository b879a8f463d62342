//! Offering the points of leaves to the candidates of a search.

use super::candidates::{Candidate, Candidates};
use super::question::Question;
use super::search::Filter;
use crate::geometry::metric::{greater, lesser};
use crate::kd::MAX_LEAF;
use crate::kd::gauge::Gauge;
use crate::kd::view::{Leaf, Opened, View, at_most, places};
use crate::primitives::lanes::{Aligned, widest};

/// The running minima of a scan, which fill a few vector registers.
const MINIMA: usize = 8;

pub(super) struct Scanner<
    's,
    'a,
    T: View<D>,
    const D: usize,
    M: Gauge<T::Scalar, D, T::Width>,
    F,
    B,
> {
    question: &'s Question<'a, T, D, M, F>,
    /// What a point must beat.
    worst: Candidate<M::Key>,
    /// The largest key of a cell that is still worth a visit.
    pub(super) reach: M::Key,
    best: &'s mut B,
    /// The keys of the last leaf scanned.
    keys: Aligned<M::Key, MAX_LEAF>,
}

impl<'s, 'a, T, const D: usize, M, F, B> Scanner<'s, 'a, T, D, M, F, B>
where
    T: View<D>,
    M: Gauge<T::Scalar, D, T::Width>,
    F: Filter<T::Id>,
    B: Candidates<M::Key>,
{
    #[inline]
    pub(super) fn new(question: &'s Question<'a, T, D, M, F>, best: &'s mut B) -> Self {
        let worst = Candidate { key: question.limit, slot: u32::MAX };
        Self { question, worst, reach: worst.key, best, keys: Aligned([worst.key; MAX_LEAF]) }
    }

    /// Scans identical points by ascending id, and tells whether the next could still be taken.
    #[cold]
    pub(super) fn pile(&mut self, link: T::Link<'a>) -> bool {
        match self.question.tree.open(link) {
            Opened::Inner(_, child) => self.pile(child(false)) && self.pile(child(true)),
            Opened::Leaf(leaf) => {
                self.scan(&leaf);
                let candidate = |at| Some(Candidate { key: self.keys[at], slot: leaf.slot(at)? });
                (0..leaf.len()).find_map(candidate).is_none_or(|any| any.beats(&self.worst))
            }
        }
    }

    #[inline]
    pub(super) fn scan(&mut self, leaf: &T::Leaf<'a>) {
        widest(
            self.question.tree.context(),
            (self, leaf),
            #[inline(always)]
            |scanner, leaf| scanner.measure(leaf),
        );
    }

    /// Measures a leaf in vector registers, and offers only the points likely to be taken.
    #[inline(always)]
    fn measure(&mut self, leaf: &T::Leaf<'a>) {
        let Question { tree, metric, filter, point, epsilon, .. } = *self.question;
        let (len, mut bar) = (leaf.len(), self.worst.key);
        metric.keys(point, leaf, &mut self.keys);
        if self.best.is_choosy() {
            // The best point, or the best of each lane, go first. The others then mostly need no look.
            let least = self.minima(len);
            let first = if B::ONE { reduce(least, lesser) } else { reduce(least, greater) };
            if B::ONE && first > bar {
                return;
            }
            bar = lesser(first, bar);
        }
        let mut taken = 0;
        loop {
            let hits = at_most(&self.keys, len, bar) & !taken;
            taken |= hits;
            if hits != 0 {
                let candidate = |at| Some(Candidate { key: self.keys[at], slot: leaf.slot(at)? });
                let found = places(hits).filter_map(candidate);
                let found = found.filter(|found| filter.keeps(|| tree.id(found.slot)));
                self.best.add_all(found, &mut self.worst);
            }
            if bar < self.worst.key {
                bar = self.worst.key;
            } else {
                break;
            }
        }
        if taken != 0 && self.worst.slot != u32::MAX {
            self.reach = match epsilon > 0.0 {
                true => metric.to_limit(metric.to_distance(self.worst.key) / (1.0 + epsilon), None),
                false => self.worst.key,
            };
        }
    }

    /// The least of the first `len` keys in each lane, of which there may be none.
    #[inline(always)]
    fn minima(&mut self, len: usize) -> [M::Key; MINIMA] {
        let end = len.max(1).next_multiple_of(MAX_LEAF / 2);
        self.keys[len..end].fill(self.worst.key);
        let pick = |a: [M::Key; MINIMA], b: [M::Key; MINIMA]| {
            core::array::from_fn(|at| lesser(a[at], b[at]))
        };
        let half = |keys: &[[M::Key; MINIMA]]| pick(pick(keys[0], keys[1]), pick(keys[2], keys[3]));
        let (first, second) = self.keys.as_chunks().0.split_at(4);
        if len > MAX_LEAF / 2 { pick(half(first), half(second)) } else { half(first) }
    }
}

/// Combines the lanes pairwise, as vector instructions do.
#[inline]
fn reduce<K: Copy>(lanes: [K; MINIMA], pick: impl Fn(K, K) -> K) -> K {
    let [a, b, c, d] = core::array::from_fn(|lane| pick(lanes[lane], lanes[lane + MINIMA / 2]));
    pick(pick(a, c), pick(b, d))
}
