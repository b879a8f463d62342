//! Polynomials in the coordinates, written once for a quick arithmetic and an exact one.

use super::Xy;

/// A [`Ball`](super::Ball) or an [`Exact`](super::Exact). Both hold polynomials of up to the
/// fourth degree in finite floats.
pub(crate) trait Number: Sized {
    fn of(x: f64) -> Self;

    /// `x - y`.
    #[inline]
    fn difference(x: f64, y: f64) -> Self {
        Self::of(x).minus(&Self::of(y))
    }

    fn plus(&self, other: &Self) -> Self;

    fn minus(&self, other: &Self) -> Self;

    fn times(&self, other: &Self) -> Self;

    /// The vector from `from` to `to`.
    #[inline]
    fn vector(from: Xy, to: Xy) -> [Self; 2] {
        [Self::difference(to[0], from[0]), Self::difference(to[1], from[1])]
    }

    /// Twice the signed area between two vectors.
    #[inline]
    fn cross(u: &[Self; 2], v: &[Self; 2]) -> Self {
        u[0].times(&v[1]).minus(&u[1].times(&v[0]))
    }

    /// The in-circle determinant of the ends of three vectors and their common start.
    fn in_circle(vectors: [&[Self; 2]; 3]) -> Self {
        let term = |at: usize| {
            Self::lift(vectors[at])
                .times(&Self::cross(vectors[(at + 1) % 3], vectors[(at + 2) % 3]))
        };
        (1..3).fold(term(0), |sum, at| sum.plus(&term(at)))
    }

    /// The squared length of a vector.
    #[inline]
    fn lift(u: &[Self; 2]) -> Self {
        u[0].times(&u[0]).plus(&u[1].times(&u[1]))
    }
}
