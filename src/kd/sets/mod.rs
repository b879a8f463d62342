//! The queries of many points at once: of a batch, or of all the points of a tree.

mod batch;
mod flock;
mod graph;
mod listing;
mod methods;
mod pairs;
mod sweep;
mod table;
mod tandem;

use alloc::vec::Vec;
use core::fmt;

pub(super) use self::methods::whole_set_methods;
pub use self::table::NeighborTable;
use crate::backend::uninit::tabulate_output;
use crate::{Backend, Error, Slice};

/// The queries of one task.
const QUERIES: usize = 64;

/// The `answer` to each of `queries`, in parallel.
pub(super) fn each<Q: Sync, R: Send>(
    queries: Slice<'_, Q, impl Backend>,
    answer: impl Fn(&Q) -> R + Sync,
) -> Result<Vec<R>, Error> {
    tabulate_output(queries.len(), QUERIES, queries.memory(), |at| answer(queries.get(at)))
}

/// The k-d tree `T`, for queries of many points at once by the [`Metric`](crate::Metric) `M`. The
/// tree's own methods of the same names are these, by the Euclidean distance.
///
/// Beside the errors listed there, each gives [`OutsideMetric`](crate::Error::OutsideMetric) for the
/// first point of the tree that the metric does not admit, and
/// [`InvalidParameter`](crate::Error::InvalidParameter) for a metric of another width, or one that is
/// caught giving two answers. Such a point in a batch has an empty row. For pairs and joins the metric
/// must be symmetric.
///
/// ```
/// use writelight::{GreatCircle, KdTree};
///
/// let islands = KdTree::new(&[[179.9, -16.8], [-179.9, -16.8], [178.4, -18.1]])?;
/// let on_earth = islands.with_metric(GreatCircle::EARTH);
/// assert_eq!(on_earth.pairs_within(30_000)?, [(0, 1)]);
/// assert_eq!(on_earth.all_nearest_k(1)?.row(2)[0].id, 0);
///
/// let swapped = KdTree::new(&[[51.5, 0.0], [35.7, 139.7]])?;
/// let error = swapped.with_metric(GreatCircle::EARTH).all_nearest_k(1).unwrap_err();
/// assert_eq!(error.index(), Some(1));
/// # Ok::<(), writelight::Error>(())
/// ```
#[must_use]
pub struct WithMetric<'a, T, const D: usize, M> {
    tree: &'a T,
    metric: M,
}

impl<'a, T, const D: usize, M> WithMetric<'a, T, D, M> {
    pub(super) fn new(tree: &'a T, metric: M) -> Self {
        Self { tree, metric }
    }
}

impl<T, const D: usize, M> fmt::Debug for WithMetric<'_, T, D, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WithMetric").finish_non_exhaustive()
    }
}

/// A pass has found other results than the one before it counted.
const FICKLE: crate::Error = crate::Error::InvalidParameter {
    name: "the metric",
    expected: "the same at every call, over a sound tree",
};
