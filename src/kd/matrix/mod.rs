//! The static k-d tree over points whose width is known only at run time.

mod queries;
mod rows;

use core::fmt;

pub(super) use self::rows::Rows;
use super::build::Order;
use super::gauge::Free;
use super::packed::{MAX_POINTS, Packed};
use super::points::{Blank, Ids};
use super::view::ANY;
use super::whole::Whole;
use crate::backend::fork;
use crate::{Backend, Context, Error, KdTree, KdTreeBuilder, Scalar};

/// Rows of up to this many columns are moved whole while the tree is built, and wider ones by their
/// ids. Each width that was moved whole would be another build to compile.
const CARRIED: usize = 4;

/// A [`KdTree`] over the rows of a matrix whose number of columns is known only at run time.
///
/// It has the same queries and answers, and the same file: either type opens the other's. A query's
/// point is a slice, and a batch is rows in one flat slice. A point of another width matches nothing.
/// The stack that it needs does not grow with the width. For options see
/// [`KdTreeBuilder::build_matrix`].
///
/// It measures by this crate's metrics. For a [`Metric`](crate::Metric) of your own, which has a
/// width, convert it to a `KdTree`; that copies nothing.
///
/// ```
/// use writelight::{KdTree, Manhattan, MatrixKdTree};
///
/// let values = vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 9.0, 9.0, 9.0];
/// let tree = MatrixKdTree::new(&values, 3)?;
/// assert_eq!(tree.nearest(&[1.0, 2.0, 3.0]).unwrap().id, 1);
/// assert_eq!(tree.search(&values[..3]).metric(Manhattan).nearest_k(2)[1].distance, 5.0);
/// assert_eq!(tree.pairs_within(3.0)?, [(0, 1)]);
/// assert_eq!(tree.nearest(&[1.0, 2.0]), None);
///
/// let fixed: KdTree<f64, 3> = tree.try_into().unwrap();
/// assert_eq!(MatrixKdTree::from(fixed).columns(), 3);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct MatrixKdTree<S, C: Backend = Context> {
    pub(super) packed: Packed<S, ANY, C>,
}

impl<S: Scalar> MatrixKdTree<S> {
    /// Builds the tree over `values`, row after row, as [`KdTree::new`] does.
    ///
    /// # Errors
    /// The same, with the index of a row. [`Error::InvalidParameter`] unless `columns` is from 1 to
    /// 65,535 and divides the number of values.
    pub fn new(values: &[S], columns: usize) -> Result<Self, Error> {
        Self::new_in(values, columns, Context::default())
    }
}

impl<S: Scalar, C: Backend> MatrixKdTree<S, C> {
    /// [`new`](MatrixKdTree::new) on the given back ends.
    ///
    /// # Errors
    /// The same.
    pub fn new_in(values: &[S], columns: usize, context: C) -> Result<Self, Error> {
        Self::build::<false>(&KdTreeBuilder::default(), (values, columns), context)
    }

    pub(super) fn build<const ROUNDS: bool>(
        options: &KdTreeBuilder,
        (values, columns): (&[S], usize),
        context: C,
    ) -> Result<Self, Error> {
        let rows = &Rows::new(values, columns, context)?;
        Error::check_len(rows.len(), MAX_POINTS)?;
        let options = &KdTreeBuilder { order: Order::Paged, ..*options };
        let build = || {
            let (bounds, ids) = (rows.bounds()?, (Ids::From(0), rows.len()));
            let packed = match columns <= CARRIED {
                true => {
                    Packed::of_entries::<ROUNDS, CARRIED>(options, (rows, rows), ids, 0, context)
                }
                false => Packed::of_entries::<ROUNDS, 1>(options, (&Blank, rows), ids, 0, context),
            };
            Ok(Self { packed: Packed { bounds, ..packed? } })
        };
        fork::enter(context, rows.len() > 2 * fork::GRAIN, build)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.packed.ids.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.packed.width()
    }

    /// The most splits above any leaf. It reads every node.
    pub fn height(&self) -> usize {
        self.packed.height()
    }
}

impl<S: Scalar, C: Backend> Whole<ANY> for MatrixKdTree<S, C> {
    type Number = S;
    type Shape = Free;
    type Backend = C;

    #[inline]
    fn packed(&self) -> &Packed<S, ANY, C> {
        &self.packed
    }
}

impl<S: Scalar, const D: usize, C: Backend> From<KdTree<S, D, C>> for MatrixKdTree<S, C> {
    fn from(tree: KdTree<S, D, C>) -> Self {
        const { assert!(D > 0, "a matrix has one or more columns") };
        Self { packed: tree.packed.with_width() }
    }
}

/// It gives the matrix back unless that has `D` columns.
impl<S: Scalar, const D: usize, C: Backend> TryFrom<MatrixKdTree<S, C>> for KdTree<S, D, C> {
    type Error = MatrixKdTree<S, C>;

    fn try_from(tree: MatrixKdTree<S, C>) -> Result<Self, MatrixKdTree<S, C>> {
        if tree.columns() == D { Ok(Self { packed: tree.packed.with_width() }) } else { Err(tree) }
    }
}

impl<S: Scalar, C: Backend> fmt::Debug for MatrixKdTree<S, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("MatrixKdTree");
        fields.field("len", &self.len()).field("columns", &self.columns()).finish_non_exhaustive()
    }
}
