//! Room that one query leaves to the next.

use alloc::vec::Vec;
use core::fmt;

use super::Neighbor;
use super::candidates::Candidate;

/// Room for the results of one query at a time, so that a loop of them allocates only while the
/// buffer grows. `I` is the type of the ids and `K` that of the metric's keys; both are inferred.
///
/// ```
/// use writelight::{KdTree, NeighborBuffer};
///
/// let tree = KdTree::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
/// let mut buffer = NeighborBuffer::new();
/// for (query, second) in [([0.0, 1.0], 1), ([3.0, 5.0], 2)] {
///     assert_eq!(tree.nearest_k_into(&query, 2, &mut buffer)?[1].id, second);
/// }
/// # Ok::<(), writelight::Error>(())
/// ```
pub struct NeighborBuffer<I = usize, K = f64> {
    pub(super) neighbors: Vec<Neighbor<I>>,
    pub(super) scratch: Vec<Candidate<K>>,
}

impl<I, K> NeighborBuffer<I, K> {
    /// An empty buffer. It allocates nothing.
    pub const fn new() -> Self {
        Self { neighbors: Vec::new(), scratch: Vec::new() }
    }
}

impl<I, K> Default for NeighborBuffer<I, K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I: fmt::Debug, K> fmt::Debug for NeighborBuffer<I, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NeighborBuffer").field(&self.neighbors).finish()
    }
}
