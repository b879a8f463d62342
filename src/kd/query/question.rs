//! A search with its options worked out, as single queries and batches both run it.

use alloc::vec::Vec;

use super::Neighbor;
use super::candidates::{Candidate, Candidates, Several};
use super::nearest::descend;
use super::scan::Scanner;
use super::search::Filter;
use crate::Error;
use crate::backend::memory::writing;
use crate::backend::small;
use crate::kd::gauge::Gauge;
use crate::kd::view::View;

/// The metric admits the point and the tree.
pub(in crate::kd) struct Question<
    'a,
    T: View<D>,
    const D: usize,
    M: Gauge<T::Scalar, D, T::Width>,
    F,
> {
    pub(in crate::kd) tree: &'a T,
    pub(in crate::kd) metric: &'a M,
    pub(in crate::kd) filter: &'a F,
    pub(in crate::kd) point: &'a [T::Scalar],
    /// The largest key that matches.
    pub(in crate::kd) limit: M::Key,
    pub(in crate::kd) epsilon: f64,
}

impl<T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F: Filter<T::Id>>
    Question<'_, T, D, M, F>
{
    #[inline]
    pub(in crate::kd) fn nearest(&self) -> Option<Neighbor<T::Id>> {
        let mut best = None;
        self.rank(&mut best);
        best.map(|best| self.neighbor(best))
    }

    /// The number of matches.
    pub(in crate::kd) fn count(&self) -> usize {
        let mut count = Several::<_, T::Context>::Counted(0);
        self.rank(&mut count);
        count.len().unwrap_or(0)
    }

    /// How many candidates may be kept outside large memory.
    pub(in crate::kd) fn room(&self) -> usize {
        small::capacity::<Candidate<M::Key>>(self.tree.context()) / 2
    }

    /// Offers the matches to `best`.
    #[inline]
    fn rank(&self, best: &mut impl Candidates<M::Key>) {
        descend(self.tree, self.metric, self.point, &mut Scanner::new(self, best));
    }

    /// What `take` makes of the best `k` matches. Up to `room` candidates are kept in `scratch`.
    #[inline]
    pub(in crate::kd) fn with_best<R>(
        &self,
        k: usize,
        (scratch, room): (&mut Vec<Candidate<M::Key>>, usize),
        take: impl FnOnce(&mut Several<M::Key, T::Context>) -> R,
    ) -> R {
        let mut best = Several::new((k, self.limit), (scratch, room), self.tree.context());
        if k > 0 {
            self.rank(&mut best);
        }
        take(&mut best)
    }

    /// Puts the `k` nearest matches in `neighbors`, which is empty. Up to `room` candidates are kept
    /// in `scratch`.
    pub(in crate::kd) fn gather(
        &self,
        k: usize,
        (scratch, room): (&mut Vec<Candidate<M::Key>>, usize),
        neighbors: &mut Vec<Neighbor<T::Id>>,
    ) -> Result<(), Error> {
        self.with_best(k.min(self.tree.most()), (scratch, room), |best| {
            neighbors.try_reserve_exact(best.len()?).map_err(|_| Error::OutOfMemory)?;
            best.in_order(|found| neighbors.push(self.neighbor(found)))
        })?;
        writing(&self.tree.context(), neighbors.as_mut_slice());
        Ok(())
    }

    #[inline]
    pub(in crate::kd) fn neighbor(&self, found: Candidate<M::Key>) -> Neighbor<T::Id> {
        Neighbor { id: self.tree.id(found.slot), distance: self.metric.to_distance(found.key) }
    }
}
