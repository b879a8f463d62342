//! The area that a new site would take from a Voronoi cell.
//!
//! It is a convex polygon, cut here into a fan of triangles. Each is a product of two in-circle
//! determinants over three areas, so nothing cancels between them, however far its corners are.

use crate::geometry::predicates::{Exact, Number, Query, Xy, lift, power_of_two};

/// An area of `value × 2^(64 × shift)`, in some unit, give or take `doubt` on the same scale.
#[derive(Clone, Copy, Default)]
pub(super) struct Area {
    pub(super) value: f64,
    pub(super) doubt: f64,
    shift: i32,
}

impl Area {
    /// The value on another scale.
    #[inline]
    fn at(self, shift: i32) -> f64 {
        let step = power_of_two(64 * (self.shift - shift).signum());
        (0..self.shift.abs_diff(shift)).fold(self.value, |value, _| value * step)
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        let is_lower = self.value == 0.0 || other.value != 0.0 && self.shift < other.shift;
        let shift = if is_lower { other.shift } else { self.shift };
        Self { value: self.at(shift) + other.at(shift), doubt: self.doubt + other.doubt, shift }
    }

    #[inline]
    pub(super) fn share_of(self, total: Self) -> f64 {
        Self { value: self.value / total.value, ..self }.at(total.shift)
    }
}

/// One triangle of the fan in the cell of `site`.
pub(super) struct Piece<'a> {
    pub(super) site: Xy,
    pub(super) query: &'a Query,
    /// The fan's apex is the circumcentre of this neighbour, the site and the query.
    pub(super) first: Xy,
    /// The triangle's base is on the side shared with this neighbour.
    pub(super) neighbor: Xy,
    /// The neighbours that end the base. After the last comes the query.
    pub(super) before: Xy,
    pub(super) after: Option<Xy>,
}

/// The determinant of two lifts, and the sum of its terms' magnitudes.
#[inline]
fn cross(u: [f64; 3], v: [f64; 3]) -> [f64; 2] {
    let (left, right) = (u[0] * v[1], u[1] * v[0]);
    [left - right, left.abs() + right.abs()]
}

impl Piece<'_> {
    /// In floats. The doubt is infinite or NaN if they may have overflowed or underflowed.
    #[inline]
    pub(super) fn roughly(&self) -> Area {
        let after = self.after.unwrap_or(self.query.xy);
        let lifts @ [query, first, before, neighbor, after] =
            [self.query.xy, self.first, self.before, self.neighbor, after]
                .map(|xy| lift(xy, self.site));
        // Shewchuk's bounds, rounded up, with more for underflow.
        let circle = |u: [f64; 3], v: [f64; 3], w: [f64; 3]| {
            let [a, b, c] = [cross(v, w), cross(w, u), cross(u, v)];
            let sum = |at: usize| u[2] * a[at] + v[2] * b[at] + w[2] * c[at];
            (sum(0).abs(), 6.0 * f64::EPSILON * sum(1) + power_of_two(-500))
        };
        let (base, height) = (circle(before, neighbor, after), circle(query, first, neighbor));
        let areas = [cross(before, neighbor), cross(neighbor, after), cross(query, first)];
        let [a, b, c] = areas.map(|[area, _]| 1.0 / area.abs());
        let error = |at: usize| 2.0 * f64::EPSILON * areas[at][1] + power_of_two(-300);
        let relative = error(0) * a + error(1) * b + error(2) * c + 4.0 * f64::EPSILON;

        let (for_base, for_height) = (a * b, c);
        let value = (base.0 * for_base) * (height.0 * for_height);
        let doubt = base.1 * for_base * ((height.0 + height.1) * for_height)
            + base.0 * for_base * (height.1 * for_height)
            + value * relative;
        let size = lifts.iter().map(|lift| lift[2]).sum::<f64>();
        let holds = relative < power_of_two(-10) && size < power_of_two(200);
        Area { value, doubt: if holds { doubt } else { f64::INFINITY }, shift: 0 }
    }

    /// To within a few ulps, at any scale.
    #[cold]
    #[inline]
    pub(super) fn exactly(&self) -> Area {
        let from = |xy: Xy| Exact::vector(xy, self.site);
        let (query, first) = (&self.query.to::<Exact>(self.site), &from(self.first));
        let (before, neighbor, after) =
            (&from(self.before), &from(self.neighbor), self.after.map(from));
        let after = after.as_ref().unwrap_or(query);
        let (mut value, mut shift) = (1.0, 0);
        for vectors in [[before, neighbor, after], [query, first, neighbor]] {
            let (head, limbs) = Exact::in_circle(vectors).head();
            (value, shift) = (value * head.abs(), shift + limbs);
        }
        for [u, v] in [[before, neighbor], [neighbor, after], [query, first]] {
            let (head, limbs) = Exact::cross(u, v).head();
            (value, shift) = (value / head.abs(), shift - limbs);
        }
        Area { value, doubt: 0.0, shift }
    }
}
