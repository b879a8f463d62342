//! Voronoi cells, cut to a box.
//!
//! A cell's corners are the circumcentres in the box, the crossings of its edges with the walls,
//! and the box's corners in the cell. Exact tests choose them, and then they are rounded. That can
//! dent the polygon or join two corners, so the cell is their convex hull.

use alloc::vec::Vec;
use core::cmp::Ordering::{self, Greater, Less};

use arrayvec::ArrayVec;

use super::corner::Corner;
use crate::backend::uninit::tabulate_output;
use crate::delaunay::Delaunay;
use crate::geometry::predicates::{Query, Xy, admitted, lexicographic, power_of_two, turn};
use crate::{Backend, Error, Point};

/// Where an infinite wall stands if nothing is beyond: far off, yet areas do not overflow.
const HORIZON: f64 = power_of_two(200);

/// The low and the high wall on each axis.
pub(super) type Walls = [[f64; 2]; 2];

/// A circumcentre at which a side ends.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) xy: Xy,
    /// For each axis, how it compares with the low wall and with the high one.
    sides: [[Ordering; 2]; 2],
}

/// Where a side crosses the line of a wall on `axis`.
pub(super) struct Crossing {
    pub(super) xy: Xy,
    axis: usize,
}

/// The cell of a site, in a box.
pub(super) struct Cell {
    pub(super) site: Xy,
    pub(super) walls: Walls,
}

impl Cell {
    /// The corners, counter-clockwise, from the site's neighbours in that order.
    #[inline]
    fn corners(&self, neighbors: &[Xy]) -> Result<Vec<Xy>, Error> {
        let (site, walls, mut corners) = (self.site, self.walls, Vec::new());
        corners.try_reserve(3 * neighbors.len() + 1).map_err(|_| Error::OutOfMemory)?;
        let mut enclosed = !neighbors.is_empty();
        if let (Some(&first), Some(&last)) = (neighbors.first(), neighbors.last()) {
            let closing = self.centre(last, first);
            let mut right = closing;
            for (at, &neighbor) in neighbors.iter().enumerate() {
                let left =
                    neighbors.get(at + 1).map_or(closing, |&next| self.centre(neighbor, next));
                if let Some(end) = left.filter(|end| end.sides.into_iter().all(between)) {
                    push(&mut corners, end.xy)?;
                }
                if [right, left].map(|end| Some(end?.sides)) != [Some([[Greater, Less]; 2]); 2] {
                    for Crossing { xy, axis } in self.crossings(neighbor, right, left) {
                        let corner =
                            Corner::Crossing { sites: [site, neighbor], axis, wall: xy[axis] };
                        if between(self.sides(&corner, xy, 1 - axis)) {
                            push(&mut corners, xy)?;
                        }
                    }
                    enclosed = false;
                }
                right = left;
            }
        }
        if !enclosed {
            for corner in [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[i, j]| [walls[0][i], walls[1][j]])
            {
                let query = Query::from(corner);
                if neighbors.iter().all(|&other| query.compare_distances(site, other).is_le()) {
                    push(&mut corners, corner)?;
                }
            }
        }
        convex(corners)
    }

    /// The circumcentre of the triangle between two successive neighbours. `None` if the outside of
    /// the hull lies between them.
    #[inline]
    pub(super) fn centre(&self, a: Xy, b: Xy) -> Option<End> {
        if turn(self.site, a, b) <= 0.0 {
            return None;
        }
        let corner = Corner::Centre([self.site, a, b]);
        let xy = corner.rounded();
        Some(End { xy, sides: [self.sides(&corner, xy, 0), self.sides(&corner, xy, 1)] })
    }

    /// Where the side shared with `neighbor` crosses the lines of the walls. Seen from the site, it
    /// runs from `right` to `left`. An end that is `None` is at infinity.
    #[inline]
    pub(super) fn crossings(
        &self,
        neighbor: Xy,
        right: Option<End>,
        left: Option<End>,
    ) -> ArrayVec<Crossing, 4> {
        let mut crossings = ArrayVec::new();
        for (axis, other) in [(0, 1), (1, 0)] {
            if self.site[other] == neighbor[other] {
                continue;
            }
            let rises = (neighbor[other] > self.site[other]) == (axis == 1);
            let leftward = if rises { Greater } else { Less };
            for (at, wall) in self.walls[axis].into_iter().enumerate() {
                let from = right.map_or(leftward.reverse(), |end| end.sides[axis][at]);
                let to = left.map_or(leftward, |end| end.sides[axis][at]);
                if from == leftward.reverse() && to == leftward {
                    let corner = Corner::Crossing { sites: [self.site, neighbor], axis, wall };
                    crossings.push(Crossing { xy: corner.rounded(), axis });
                }
            }
        }
        crossings
    }

