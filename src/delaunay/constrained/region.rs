//! The part of the mesh that one task may touch: the vertices and the triangles of a run of cells.
//!
//! The triangulation leaves each triangle in the slot of a vertex close by, so a run of slots is a
//! patch of the plane with a ragged rim. Tasks get disjoint slices, and need neither locks nor
//! `unsafe`. What reaches past the rim waits for a larger region.

use super::marks::{self, KEPT, ODD};
use crate::backend::erased::Erased;
use crate::delaunay::mesh::{HalfEdges, NONE, previous};
use crate::geometry::predicates::{Xy, turn};
use crate::{Error, Slice, SliceMut};

/// What is left to insert of an edge, as two vertices. It is done when they are the same.
pub(super) type Segment = [u32; 2];

/// Why the next piece of a segment was not inserted. The mesh is unchanged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    /// It reaches out of the region.
    Foreign,
    /// It meets more triangles than was allowed.
    Large,
    /// It crosses an edge that is kept.
    Crossing,
    OutOfMemory,
}

impl From<Error> for Stop {
    fn from(_: Error) -> Self {
        Self::OutOfMemory
    }
}

/// Where a cell or a region starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) vertex: u32,
    pub(super) triangle: u32,
}

/// How a segment leaves its first end.
pub(super) enum Heading {
    /// Along this half-edge, or against it, to this vertex.
    Along(u32, u32),
    /// Into the triangle of this half-edge, whose origin it is at.
    Into(u32),
}

pub(super) struct Region<'a> {
    pub(super) start: Start,
    pub(super) fields: SliceMut<'a, u32, Erased<'a>>,
    pub(super) marks: SliceMut<'a, u8, Erased<'a>>,
    pub(super) links: SliceMut<'a, u32, Erased<'a>>,
    /// Those of all the vertices.
    pub(super) xy: Slice<'a, Xy, Erased<'a>>,
}

impl Region<'_> {
    /// The parts before `mid` and from there on.
    #[inline]
    pub(super) fn halves(&mut self, mid: Start) -> (Region<'_>, Region<'_>) {
        let Self { start, xy, .. } = *self;
        let triangles = (mid.triangle - start.triangle) as usize;
        let fields = self.fields.as_mut().split_at(6 * triangles);
        let marks = self.marks.as_mut().split_at(triangles);
        let links = self.links.as_mut().split_at((mid.vertex - start.vertex) as usize);
        (
            Region { start, fields: fields.0, marks: marks.0, links: links.0, xy },
            Region { start: mid, fields: fields.1, marks: marks.1, links: links.1, xy },
        )
    }

    /// Where `edge` starts among the fields. It is out of bounds if it is foreign.
    #[inline]
    fn field(&self, edge: u32) -> usize {
        (edge.wrapping_sub(3 * self.start.triangle) as usize).saturating_mul(2)
    }

    /// The twin of `edge`, unless it is foreign.
    #[inline]
    pub(super) fn cross(&self, edge: u32) -> Result<u32, Stop> {
        let twin = self.twin(edge);
        if twin == NONE { Ok(twin) } else { self.own(twin) }
    }

    #[inline]
    fn own(&self, edge: u32) -> Result<u32, Stop> {
        if self.field(edge) < self.fields.len() { Ok(edge) } else { Err(Stop::Foreign) }
    }

    #[inline]
    pub(super) fn point(&self, vertex: u32) -> Xy {
        *self.xy.get(vertex as usize)
    }

    #[inline]
    pub(super) fn link(&self, vertex: u32) -> Result<u32, Stop> {
        let at = vertex.wrapping_sub(self.start.vertex) as usize;
        if at < self.links.len() { Ok(*self.links.get(at)) } else { Err(Stop::Foreign) }
    }

    #[inline]
    pub(super) fn set_link(&mut self, vertex: u32, edge: u32) {
        self.links.set((vertex - self.start.vertex) as usize, edge);
    }

    #[inline]
    pub(super) fn set_twin(&mut self, edge: u32, twin: u32) {
        self.fields.set(self.field(edge) + 1, twin);
    }

    /// Writes the triangle that starts at half-edge `first`.
    #[inline]
    pub(super) fn set_triangle(&mut self, first: u32, fields: [u32; 6], marks: u8) {
        let at = self.field(first);
        self.fields.write(at..at + 6).copy_from_slice(&fields);
        self.marks.set(at / 6, marks);
    }

    #[inline]
    pub(super) fn mark(&self, edge: u32) -> u8 {
        marks::of(*self.marks.get((edge / 3 - self.start.triangle) as usize), edge)
    }

    /// Gives `edge` and its twin, which have the same mark, the mark `new(old)`. Returns `old`.
    #[inline]
    pub(super) fn change_mark(&mut self, edge: u32, new: fn(u8) -> u8) -> Result<u8, Stop> {
        let old = self.mark(edge);
        for half in [edge, self.cross(edge)?].into_iter().filter(|&half| half != NONE) {
            let at = (half / 3 - self.start.triangle) as usize;
            self.marks.set(at, self.marks.get(at) ^ marks::at(half, old ^ new(old)));
        }
        Ok(old)
    }

    /// Keeps `edge` once more, and says whether that was the first time.
    #[inline]
    pub(super) fn keep(&mut self, edge: u32) -> Result<bool, Stop> {
        self.change_mark(edge, |old| (old ^ ODD) | KEPT).map(|old| old == 0)
    }

    /// Finds how `segment` leaves one of its ends, which it puts first. The ends take turns, so the
    /// cost follows the lesser degree: a fan is not searched again for each of its edges.
    #[inline]
    pub(super) fn heading(&self, segment: &mut Segment, limit: usize) -> Result<Heading, Stop> {
        let mut steps = 10;
        while steps <= limit {
            if let Some(heading) = self.turn_towards(*segment, steps)? {
                return Ok(heading);
            }
            segment.reverse();
            steps = steps.saturating_mul(2);
        }
        Err(Stop::Large)
    }

    /// Turns counter-clockwise around `from`, through at most `steps` triangles. A vertex of the
    /// hull is linked to its first triangle, so the turn never leaves the mesh.
    #[inline]
    fn turn_towards(&self, [from, to]: Segment, steps: usize) -> Result<Option<Heading>, Stop> {
        let (a, b) = (self.point(from), self.point(to));
        // `None` for a vertex that is on the way.
        let side = |vertex: u32| {
            let point = self.point(vertex);
            let side = if vertex == to { return None } else { turn(a, b, point) };
            (side != 0.0 || (a < point) != (a < b)).then_some(side)
        };
        let mut edge = self.own(self.link(from)?)?;
        let target = self.target(edge);
        let Some(mut before) = side(target) else { return Ok(Some(Heading::Along(edge, target))) };
        for _ in 0..steps {
            let apex = self.apex(edge);
            match side(apex) {
                None => return Ok(Some(Heading::Along(previous(edge), apex))),
                Some(after) if before < 0.0 && after > 0.0 => return Ok(Some(Heading::Into(edge))),
                Some(after) => (edge, before) = (self.own(self.twin(previous(edge)))?, after),
            }
        }
        Ok(None)
    }
}

impl HalfEdges for Region<'_> {
    #[inline]
    fn apex(&self, edge: u32) -> u32 {
        *self.fields.get(self.field(edge))
    }

    #[inline]
    fn twin(&self, edge: u32) -> u32 {
        *self.fields.get(self.field(edge) + 1)
    }
}
