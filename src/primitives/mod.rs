//! Parallel building blocks with linear writes.

pub(crate) mod bulk;
pub(crate) mod distribute;
pub(crate) mod expand;
pub(crate) mod filter;
pub(crate) mod flat;
pub(crate) mod histogram;
pub(crate) mod lanes;
pub(crate) mod perfect;
pub(crate) mod random;
pub(crate) mod records;
pub(crate) mod scan;
pub(crate) mod select;
pub(crate) mod semisort;
pub(crate) mod store;
pub(crate) mod treap;

pub use crate::backend::fork::{for_blocks, reduce, reduce_with, try_for_blocks};
