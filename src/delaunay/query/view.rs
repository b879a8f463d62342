//! What the queries that fixed and changing triangulations share need of either.

use crate::Backend;
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, NONE};
use crate::geometry::predicates::Xy;

/// A triangulation, by its own numbers of vertices and half-edges. No method gives a ghost.
pub(in crate::delaunay) trait View {
    fn mesh(&self) -> &impl HalfEdges;

    fn point(&self, vertex: u32) -> Xy;

    /// The twin of `edge`, unless that is on the hull.
    fn across(&self, edge: u32) -> Option<u32>;

    /// The neighbours of `vertex`, in any order.
    fn adjacent(&self, vertex: u32) -> impl Iterator<Item = u32>;

    /// The half-edge of the hull before `edge` for `end` 0, and that after it for `end` 1.
    fn along_hull(&self, edge: u32, end: usize) -> u32;

    /// No coordinate on either axis has a greater magnitude.
    fn reach(&self) -> Xy;

    /// The origins of the half-edges of the triangle of `edge`.
    #[inline]
    fn corners_at(&self, edge: u32) -> [u32; 3] {
        [1, 2, 0].map(|at| self.mesh().apex(edge - edge % 3 + at))
    }
}

impl<C: Backend> View for Delaunay<C> {
    #[inline]
    fn mesh(&self) -> &impl HalfEdges {
        &self.mesh
    }

    #[inline]
    fn point(&self, vertex: u32) -> Xy {
        self.order.point(vertex)
    }

    #[inline]
    fn across(&self, edge: u32) -> Option<u32> {
        Some(self.mesh.twin(edge)).filter(|&twin| twin != NONE)
    }

    #[inline]
    fn adjacent(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.around(vertex)
    }

    fn along_hull(&self, edge: u32, end: usize) -> u32 {
        let origin = match end {
            0 => self.around(self.mesh.origin(edge)).fold(NONE, |_, last| last),
            _ => self.mesh.target(edge),
        };
        *self.links.get(origin as usize)
    }

    fn reach(&self) -> Xy {
        self.order.reach
    }
}
