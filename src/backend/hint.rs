//! Hints to the compiler.

/// Marks the branch that calls it as rare. It stands in for `core::hint::cold_path` of Rust 1.95.
#[cold]
#[inline]
pub(crate) fn cold_path() {}
