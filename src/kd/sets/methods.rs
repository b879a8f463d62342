//! The methods for all the points of a static tree, by the Euclidean distance.

/// They are inherent, for the reasons that the other queries are.
macro_rules! whole_set_methods {
    () => {
        /// For each point, its `k` nearest others, or all if there are fewer. A point is left out of
        /// its own row by its index, so its duplicates stay in.
        ///
        /// It runs in parallel, writes each result once, and beside the table takes only a task's
        /// small memory. For a tree from a file or from the [paper's rounds](crate::KdTreeBuilder::p)
        /// it first checks, in one task, that no id repeats.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the table; [`Error::Damaged`] if the tree
        /// is from a forged file, or from points that changed while it was built.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0, 0], [3, 4], [0, 0]])?;
        /// let graph = tree.all_nearest_k(2)?;
        /// assert!(graph.row(2).iter().map(|n| (n.id, n.distance)).eq([(0, 0.0), (1, 5.0)]));
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn all_nearest_k(&self, k: usize) -> Result<NeighborTable, Error> {
            self.with_metric(Euclidean).all_nearest_k(k)
        }

        /// The pairs `(i, j)` of points at most `radius` apart, with `i < j`, in ascending order. A
        /// negative or NaN radius matches nothing.
        ///
        /// It descends the tree against itself in parallel, twice: to count each point's pairs, which
        /// takes three words for each point, and to write each pair once. Only a point whose pairs
        /// overfill half the small memory, by default 32,768 of them, has them sorted in large memory.
        /// If any order will do, [`for_each_pair_within`](Self::for_each_pair_within) is faster.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if there is no room for the pairs; [`Error::Damaged`] if the tree
        /// is from a forged file, or from points that changed while it was built.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&[[0, 0], [9, 9], [3, 4]])?;
        /// assert_eq!(tree.pairs_within(5)?, [(0, 2)]);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn pairs_within(&self, radius: impl Scalar) -> Result<Vec<(usize, usize)>, Error> {
            self.with_metric(Euclidean).pairs_within(radius)
        }

        /// The number of [`pairs_within`](Self::pairs_within). It writes nothing, and does not enter
        /// two cells that are wholly within reach of each other.
        ///
        /// # Errors
        /// [`Error::OutOfMemory`] if a task has no room for five points.
        ///
        /// ```
        /// let tree = writelight::KdTree::new(&vec![[1.0, 2.0]; 100_000])?;
        /// assert_eq!(tree.count_pairs_within(0.0)?, 4_999_950_000);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn count_pairs_within(&self, radius: impl Scalar) -> Result<u64, Error> {
            self.with_metric(Euclidean).count_pairs_within(radius)
        }

        /// Calls `visit(i, j, distance)` for each of the [`pairs_within`](Self::pairs_within), from
        /// parallel tasks, and writes nothing.
        ///
        /// # Errors
        /// As [`count_pairs_within`](Self::count_pairs_within).
        ///
        /// ```
        /// use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
        ///
        /// let tree = writelight::KdTree::new(&[[0.0], [1.0], [2.0]])?;
        /// let degrees = [0, 0, 0].map(AtomicU32::new);
        /// tree.for_each_pair_within(1.5, |i, j, _distance| {
        ///     degrees[i].fetch_add(1, Relaxed);
        ///     degrees[j].fetch_add(1, Relaxed);
        /// })?;
        /// assert_eq!(degrees.map(AtomicU32::into_inner), [1, 2, 1]);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn for_each_pair_within(
            &self,
            radius: impl Scalar,
            visit: impl Fn(usize, usize, f64) + Sync,
        ) -> Result<(), Error> {
            self.with_metric(Euclidean).for_each_pair_within(radius, visit)
        }

        /// The pairs of a point of this tree and one of `other` that are at most `radius` apart,
        /// found and ordered as [`pairs_within`](Self::pairs_within) are.
        ///
        /// # Errors
        /// The same, and [`Error::InvalidParameter`] for matrices of different widths.
        ///
        /// ```
        /// let homes = writelight::KdTree::new(&[[0, 0], [20, 0]])?;
        /// let wells = writelight::KdTree::new(&[[50, 50], [9, 9], [21, 1]])?;
        /// assert_eq!(homes.join_within(&wells, 2)?, [(1, 2)]);
        /// assert_eq!(homes.count_join_within(&wells, 13)?, 2);
        /// homes.for_each_join_within(&wells, 2, |home, well, _| assert_eq!((home, well), (1, 2)))?;
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn join_within(
            &self,
            other: &Self,
            radius: impl Scalar,
        ) -> Result<Vec<(usize, usize)>, Error> {
            self.with_metric(Euclidean).join_within(other, radius)
        }

        /// The number of pairs of [`join_within`](Self::join_within), which see for an example. It
        /// writes nothing.
        ///
        /// # Errors
        /// The same, but it needs no room for them.
        pub fn count_join_within(&self, other: &Self, radius: impl Scalar) -> Result<u64, Error> {
            self.with_metric(Euclidean).count_join_within(other, radius)
        }

        /// Calls `visit(i, j, distance)` for each pair of [`join_within`](Self::join_within), which
        /// see for an example, from parallel tasks. It writes nothing.
        ///
        /// # Errors
        /// The same, but it needs no room for them.
        pub fn for_each_join_within(
            &self,
            other: &Self,
            radius: impl Scalar,
            visit: impl Fn(usize, usize, f64) + Sync,
        ) -> Result<(), Error> {
            self.with_metric(Euclidean).for_each_join_within(other, radius, visit)
        }
    };
}
pub(in crate::kd) use whole_set_methods;
