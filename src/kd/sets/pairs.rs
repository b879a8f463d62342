//! The pairs of points within a radius, of one tree or of two: counted, listed or visited.

use alloc::vec::Vec;
use core::ops::Range;

use super::WithMetric;
use super::tandem::{Sink, Tandem, Wanted};
use crate::backend::fork;
use crate::kd::MAX_LEAF;
use crate::kd::gauge::Gauge;
use crate::kd::query::domain;
use crate::kd::query::radius::Radius;
use crate::kd::view::{View, places};
use crate::kd::whole::Whole;
use crate::{Error, Scalar};

/// The points of the first tree that one task takes.
const BLOCK: usize = 512;

impl<T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape> + Sync> WithMetric<'_, T, D, M> {
    /// [`KdTree::pairs_within`](crate::KdTree::pairs_within).
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn pairs_within(&self, radius: impl Scalar) -> Result<Vec<(usize, usize)>, Error> {
        self.join(None, radius)?.list()
    }

    /// [`KdTree::count_pairs_within`](crate::KdTree::count_pairs_within).
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn count_pairs_within(&self, radius: impl Scalar) -> Result<u64, Error> {
        self.join(None, radius)?.count()
    }

    /// [`KdTree::for_each_pair_within`](crate::KdTree::for_each_pair_within).
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn for_each_pair_within(
        &self,
        radius: impl Scalar,
        visit: impl Fn(usize, usize, f64) + Sync,
    ) -> Result<(), Error> {
        self.join(None, radius)?.for_each(&visit)
    }

    /// [`KdTree::join_within`](crate::KdTree::join_within).
    ///
    /// # Errors
    /// The same, and those listed above: for this tree first, and then for `other`.
    pub fn join_within(
        &self,
        other: &T,
        radius: impl Scalar,
    ) -> Result<Vec<(usize, usize)>, Error> {
        self.join(Some(other), radius)?.list()
    }

    /// [`KdTree::count_join_within`](crate::KdTree::count_join_within).
    ///
    /// # Errors
    /// As [`join_within`](Self::join_within).
    pub fn count_join_within(&self, other: &T, radius: impl Scalar) -> Result<u64, Error> {
        self.join(Some(other), radius)?.count()
    }

    /// [`KdTree::for_each_join_within`](crate::KdTree::for_each_join_within).
    ///
    /// # Errors
    /// As [`join_within`](Self::join_within).
    pub fn for_each_join_within(
        &self,
        other: &T,
        radius: impl Scalar,
        visit: impl Fn(usize, usize, f64) + Sync,
    ) -> Result<(), Error> {
        self.join(Some(other), radius)?.for_each(&visit)
    }

    fn join<'b>(
        &'b self,
        other: Option<&'b T>,
        radius: impl Scalar,
    ) -> Result<Join<'b, T, D, M>, Error> {
        let (metric, radius) = (&self.metric, Radius::new::<T::Number, _>(radius));
        domain::check(self.tree, metric)?;
        let Some(other) = other else {
            return Ok(Join {
                trees: [self.tree; 2],
                wanted: Wanted::PlacesAscend,
                metric,
                radius,
            });
        };
        if other.width() != self.tree.width() {
            return Err(Error::InvalidParameter { name: "the other tree", expected: "as wide" });
        }
        domain::check(other, metric)?;
        Ok(Join { trees: [self.tree, other], wanted: Wanted::All, metric, radius })
    }
}

pub(super) struct Join<'a, T, const D: usize, M> {
    /// The points of the first are shared out among the tasks.
    pub(super) trees: [&'a T; 2],
    pub(super) wanted: Wanted,
    pub(super) metric: &'a M,
    pub(super) radius: Radius,
}

impl<T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape> + Sync> Join<'_, T, D, M> {
    /// Gives `sink` the pairs whose first point is at one of `places`.
    pub(super) fn run(
        &self,
        places: Range<usize>,
        sink: &mut dyn Sink<M::Key>,
    ) -> Result<(), Error> {
        let limit = self.radius.limit(self.metric).filter(|_| self.trees[1].most() > 0);
        let Some(limit) = limit else { return Ok(()) };
        Tandem::run((self.trees, self.wanted), places, (self.metric, limit), sink)
    }

    /// The same with the larger tree first, and whether that swaps them.
    fn larger_first(&self) -> (Self, bool) {
        let [a, b] = self.trees;
        let is_swapped = b.most() > a.most();
        (Self { trees: if is_swapped { [b, a] } else { [a, b] }, ..*self }, is_swapped)
    }

    fn count(&self) -> Result<u64, Error> {
        self.count_some(1)
    }

    /// The pairs of the first task in `every`.
    pub(super) fn count_some(&self, every: usize) -> Result<u64, Error> {
        let (join, _) = self.larger_first();
        let count = |places: Range<usize>| {
            let mut count = Count(0);
            join.run(places.start..places.start + places.len().min(BLOCK), &mut count)
                .map(|()| count.0)
        };
        let (context, len) = (join.trees[0].context(), join.trees[0].most());
        fork::reduce(context, 0..len, every * BLOCK, &count, &|a, b| Ok(a? + b?))
    }

    fn for_each(&self, visit: &(dyn Fn(usize, usize, f64) + Sync)) -> Result<(), Error> {
        let (join, is_swapped) = self.larger_first();
        let ids = join.trees.map(|tree| tree.packed().ids.as_slice());
        let is_one = join.wanted == Wanted::PlacesAscend;
        let take = |place: usize, other: usize, key: M::Key| {
            let (i, j) = (*ids[0].get(place) as usize, *ids[1].get(other) as usize);
            let swap = is_swapped | is_one & (j < i);
            let (i, j) = core::hint::select_unpredictable(swap, (j, i), (i, j));
            visit(i, j, self.metric.to_distance(key));
        };
        fork::try_for_blocks(join.trees[0].context(), 0..ids[0].len(), BLOCK, &|places| {
            join.run(places, &mut Each(take))
        })
    }
}

struct Count(u64);

impl<K> Sink<K> for Count {
    fn some(&mut self, _: usize, _: usize, hits: u64, _: &[K; MAX_LEAF]) {
        self.0 += u64::from(hits.count_ones());
    }

    fn unseen(&mut self, pairs: u64) -> bool {
        self.0 += pairs;
        true
    }
}

/// Calls its function with the two places and the key of each pair.
pub(super) struct Each<F>(pub(super) F);

impl<K: Copy, F: FnMut(usize, usize, K)> Sink<K> for Each<F> {
    fn some(&mut self, place: usize, first: usize, hits: u64, keys: &[K; MAX_LEAF]) {
        places(hits).for_each(|at| self.0(place, first + at, keys[at]));
    }
}
