//! A triangulation that changes: a surface closed by ghosts, with lists of its unused slots.
//!
//! Collinear vertices have ghosts too, one on each side of each edge, so n vertices always have
//! 2n − 2 triangles, and leaving or returning to a line needs no other structure.

use core::iter::successors;

use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, Mesh, NONE, first, next, previous};
use crate::delaunay::query::View;
use crate::geometry::predicates::{INFINITE, Xy};
use crate::{Array, Backend, Error};

#[derive(Clone)]
pub(super) struct Level<C: Backend> {
    pub(super) xy: Array<Xy, C>,
    /// A half-edge out of each vertex, or [`NONE`] for a lone one. For an unused one, the next.
    pub(super) links: Array<u32, C>,
    pub(super) mesh: Mesh<C>,
    /// The number of vertices.
    pub(super) len: usize,
    /// The lexicographically least of them, which is on the hull.
    pub(super) least: u32,
    /// Whether they are collinear.
    pub(super) is_flat: bool,
    /// No vertex has had a coordinate of a greater magnitude.
    pub(super) reach: Xy,
    unused_vertex: u32,
    unused_triangle: u32,
}

impl<C: Backend> Level<C> {
    pub(super) fn new(context: C) -> Self {
        Self {
            xy: Array::new(context),
            links: Array::new(context),
            mesh: Mesh { fields: Array::new(context) },
            len: 0,
            least: NONE,
            is_flat: true,
            reach: [0.0; 2],
            unused_vertex: NONE,
            unused_triangle: NONE,
        }
    }

    /// Takes over the arrays of `fixed`, and closes its surface. Its duplicates stay idle.
    pub(super) fn adopt(fixed: Delaunay<C>) -> Result<Self, Error> {
        let Delaunay { order, links, mesh, line } = fixed;
        let (len, least, reach, is_flat) =
            (order.distinct, order.least, order.reach, mesh.len() == 0);
        let empty = Self::new(links.memory());
        let mut level = Self { xy: order.xy, links, mesh, len, least, is_flat, reach, ..empty };
        let missing = 12 * len.saturating_sub(1) - level.mesh.fields.len();
        level.mesh.fields.reserve_exact(missing)?;
        if is_flat {
            (1..line.len()).for_each(|at| level.thread(*line.get(at - 1), *line.get(at)));
            return Ok(level);
        }
        let (start, mut vertex) = (level.mesh.len(), least);
        while level.mesh.len() < 6 * (len as u32 - 1) {
            let (edge, ghost) = (*level.links.get(vertex as usize), level.take_triangle());
            let target = level.mesh.target(edge);
            level.make_ghost(ghost, [target, vertex]);
            level.pair(ghost, edge);
            if ghost > start {
                level.chain(ghost, ghost - 3);
            }
            vertex = target;
        }
        level.chain(start, level.mesh.len() - 3);
        Ok(level)
    }

    /// Makes room for one more vertex and its two triangles.
    #[inline]
    pub(super) fn reserve(&mut self) -> Result<(), Error> {
        if self.unused_vertex == NONE {
            self.xy.reserve(1)?;
            self.links.reserve(1)?;
        }
        // Triangles come and go in pairs.
        if self.unused_triangle == NONE { self.mesh.fields.reserve(12) } else { Ok(()) }
    }

    /// A vertex at `point` with no edges, for which there is room.
    pub(super) fn take_vertex(&mut self, point: Xy) -> u32 {
        let vertex = self.unused_vertex;
        if vertex == NONE {
            self.xy.push(point).and_then(|()| self.links.push(NONE)).expect("there is room");
            return self.xy.len() as u32 - 1;
        }
        self.unused_vertex = *self.links.get(vertex as usize);
        self.xy.set(vertex as usize, point);
        self.links.set(vertex as usize, NONE);
        vertex
    }

    pub(super) fn free_vertex(&mut self, vertex: u32) {
        self.links.set(vertex as usize, core::mem::replace(&mut self.unused_vertex, vertex));
    }

    /// The first half-edge of an unused triangle, for which there is room.
    pub(super) fn take_triangle(&mut self) -> u32 {
        let edge = self.unused_triangle;
        if edge == NONE {
            self.mesh.fields.extend_from_slice(&[NONE; 6]).expect("there is room");
            return self.mesh.len() - 3;
        }
        self.unused_triangle = self.mesh.twin(edge);
        edge
    }

