//! The mesh, as flat half-edges, and the walk through it.
//!
//! Half-edges `3t`, `3t + 1` and `3t + 2` run counter-clockwise around triangle `t`. Each is two
//! `u32`s: the *apex*, which is the corner opposite it, and its *twin* in the adjacent triangle.
//! Storing the apex rather than the origin makes the one new vertex behind an edge a single read.

use core::hint::select_unpredictable;

use crate::geometry::predicates::{INFINITE, Xy};
use crate::{Array, Backend};

/// No half-edge, or no vertex.
pub(super) const NONE: u32 = u32::MAX;

/// The half-edge that follows `edge` in its triangle.
#[inline(always)]
pub(super) fn next(edge: u32) -> u32 {
    select_unpredictable(edge % 3 == 2, edge.wrapping_sub(2), edge + 1)
}

/// The half-edge that precedes `edge` in its triangle.
#[inline(always)]
pub(super) fn previous(edge: u32) -> u32 {
    select_unpredictable(edge.is_multiple_of(3), edge + 2, edge.wrapping_sub(1))
}

/// The first half-edge of the triangle of `edge`.
#[inline(always)]
pub(super) fn first(edge: u32) -> u32 {
    edge - edge % 3
}

/// Half-edges that can be read: those of a finished mesh, or of one that is being built.
pub(super) trait HalfEdges {
    fn apex(&self, edge: u32) -> u32;

    fn twin(&self, edge: u32) -> u32;

    #[inline(always)]
    fn origin(&self, edge: u32) -> u32 {
        self.apex(next(edge))
    }

    #[inline(always)]
    fn target(&self, edge: u32) -> u32 {
        self.apex(previous(edge))
    }

    /// Walks from the finite half-edge `edge` to a half-edge of a triangle that contains a point,
    /// or of a ghost that it is beyond. Such a walk cannot cycle in a Delaunay triangulation.
    ///
    /// `turn(a, b)` is positive if the point is left of the line from `a` to `b`.
    /// `cross(edge, [origin, target])` gives the twin, or ends the walk.
    #[inline(always)]
    fn walk<Stop>(
        &self,
        edge: u32,
        turn: impl Fn(Xy, Xy) -> f64,
        xy: impl Fn(u32) -> Xy,
        cross: impl Fn(u32, [u32; 2]) -> Result<u32, Stop>,
    ) -> Result<u32, Stop> {
        self.walk_by::<false, Stop>(edge, turn, xy, cross)
    }

    /// [`walk`](Self::walk), or if `STRAIGHT` one that cannot cycle in any triangulation. Where the
    /// point is beyond two sides, that leaves by the one on the line from its start to the point.
    #[inline(always)]
    fn walk_by<const STRAIGHT: bool, Stop>(
        &self,
        mut edge: u32,
        turn: impl Fn(Xy, Xy) -> f64,
        xy: impl Fn(u32) -> Xy,
        cross: impl Fn(u32, [u32; 2]) -> Result<u32, Stop>,
    ) -> Result<u32, Stop> {
        let (mut a, mut b) = (self.origin(edge), self.target(edge));
        let start = xy(a);
        let side = turn(start, xy(b));
        if side < 0.0 || side == 0.0 && self.apex(edge) == INFINITE {
            (edge, a, b) = (cross(edge, [a, b])?, b, a);
        }
        loop {
            let c = self.apex(edge);
            if c == INFINITE {
                return Ok(edge);
            }
            let [at_a, at_b, at_c] = [xy(a), xy(b), xy(c)];
            let (right, left) = (turn(at_b, at_c) < 0.0, turn(at_c, at_a) < 0.0);
            if !(right | left) {
                return Ok(edge);
            }
            let right = right && !(STRAIGHT && left && turn(start, at_c) > 0.0);
            let exit = select_unpredictable(right, next(edge), previous(edge));
            (a, b) = (select_unpredictable(right, c, a), select_unpredictable(right, b, c));
            edge = cross(exit, [b, a])?;
        }
    }
}

/// Finite triangles. A half-edge on the hull has the twin [`NONE`].
#[derive(Clone)]
pub(super) struct Mesh<C: Backend> {
    /// The apex and the twin of each half-edge.
    pub(super) fields: Array<u32, C>,
}

impl<C: Backend> Mesh<C> {
    /// The number of half-edges.
    pub(super) fn len(&self) -> u32 {
        (self.fields.len() / 2) as u32
    }

    /// The origins of the half-edges of `triangle`.
    #[inline]
    pub(super) fn corners(&self, triangle: u32) -> [u32; 3] {
        let start = 6 * triangle as usize;
        let fields = self.fields.read(start..start + 6);
        [fields[2], fields[4], fields[0]]
    }
}

impl<C: Backend> HalfEdges for Mesh<C> {
    #[inline(always)]
    fn apex(&self, edge: u32) -> u32 {
        *self.fields.get(2 * edge as usize)
    }

    #[inline(always)]
    fn twin(&self, edge: u32) -> u32 {
        *self.fields.get(2 * edge as usize + 1)
    }
}
