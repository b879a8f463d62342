//! Frameworks for randomized incremental algorithms (sections 3 and 6.1 of the paper).

pub(crate) mod batched;
mod doubling;
pub(crate) mod tracing;

pub use batched::{Buckets, PBatched, Partition, Side, Split, SplitRule};
pub use doubling::PrefixDoubling;
pub use tracing::{Dag, Trace, trace, trace_reduce_in};
