//! Rules out, by reads alone, the points that are plainly inside the hull.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::coordinate::Coordinate;
use crate::backend::fork::{self, GRAIN};
use crate::{Backend, Error, Point, Slice};

/// For each of eight directions, counter-clockwise from the east, the farthest point and how far.
type Extremes<T> = [(<T as Coordinate>::Sum, [T; 2]); 8];

/// How far `point` is in each of those directions.
#[inline]
fn reaches<T: Coordinate>(point: [T; 2]) -> [T::Sum; 8] {
    let (x, y) = (T::Sum::from(point[0]), T::Sum::from(point[1]));
    [x, x + y, y, y - x, -x, -x - y, -y, x - y]
}

/// The polygon of the extreme points. Rounding or overflow may pick others, which only rules out
/// fewer.
pub(super) struct Sieve<T> {
    sides: ArrayVec<[[T; 2]; 2], 8>,
    /// A box with an input point beyond each corner, which is a quicker test than the sides.
    low: [T; 2],
    high: [T; 2],
}

impl<T: Coordinate> Sieve<T> {
    /// Validates `points` on the way.
    pub(super) fn new<P: Point<2> + Sync, C: Backend>(
        points: Slice<'_, P, C>,
        context: C,
    ) -> Result<Self, Error> {
        let of_block = |block: Range<usize>| {
            let points = points.read(block.clone());
            let first =
                points.first().map_or(Ok([T::default(); 2]), |p| T::admit(p, block.start))?;
            let mut extremes: Extremes<T> = reaches(first).map(|reach| (reach, first));
            for (point, index) in points.iter().zip(block) {
                let xy = T::admit(point, index)?;
                for (extreme, reach) in extremes.iter_mut().zip(reaches(xy)) {
                    if reach > extreme.0 {
                        crate::backend::hint::cold_path();
                        *extreme = (reach, xy);
                    }
                }
            }
            Ok(extremes)
        };
        let farther = |a: Result<Extremes<T>, Error>, b: Result<Extremes<T>, Error>| {
            let (a, b) = (a?, b?);
            Ok(core::array::from_fn(|at| if b[at].0 > a[at].0 { b[at] } else { a[at] }))
        };
        let corners = fork::reduce(context, 0..points.len(), 4 * GRAIN, &of_block, &farther)?
            .map(|(_, xy)| xy);
        let sides = (0..8).map(|at| [corners[at], corners[(at + 1) % 8]]).filter(|[a, b]| a != b);
        let [_, north_east, _, north_west, _, south_west, _, south_east] = corners;
        let (min, max) =
            (|a: T, b: T| if a < b { a } else { b }, |a: T, b: T| if a < b { b } else { a });
        Ok(Self {
            sides: sides.collect(),
            low: [max(north_west[0], south_west[0]), max(south_west[1], south_east[1])],
            high: [min(north_east[0], south_east[0]), min(north_west[1], north_east[1])],
        })
    }

    /// Whether `point` is certain to be strictly inside the hull.
    #[inline]
    pub(super) fn surrounds(&self, point: [T; 2]) -> bool {
        let within = |axis: usize| (self.low[axis] < point[axis]) & (point[axis] < self.high[axis]);
        within(0) & within(1)
            || !self.sides.is_empty() && self.sides.iter().all(|&[a, b]| T::turns_left(a, b, point))
    }
}
