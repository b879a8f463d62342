//! α-labeling (section 7.3).

/// What the crate root re-exports.
pub(crate) mod exports {}
