//! The branch-and-bound search for nearest neighbours.

use core::hint::select_unpredictable;

use arrayvec::ArrayVec;

use super::candidates::{Candidate, Candidates};
use super::search::{Filter, Search};
use crate::Metric;
use crate::kd::view::{Fork, LANES, Leaf, Opened, View, bits};
use crate::kd::{MAX_HEIGHT, MAX_LEAF};

pub(super) struct Descent<'s, 'a, T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F, B> {
    search: &'s Search<'a, T, D, M, F>,
    /// The point of the current cell that is nearest to the query. Its key bounds the cell's
    /// exactly, rounding included.
    closest: [T::Scalar; D],
    /// What a point must beat.
    worst: Candidate<M::Key>,
    /// The largest key of a cell that is still worth a visit.
    reach: M::Key,
    best: B,
    /// Each split above the current cell whose other side is still to be judged, with its axis and
    /// coordinate.
    passed: ArrayVec<(T::Fork<'a>, u32, T::Scalar), MAX_HEIGHT>,
}

impl<'s, 'a, T, const D: usize, M, F, B> Descent<'s, 'a, T, D, M, F, B>
where
    T: View<D>,
    M: Metric<T::Scalar, D>,
    F: Filter<T::Id>,
    B: Candidates<M::Key>,
{
    /// Offers `best` every match up to `limit` that could be among the nearest.
    #[inline(always)]
    pub(super) fn run(search: &'s Search<'a, T, D, M, F>, limit: M::Key, best: B) -> B {
        let worst = Candidate { key: limit, slot: u32::MAX };
        let mut descent = Self {
            search,
            closest: search.point,
            worst,
            reach: limit,
            best,
            passed: ArrayVec::new(),
        };
        for (root, bounds) in (0..).map_while(|index| search.tree.root(index)) {
            descent.closest = bounds.clamp(&search.point);
            if descent.key(&descent.closest) <= descent.reach {
                descent.visit(root);
            }
        }
        descent.best
    }

    #[inline(always)]
    fn key(&self, point: &[T::Scalar; D]) -> M::Key {
        self.search.metric.key(&self.search.point, point)
    }

    fn visit(&mut self, mut link: T::Link<'a>) {
        let (tree, query, above) = (self.search.tree, &self.search.point, self.passed.len());
        loop {
            match tree.open(link) {
                Opened::Inner(plane, _) if plane.pile => {
                    self.visit_pile(link);
                    break;
                }
                Opened::Inner(plane, fork) => {
                    let axis = plane.axis::<D>();
                    link = fork.child(query[axis] > plane.split);
                    self.passed.push((fork, axis as u32, plane.split));
                }
                Opened::Leaf(leaf) => break self.scan(leaf),
            }
        }
        while self.passed.len() > above
            && let Some((fork, axis, split)) = self.passed.pop()
        {
            // Built whole, because loading a point just after storing one coordinate of it stalls.
            let across = |at| select_unpredictable(at == axis as usize, split, self.closest[at]);
            if self.key(&core::array::from_fn(across)) <= self.reach {
                let before = core::mem::replace(&mut self.closest[axis as usize], split);
                self.visit(fork.child(query[axis as usize] <= split));
                self.closest[axis as usize] = before;
            }
        }
    }

    /// Visits identical points by ascending id, for as long as the next could still be taken.
    #[cold]
    fn visit_pile(&mut self, link: T::Link<'a>) -> bool {
        match self.search.tree.open(link) {
            Opened::Inner(_, fork) => {
                fork.children().into_iter().all(|child| self.visit_pile(child))
            }
            Opened::Leaf(leaf) => {
                self.scan(leaf);
                let candidate = |at| {
                    leaf.slot(at).map(|slot| Candidate { key: self.key(&leaf.point(at)), slot })
                };
                (0..leaf.len()).find_map(candidate).is_none_or(|any| any.beats(&self.worst))
            }
        }
    }

    /// Measures a leaf in vector registers, and branches only on the points likely to be taken.
    #[inline(never)]
    fn scan(&mut self, leaf: T::Leaf<'a>) {
        let (metric, query) = (&self.search.metric, self.search.point);
        let Some(last) = leaf.len().checked_sub(LANES) else {
            return (0..leaf.len())
                .for_each(|at| self.offer(&leaf, at, metric.key(&query, &leaf.point(at))));
        };
        // The last group overlaps the one before, unless the groups come out even.
        let start = |group: usize| last.min(group * LANES);
        let mut keys = ArrayVec::<[M::Key; LANES], { MAX_LEAF / LANES }>::new();
        let measure = |group| leaf.lanes(start(group), |point| metric.key(&query, point));
        let mut least = measure(0);
        keys.push(least);
        for group in 1..leaf.len().div_ceil(LANES) {
            let measured = measure(group);
            least = core::array::from_fn(|lane| lesser(measured[lane], least[lane]));
            keys.push(measured);
        }
        let worst = self.worst.key;
        let nearest = reduce(least, lesser);
        if nearest > worst {
            return;
        }
        // The best point, or the best of each lane, go first. The others then mostly need no look.
        let mut bar = if B::ONE {
            nearest
        } else {
            lesser(reduce(least, |a, b| if a < b { b } else { a }), worst)
        };
        let mut offered = 0;
        loop {
            let passing = |(group, keys): (usize, &[M::Key; LANES])| {
                bits(keys.map(|key| key <= bar)) << start(group)
            };
            let mut hits =
                keys.iter().enumerate().map(passing).fold(0, |all, bits| all | bits) & !offered;
            offered |= hits;
            while hits != 0 {
                let at = hits.trailing_zeros() as usize;
                self.offer(&leaf, at, keys[at / LANES][at - start(at / LANES)]);
                hits &= hits - 1;
            }
            if bar < self.worst.key {
                bar = self.worst.key;
            } else {
                return;
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, leaf: &T::Leaf<'a>, at: usize, key: M::Key) {
        let Search { tree, metric, filter, epsilon, .. } = self.search;
        if let Some(slot) = leaf.slot(at)
            && (Candidate { key, slot }).beats(&self.worst)
            && filter.keeps(|| tree.id(slot))
            && let Some(worst) = self.best.add(Candidate { key, slot })
        {
            self.worst = worst;
            self.reach = match *epsilon > 0.0 {
                true => metric.limit(metric.distance(worst.key) / (1.0 + epsilon)),
                false => worst.key,
            };
        }
    }
}

#[inline(always)]
fn lesser<K: PartialOrd>(a: K, b: K) -> K {
    if a < b { a } else { b }
}

/// Combines the lanes pairwise, as vector instructions do.
#[inline(always)]
fn reduce<K: Copy>(lanes: [K; LANES], pick: impl Fn(K, K) -> K) -> K {
    let [a, b, c, d] = core::array::from_fn(|lane| pick(lanes[lane], lanes[lane + LANES / 2]));
    pick(pick(a, c), pick(b, d))
}