    /// Frees the triangle of `edge`. With two corners at infinity, it has no finite half-edge.
    pub(super) fn free_triangle(&mut self, edge: u32) {
        let start = 2 * first(edge) as usize;
        let fields = self.mesh.fields.write(start..start + 3);
        fields.copy_from_slice(&[INFINITE, self.unused_triangle, INFINITE]);
        self.unused_triangle = first(edge);
    }

    /// Hints that the triangle across `edge` is about to be read.
    #[inline]
    pub(super) fn prefetch_behind(&self, edge: u32) {
        let (fields, start) =
            (self.mesh.fields.as_slice(), 2 * first(self.mesh.twin(edge)) as usize);
        fields.prefetch(start);
        fields.prefetch(start + 5);
    }

    #[inline]
    pub(super) fn set_apex(&mut self, edge: u32, vertex: u32) {
        self.mesh.fields.set(2 * edge as usize, vertex);
    }

    /// Makes two half-edges twins.
    #[inline]
    pub(super) fn pair(&mut self, edge: u32, twin: u32) {
        self.mesh.fields.set(2 * edge as usize + 1, twin);
        self.mesh.fields.set(2 * twin as usize + 1, edge);
    }

    /// Gives the triangle of `edge` its corners: the `ends` of that, and infinity.
    pub(super) fn make_ghost(&mut self, edge: u32, [origin, target]: [u32; 2]) {
        self.set_apex(edge, INFINITE);
        self.set_apex(next(edge), origin);
        self.set_apex(previous(edge), target);
    }

    /// Of the rim of a fan of triangles, the side after `side`. The ghosts are one such fan.
    #[inline]
    pub(super) fn following(&self, side: u32) -> u32 {
        next(self.mesh.twin(next(side)))
    }

    #[inline]
    pub(super) fn preceding(&self, side: u32) -> u32 {
        previous(self.mesh.twin(previous(side)))
    }

    /// Makes `after` the side [`following`](Self::following) `side`.
    pub(super) fn chain(&mut self, side: u32, after: u32) {
        self.pair(next(side), previous(after));
    }

    /// The half-edges out of the origin of `start`, counter-clockwise from that.
    #[inline]
    pub(super) fn spokes(&self, start: Option<u32>) -> impl Iterator<Item = u32> + Clone {
        successors(start, move |&edge| {
            Some(self.mesh.twin(previous(edge))).filter(|&edge| Some(edge) != start)
        })
    }

    #[inline]
    pub(super) fn link(&self, vertex: u32) -> Option<u32> {
        Some(*self.links.get(vertex as usize)).filter(|&edge| edge != NONE)
    }

    /// A half-edge from `vertex` to another, of which there must be one.
    #[inline]
    pub(super) fn finite_spoke(&self, vertex: u32) -> u32 {
        let edge = *self.links.get(vertex as usize);
        if self.mesh.target(edge) == INFINITE { next(self.mesh.twin(edge)) } else { edge }
    }

    /// The half-edge from `vertex` to its successor on the hull or the line, if it has one.
    pub(super) fn onward(&self, vertex: u32) -> Option<u32> {
        let ascends = |edge: u32| self.point(vertex) < self.point(self.mesh.target(edge));
        self.spokes(self.link(vertex))
            .find(|&edge| self.across(edge).is_none() && (!self.is_flat || ascends(edge)))
    }
}

impl<C: Backend> View for Level<C> {
    #[inline]
    fn mesh(&self) -> &impl HalfEdges {
        &self.mesh
    }

    #[inline]
    fn point(&self, vertex: u32) -> Xy {
        *self.xy.get(vertex as usize)
    }

    #[inline]
    fn across(&self, edge: u32) -> Option<u32> {
        Some(self.mesh.twin(edge)).filter(|&twin| self.mesh.apex(twin) != INFINITE)
    }

    #[inline]
    fn adjacent(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let targets = self.spokes(self.link(vertex)).map(|edge| self.mesh.target(edge));
        targets.filter(|&target| target != INFINITE)
    }

    fn along_hull(&self, edge: u32, end: usize) -> u32 {
        let ghost = self.mesh.twin(edge);
        self.mesh.twin(if end == 0 { self.following(ghost) } else { self.preceding(ghost) })
    }

    fn reach(&self) -> Xy {
        self.reach
    }
}
