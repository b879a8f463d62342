//! p-batching laid out for caches: all the splitters first, then one pass over the input.

use core::fmt;

use super::rule::SplitRule;
use super::splitters::{Splitters, Tracing};
use crate::backend::memory::is_paged;
use crate::primitives::distribute::Source;
use crate::primitives::routes::Routes;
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
pub struct Buckets<R: SplitRule, C: Backend = Context, U = ()> {
    splitters: Splitters<R, C>,
    routes: Routes<U, C>,
    starts: Array<usize, C>,
}

impl<R: SplitRule, C: Backend, U: Send + Sync> Buckets<R, C, U> {
    pub(super) fn new(
        rule: &R,
        (len, record): (usize, &(impl Fn(usize) -> U + Sync)),
        splitters: Splitters<R, C>,
    ) -> Result<Self, Error> {
        let context = splitters.nodes.memory();
        let source = Tracing { rule, nodes: splitters.nodes.as_slice(), id: |id| id };
        let (record, buckets) = (is_paged(context).then_some(record), splitters.regions.len());
        let routes =
            Routes::new(&|ids, labels| source.label(ids, labels), record, (len, buckets), context)?;
        Ok(Self { starts: routes.ids.starts()?, splitters, routes })
    }

    /// The number of buckets, a power of two.
    #[expect(clippy::len_without_is_empty, reason = "there is always a bucket")]
    pub fn len(&self) -> usize {
        self.routes.ids.buckets()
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
        self.records(bucket).map(|(id, _)| id)
    }

    /// [`ids`](Self::ids), each with its record if those were
    /// [carried](super::PBatched::carrying_buckets_in).
    ///
    /// # Panics
    /// Unless `bucket` is below `len()`.
    pub fn records(&self, bucket: usize) -> impl Iterator<Item = (usize, Option<&U>)> {
        assert!(bucket < self.len(), "no such bucket");
        self.routes.pieces(bucket).flat_map(|piece| {
            piece.ids().enumerate().map(move |(at, id)| (id, piece.records.map(|all| &all[at])))
        })
    }
}

impl<R: SplitRule, C: Backend, U> fmt::Debug for Buckets<R, C, U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buckets").field("starts", &self.starts).finish_non_exhaustive()
    }
}
