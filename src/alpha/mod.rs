//! α-labeling (section 7.3).

mod label;

pub use crate::primitives::store::Handle;
pub use label::Alpha;

/// What the crate root re-exports.
pub(crate) mod exports {
    pub use super::{Alpha, Handle};
}
