//! Frameworks for randomized incremental algorithms (sections 3 and 6.1 of the paper).

mod doubling;
pub(crate) mod tracing;

pub use doubling::PrefixDoubling;
pub use tracing::*;