    #[inline]
    fn sides(&self, corner: &Corner, rounded: Xy, axis: usize) -> [Ordering; 2] {
        let [low, high] = self.walls[axis];
        [corner.compare(axis, rounded[axis], low), corner.compare(axis, rounded[axis], high)]
    }
}

#[inline]
fn between([low, high]: [Ordering; 2]) -> bool {
    low.is_ge() && high.is_le()
}

#[inline]
fn push(points: &mut Vec<Xy>, point: Xy) -> Result<(), Error> {
    points.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    points.push(point);
    Ok(())
}

/// The corners of the hull of `points`, counter-clockwise from the least; none if it has no area.
#[inline]
fn convex(mut points: Vec<Xy>) -> Result<Vec<Xy>, Error> {
    points.sort_unstable_by(|&a, &b| lexicographic(a, b));
    points.dedup();
    // The lower chain and then the upper one are stacked after the sorted points.
    let len = points.len();
    let mut base = len;
    for step in 0..(2 * len).saturating_sub(1) {
        let point = points[step.min(2 * len - 2 - step)];
        if step == len {
            base = points.len() - 1;
        }
        while matches!(points[base..], [.., a, b] if turn(a, b, point) <= 0.0) {
            points.pop();
        }
        push(&mut points, point)?;
    }
    points.pop();
    points.drain(..if points.len() < len + 3 { points.len() } else { len });
    Ok(points)
}

/// The finite walls of the box from `low` to `high`, if it has area. No site is beyond `reach`.
#[inline]
pub(super) fn walls(low: Xy, high: Xy, reach: Xy) -> Option<Walls> {
    let far = |x: &f64| x.is_finite() && x.abs() > HORIZON;
    let limit = if [low, high, reach].as_flattened().iter().any(far) { f64::MAX } else { HORIZON };
    let walls = [0, 1].map(|axis| [low[axis], high[axis]].map(|x| x.clamp(-limit, limit) + 0.0));
    walls.iter().all(|[low, high]| low < high).then_some(walls)
}

impl<C: Backend> Delaunay<C> {
    /// The corners, counter-clockwise, of the part of the box from `low` to `high` that is at
    /// least as near to point `index` as to any other. O(1) reads and writes for each neighbour,
    /// after O(log n) reads if the points are collinear.
    ///
    /// Each coordinate is the `f64` nearest to the exact one, so cells that share a corner agree
    /// on it. The polygon is strictly convex as it is returned: a corner that rounding leaves on or
    /// within the outline of the others is dropped, and none repeats. Sites that are cocircular but
    /// for rounding need exact arithmetic for that, and their cells take several times as long.
    ///
    /// A duplicate has its original's cell. There are no corners if the box is reversed or holds
    /// NaN, if `index` is out of bounds, or if the rounded cell has no area, as may befall a
    /// slanted strip that is 10^16 times as long as it is wide. The box is rounded to `f64`. An
    /// infinite side stands at ±2^200, or at ±`f64::MAX` if a point or another side is beyond that.
    /// The corners are sorted in scratch from the global allocator, about 64 bytes a neighbour.
    /// For cells that fit together exactly, use [`voronoi`](Self::voronoi).
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let cell = Delaunay::new(&[[1, 1], [3, 1]])?.voronoi_cell(0, &[0, 0], &[9, 5])?;
    /// assert_eq!(cell.len(), 4);
    /// assert!(cell.contains(&[2.0, 0.0]) && cell.contains(&[2.0, 5.0]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn voronoi_cell<P: Point<2>>(
        &self,
        index: usize,
        low: &P,
        high: &P,
    ) -> Result<Vec<[f64; 2]>, Error> {
        let walls = walls(admitted(low), admitted(high), self.order.reach);
        let Some((vertex, walls)) = self.vertex(index).zip(walls) else { return Ok(Vec::new()) };
        let mut neighbors = Vec::new();
        neighbors.try_reserve(8).map_err(|_| Error::OutOfMemory)?;
        self.around(vertex).try_for_each(|other| push(&mut neighbors, self.order.point(other)))?;
        let corners = Cell { site: self.order.point(vertex), walls }.corners(&neighbors)?;
        tabulate_output(corners.len(), corners.len(), self.links.memory(), |at| corners[at])
    }
}
