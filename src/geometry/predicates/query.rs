//! The point of a query, which may have more bits than a float.

use core::cmp::Ordering;

use num_traits::ToPrimitive;
use robust::Coord;

use super::{
    Exact, Number, Xy, admitted, compare_close_distances, coord, in_circle, lift, ordinary, signum,
    turn,
};
use crate::geometry::point::Point;
use crate::geometry::scalar::Arithmetic;

/// Any finite point, exactly.
#[derive(Clone, Copy)]
pub(crate) struct Query {
    /// The nearest floats.
    pub(crate) xy: Xy,
    /// What they leave out of integers beyond 2^53.
    pub(crate) rest: Option<Xy>,
    /// Added to an error bound: enough for underflow, or infinite if `xy` is not the point.
    doubt: f64,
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
        let doubt = if rest.is_none() { f64::MIN_POSITIVE } else { f64::INFINITY };
        (xy[0].is_finite() & xy[1].is_finite()).then_some(Self { xy, rest, doubt })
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

    /// Whether this point is [`in_circle`]. If it is no pair of floats, a tie counts as out.
    #[inline]
    pub(crate) fn in_circle(&self, corners @ [a, b, c]: [Xy; 3]) -> bool {
        match self.rest {
            None => in_circle(a, b, c, self.xy),
            Some(_) => self.in_circle_exactly(corners).is_gt(),
        }
    }

    /// The sign of the in-circle determinant.
    #[cold]
    #[inline(never)]
    pub(super) fn in_circle_exactly(&self, corners: [Xy; 3]) -> Ordering {
        Exact::in_circle(corners.map(|corner| self.to(corner)).each_ref()).sign()
    }

    /// Compares the distance to `a` with that to `b`.
    #[inline(always)]
    pub(crate) fn compare_distances(&self, a: Xy, b: Xy) -> Ordering {
        let (to_a, to_b) = (lift(a, self.xy)[2], lift(b, self.xy)[2]);
        if (to_a - to_b).abs() > 4.0 * f64::EPSILON * (to_a + to_b) + self.doubt {
            return to_a.total_cmp(&to_b);
        }
        self.compare_distances_exactly(coord(a), coord(b))
    }

    #[cold]
    #[inline(never)]
    fn compare_distances_exactly(&self, a: Coord<f64>, b: Coord<f64>) -> Ordering {
        let (a, b) = ([a.x, a.y], [b.x, b.y]);
        if self.rest.is_none() && ordinary(&[self.xy, a, b]) {
            return compare_close_distances(self.xy, a, b);
        }
        Exact::lift(&self.to(a)).minus(&Exact::lift(&self.to(b))).sign()
    }
}

impl From<Xy> for Query {
    #[inline]
    fn from(xy: Xy) -> Self {
        Self { xy, rest: None, doubt: f64::MIN_POSITIVE }
    }
}
