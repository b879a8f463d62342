//! Who may touch which part of the mesh while tasks insert side by side. No lock is taken.
//!
//! Tasks that run at the same time have disjoint *territories* of vertices. An edge or a triangle
//! is a task's own if all its finite vertices are. A task replaces only its own triangles, so it
//! writes only their fields, the twins of its own edges, and the links of its own vertices.
//! Whatever has even one finite vertex in a territory is no other task's own, and so is safe for
//! that territory's task to read. What a task sees thus never depends on the schedule.
//!
//! Tasks may also share a *hub*, the centre of a fan, which is in no territory and counts as the
//! vertex at infinity does. What has two such vertices is no task's own. A hub's link is written
//! only by the task whose own triangle it leads to.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;

use arrayvec::ArrayVec;

use crate::backend::memory::{reading, writing};
use crate::delaunay::mesh::HalfEdges;
use crate::geometry::predicates::{INFINITE, Xy};
use crate::{Backend, Slice, SliceMut};

/// Whether indices are checked. They are in bounds if the predicates are exact, which the excess
/// precision of x86 without SSE2 spoils.
const CHECKED: bool =
    cfg!(any(debug_assertions, all(target_arch = "x86", not(target_feature = "sse2"))));

/// The most cells that a territory has beside its run.
pub(super) const ANNEXES: usize = if cfg!(fuzzing) { 2 } else { 32 };

/// The most hubs that a task shares: one on either side of a curve.
pub(super) const HUBS: usize = 2;

/// The vertices of a run of cells that lie in a slab of the plane, and those of some other cells.
#[derive(Clone)]
pub(super) struct Territory {
    vertices: Range<u32>,
    /// The axis, and the range on it, if the slab is not the whole plane.
    pub(super) slab: Option<(usize, Range<f64>)>,
    pub(super) annexes: ArrayVec<Range<u32>, ANNEXES>,
    /// The hubs, or else [`INFINITE`].
    pub(super) hubs: [u32; HUBS],
    /// Each hub whose link is not this task's to write, or else [`INFINITE`]. The lesser is first.
    pub(super) unlinked: [u32; HUBS],
}

impl Territory {
    /// All of `vertices`, and no more.
    #[inline]
    pub(super) fn of(vertices: Range<u32>) -> Self {
        let none = [INFINITE; HUBS];
        Self { vertices, slab: None, annexes: ArrayVec::new(), hubs: none, unlinked: none }
    }

    /// Whether the task writes the link of `vertex`, which is own or shared.
    #[inline(always)]
    pub(super) fn links(&self, vertex: u32) -> bool {
        if vertex < self.unlinked[0] {
            return true;
        }
        crate::backend::hint::cold_path();
        vertex != INFINITE && !self.unlinked.contains(&vertex)
    }

    /// Whether a triangle is own that has the foreign `vertex`, and `others` that are own or shared.
    #[inline]
    pub(super) fn shares(&self, vertex: u32, others: [u32; 2]) -> bool {
        let is_shared = |vertex: u32| vertex == INFINITE || self.hubs.contains(&vertex);
        is_shared(vertex) && !is_shared(others[0]) && !is_shared(others[1])
    }
}

/// The mesh while it is built: a closed surface, with ghosts, in slots that start unwritten.
pub(super) struct Surface<'a, C: Backend>(Access<'a, C>);

impl<'a, C: Backend> Surface<'a, C> {
    pub(super) fn new(
        mut fields: SliceMut<'a, MaybeUninit<u32>, C>,
        mut links: SliceMut<'a, u32, C>,
        xy: Slice<'a, Xy, C>,
        context: C,
    ) -> Self {
        assert_eq!(links.len(), xy.len());
        let (edges, fields, links) = (fields.len() / 2, fields.as_mut_ptr(), links.as_mut_ptr());
        Self(Access { fields, edges, links, xy, context, borrow: PhantomData })
    }

