//! p-batching laid out for caches: all the splitters first, then one pass over the input.

use core::fmt;

use super::rule::SplitRule;
use super::splitters::{Splitters, Tracing};
use crate::primitives::distribute::Distribution;
use crate::{Array, Backend, Context, Error};

/// The ids of the input, distributed among the leaves of a perfect tree of splitters.
///
/// The splitters are settled from a random prefix. Every object is then traced to its bucket by
/// reads alone, and its id is written once; what remains is to finish each bucket in small memory.
/// The default sort and k-d tree are built this way.
/// [`PBatched::buckets_in`](super::PBatched::buckets_in) makes them. See [`SplitRule`] for an example.
///
/// Node 0 is the root, and node `i` has the children `2i + 1` and `2i + 2`. Below a node that the
/// rule leaves whole, the splitter above is repeated. An object on both sides goes left.
pub struct Buckets<R: SplitRule, C: Backend = Context> {
    splitters: Splitters<R, C>,
    ids: Distribution<u32, C>,
    starts: Array<usize, C>,
}

impl<R: SplitRule, C: Backend> Buckets<R, C> {
    pub(super) fn new(rule: &R, len: usize, splitters: Splitters<R, C>) -> Result<Self, Error> {
        let context = splitters.nodes.memory();
        let source = Tracing { rule, nodes: splitters.nodes.as_slice(), id: |id| id };
        let ids = Distribution::new(&source, len, splitters.regions.len(), context)?;
        Ok(Self { starts: ids.starts()?, splitters, ids })
    }

    /// The number of buckets, a power of two.
    #[expect(clippy::len_without_is_empty, reason = "there is always a bucket")]
    pub fn len(&self) -> usize {
        self.ids.buckets()
    }

    /// The splitter of an inner node.
    ///
    /// # Panics
    /// Unless `node` is below `len() - 1`.
    pub fn splitter(&self, node: usize) -> &R::Splitter {
        self.splitters.nodes.get(node)
    }

    /// The region of a bucket.
    ///
    /// # Panics
    /// Unless `bucket` is below `len()`.
    pub fn region(&self, bucket: usize) -> &R::Region {
        self.splitters.regions.get(bucket)
    }

    /// The number of objects in the buckets before `bucket`.
    ///
    /// # Panics
    /// If `bucket` is above `len()`.
    pub fn start(&self, bucket: usize) -> usize {
        *self.starts.get(bucket)
    }

    /// The ids in a bucket, ascending.
    ///
    /// # Panics
    /// Unless `bucket` is below `len()`.
    pub fn ids(&self, bucket: usize) -> impl Iterator<Item = usize> {
        assert!(bucket < self.len(), "no such bucket");
        self.ids.pieces(bucket).flatten().map(|&id| id as usize)
    }
}

impl<R: SplitRule, C: Backend> fmt::Debug for Buckets<R, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buckets").field("starts", &self.starts).finish_non_exhaustive()
    }
}
