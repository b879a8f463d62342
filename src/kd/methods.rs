//! The query methods of every k-d tree. Each hands its arguments to code that knows only a [`View`].
//!
//! They are inherent, so that no trait need be imported, `KdTree::nearest` is a path, and each tree's
//! page lists them with its own types. Only a macro gives one text to several types in that way.

use alloc::vec::Vec;

use super::points::Tabled;
use super::sets;
use super::view::View;
use super::{InBox, Neighbor, NeighborBuffer, NeighborTable, Search, WithMetric, Within};
use crate::geometry::scalar::Arithmetic;
use crate::{
    Backend, DynamicKdTree, Error, Euclidean, Handle, KdForest, KdTree, Metric, Point, Scalar,
    Slice,
};

/// For a tree with coordinates `$scalar` that answers with `$id`.
macro_rules! queries {
    ($scalar:ty, $id:ty) => {
        /// Starts a search around `point` with options: a metric, an error bound, a radius or a
        /// filter.
        #[inline]
        pub fn search(&self, point: &impl Point<D, Scalar = $scalar>) -> Search<'_, Self, D> {
            Search::new(self, point.coordinates(), &[])
        }

        /// The queries of many points at once, by `metric` in place of the Euclidean distance.
        pub fn with_metric<M: Metric<$scalar, D>>(&self, metric: M) -> WithMetric<'_, Self, D, M> {
            WithMetric::new(self, metric)
        }

        /// The point nearest to `point`; of several, that with the lowest id. `None` if the tree is
        /// empty or `point` holds NaN.
        ///
        /// O(log n) expected reads on well-spread points in few dimensions, and no writes.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// let nearest = tree.nearest(&[3.0, 3.0]).unwrap();
        /// assert_eq!((nearest.id, nearest.distance), (1, 1.0));
        /// # Ok::<(), writelight::Error>(())
        /// ```
        #[inline]
        pub fn nearest(&self, point: &impl Point<D, Scalar = $scalar>) -> Option<Neighbor<$id>> {
            self.search(point).nearest()
        }

        /// The `k` nearest points, or all if there are fewer: nearest first, ties by id.
        ///
        /// O(k + log n) expected reads on well-spread points in few dimensions. It writes the
        /// result, and three or four times as much again if k candidates overfill half the small
        /// memory: by default, beyond k = 8,192.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// assert!(tree.nearest_k(&[6.0, 7.0], 2).iter().map(|found| found.id).eq([2, 1]));
        /// # Ok::<(), writelight::Error>(())
        /// ```
        #[inline]
        pub fn nearest_k(
            &self,
            point: &impl Point<D, Scalar = $scalar>,
            k: usize,
        ) -> Vec<Neighbor<$id>> {
            self.search(point).nearest_k(k)
        }

        /// [`nearest_k`](Self::nearest_k) in a `buffer` that is used again, as by
        /// [`Search::nearest_k_into`].
        ///
        /// # Errors
        /// [`Error::OutOfMemory`].
        #[inline]
        pub fn nearest_k_into<'b>(
            &self,
            point: &impl Point<D, Scalar = $scalar>,
            k: usize,
            buffer: &'b mut NeighborBuffer<$id, <$scalar as Arithmetic>::Wide>,
        ) -> Result<&'b [Neighbor<$id>], Error> {
            self.search(point).nearest_k_into(k, buffer)
        }

        /// The points at most `radius` from `point`, lazily and in no stated order. The radius is a
        /// plain distance, not squared; a negative or NaN one matches nothing. It writes nothing.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// assert_eq!(tree.within(&[0.0, 0.0], 5.0).count(), 2);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        #[inline]
        pub fn within<Q: Point<D, Scalar = $scalar>, R: Scalar>(
            &self,
            point: &Q,
            radius: R,
        ) -> Within<'_, Self, D> {
            self.search(point).within(radius).into_iter()
        }

        /// The points in the box from `low` to `high`, boundary included, lazily and in no stated
        /// order. It writes nothing. Beside the results it reads O(n^(1 − 1/D)) words: on any points
        /// with [`Cycling`](crate::KdSplit::Cycling) splits and a height of log₂ n + O(1), and on
        /// well-spread ones otherwise.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// assert!(tree.in_box(&[1.0, 1.0], &[3.0, 9.0]).eq([1]));
        /// # Ok::<(), writelight::Error>(())
        /// ```
        #[inline]
        pub fn in_box<Q: Point<D, Scalar = $scalar>>(
            &self,
            low: &Q,
            high: &Q,
        ) -> InBox<'_, Self, D> {
            InBox::new(self, (low.coordinates(), high.coordinates()), [&[]; 2])
        }

        /// The number of points [`in_box`](Self::in_box). In up to 31 dimensions it reads no
        /// coordinate in a cell that the box covers, and the static tree does not enter such a cell.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// assert_eq!(tree.count_in_box(&[0.0, 0.0], &[3.0, 9.0]), 2);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn count_in_box<Q: Point<D, Scalar = $scalar>>(&self, low: &Q, high: &Q) -> usize {
            self.in_box(low, high).count()
        }

        /// [`nearest`](Self::nearest) for each point, in parallel.
        ///
        /// Like the other batches of points, it answers those that lie close together one after
        /// another. On a tree of over 16,384 points that takes a sort of one word for each.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the results.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// assert_eq!(tree.nearest_batch(&[[0.0, 1.0], [9.0, 9.0]])?[1].unwrap().id, 2);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn nearest_batch<Q: Point<D, Scalar = $scalar> + Sync>(
            &self,
            points: &[Q],
        ) -> Result<Vec<Option<Neighbor<$id>>>, Error> {
            let points = Slice::new(points, self.context());
            self.with_metric(Euclidean).nearest_each((&Tabled(&points), points.len()))
        }

        /// [`nearest_k`](Self::nearest_k) for each point, in parallel.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the results.
        pub fn nearest_k_batch<Q: Point<D, Scalar = $scalar> + Sync>(
            &self,
            points: &[Q],
            k: usize,
        ) -> Result<Vec<Vec<Neighbor<$id>>>, Error> {
            let points = Slice::new(points, self.context());
            self.with_metric(Euclidean).lists((&Tabled(&points), points.len()), k, f64::INFINITY)
        }

        /// [`within`](Self::within) for each point, in parallel, each list nearest first. A list
        /// that overfills half the small memory is written twice: in sorted runs, and then merged.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the results.
        pub fn within_batch<Q: Point<D, Scalar = $scalar> + Sync>(
            &self,
            points: &[Q],
            radius: impl Scalar,
        ) -> Result<Vec<Vec<Neighbor<$id>>>, Error> {
            let points = Slice::new(points, self.context());
            self.with_metric(Euclidean).lists((&Tabled(&points), points.len()), usize::MAX, radius)
        }

        /// [`nearest_k_batch`](Self::nearest_k_batch) in one flat table, which is faster.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the results.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// let table = tree.nearest_k_table(&[[0.0, 1.0], [9.0, 9.0]], 2)?;
        /// assert!(table.as_slice().iter().map(|found| found.id).eq([0, 1, 2, 1]));
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn nearest_k_table<Q: Point<D, Scalar = $scalar> + Sync>(
            &self,
            points: &[Q],
            k: usize,
        ) -> Result<NeighborTable<$id>, Error> {
            self.with_metric(Euclidean).nearest_k_table(points, k)
        }

        /// [`within_batch`](Self::within_batch) in one flat table. It searches twice, first to count.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the results.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// let table = tree.within_table(&[[0.0, 0.0], [20.0, 0.0]], 5.0)?;
        /// assert!(table.iter().map(|row| row.len()).eq([2, 0]));
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn within_table<Q: Point<D, Scalar = $scalar> + Sync>(
            &self,
            points: &[Q],
            radius: impl Scalar,
        ) -> Result<NeighborTable<$id>, Error> {
            self.with_metric(Euclidean).within_table(points, radius)
        }

        /// `answer` for each of `queries`, in order, computed in parallel on the tree's scheduler:
        /// the batch form of any query, such as `|(low, high)| tree.count_in_box(low, high)`.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the results.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
        /// assert_eq!(tree.batch(&[1.0, 5.0], |&r| tree.within(&[0.0, 0.0], r).count())?, [1, 2]);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn batch<Q: Sync, R: Send>(
            &self,
            queries: &[Q],
            answer: impl Fn(&Q) -> R + Sync,
        ) -> Result<Vec<R>, Error> {
            sets::each(Slice::new(queries, self.context()), answer)
        }
    };
}

impl<S: Scalar, const D: usize, C: Backend> KdTree<S, D, C> {
    queries!(S, usize);
    sets::whole_set_methods!();
}

impl<P: Point<D> + Send + Sync, const D: usize, C: Backend> DynamicKdTree<P, D, C> {
    queries!(P::Scalar, Handle);
}

impl<P: Point<D> + Send + Sync, const D: usize, C: Backend> KdForest<P, D, C> {
    queries!(P::Scalar, Handle);
}
