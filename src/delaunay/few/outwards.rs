//! The order of the sweep: by distance from a centre, with the duplicates last.

use alloc::vec::Vec;

use super::Vertex;
use crate::Error;
use crate::backend::small;
use crate::delaunay::mesh::NONE;
use crate::delaunay::order::{CELL, DUPLICATE};
use crate::geometry::predicates::{Xy, depth_in_circle, lift};

/// A key holds a rounded distance, then a hash of the point, and then its id. The hash brings copies
/// together, and shuffles the points of a circle.
const HASH_BITS: u32 = 13;
const ID_BITS: u32 = CELL.ilog2() + 1;

fn id(key: u64) -> usize {
    (key % (1 << ID_BITS)) as usize
}

/// The box around some points, and their sum.
pub(super) struct Extent {
    pub(super) low: Xy,
    pub(super) high: Xy,
    sum: Xy,
}

impl Extent {
    pub(super) fn of(points: &[Xy]) -> Self {
        let (mut low, mut high, mut sum) = (points[0], points[0], [0.0; 2]);
        for point in points {
            low = [0, 1].map(|axis| if point[axis] < low[axis] { point[axis] } else { low[axis] });
            high =
                [0, 1].map(|axis| if point[axis] > high[axis] { point[axis] } else { high[axis] });
            sum = [0, 1].map(|axis| sum[axis] + point[axis]);
        }
        Self { low, high, sum }
    }

    /// The centre of the box or, if outliers have pulled that away, the point closest to the mean.
    /// If most points are tiny beside the mean, it is the tiniest: distances from anywhere else
    /// would not tell them apart.
    pub(super) fn middle(&self, points: &[Xy]) -> Xy {
        let centre = [0, 1].map(|axis| 0.5 * self.low[axis] + 0.5 * self.high[axis]);
        let mean = self.sum.map(|sum| sum / points.len() as f64);
        let size = |xy: Xy| lift(xy, [0.0; 2])[2];
        if 2 * points.iter().filter(|&&xy| size(xy) < 1e-6 * size(mean)).count() > points.len() {
            return least_by(points, size);
        } else if 4.0 * lift(mean, centre)[2] < lift(self.low, centre)[2] {
            return centre;
        }
        least_by(points, |xy| lift(xy, mean)[2])
    }
}

/// The one of `points` that is deepest in the circle through the counter-clockwise `a`, `b`, `c`.
pub(super) fn deepest(points: &[Xy], [a, b, c]: [Xy; 3]) -> Xy {
    least_by(points, |xy| -depth_in_circle([lift(a, xy), lift(b, xy), lift(c, xy)]))
}

fn least_by(points: &[Xy], key: impl Fn(Xy) -> f64) -> Xy {
    let mut least = (points[0], f64::INFINITY);
    for &xy in points {
        if key(xy) < least.1 {
            least = (xy, key(xy));
        }
    }
    least.0
}

/// A key for each of `points`, ascending.
pub(super) fn sorted_keys(points: &[Xy], centre: Xy) -> Result<Vec<u64>, Error> {
    let key = |(id, &xy): (usize, &Xy)| {
        let [x, y] = xy.map(|x| (x + 0.0).to_bits());
        let hash = (x ^ y.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS);
        let distance = lift(xy, centre)[2].to_bits() >> (HASH_BITS + ID_BITS);
        (distance << HASH_BITS | hash) << ID_BITS | id as u64
    };
    let mut keys = small::buffer(points.len())?;
    keys.extend(points.iter().enumerate().map(key));
    keys.sort_unstable();
    Ok(keys)
}

/// Puts the inner first of two points that are too close for their keys to tell.
pub(super) fn order_twins(keys: &mut [u64], points: &[Xy], centre: Xy) {
    for at in 1..keys.len() {
        if (keys[at - 1] ^ keys[at]) >> (HASH_BITS + ID_BITS) == 0 {
            let (a, b) = (points[id(keys[at - 1])], points[id(keys[at])]);
            let (step, out) = (lift(b, a), lift(a, centre));
            if step[2] < f64::EPSILON * out[2] && step[0] * out[0] + step[1] * out[1] < 0.0 {
                keys.swap(at - 1, at);
            }
        }
    }
}

/// The vertices in the order of `keys`, but for duplicates, and how many come before those. A copy
/// that [`order_twins`] has parted from its original is missed, and makes the sweep give up.
pub(super) fn sift(keys: &[u64], points: &[Xy]) -> Result<(Vec<Vertex>, usize), Error> {
    let mut vertices = small::filled(points.len(), Vertex::default())?;
    let (mut front, mut back, mut run, mut run_key) = (0, points.len(), 0, 0);
    for &key in keys {
        let (id, xy) = (id(key), points[id(key)]);
        if key >> ID_BITS != run_key {
            (run, run_key) = (front, key >> ID_BITS);
        }
        let (at, mark, link) = match (run..front).find(|&at| vertices[at].xy == xy) {
            Some(original) => {
                back -= 1;
                (back, DUPLICATE, original as u32)
            }
            None => {
                front += 1;
                (front - 1, 0, NONE)
            }
        };
        let vertex = &mut vertices[at];
        (vertex.xy, vertex.id, vertex.link) = (xy, id as u32 | mark, link);
        vertices[id].inverse = at as u16;
    }
    Ok((vertices, front))
}
