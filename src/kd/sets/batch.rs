//! The neighbours of each point of a batch.

use alloc::vec::Vec;

use super::sweep::{Batch, Ordered, Sweep, map};
use super::table::{Row, Shape};
use super::{FICKLE, NeighborTable, WithMetric};
use crate::backend::fork::GRAIN;
use crate::backend::shared::Shared;
use crate::backend::uninit::tabulate_output;
use crate::kd::gauge::{Fixed, Free, Gauge};
use crate::kd::matrix::Rows;
use crate::kd::points::Tabled;
use crate::kd::query::question::Question;
use crate::kd::query::radius::Radius;
use crate::kd::query::{Everything, domain};
use crate::kd::view::{ANY, View};
use crate::{Backend, Error, MatrixKdTree, Neighbor, Point, Scalar, Slice, SliceMut};

impl<T: View<D, Width = Fixed>, const D: usize, M: Gauge<T::Scalar, D, Fixed> + Sync>
    WithMetric<'_, T, D, M>
{
    /// [`KdTree::nearest_k_table`](crate::KdTree::nearest_k_table).
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn nearest_k_table<Q: Point<D, Scalar = T::Scalar> + Sync>(
        &self,
        points: &[Q],
        k: usize,
    ) -> Result<NeighborTable<T::Id>, Error> {
        let points = Slice::new(points, self.tree.context());
        self.nearest_rows((&Tabled(&points), points.len()), k)
    }

    /// [`KdTree::within_table`](crate::KdTree::within_table).
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn within_table<Q: Point<D, Scalar = T::Scalar> + Sync>(
        &self,
        points: &[Q],
        radius: impl Scalar,
    ) -> Result<NeighborTable<T::Id>, Error> {
        let points = Slice::new(points, self.tree.context());
        self.rows_within((&Tabled(&points), points.len()), Radius::new::<T::Scalar, _>(radius))
    }
}

impl<S: Scalar, C: Backend, M: Gauge<S, ANY, Free> + Sync>
    WithMetric<'_, MatrixKdTree<S, C>, ANY, M>
{
    /// [`MatrixKdTree::nearest_k_table`].
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn nearest_k_table(&self, values: &[S], k: usize) -> Result<NeighborTable, Error> {
        let rows = Rows::new(values, self.tree.columns(), self.tree.context())?;
        self.nearest_rows(rows.batch(), k)
    }

    /// [`MatrixKdTree::within_table`].
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn within_table(&self, values: &[S], radius: impl Scalar) -> Result<NeighborTable, Error> {
        let rows = Rows::new(values, self.tree.columns(), self.tree.context())?;
        self.rows_within(rows.batch(), Radius::new::<S, _>(radius))
    }
}

