//! p-batched incremental construction (sections 6.1 and 6.3).
//!
//! A region is split once a batch of random objects has reached it. All later objects find their
//! region by reads alone, so each is written a constant number of times.

mod append;
mod buckets;
mod partition;
mod rounds;
mod rule;
mod settle;
pub(crate) mod splitters;

pub use buckets::Buckets;
pub use partition::Partition;
pub use rounds::PBatched;
pub use rule::{Side, Split, SplitRule};
