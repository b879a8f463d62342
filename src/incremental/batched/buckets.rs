//! p-batching laid out for caches: all the splitters first, then one pass over the input.

use core::fmt;

use super::rule::SplitRule;
use super::splitters::{Splitters, Tracing};
use crate::primitives::distribute::{Distribution, max_buckets};
use crate::{Array, Backend, Context, Error};

/// A bucket's share of the random prefix. Its size then strays from the mean by about a quarter.
const PER_BUCKET: usize = 16;

/// The ids of the input, distributed among the leaves of a perfect tree of splitters.
///
/// The splitters are settled from a random prefix. Every object is then traced to its bucket by
/// reads alone, and its id is written once; what remains is to finish each bucket in small memory.
/// The default sort and k-d tree are built this way. See [`SplitRule`] for an example.
///
/// Node 0 is the root, and node `i` has the children `2i + 1` and `2i + 2`. Below a node that the
/// rule leaves whole, the splitter above is repeated. An object on both sides goes left.
pub struct Buckets<R: SplitRule, C: Backend = Context> {
    splitters: Splitters<R, C>,
    ids: Distribution<u32, C>,
    starts: Array<usize, C>,
}

impl<R: SplitRule, C: Backend> Buckets<R, C> {
    /// Distributes `len` objects in `region` among 2^`levels` buckets, or as many as small memory
    /// allows (4096 by default), or one if the rule leaves `region` whole.
    ///
    /// O(`len` × `levels`) reads and `len` + O(buckets) writes. The depth is that of one chunk of
    /// at most 2^15 objects.
    ///
    /// # Errors
    /// [`Error::TooManyItems`] above `u32::MAX` objects, [`Error::OutOfMemory`], and the rule's.
    pub fn new_in(
        rule: &R,
        len: usize,
        region: R::Region,
        levels: u32,
        seed: u64,
        context: C,
    ) -> Result<Self, Error> {
        Error::check_len(len, u32::MAX as usize)?;
        let levels = levels.min(max_buckets(context).ilog2());
        let splitters = Splitters::settle(rule, len, region, (levels, PER_BUCKET), seed, context)?;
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
