//! The insertion of one piece of a segment: the triangles that it crosses are found by reads alone,
//! and then each is overwritten once.

use super::marks::{self, KEPT, ODD};
use super::polygon::{Corner, Neighbor, Polygon};
use super::region::{Heading, Region, Segment, Stop};
use crate::delaunay::mesh::{HalfEdges, NONE, first, next, previous};
use crate::geometry::predicates::turn;
use crate::{Error, Memory};

/// The limit for a cavity that fits the least small memory.
pub(super) const SHORT: usize = 20;

/// The two polygons that a piece leaves of the triangles that it crosses.
pub(super) struct Cavity<M: Memory> {
    right: Polygon<M>,
    left: Polygon<M>,
    /// The most triangles that a piece may cross, or turn through at an end.
    limit: usize,
}

/// The corner at the origin of `inner`, which is on the rim of the cavity.
#[inline]
fn corner(region: &Region<'_>, inner: u32) -> Result<Corner, Stop> {
    let vertex = region.origin(inner);
    let (is_linked, outer) = (region.link(vertex)? == inner, region.cross(inner)?);
    Ok(Corner {
        xy: region.point(vertex),
        vertex,
        inner,
        outer,
        mark: region.mark(inner),
        is_linked,
    })
}

impl<M: Memory + Copy> Cavity<M> {
    pub(super) fn new(limit: usize, seed: u64, memory: M) -> Result<Self, Error> {
        // Growing by doubling would take more than the least small memory.
        let room = if limit <= SHORT { limit + 2 } else { 0 };
        let [right, left] = [seed, !seed].map(|seed| Polygon::new(room, seed, memory));
        Ok(Self { right: right?, left: left?, limit })
    }

    /// The corners that the last search for a cavity passed.
    pub(super) fn len(&self) -> usize {
        self.right.corners.len() + self.left.corners.len()
    }

    /// Inserts all of `segment`, or leaves in it what has not been inserted.
    pub(super) fn insert(
        &mut self,
        region: &mut Region<'_>,
        segment: &mut Segment,
    ) -> Result<(), Stop> {
        while segment[0] != segment[1] {
            self.insert_piece(region, segment)?;
        }
        Ok(())
    }

    /// Inserts the piece from one end of `segment` to the next vertex on it, and takes it off the
    /// segment. Returns the piece, unless it was kept already.
    pub(super) fn insert_piece(
        &mut self,
        region: &mut Region<'_>,
        segment: &mut Segment,
    ) -> Result<Option<Segment>, Stop> {
        let (end, is_new) = match region.heading(segment, self.limit)? {
            Heading::Along(edge, end) => (end, region.keep(edge)?),
            Heading::Into(edge) => {
                let end = self.open(region, edge, segment[1])?;
                self.right.triangulate()?;
                self.left.triangulate()?;
                self.fill(region);
                (end, true)
            }
        };
        let start = core::mem::replace(&mut segment[0], end);
        Ok(is_new.then_some([start, end]))
    }

    /// Goes straight from the origin of `edge`, through its triangle, towards vertex `to`, and notes
    /// the corners on both sides. Returns the first vertex that it meets.
    fn open(&mut self, region: &Region<'_>, edge: u32, to: u32) -> Result<u32, Stop> {
        let (rights, lefts) = (&mut self.right.corners, &mut self.left.corners);
        rights.truncate(0);
        lefts.truncate(0);
        let (start, target, mut crossed) = (corner(region, edge)?, region.point(to), next(edge));
        // The bases go by the names of two twins that are about to vanish, and so become twins.
        let (one, other) = (crossed, region.cross(crossed)?);
        let base = Corner { inner: one, outer: other, mark: KEPT | ODD, is_linked: false, ..start };
        rights.push(start)?;
        lefts.push(base)?;
        let (mut left, mut right_is_linked) = (corner(region, previous(edge))?, false);
        for _ in 0..self.limit {
            if region.mark(crossed) != 0 {
                return Err(Stop::Crossing);
            }
            let entry = region.cross(crossed)?;
            right_is_linked |= region.link(region.origin(crossed))? == crossed;
            left.is_linked |= region.link(left.vertex)? == entry;
            let apex = region.apex(entry);
            let side = if apex == to { 0.0 } else { turn(start.xy, target, region.point(apex)) };
            if side <= 0.0 {
                let right = corner(region, next(entry))?;
                rights.push(Corner { is_linked: right.is_linked | right_is_linked, ..right })?;
                (crossed, right_is_linked) = (previous(entry), false);
            }
            if side >= 0.0 {
                lefts.push(left)?;
                (crossed, left) = (next(entry), corner(region, previous(entry))?);
            }
            if side == 0.0 {
                let (xy, vertex) = (left.xy, apex);
                rights.push(Corner { xy, vertex, inner: other, outer: one, ..base })?;
                lefts.push(left)?;
                (0..lefts.len() / 2).for_each(|at| lefts.swap(at, lefts.len() - 1 - at));
                return Ok(apex);
            }
        }
        Err(Stop::Large)
    }

    /// Writes the new triangles. That of a corner takes the slot of the old triangle on its side.
    fn fill(&mut self, region: &mut Region<'_>) {
        let place = |polygon: &Polygon<M>, corner: usize, side: u32| {
            first(*polygon.corners.field(corner, |corner| &corner.inner)) + side
        };
        for polygon in [&self.right, &self.left] {
            for (at, corner) in polygon.corners.as_slice().iter().enumerate() {
                let (triangle, side) = polygon.inside(at);
                let new = place(polygon, triangle, side);
                if corner.outer != NONE {
                    region.set_twin(corner.outer, new);
                }
                if corner.is_linked {
                    region.set_link(corner.vertex, new);
                }
            }
        }
        // An edge that juts into the cavity is on its rim twice. Each of its old half-edges has just
        // been told what replaces the other, so no map is needed to pair the new ones.
        for corners in [&mut self.right.corners, &mut self.left.corners] {
            for at in 0..corners.len() {
                let outer = region.twin(*corners.field(at, |corner| &corner.inner));
                *corners.field_mut(at, |corner| &mut corner.outer) = outer;
            }
        }
        for polygon in [&self.right, &self.left] {
            for triangle in 1..polygon.corners.len() - 1 {
                let (mut fields, mut all) = ([0; 6], 0);
                for (side, (origin, neighbor)) in polygon.triangle(triangle).into_iter().enumerate()
                {
                    let (twin, mark) = match neighbor {
                        Neighbor::Triangle(other, side) => (place(polygon, other, side), 0),
                        Neighbor::Outside(corner) => (corner.outer, corner.mark),
                    };
                    (fields[(2 * side + 2) % 6], fields[2 * side + 1]) = (origin, twin);
                    all |= marks::at(side as u32, mark);
                }
                region.set_triangle(place(polygon, triangle, 0), fields, all);
            }
        }
    }
}