    /// The same mesh, reported to `context`, which stands for the same memory.
    pub(super) fn via<D: Backend>(&self, context: D) -> Surface<'_, D> {
        let Access { fields, edges, links, xy, borrow, .. } = self.0;
        Surface(Access { fields, edges, links, xy: xy.via(context), context, borrow })
    }

    /// One task's access to the mesh.
    ///
    /// # Safety
    /// The task touches nothing that a running task writes, as the rules of this module ensure.
    /// It names only finite vertices and their slots, and reads only triangles that have been
    /// written: those that links and twins lead to.
    #[inline(always)]
    pub(super) unsafe fn access(&self) -> Access<'a, C> {
        self.0
    }
}

// SAFETY: it lends out nothing but an `Access`, whose contract rules out races.
unsafe impl<C: Backend> Sync for Surface<'_, C> {}

/// Reads and writes of a [`Surface`], field by field, since two tasks may share a triangle.
///
/// Bounds are checked only with debug assertions: the checks cost a fifth of the instructions.
#[derive(Clone, Copy)]
pub(super) struct Access<'a, C: Backend> {
    fields: *mut MaybeUninit<u32>,
    edges: usize,
    links: *mut u32,
    xy: Slice<'a, Xy, C>,
    context: C,
    borrow: PhantomData<&'a mut u32>,
}

impl<C: Backend> Access<'_, C> {
    #[inline(always)]
    pub(super) fn point(&self, vertex: u32) -> Xy {
        // SAFETY: by the contract of `access`, the vertex is finite.
        unsafe { core::hint::assert_unchecked((vertex as usize) < self.xy.len()) };
        *self.xy.get(vertex as usize)
    }

    #[inline(always)]
    pub(super) fn owns(&self, territory: &Territory, vertex: u32) -> bool {
        let Range { start, end } = territory.vertices;
        let within =
            |(axis, slab): &(usize, Range<f64>)| slab.contains(&self.point(vertex)[axis & 1]);
        if vertex.wrapping_sub(start) < end - start {
            return territory.slab.as_ref().is_none_or(within);
        }
        crate::backend::hint::cold_path();
        territory.annexes.iter().any(|annex| annex.contains(&vertex))
    }

    /// Whether `territory` is plainly the whole mesh.
    pub(super) fn owns_all(&self, territory: &Territory) -> bool {
        territory.slab.is_none() && territory.vertices.len() == self.xy.len()
    }

    #[inline(always)]
    fn field(&self, index: usize) -> u32 {
        assert!(!CHECKED || index / 2 < self.edges);
        // SAFETY: by the contract of `access`, the field has a value and no other task writes it.
        unsafe { reading(&self.context, &*self.fields.add(index)).assume_init() }
    }

    #[inline(always)]
    fn set_fields<const N: usize>(&self, index: usize, values: [u32; N]) {
        assert!(!CHECKED || index + N <= 2 * self.edges);
        // SAFETY: by the contract of `access`, the fields are in bounds and this task's own.
        let fields = unsafe { &mut *self.fields.add(index).cast::<MaybeUninit<[u32; N]>>() };
        writing(&self.context, fields).write(values);
    }

    /// Writes the triangle whose first half-edge is `first`: its corners, and the twins of the
    /// half-edges that start at them.
    #[inline(always)]
    pub(super) fn set_triangle(&self, first: u32, [a, b, c]: [u32; 3], twins: [u32; 3]) {
        self.set_fields(2 * first as usize, [c, twins[0], a, twins[1], b, twins[2]]);
    }

    #[inline(always)]
    pub(super) fn set_twin(&self, edge: u32, twin: u32) {
        self.set_fields(2 * edge as usize + 1, [twin]);
    }

    /// A half-edge out of an inserted vertex, or the successor of a deferred one in its list.
    #[inline(always)]
    pub(super) fn link(&self, vertex: u32) -> u32 {
        assert!(!CHECKED || (vertex as usize) < self.xy.len());
        // SAFETY: by the contract of `access`, the vertex is finite and this task's own.
        *reading(&self.context, unsafe { &*self.links.add(vertex as usize) })
    }

    #[inline(always)]
    pub(super) fn set_link(&self, vertex: u32, link: u32) {
        assert!(!CHECKED || (vertex as usize) < self.xy.len());
        // SAFETY: by the contract of `access`, the vertex is finite, and this task's own or a hub
        // whose link no other task of the wave touches.
        *writing(&self.context, unsafe { &mut *self.links.add(vertex as usize) }) = link;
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
