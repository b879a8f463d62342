//! Points that are traced together.

use arrayvec::ArrayVec;

use super::points::Circle;
use crate::geometry::predicates::{LEAST_LIFT, Xy, power_of_two};

/// Larger parties share more of their way, and test more points at its end.
const PARTY: usize = 32;

/// Below this squared distance, no term of a determinant overflows.
const GREATEST_LIFT: f64 = power_of_two(500);

/// A few points, as a rule close together, laid out to be tested against one circle at a time.
pub(super) struct Party {
    members: ArrayVec<(u32, Xy), PARTY>,
    /// One of the members.
    origin: Xy,
    /// The members' offsets from the origin: `x`, `y`, and the lift `x² + y²`. Spare lanes hold the
    /// origin again.
    lanes: [[f64; PARTY]; 3],
    /// The greatest magnitude of each of the three.
    reach: [f64; 3],
}

/// One circle's in-circle determinant, positive inside. It is linear in a point's offset and lift,
/// so the members share its minors.
struct Determinant {
    constant: f64,
    minors: [f64; 3],
    /// No member's estimate is further than this from the truth.
    error: f64,
}

impl Determinant {
    /// Leaves every member to the exact test.
    const UNKNOWN: Self = Self { constant: 0.0, minors: [0.0; 3], error: f64::INFINITY };
}

impl Party {
    /// The next members of `points`, if there are any.
    pub(super) fn gather(points: impl Iterator<Item = (u32, Xy)>) -> Option<Self> {
        let members: ArrayVec<(u32, Xy), PARTY> = points.take(PARTY).collect();
        let origin = members.get(members.len() / 2)?.1;
        let mut lanes = [[0.0; PARTY]; 3];
        for (lane, (_, xy)) in members.iter().enumerate() {
            let (x, y) = (xy[0] - origin[0], xy[1] - origin[1]);
            (lanes[0][lane], lanes[1][lane], lanes[2][lane]) = (x, y, x * x + y * y);
        }
        let reach = lanes.map(|values| values.into_iter().map(f64::abs).fold(0.0, f64::max));
        if reach[2] >= GREATEST_LIFT {
            // Every determinant is unknown, and an infinite lane would make its estimate NaN.
            lanes = [[0.0; PARTY]; 3];
        }
        Some(Self { members, origin, lanes, reach })
    }

    /// Whether any member is in `circle`.
    #[inline(always)]
    pub(super) fn any_in(&self, circle: &Circle) -> bool {
        let determinant = self.determinant(circle);
        let Determinant { constant, minors, error } = determinant;
        // Most circles hold the origin or miss the bounding box. The lift can only lessen the
        // determinant of a counter-clockwise triangle.
        if constant > error {
            return true;
        }
        if constant + minors[0].abs() * self.reach[0] + minors[1].abs() * self.reach[1] < -error {
            return false;
        }
        let (mut inside, mut doubtful) = (0u64, 0u64);
        for lane in 0..PARTY {
            let estimate = self.estimate(&determinant, lane);
            inside |= u64::from(estimate > error);
            doubtful |= u64::from(estimate >= -error);
        }
        inside != 0 || doubtful != 0 && self.all_in(circle).next().is_some()
    }

    /// The members that are in `circle`.
    #[inline]
    pub(super) fn all_in(&self, circle: &Circle) -> impl Iterator<Item = u32> {
        let determinant = self.determinant(circle);
        self.members.iter().enumerate().filter_map(move |(lane, &(point, xy))| {
            let (estimate, error) = (self.estimate(&determinant, lane), determinant.error);
            (estimate >= -error && (estimate > error || circle.contains(xy))).then_some(point)
        })
    }

    #[inline(always)]
    fn estimate(&self, determinant: &Determinant, lane: usize) -> f64 {
        let term = |axis: usize| determinant.minors[axis] * self.lanes[axis][lane];
        determinant.constant + term(0) + term(1) + term(2)
    }

    #[inline(always)]
    fn determinant(&self, circle: &Circle) -> Determinant {
        let Circle::Through(a, b, c) = *circle else {
            return Determinant::UNKNOWN;
        };
        let offset = |[x, y]: Xy| [x - self.origin[0], y - self.origin[1]];
        let lift = |[x, y]: Xy| x * x + y * y;
        let cross = |s: Xy, t: Xy| s[0] * t[1] - s[1] * t[0];
        let (u, v, w) = (offset(a), offset(b), offset(c));
        let (lu, lv, lw) = (lift(u), lift(v), lift(w));
        if lu + lv + lw + self.reach[2] >= GREATEST_LIFT {
            return Determinant::UNKNOWN;
        }
        let (vw, wu, uv) = (cross(v, w), cross(w, u), cross(u, v));
        let slope = |axis: usize| {
            lu * (v[axis] - w[axis]) + lv * (w[axis] - u[axis]) + lw * (u[axis] - v[axis])
        };
        // The magnitudes of all the terms sum to at most four times this, as |st| ≤ (s² + t²) / 2,
        // and no term passes through more than 16 roundings of half an epsilon each.
        let (first, second) = (lu + LEAST_LIFT, lv + LEAST_LIFT);
        let size = first * second + lw * (first + second) + (first + second + lw) * self.reach[2];
        Determinant {
            constant: lu * vw + lv * wu + lw * uv,
            minors: [slope(1), -slope(0), -(vw + wu + uv)],
            error: 48.0 * f64::EPSILON * size,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::predicates::turn;
    use crate::primitives::random::hash;

    #[test]
    fn estimates_never_overrule_the_exact_test() {
        for seed in 0..6000 {
            // Points of one circle, rounded, and some of them moved off it by a few last bits.
            let (scale, shift) = (
                power_of_two(
                    [-1020, -530, -262, -180, -120, -60, 0, 60, 120, 180, 250, 511, 1000]
                        [seed as usize % 13],
                ),
                f64::from(seed % 3).powi(20),
            );
            let point = |index: u64| {
                let word = hash(seed as u64, index);
                let (sin, cos) = (word as f64 / 3e18 / f64::from(seed % 5 + 1).powi(8)).sin_cos();
                let radius = 1.0 + (word % 5) as f64 * f64::EPSILON * f64::from(seed % 11).powi(4);
                [(shift + radius * cos) * scale, (shift + sin) * scale]
            };
            let [a, b, c] = [100, 101, 102].map(point);
            let circle = if turn(a, b, c) > 0.0 {
                Circle::Through(a, b, c)
            } else {
                Circle::Through(b, a, c)
            };
            let members = || (0..1 + seed as u32 % PARTY as u32).map(|i| (i, point(i.into())));
            let inside = || members().filter(|&(_, xy)| circle.contains(xy)).map(|(i, _)| i);
            let party = Party::gather(members()).unwrap();
            assert!(party.all_in(&circle).eq(inside()), "seed {seed}");
            assert_eq!(party.any_in(&circle), inside().next().is_some(), "seed {seed}");
        }
    }
}
