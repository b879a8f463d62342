//! Rules out, by reads alone, the points that are plainly inside the hull.

use core::ops::Range;

use arrayvec::ArrayVec;

use crate::backend::fork::{self, GRAIN};
use crate::geometry::predicates::{Xy, admit, area};
use crate::{Backend, Error, Point, Slice};

/// For each of eight directions, counter-clockwise from the east, the farthest point and how far.
type Extremes = [(f64, Xy); 8];

/// The polygon of the extreme points. Rounding may pick others, which only rules out fewer.
pub(super) struct Sieve {
    sides: ArrayVec<[Xy; 2], 8>,
    /// A box with an input point beyond each corner, which is a quicker test than the sides.
    low: Xy,
    high: Xy,
}

impl Sieve {
    /// Validates `points` on the way.
    pub(super) fn new<P: Point<2> + Sync, C: Backend>(
        points: Slice<'_, P, C>,
        context: C,
    ) -> Result<Self, Error> {
        let of_block = |block: Range<usize>| {
            let mut extremes: Extremes = [(f64::NEG_INFINITY, [0.0; 2]); 8];
            for (point, index) in points.read(block.clone()).iter().zip(block) {
                let [x, y] = admit(point, index)?;
                let reaches = [x, x + y, y, y - x, -x, -x - y, -y, x - y];
                for (extreme, reach) in extremes.iter_mut().zip(reaches) {
                    if reach > extreme.0 {
                        *extreme = (reach, [x, y]);
                    }
                }
            }
            Ok(extremes)
        };
        let farther = |a: Result<Extremes, Error>, b: Result<Extremes, Error>| {
            let (a, b) = (a?, b?);
            Ok(core::array::from_fn(|at| if b[at].0 > a[at].0 { b[at] } else { a[at] }))
        };
        let corners = fork::reduce(context, 0..points.len(), 4 * GRAIN, &of_block, &farther)?
            .map(|(_, xy)| xy);
        let sides = (0..8).map(|at| [corners[at], corners[(at + 1) % 8]]).filter(|[a, b]| a != b);
        let [_, north_east, _, north_west, _, south_west, _, south_east] = corners;
        Ok(Self {
            sides: sides.collect(),
            low: [north_west[0].max(south_west[0]), south_west[1].max(south_east[1])],
            high: [north_east[0].min(south_east[0]), north_west[1].min(north_east[1])],
        })
    }

    /// Whether `point` is certain to be strictly inside the hull.
    #[inline]
    pub(super) fn surrounds(&self, point: Xy) -> bool {
        let within = |axis: usize| (self.low[axis] < point[axis]) & (point[axis] < self.high[axis]);
        within(0) & within(1)
            || !self.sides.is_empty() && self.sides.iter().all(|&[a, b]| area(a, b, point) > 0.0)
    }
}
