//! The pairs of points within a radius, of one tree or of two: counted, listed or visited.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use super::tandem::{Sink, Tandem};
use super::{FICKLE, WithMetric};
use crate::backend::{fork, small};
use crate::kd::MAX_LEAF;
use crate::kd::gauge::Gauge;
use crate::kd::query::domain;
use crate::kd::query::radius::Radius;
use crate::kd::view::{View, places};
use crate::kd::whole::Whole;
use crate::{Array, Backend, Error, Scalar, Slice, SliceMut};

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
        let Some(other) = other else {
            domain::check(self.tree, metric)?;
            return Ok(Join { trees: [self.tree; 2], order: Order::Ascending, metric, radius });
        };
        if other.width() != self.tree.width() {
            return Err(Error::InvalidParameter { name: "the other tree", expected: "as wide" });
        }
        domain::check(self.tree, metric).and(domain::check(other, metric))?;
        // It is the first tree that is shared out among the tasks.
        Ok(match other.most() > self.tree.most() {
            true => Join { trees: [other, self.tree], order: Order::Swapped, metric, radius },
            false => Join { trees: [self.tree, other], order: Order::Same, metric, radius },
        })
    }
}

/// How the ids of a pair follow from those in the first tree and the second.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Same,
    Swapped,
    /// The trees are one.
    Ascending,
}

struct Join<'a, T, const D: usize, M> {
    trees: [&'a T; 2],
    order: Order,
    metric: &'a M,
    radius: Radius,
}

impl<T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape> + Sync> Join<'_, T, D, M> {
    fn tasks(&self) -> usize {
        self.trees[0].most().div_ceil(BLOCK).max(1)
    }

    fn run(&self, task: usize, sink: &mut dyn Sink<M::Key>) -> Result<(), Error> {
        let limit = self.radius.limit(self.metric).filter(|_| self.trees[1].most() > 0);
        let Some(limit) = limit else { return Ok(()) };
        let places = fork::block(task, BLOCK, self.trees[0].most());
        let trees = (self.trees, self.order == Order::Ascending);
        Tandem::run(trees, places, (self.metric, limit), sink)
    }

    fn count_task(&self, task: usize) -> Result<u64, Error> {
        let mut count = Count(0);
        self.run(task, &mut count).map(|()| count.0)
    }

    fn count(&self) -> Result<u64, Error> {
        let count = |task: core::ops::Range<usize>| self.count_task(task.start);
        fork::reduce(self.trees[0].context(), 0..self.tasks(), 1, &count, &|a, b| Ok(a? + b?))
    }

    /// Runs a task, and gives `take` the ids and the key of each of its pairs.
    fn each(&self, task: usize, take: impl FnMut((usize, usize), M::Key)) -> Result<(), Error> {
        let ids = self.trees.map(|tree| tree.packed().ids.as_slice());
        self.run(task, &mut Each { ids, order: self.order, take })
    }

    fn for_each(&self, visit: &(dyn Fn(usize, usize, f64) + Sync)) -> Result<(), Error> {
        fork::try_for_blocks(self.trees[0].context(), 0..self.tasks(), 1, &|task| {
            self.each(task.start, |(i, j), key| visit(i, j, self.metric.to_distance(key)))
        })
    }

    /// Counts each task's pairs, so that it can then write them where they stay.
    fn list(&self) -> Result<Vec<(usize, usize)>, Error> {
        let context = self.trees[0].context();
        let counts = Array::tabulate_by(self.tasks(), 1, context, |task| self.count_task(task))?;
        let (mut starts, mut total) = (Array::with_capacity(self.tasks(), context)?, 0usize);
        for &count in counts.as_slice().iter() {
            starts.push(total)?;
            let sum = usize::try_from(count?).ok().and_then(|count| total.checked_add(count));
            total = sum.ok_or(Error::OutOfMemory)?;
        }
        let mut pairs = small::buffer(total)?;
        fork::reduce_with(
            context,
            0..self.tasks(),
            1,
            SliceMut::new(&mut pairs.spare_capacity_mut()[..total], context),
            &|places, tasks, mid| places.split_at(starts.get(mid) - starts.get(tasks.start)),
            &|task, mut places| self.write(task.start, places.write(0..places.len())),
            &Result::and,
        )?;
        // SAFETY: the tasks' places cover the first `total`, and each has written all of its own.
        unsafe { pairs.set_len(total) };
        Ok(pairs)
    }

    /// Writes every one of `places`, or fails.
    fn write(&self, task: usize, places: &mut [MaybeUninit<(usize, usize)>]) -> Result<(), Error> {
        let mut found = 0;
        self.each(task, |pair, _| {
            if let Some(place) = places.get_mut(found) {
                place.write(pair);
            }
            found += 1;
        })?;
        if found == places.len() { Ok(()) } else { Err(FICKLE) }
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

struct Each<'a, C, F> {
    ids: [Slice<'a, u32, C>; 2],
    order: Order,
    take: F,
}

impl<K: Copy, C: Backend, F: FnMut((usize, usize), K)> Sink<K> for Each<'_, C, F> {
    fn some(&mut self, place: usize, first: usize, hits: u64, keys: &[K; MAX_LEAF]) {
        let (i, order) = (*self.ids[0].get(place) as usize, self.order);
        for at in places(hits) {
            let j = *self.ids[1].get(first + at) as usize;
            let swap = (order == Order::Swapped) | (order == Order::Ascending) & (j < i);
            (self.take)(core::hint::select_unpredictable(swap, (j, i), (i, j)), keys[at]);
        }
    }
}
