//! Distances on a sphere.

use core::f64::consts::PI;

use num_traits::Float;

use super::periodic::{Circle, differences, square};
use super::{Metric, greater, lesser};
use crate::{Error, Scalar};

const LONGITUDES: Circle = Circle(360.0);

/// Far more than the relative rounding error of a key, or of a bound on keys.
const SLACK: f64 = 1e-13;

/// Distance over a sphere between points `[longitude, latitude]`, in degrees.
///
/// Longitudes wrap, so they may run from −180 to 180, from 0 to 360, or both. **If the query or any
/// point in the tree has a latitude beyond ±90, as from swapped columns, a search matches nothing.**
/// For a point in the tree, the queries of [`WithMetric`](crate::WithMetric) name it in an error.
///
/// It uses the haversine formula, whose rounding error on the Earth is under a micrometre up to
/// 19,000 km, and grows to 0.3 m between antipodes.
///
/// ```
/// use writelight::{GreatCircle, KdTree};
///
/// let tree = KdTree::new(&[[170.0, 0.0], [-179.0, 0.0]])?;
/// let nearest = tree.search(&[179.0, 0.0]).metric(GreatCircle::EARTH).nearest().unwrap();
/// assert_eq!((nearest.id, nearest.distance as u32), (1, 222_390));
/// assert_eq!(tree.search(&[0.0, 179.0]).metric(GreatCircle::EARTH).nearest(), None);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct GreatCircle {
    radius: f64,
}

impl GreatCircle {
    /// In metres, on a sphere of the Earth's mean radius, 6,371,008.8 m.
    pub const EARTH: Self = Self { radius: 6_371_008.8 };

    /// On a sphere of this radius, in its unit. A radius of 1 gives radians.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless the radius is from 10^-100 to 10^100.
    pub fn new(radius: f64) -> Result<Self, Error> {
        if (1e-100..=1e100).contains(&radius) {
            return Ok(Self { radius });
        }
        Err(Error::InvalidParameter { name: "a sphere's radius", expected: "1e-100 to 1e100" })
    }

    fn arc(self, haversine: f64) -> f64 {
        2.0 * self.radius * Float::asin(Float::sqrt(haversine))
    }

    fn last_within(self, distance: f64) -> f64 {
        if distance >= self.arc(1.0) {
            return 1.0;
        }
        // A few keys have the same rounded arc. The largest keeps a neighbour within its own distance.
        let mut key = square(Float::sin(distance / (2.0 * self.radius)));
        while self.arc(key) > distance {
            key = key.next_down();
        }
        while self.arc(key.next_up()) <= distance {
            key = key.next_up();
        }
        key
    }
}

/// The key is the haversine of the angle between the points, or infinite for one off the globe.
impl<S: Scalar> Metric<S, 2> for GreatCircle {
    type Key = f64;

    #[inline(always)]
    fn key(&self, a: &[S; 2], b: &[S; 2]) -> f64 {
        let (east, north) = ([a[0], b[0]].map(S::approximate), [a[1], b[1]].map(S::approximate));
        let across = haversine(LONGITUDES.reduce(east[1] - east[0]).1);
        let key = haversine(north[1] - north[0]) + cosine(north[0]) * cosine(north[1]) * across;
        if greater(north[0].abs(), north[1].abs()) > 90.0 {
            f64::INFINITY
        } else {
            lesser(1.0, key)
        }
    }

    #[inline]
    fn distance(&self, key: f64) -> f64 {
        self.arc(key)
    }

    #[inline]
    fn limit(&self, distance: f64) -> f64 {
        if distance == f64::INFINITY { 1.0 } else { self.last_within(distance) }
    }

    #[inline]
    fn cell_key(&self, point: &[S; 2], low: &[S; 2], high: &[S; 2]) -> f64 {
        least(faces([point, point]), faces([low, high]))
    }

    #[inline]
    fn admits(&self, axis: usize, coordinate: S) -> bool {
        let degrees = coordinate.approximate();
        if axis == 0 { LONGITUDES.holds(degrees) } else { degrees.abs() <= 90.0 }
    }

    fn key_range(&self, a: [&[S; 2]; 2], b: [&[S; 2]; 2]) -> Option<[f64; 2]> {
        let (a, b) = (faces(a), faces(b));
        let ([south, north], east) = (differences(a[1], b[1]), differences(a[0], b[0]));
        let most =
            haversine(greater(-south, north)) + haversine(lesser(LONGITUDES.most(east), 180.0));
        Some([least(a, b), lesser(most * (1.0 + SLACK), 1.0)])
    }
}

/// A box's range of longitudes, and that of its latitudes on the globe.
#[inline]
fn faces<S: Scalar>([low, high]: [&[S; 2]; 2]) -> [[f64; 2]; 2] {
    let latitude = |corner: &[S; 2]| super::clamp(corner[1].approximate(), [-90.0, 90.0]);
    [[low[0].approximate(), high[0].approximate()], [latitude(low), latitude(high)]]
}

/// At most the key of any point of `a` with any of `b`.
#[inline]
fn least(a: [[f64; 2]; 2], b: [[f64; 2]; 2]) -> f64 {
    let east = LONGITUDES.least(differences(a[0], b[0]));
    let [south, north] = differences(a[1], b[1]);
    let to_pole = |[low, high]: [f64; 2]| 90.0 - greater(-low, high);
    let north = greater(greater(south, -north), 0.0);
    let [east, north, a, b] = [east / 2.0, north / 2.0, to_pole(a[1]), to_pole(b[1])].map(sine);
    let by_terms = square(north) + a * b * square(east);
    // That ignores longitude if `b` reaches a pole. But no point of `b` is nearer than the plane of
    // its nearest meridian, and a haversine is at least a quarter of the squared sine.
    let east = lesser(square(east), 0.5);
    let by_plane = square(a) * east * (1.0 - east);
    greater(by_terms, by_plane) * (1.0 - SLACK) - f64::MIN_POSITIVE
}

#[inline(always)]
fn haversine(degrees: f64) -> f64 {
    square(sine(degrees / 2.0))
}

/// Exactly 0 at a pole, where longitude must count for nothing.
#[inline(always)]
fn cosine(latitude: f64) -> f64 {
    sine(90.0 - latitude.abs())
}

/// Within two ulps up to ±90°, by Taylor's series. Unlike the system's, it is vectorised.
#[inline(always)]
fn sine(degrees: f64) -> f64 {
    /// Those of x³, x⁵ and so on.
    const C: [f64; 10] = {
        let (mut coefficients, mut last, mut at) = ([0.0; 10], 1.0, 0);
        while at < coefficients.len() {
            last /= -(((2 * at + 2) * (2 * at + 3)) as f64);
            (coefficients[at], at) = (last, at + 1);
        }
        coefficients
    };
    let x = degrees * (PI / 180.0);
    let (y, y2) = (square(x), square(square(x)));
    // In two chains, each half as long.
    let even = C[0] + y2 * (C[2] + y2 * (C[4] + y2 * (C[6] + y2 * C[8])));
    let odd = C[1] + y2 * (C[3] + y2 * (C[5] + y2 * (C[7] + y2 * C[9])));
    x + x * y * (even + y * odd)
}
