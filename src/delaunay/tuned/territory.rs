//! Who may touch which part of the mesh while tasks insert side by side. No lock is taken.
//!
//! Tasks that run at the same time have disjoint *territories* of vertices. An edge or a triangle
//! is a task's own if all its finite vertices are. A task replaces only its own triangles, so it
//! writes only their fields, the twins of its own edges, and the links of its own vertices.
//! Whatever has even one finite vertex in a territory is no other task's own, and so is safe for
//! that territory's task to read. What a task sees thus never depends on the schedule.

use core::mem::MaybeUninit;
use core::ops::Range;

use crate::backend::shared::Shared;
use crate::delaunay::mesh::HalfEdges;
use crate::geometry::predicates::Xy;
use crate::{Backend, SliceMut};

/// The vertices of a run of cells that lie in a slab of the plane.
#[derive(Clone)]
pub(super) struct Territory {
    pub(super) vertices: Range<u32>,
    pub(super) axis: usize,
    pub(super) slab: Range<f64>,
}

impl Territory {
    /// All of `vertices`, wherever they lie.
    pub(super) fn new(vertices: Range<u32>) -> Self {
        Self { vertices, axis: 0, slab: f64::NEG_INFINITY..f64::INFINITY }
    }

    #[inline(always)]
    pub(super) fn owns(&self, vertex: u32, xy: &Xy) -> bool {
        let (Range { start, end }, key) = (&self.vertices, xy[self.axis & 1]);
        (vertex.wrapping_sub(*start) < end - start)
            & (self.slab.start <= key)
            & (key < self.slab.end)
    }
}

/// The mesh while it is built: a closed surface, with ghosts, in slots that start unwritten.
pub(super) struct Surface<'a, C> {
    fields: Shared<'a, MaybeUninit<u32>, C>,
    links: Shared<'a, u32, C>,
}

impl<'a, C: Backend> Surface<'a, C> {
    pub(super) fn new(
        fields: SliceMut<'a, MaybeUninit<u32>, C>,
        links: SliceMut<'a, u32, C>,
    ) -> Self {
        Self { fields: Shared::new(fields), links: Shared::new(links) }
    }

    /// One task's access to the mesh.
    ///
    /// # Safety
    /// The task keeps to the rules of this module, for a territory that no running task shares,
    /// and reads only triangles that have been written: those that links and twins lead to.
    #[inline(always)]
    pub(super) unsafe fn access(&self) -> Access<'_, C> {
        Access { fields: &self.fields, links: &self.links }
    }
}

/// Reads and writes of a [`Surface`], field by field, since two tasks may share a triangle.
#[derive(Clone, Copy)]
pub(super) struct Access<'a, C> {
    fields: &'a Shared<'a, MaybeUninit<u32>, C>,
    links: &'a Shared<'a, u32, C>,
}

impl<C: Backend> Access<'_, C> {
    #[inline(always)]
    fn field(&self, index: usize) -> u32 {
        // SAFETY: by the contract of `access`, the field has a value and no other task writes it.
        unsafe { self.fields.slice(index..index + 1).get(0).assume_init() }
    }

    /// Writes the triangle whose first half-edge is `first`: its corners, and the twins of the
    /// half-edges that start at them.
    #[inline(always)]
    pub(super) fn set_triangle(&self, first: u32, [a, b, c]: [u32; 3], twins: [u32; 3]) {
        let start = 2 * first as usize;
        let fields = [c, twins[0], a, twins[1], b, twins[2]].map(MaybeUninit::new);
        // SAFETY: by the contract of `access`, the triangle is this task's own.
        unsafe { self.fields.slice_mut(start..start + 6) }.write(0..6).copy_from_slice(&fields);
    }

    #[inline(always)]
    pub(super) fn set_twin(&self, edge: u32, twin: u32) {
        // SAFETY: by the contract of `access`, the edge is this task's own.
        unsafe { self.fields.set(2 * edge as usize + 1, MaybeUninit::new(twin)) }
    }

    /// A half-edge out of an inserted vertex, or the successor of a deferred one in its list.
    #[inline(always)]
    pub(super) fn link(&self, vertex: u32) -> u32 {
        // SAFETY: by the contract of `access`, the vertex is this task's own.
        *unsafe { self.links.slice(vertex as usize..vertex as usize + 1) }.get(0)
    }

    #[inline(always)]
    pub(super) fn set_link(&self, vertex: u32, link: u32) {
        // SAFETY: by the contract of `access`, the vertex is this task's own.
        unsafe { self.links.set(vertex as usize, link) }
    }
}

impl<C: Backend> HalfEdges for Access<'_, C> {
    #[inline(always)]
    fn apex(&self, edge: u32) -> u32 {
        self.field(2 * edge as usize)
    }

    #[inline(always)]
    fn twin(&self, edge: u32) -> u32 {
        self.field(2 * edge as usize + 1)
    }
}
