//! The point of a query, which may have more bits than a float.

use core::cmp::Ordering;

use num_traits::ToPrimitive;

use super::{Exact, Number, Xy, admitted, compare_distances, signum, turn};
use crate::geometry::point::Point;
use crate::geometry::scalar::Arithmetic;

/// Any finite point, exactly.
#[derive(Clone, Copy)]
pub(crate) struct Query {
    /// The nearest floats.
    pub(crate) xy: Xy,
    /// What they leave out of integers beyond 2^53.
    pub(crate) rest: Option<Xy>,
}

impl Query {
    /// `None` if a coordinate is NaN or infinite.
    #[inline]
    pub(crate) fn new(point: &impl Point<2>) -> Option<Self> {
        let coordinates = point.coordinates();
        let rest = coordinates.map(|x| match x.exact() {
            Some(_) => 0.0,
            None => x.to_i128().map_or(0.0, |whole| (whole - x.approximate() as i128) as f64),
        });
        let (xy, rest) = (admitted(&coordinates), (rest != [0.0; 2]).then_some(rest));
        (xy[0].is_finite() & xy[1].is_finite()).then_some(Self { xy, rest })
    }

    /// The vector from this point to `corner`.
    #[inline]
    pub(crate) fn to<N: Number>(&self, corner: Xy) -> [N; 2] {
        let rounded = N::vector(self.xy, corner);
        let Some([x, y]) = self.rest else { return rounded };
        [rounded[0].minus(&N::of(x)), rounded[1].minus(&N::of(y))]
    }

    /// Twice the signed area of `a`, `b` and this point.
    #[inline(never)]
    pub(crate) fn area<N: Number>(&self, a: Xy, b: Xy) -> N {
        N::cross(&self.to(a), &self.to(b))
    }

    /// The [`turn`] of `a`, `b` and this point.
    #[inline]
    pub(crate) fn turn(&self, a: Xy, b: Xy) -> f64 {
        if self.rest.is_none() { turn(a, b, self.xy) } else { self.turn_exactly(a, b) }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn turn_exactly(&self, a: Xy, b: Xy) -> f64 {
        signum(self.area::<Exact>(a, b).sign())
    }

    /// Compares the distance to `a` with that to `b`.
    #[inline(always)]
    pub(crate) fn compare_distances(&self, a: Xy, b: Xy) -> Ordering {
        match self.rest {
            None => compare_distances(self.xy, a, b),
            Some(_) => self.compare_distances_exactly(a, b),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn compare_distances_exactly(&self, a: Xy, b: Xy) -> Ordering {
        Exact::lift(&self.to(a)).minus(&Exact::lift(&self.to(b))).sign()
    }
}

impl From<Xy> for Query {
    #[inline]
    fn from(xy: Xy) -> Self {
        Self { xy, rest: None }
    }
}
