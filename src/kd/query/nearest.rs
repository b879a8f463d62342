//! The branch-and-bound search for nearest neighbours.

use super::candidates::{Candidate, Candidates};
use super::search::{Filter, Search};
use crate::Metric;
use crate::kd::view::{LANES, Leaf, Opened, View};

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
        let mut descent = Self { search, closest: search.point, worst, reach: limit, best };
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

    fn visit(&mut self, link: T::Link<'a>) {
        let (plane, children) = match self.search.tree.open(link) {
            Opened::Inner(plane, _) if plane.pile => {
                self.visit_pile(link);
                return;
            }
            Opened::Inner(plane, children) => (plane, children),
            Opened::Leaf(leaf) => return self.scan(leaf),
        };
        let axis = plane.axis::<D>();
        let near = usize::from(self.search.point[axis] > plane.split);
        self.visit(children[near]);
        // Built whole, because loading a point just after storing one coordinate of it stalls.
        let across = core::array::from_fn(|at| if at == axis { plane.split } else { self.closest[at] });
        if self.key(&across) <= self.reach {
            let before = core::mem::replace(&mut self.closest[axis], plane.split);
            self.visit(children[1 - near]);
            self.closest[axis] = before;
        }
    }

    /// Visits identical points by ascending id, for as long as the next could still be taken.
    #[cold]
    fn visit_pile(&mut self, link: T::Link<'a>) -> bool {
        match self.search.tree.open(link) {
            Opened::Inner(_, [left, right]) => self.visit_pile(left) && self.visit_pile(right),
            Opened::Leaf(leaf) => {
                self.scan(leaf);
                let candidate = |at| {
                    leaf.slot(at).map(|slot| Candidate { key: self.key(&leaf.point(at)), slot })
                };
                (0..leaf.len()).find_map(candidate).is_none_or(|any| any.beats(&self.worst))
            }
        }
    }

    #[inline(never)]
    fn scan(&mut self, leaf: T::Leaf<'a>) {
        let (metric, query) = (&self.search.metric, self.search.point);
        let whole = leaf.len() - leaf.len() % LANES;
        for start in (0..whole).step_by(LANES) {
            let keys = leaf.lanes(start, |point| metric.key(&query, point));
            let worst = self.worst.key;
            let mut hits =
                (0..LANES).fold(0, |bits, lane| bits | u8::from(keys[lane] <= worst) << lane);
            while hits != 0 {
                let lane = hits.trailing_zeros() as usize;
                self.offer(&leaf, start + lane, keys[lane % LANES]);
                hits &= hits - 1;
            }
        }
        for at in whole..leaf.len() {
            self.offer(&leaf, at, metric.key(&query, &leaf.point(at)));
        }
    }

    #[inline(always)]
    fn offer(&mut self, leaf: &T::Leaf<'a>, at: usize, key: M::Key) {
        let Search { tree, metric, filter, epsilon, .. } = self.search;
        if key <= self.worst.key
            && let Some(slot) = leaf.slot(at)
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
