//! The static tree's options.

use super::MAX_LEAF;
use super::build::Order;
use super::tree::KdTree;
use crate::primitives::random::DEFAULT_SEED;
use crate::{Backend, Context, Error, MatrixKdTree, Point, Scalar};

/// Across which axis a node is split, always at the median. See [`KdTreeBuilder`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KdSplit {
    /// The axis along which its points spread most. Cells stay compact, which suits nearest
    /// neighbours, and flat or clustered data.
    #[default]
    LongestSide,
    /// Each axis in turn, which bounds a box query by O(n^(1 − 1/D)) reads beside its results.
    Cycling,
}

/// The options of a [`KdTree`]. None of them changes the answer to an exact query.
///
/// ```
/// use writelight::{KdSplit, KdTree};
///
/// let points: Vec<[i32; 2]> = (0..1024).map(|i| [i % 32, i / 32]).collect();
/// let tree = KdTree::builder().split(KdSplit::Cycling).leaf_size(4).p(1024).build(&points)?;
/// assert_eq!(tree.height(), 8);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct KdTreeBuilder {
    pub(super) split: KdSplit,
    pub(super) leaf_size: usize,
    pub(super) p: Option<usize>,
    pub(super) seed: u64,
    pub(super) order: Order,
}

impl Default for KdTreeBuilder {
    fn default() -> Self {
        Self {
            split: KdSplit::default(),
            leaf_size: 32,
            p: None,
            seed: DEFAULT_SEED,
            order: Order::Preorder,
        }
    }
}

impl KdTreeBuilder {
    /// Chooses the split rule.
    pub fn split(self, split: KdSplit) -> Self {
        Self { split, ..self }
    }

    /// The most points in a leaf, from 1 to 64. The default is 32.
    pub fn leaf_size(self, leaf_size: usize) -> Self {
        Self { leaf_size, ..self }
    }

    /// Builds round by round as the paper does, a leaf buffering up to `p` points before it is
    /// split. That is slower than the default. On 10^6 points with `p` from 64 to 8,000, it
    /// writes two to five times as much, and its span is two to six times as long.
    ///
    /// 1 gives the classic incremental tree, and the number of points the classic top-down one.
    /// log³ n gives a height of log₂ n + O(1). Writes are linear if small memory holds 4p points.
    pub fn p(self, p: usize) -> Self {
        Self { p: Some(p), ..self }
    }

    /// Seeds the random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// [`KdTree::new`] with these options.
    ///
    /// # Errors
    /// The same, and [`Error::InvalidParameter`] for an option out of its range.
    pub fn build<P: Point<D> + Sync, const D: usize>(
        self,
        points: &[P],
    ) -> Result<KdTree<P::Scalar, D>, Error> {
        self.build_in(points, Context::default())
    }

    /// [`build`](Self::build) on the given back ends.
    ///
    /// # Errors
    /// The same.
    pub fn build_in<P: Point<D> + Sync, const D: usize, C: Backend>(
        self,
        points: &[P],
        context: C,
    ) -> Result<KdTree<P::Scalar, D, C>, Error> {
        KdTree::build::<true>(self.checked()?, points, context)
    }

    /// [`MatrixKdTree::new`] with these options.
    ///
    /// # Errors
    /// The same, and [`Error::InvalidParameter`] for an option out of its range.
    ///
    /// ```
    /// let tree = writelight::KdTree::builder().leaf_size(1).build_matrix(&[0, 0, 3, 4], 2)?;
    /// assert_eq!((tree.len(), tree.height()), (2, 1));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn build_matrix<S: Scalar>(
        self,
        values: &[S],
        columns: usize,
    ) -> Result<MatrixKdTree<S>, Error> {
        self.build_matrix_in(values, columns, Context::default())
    }

    /// [`build_matrix`](Self::build_matrix) on the given back ends.
    ///
    /// # Errors
    /// The same.
    pub fn build_matrix_in<S: Scalar, C: Backend>(
        self,
        values: &[S],
        columns: usize,
        context: C,
    ) -> Result<MatrixKdTree<S, C>, Error> {
        MatrixKdTree::build::<true>(self.checked()?, (values, columns), context)
    }

    fn checked(&self) -> Result<&Self, Error> {
        if !(1..=MAX_LEAF).contains(&self.leaf_size) {
            return Err(Error::InvalidParameter { name: "leaf_size", expected: "1 to 64" });
        }
        Ok(self)
    }
}
