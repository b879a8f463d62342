//! Points, metrics and exact predicates.

pub(crate) mod bounds;
mod interop;
mod metric;
pub(crate) mod point;
pub(crate) mod predicates;
pub(crate) mod scalar;
pub(crate) mod wide;

/// What the crate root re-exports.
pub(crate) mod exports {
    pub use super::metric::{Chebyshev, Euclidean, Manhattan, Metric};
    pub use super::point::Point;
    pub use super::scalar::Scalar;
}
