//! The branch-and-bound search for nearest neighbours.

use arrayvec::ArrayVec;

use super::candidates::{Candidate, Candidates};
use super::search::{Filter, Search};
use crate::Metric;
use crate::kd::view::{Leaf, Opened, View, all};
use crate::kd::{MAX_HEIGHT, MAX_LEAF};
use crate::primitives::lanes::{LANES, bits, join};

/// The running minima of a scan, which fill a few vector registers.
const MINIMA: usize = 8;

/// The far side of a split above the current cell.
struct Passed<L, S, K> {
    link: L,
    axis: u32,
    split: S,
    /// The key of its cell.
    key: K,
}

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
    passed: ArrayVec<Passed<T::Link<'a>, T::Scalar, M::Key>, MAX_HEIGHT>,
    /// The keys of the last leaf scanned.
    keys: [M::Key; MAX_LEAF],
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
            keys: [limit; MAX_LEAF],
        };
        for (root, bounds) in (0..).map_while(|index| search.tree.root(index)) {
            bounds.clamp(&search.point, &mut descent.closest);
            if descent.key(&descent.closest) <= descent.reach {
                descent.visit(root);
            }
        }
        descent.best
    }

    #[inline]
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
                Opened::Inner(plane, child) => {
                    let (axis, split) = (plane.axis(), plane.split);
                    let right = query[axis] > split;
                    // Measured now, while the descent waits for its reads.
                    let key = self.search.key_across(&mut self.closest, axis, split);
                    let far = Passed { link: child(!right), axis: axis as u32, split, key };
                    self.passed.push(far);
                    link = child(right);
                }
                Opened::Leaf(leaf) => break self.scan(leaf),
            }
        }
        for level in (above..self.passed.len()).rev() {
            let Passed { link, axis, split, key } = self.passed[level];
            if key <= self.reach {
                self.passed.truncate(level);
                let before = core::mem::replace(&mut self.closest[axis as usize], split);
                self.visit(link);
                self.closest[axis as usize] = before;
            }
        }
        self.passed.truncate(above);
    }

    /// Visits identical points by ascending id, for as long as the next could still be taken.
    #[cold]
    fn visit_pile(&mut self, link: T::Link<'a>) -> bool {
        match self.search.tree.open(link) {
            Opened::Inner(_, child) => {
                self.visit_pile(child(false)) && self.visit_pile(child(true))
            }
            Opened::Leaf(leaf) => {
                self.scan(leaf);
                let candidate = |at| Some(Candidate { key: self.keys[at], slot: leaf.slot(at)? });
                (0..leaf.len()).find_map(candidate).is_none_or(|any| any.beats(&self.worst))
            }
        }
    }

    /// Measures a leaf in vector registers, and branches only on the points likely to be taken.
    #[inline(never)]
    fn scan(&mut self, leaf: T::Leaf<'a>) {
        let (metric, query, len) = (&self.search.metric, self.search.point, leaf.len());
        if len == 0 {
            return;
        }
        leaf.measure(&mut self.keys, |point| metric.key(&query, point));
        let (blocks, first) = (len.div_ceil(LANES), self.keys[0]);
        self.keys[len..blocks * LANES].fill(first);
        let mut least = [first; MINIMA];
        for keys in self.keys[..blocks * LANES].as_chunks::<MINIMA>().0 {
            least = core::array::from_fn(|lane| lesser(least[lane], keys[lane]));
        }
        let (worst, nearest) = (self.worst.key, reduce(least, lesser));
        if nearest > worst {
            return;
        }
        // The best point, or the best of each lane, go first. The others then mostly need no look.
        let mut bar = if B::ONE {
            nearest
        } else {
            lesser(reduce(least, |a, b| if a < b { b } else { a }), worst)
        };
        let mut waiting = all(len);
        loop {
            let keys = &self.keys.as_chunks().0[..blocks];
            let mut hits = join(keys, |keys| bits(keys, |&key| key <= bar)) & waiting;
            waiting ^= hits;
            while hits != 0 {
                let at = hits.trailing_zeros() as usize;
                self.offer(&leaf, at, self.keys[at]);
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

#[inline]
fn lesser<K: PartialOrd>(a: K, b: K) -> K {
    if a < b { a } else { b }
}

/// Combines the lanes pairwise, as vector instructions do.
#[inline]
fn reduce<K: Copy>(lanes: [K; MINIMA], pick: impl Fn(K, K) -> K) -> K {
    let [a, b, c, d] = core::array::from_fn(|lane| pick(lanes[lane], lanes[lane + MINIMA / 2]));
    pick(pick(a, c), pick(b, d))
}
