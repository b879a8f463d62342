//! The machine model: large memory, small memory and fork-join (section 2.1 of the paper).

pub(crate) mod alone;
mod array;
pub(crate) mod boxed;
mod buffer;
mod context;
mod counter;
mod counting;
#[cfg(feature = "disk")]
mod disk;
pub(crate) mod erased;
pub(crate) mod fork;
pub(crate) mod hint;
pub(crate) mod memory;
mod parallel;
pub(crate) mod priority_write;
pub(crate) mod shared;
mod slice;
pub(crate) mod small;
mod span;
pub(crate) mod sync;
#[cfg(all(test, not(loom)))]
mod tests;
mod throttled;
pub(crate) mod uninit;

pub(crate) use slice::prefetch;

/// What the crate root re-exports.
pub(crate) mod exports {
    pub use super::array::Array;
    pub use super::context::{Backend, Context};
    pub use super::counting::{Cost, Counting};
    #[cfg(feature = "disk")]
    pub use super::disk::Disk;
    pub use super::memory::{Limited, Memory, Plain};
    #[cfg(feature = "rayon")]
    pub use super::parallel::Rayon;
    pub use super::parallel::{DefaultParallel, Parallel, Sequential};
    pub use super::priority_write::PriorityCell;
    pub use super::slice::{Slice, SliceMut};
    pub use super::span::Span;
    pub use super::throttled::Throttled;
    /// The allocator API that [`Memory::Allocator`] is written against.
    pub use allocator_api2;
}
