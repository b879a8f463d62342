//! Points, metrics and exact predicates.

pub(crate) mod bounds;
mod interop;
pub(crate) mod metric;
pub(crate) mod point;
pub(crate) mod predicates;
pub(crate) mod scalar;
pub(crate) mod wide;

/// What the crate root re-exports.
pub(crate) mod exports {
    pub use super::metric::{Chebyshev, Euclidean, GreatCircle, Manhattan, Metric, Periodic};
    pub use super::point::Point;
    pub use super::scalar::Scalar;
}
