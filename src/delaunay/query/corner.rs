//! The corners of Voronoi cells.
//!
//! Each coordinate is the float nearest to its exact value. So a corner is the same whichever cell
//! asks, and whichever three of several cocircular sites name it.

use core::cmp::Ordering;

use crate::geometry::predicates::{Ball, Exact, Number, Xy, lift, power_of_two};

/// A point that is equally far from some sites.
#[derive(Clone, Copy)]
pub(super) enum Corner {
    /// The circumcentre of three sites that are not collinear.
    Centre([Xy; 3]),
    /// Where the bisector of two sites crosses the line on which coordinate `axis` is `wall`.
    Crossing { sites: [Xy; 2], axis: usize, wall: f64 },
}

/// The rounded circumcentre, if plain floats settle it. They mostly do for a triangle that is small
/// beside its coordinates, since most bits of its offset are then rounded away.
#[inline]
fn centre_quickly([a, b, c]: [Xy; 3]) -> Option<Xy> {
    let (u, v) = (lift(b, a), lift(c, a));
    let (left, right) = (u[0] * v[1], u[1] * v[0]);
    let (area, spread) = (left - right, left.abs() + right.abs());
    let inverse = 0.5 / area;
    let bounds = |origin: f64, left: f64, right: f64| {
        let offset = (left - right) * inverse;
        // The dividend errs by 3.5 epsilons of its terms, and the area by 2 of its own.
        let size = left.abs() + right.abs() + 2.0 * offset.abs() * spread;
        let radius = (4.0 * f64::EPSILON * size + power_of_two(-500)) * inverse.abs();
        (origin + (offset - radius), origin + (offset + radius))
    };
    let (x, other_x) = bounds(a[0], u[2] * v[1], v[2] * u[1]);
    let (y, other_y) = bounds(a[1], v[2] * u[0], u[2] * v[0]);
    let holds = (spread < power_of_two(20) * area.abs()) & (area.abs() > power_of_two(-400));
    let is_modest = u[2] + v[2] < power_of_two(400);
    (holds & is_modest & (x == other_x) & (y == other_y)).then_some([x + 0.0, y + 0.0])
}

impl Corner {
    /// The nearest finite floats. A zero is positive.
    #[inline]
    pub(super) fn rounded(&self) -> Xy {
        match *self {
            Self::Centre(sites) => centre_quickly(sites).unwrap_or_else(|| self.round_slowly()),
            Self::Crossing { .. } => self.round_slowly(),
        }
    }

    #[inline]
    fn round_slowly(&self) -> Xy {
        if let (Some(x), Some(y)) = (self.evident(0), self.evident(1)) {
            return [x + 0.0, y + 0.0];
        }
        let (origin, offset, divisor) = self.fraction::<Ball>();
        let quick = |axis: usize| {
            offset[axis].rounded_ratio(&divisor, origin[axis]).or_else(|| self.evident(axis))
        };
        match [quick(0), quick(1)] {
            [Some(x), Some(y)] => [x + 0.0, y + 0.0],
            known => self.round_exactly(known).map(|x| x + 0.0),
        }
    }

    /// Compares coordinate `axis`, which rounds to `rounded`, with `bound`, exactly.
    #[inline]
    pub(super) fn compare(&self, axis: usize, rounded: f64, bound: f64) -> Ordering {
        match rounded.partial_cmp(&bound) {
            Some(Ordering::Equal) | None => self.compare_exactly(axis, bound),
            Some(side) => side,
        }
    }

    /// A rounded coordinate that needs no division, as on a grid. It is often halfway between two
    /// floats, which only exact arithmetic could tell otherwise.
    #[inline]
    fn evident(&self, along: usize) -> Option<f64> {
        let between =
            |a: Xy, b: Xy| (a[1 - along] == b[1 - along]).then(|| a[along].midpoint(b[along]));
        match *self {
            Self::Centre([a, b, c]) => between(a, b).or(between(b, c)).or(between(c, a)),
            Self::Crossing { axis, wall, .. } if axis == along => Some(wall),
            Self::Crossing { sites: [a, b], .. } => between(a, b),
        }
    }

    /// The corner as `origin + offset / divisor`.
    #[inline]
    fn fraction<N: Number>(&self) -> (Xy, [N; 2], N) {
        match *self {
            Self::Centre([a, b, c]) => {
                let (u, v) = (N::vector(a, b), N::vector(a, c));
                let (to_b, to_c, area) = (N::lift(&u), N::lift(&v), N::cross(&u, &v));
                let x = to_b.times(&v[1]).minus(&to_c.times(&u[1]));
                let y = to_c.times(&u[0]).minus(&to_b.times(&v[0]));
                (a, [x, y], area.plus(&area))
            }
            Self::Crossing { sites: [a, b], axis, wall } => {
                let (u, gap) = (N::vector(a, b), N::difference(wall, a[axis]));
                let twice = gap.plus(&gap);
                let mut offset =
                    [twice.times(&u[1 - axis]), N::lift(&u).minus(&twice.times(&u[axis]))];
                offset.swap(0, axis);
                (a, offset, u[1 - axis].plus(&u[1 - axis]))
            }
        }
    }

    /// The coordinates, as two dividends and their divisor.
    #[cold]
    #[inline]
    fn exactly(&self) -> ([Exact; 2], Exact) {
        let (origin, offset, divisor) = self.fraction::<Exact>();
        let dividend = |axis: usize| offset[axis].plus(&divisor.times(&Exact::of(origin[axis])));
        ([dividend(0), dividend(1)], divisor)
    }

    #[cold]
    #[inline]
    fn round_exactly(&self, known: [Option<f64>; 2]) -> Xy {
        let (dividends, divisor) = &self.exactly();
        [0, 1].map(|axis| known[axis].unwrap_or_else(|| dividends[axis].rounded_ratio(divisor)))
    }

    #[cold]
    #[inline]
    fn compare_exactly(&self, axis: usize, bound: f64) -> Ordering {
        let (dividends, divisor) = &self.exactly();
        dividends[axis].compare_ratio(divisor, &Exact::of(bound))
    }
}
