//! The queries of [`KdTree`], with slices for points.

use alloc::vec::Vec;

use super::Rows;
#[cfg(doc)]
use crate::KdTree;
use crate::kd::gauge::{Free, Gauge};
use crate::kd::sets;
use crate::kd::view::{ANY, View};
use crate::{
    Backend, Error, Euclidean, InBox, MatrixKdTree, Neighbor, NeighborBuffer, NeighborTable,
    Scalar, Search, Slice, WithMetric, Within,
};

impl<S: Scalar, C: Backend> MatrixKdTree<S, C> {
    /// [`KdTree::search`].
    #[inline]
    pub fn search<'a>(&'a self, point: &'a [S]) -> Search<'a, Self, ANY> {
        Search::new(self, [], point)
    }

    /// [`KdTree::with_metric`].
    pub fn with_metric<M: Gauge<S, ANY, Free>>(&self, metric: M) -> WithMetric<'_, Self, ANY, M> {
        WithMetric::new(self, metric)
    }

    /// [`KdTree::nearest`].
    #[inline]
    pub fn nearest(&self, point: &[S]) -> Option<Neighbor> {
        self.search(point).nearest()
    }

    /// [`KdTree::nearest_k`].
    #[inline]
    pub fn nearest_k(&self, point: &[S], k: usize) -> Vec<Neighbor> {
        self.search(point).nearest_k(k)
    }

    /// [`KdTree::nearest_k_into`].
    ///
    /// # Errors
    /// The same.
    #[inline]
    pub fn nearest_k_into<'b>(
        &self,
        point: &[S],
        k: usize,
        buffer: &'b mut NeighborBuffer<usize, S::Wide>,
    ) -> Result<&'b [Neighbor], Error> {
        self.search(point).nearest_k_into(k, buffer)
    }

    /// [`KdTree::within`].
    #[inline]
    pub fn within<'a>(&'a self, point: &'a [S], radius: impl Scalar) -> Within<'a, Self, ANY> {
        self.search(point).within(radius).into_iter()
    }

    /// [`KdTree::in_box`].
    #[inline]
    pub fn in_box<'a>(&'a self, low: &'a [S], high: &'a [S]) -> InBox<'a, Self, ANY> {
        InBox::new(self, ([], []), [low, high])
    }

    /// [`KdTree::count_in_box`].
    pub fn count_in_box(&self, low: &[S], high: &[S]) -> usize {
        self.in_box(low, high).count()
    }

    /// [`KdTree::nearest_batch`], for the rows of `values`.
    ///
    /// # Errors
    /// The same, and [`Error::InvalidParameter`] unless the values make whole rows.
    ///
    /// ```
    /// let tree = writelight::MatrixKdTree::new(&[0, 0, 3, 4], 2)?;
    /// assert_eq!(tree.nearest_batch(&[1, 1, 3, 3])?[1].unwrap().id, 1);
    /// assert!(tree.nearest_batch(&[1, 1, 3]).is_err());
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn nearest_batch(&self, values: &[S]) -> Result<Vec<Option<Neighbor>>, Error> {
        self.with_metric(Euclidean).nearest_each(self.rows(values)?.batch())
    }

    /// [`KdTree::nearest_k_batch`], for the rows of `values`.
    ///
    /// # Errors
    /// As [`nearest_batch`](Self::nearest_batch).
    pub fn nearest_k_batch(&self, values: &[S], k: usize) -> Result<Vec<Vec<Neighbor>>, Error> {
        self.with_metric(Euclidean).lists(self.rows(values)?.batch(), k, f64::INFINITY)
    }

    /// [`KdTree::within_batch`], for the rows of `values`.
    ///
    /// # Errors
    /// As [`nearest_batch`](Self::nearest_batch).
    pub fn within_batch(
        &self,
        values: &[S],
        radius: impl Scalar,
    ) -> Result<Vec<Vec<Neighbor>>, Error> {
        self.with_metric(Euclidean).lists(self.rows(values)?.batch(), usize::MAX, radius)
    }

    /// [`KdTree::nearest_k_table`], for the rows of `values`.
    ///
    /// # Errors
    /// As [`nearest_batch`](Self::nearest_batch).
    pub fn nearest_k_table(&self, values: &[S], k: usize) -> Result<NeighborTable, Error> {
        self.with_metric(Euclidean).nearest_k_table(values, k)
    }

    /// [`KdTree::within_table`], for the rows of `values`.
    ///
    /// # Errors
    /// As [`nearest_batch`](Self::nearest_batch).
    pub fn within_table(&self, values: &[S], radius: impl Scalar) -> Result<NeighborTable, Error> {
        self.with_metric(Euclidean).within_table(values, radius)
    }

    /// [`KdTree::batch`].
    ///
    /// # Errors
    /// The same.
    pub fn batch<Q: Sync, R: Send>(
        &self,
        queries: &[Q],
        answer: impl Fn(&Q) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        sets::each(Slice::new(queries, self.context()), answer)
    }

    sets::whole_set_methods!();

    fn rows<'a>(&self, values: &'a [S]) -> Result<Rows<'a, S, C>, Error> {
        Rows::new(values, self.columns(), self.context())
    }
}