impl<T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width> + Sync> WithMetric<'_, T, D, M> {
    /// The nearest neighbour of each point.
    pub(in crate::kd) fn nearest_each(
        &self,
        batch: Batch<'_, T::Scalar>,
    ) -> Result<Vec<Option<Neighbor<T::Id>>>, Error> {
        let nearest = |point: &[T::Scalar]| self.question(point, Radius::INFINITE)?.nearest();
        map(&self.ordered(batch)?, self.tree.context(), nearest)
    }

    /// A list for each point, of the `k` nearest within `radius`.
    pub(in crate::kd) fn lists(
        &self,
        batch: Batch<'_, T::Scalar>,
        k: usize,
        radius: impl Scalar,
    ) -> Result<Vec<Vec<Neighbor<T::Id>>>, Error> {
        let (radius, context) = (Radius::new::<T::Scalar, _>(radius), self.tree.context());
        let mut lists = tabulate_output(batch.1, GRAIN, context, |_| Vec::new())?;
        let places = Shared::new(SliceMut::new(&mut lists, context));
        self.ordered(batch)?.run(&|index| places.prefetch(index..index + 1), &|index, point| {
            let Some(question) = self.question(point, radius) else { return Ok(()) };
            let mut list = Vec::new();
            question.gather(k, (&mut Vec::new(), question.room()), &mut list)?;
            // SAFETY: no other task has this index.
            unsafe { places.set(index, list) };
            Ok(())
        })?;
        Ok(lists)
    }

    fn nearest_rows(
        &self,
        batch: Batch<'_, T::Scalar>,
        k: usize,
    ) -> Result<NeighborTable<T::Id>, Error> {
        let (points, context) = (&self.ordered(batch)?, self.tree.context());
        let k = k.min(self.tree.most());
        let len = |point: &[T::Scalar]| k * usize::from(self.admits(point));
        let shape = match points
            .as_given()
            .run(&|_| (), &|_, x| self.admits(x).then_some(()).ok_or(FICKLE))
        {
            Ok(()) => Shape::Even(points.len(), k),
            Err(_) => Shape::ragged(map(points, context, len)?, context)?,
        };
        self.nearest_table(points, shape, k, false)
    }

    fn rows_within(
        &self,
        batch: Batch<'_, T::Scalar>,
        radius: Radius,
    ) -> Result<NeighborTable<T::Id>, Error> {
        let (points, context) = (&self.ordered(batch)?, self.tree.context());
        let len = |point: &[T::Scalar]| self.question(point, radius).map_or(0, |all| all.count());
        let shape = Shape::ragged(map(points, context, len)?, context)?;
        NeighborTable::new(points, shape, context, &|_, point, row| {
            self.fill(point, radius, None, row)
        })
    }

    /// The `k` nearest to each point, or with `others` the `k` nearest but itself, which are expected
    /// to have this `shape`. They are counted first only if the metric puts some out of all reach.
    pub(super) fn nearest_table(
        &self,
        points: &dyn Sweep<T::Scalar>,
        shape: Shape,
        k: usize,
        others: bool,
    ) -> Result<NeighborTable<T::Id>, Error> {
        let (context, radius) = (self.tree.context(), Radius::INFINITE);
        let table = |shape: Shape| {
            NeighborTable::new(points, shape, context, &|index, point, row| {
                self.fill(point, radius, others.then_some(index as u32), row)
            })
        };
        let len = |point: &[T::Scalar]| {
            let matches = self.question(point, radius).map_or(0, |all| all.count());
            matches.saturating_sub(others.into()).min(k)
        };
        match table(shape) {
            Err(FICKLE) => table(Shape::ragged(map(points, context, len)?, context)?),
            outcome => outcome,
        }
    }

    /// Fills `row` with the points nearest to `point`, but for that in the slot `own`.
    fn fill(
        &self,
        point: &[T::Scalar],
        radius: Radius,
        own: Option<u32>,
        row: &mut Row<'_, T::Id>,
    ) -> Result<(), Error> {
        let Some(question) = self.question(point, radius) else { return Ok(()) };
        let (k, scratch) = (row.len() + usize::from(own.is_some()), &mut Vec::new());
        question.with_best(k, (scratch, question.room()), |best| {
            best.len()?;
            best.in_order(|found| {
                if Some(found.slot) != own {
                    row.push(question.neighbor(found));
                }
            })
        })
    }

    fn ordered<'b>(
        &self,
        batch: Batch<'b, T::Scalar>,
    ) -> Result<Ordered<'b, T::Scalar, T::Context>, Error> {
        domain::check(self.tree, &self.metric)?;
        Ordered::new(self.tree, batch)
    }

    fn admits(&self, point: &[T::Scalar]) -> bool {
        domain::admits_point(self.tree, &self.metric, point)
    }

    #[inline]
    fn question<'q>(
        &'q self,
        point: &'q [T::Scalar],
        radius: Radius,
    ) -> Option<Question<'q, T, D, M, Everything>> {
        let (tree, metric) = (self.tree, &self.metric);
        let limit = radius.limit(metric).filter(|_| self.admits(point))?;
        Some(Question { tree, metric, filter: &Everything, point, limit, epsilon: 0.0 })
    }
}
