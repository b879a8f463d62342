//! The insertion of one vertex: its cavity is found by reads alone, then replaced by a fan.

use super::cavity::Cavity;
use super::territory::{Access, Territory};
use crate::Backend;
use crate::delaunay::mesh::{HalfEdges, first, next, previous};
use crate::geometry::predicates::{INFINITE, Xy, conflicts, turn};

/// Why a vertex was not inserted. Nothing has been written.
pub(super) enum Blocked {
    /// Its cavity, or the way there, involves this vertex of another territory.
    By(u32),
    /// Its cavity does not fit in small memory.
    Large,
}

/// Inserts the vertices of one territory.
pub(super) struct Inserter<'a, C: Backend> {
    pub(super) mesh: Access<'a, C>,
    pub(super) territory: Territory,
}

impl<C: Backend> Inserter<'_, C> {
    #[inline(always)]
    fn point(&self, vertex: u32) -> Xy {
        self.mesh.point(vertex)
    }

    #[inline(always)]
    pub(super) fn owns(&self, vertex: u32) -> bool {
        self.mesh.owns(&self.territory, vertex)
    }

    /// A finite half-edge out of an inserted vertex of this territory, for a walk to start from.
    pub(super) fn start_at(&self, vertex: u32) -> u32 {
        let edge = self.mesh.link(vertex);
        if self.mesh.target(edge) == INFINITE { next(self.mesh.twin(edge)) } else { edge }
    }

    /// Walks to a finite half-edge of a triangle that `point` conflicts with. It leaves `near`
    /// where the walk ended, so that a run of blocked vertices does not repeat the way.
    #[inline(always)]
    fn locate(&self, point: Xy, near: &mut u32) -> Result<u32, Blocked> {
        let cross = |edge: u32, [a, b]: [u32; 2]| match self.owns(a) || self.owns(b) {
            true => Ok(self.mesh.twin(edge)),
            false => Err((edge, a)),
        };
        let end =
            self.mesh.walk(*near, |a, b| turn(a, b, point), |vertex| self.point(vertex), cross);
        *near = end.unwrap_or_else(|(edge, _)| edge);
        end.map_err(|(_, other)| Blocked::By(other))
    }

    /// The corners of the triangle that `locate` found, from the origin of `edge` on.
    #[inline(always)]
    fn claim(&self, edge: u32, point: Xy) -> Result<[u32; 3], Blocked> {
        let corners = [self.mesh.origin(edge), self.mesh.target(edge), self.mesh.apex(edge)];
        let check = |corner: u32, others: [u32; 2]| {
            if corner == INFINITE {
                return Ok(());
            }
            // Duplicates are gone unless a `Point` changed its answer. One would break the mesh.
            assert!(self.point(corner) != point, "a point changed during the triangulation");
            let is_own = self.owns(corner) || self.territory.shares(corner, others);
            if is_own { Ok(()) } else { Err(Blocked::By(corner)) }
        };
        let [a, b, c] = corners;
        check(a, [b, c])?;
        check(b, [c, a])?;
        check(c, [a, b])?;
        Ok(corners)
    }

    /// Inserts `vertex`, using its two unwritten triangles, which start at the half-edges `fresh`.
    /// `near` is and remains a finite half-edge of a triangle with a corner in this territory.
    #[inline(always)]
    pub(super) fn insert(
        &self,
        vertex: u32,
        fresh: [u32; 2],
        near: &mut u32,
        cavity: &mut Cavity,
    ) -> Result<(), Blocked> {
        let point = self.point(vertex);
        let edge = self.locate(point, near)?;
        cavity.open(self.mesh, point, edge, self.claim(edge, point)?, fresh);
        cavity.grow(self.mesh, point, &self.territory)?;
        cavity.fill(self.mesh, vertex, &self.territory);
        *near = fresh[0] + 2;
        Ok(())
    }

    /// Goes round the cavity of `point`, from `start` in one of its own triangles, to see that all
    /// are own. The cavity is a tree of triangles, so that takes no memory.
    fn claim_all(&self, start: u32, point: Xy) -> Result<(), Blocked> {
        let (mesh, mut edge) = (self.mesh, start);
        loop {
            let (a, b, outer) = (mesh.origin(edge), mesh.target(edge), mesh.twin(edge));
            let c = mesh.apex(outer);
            if !conflicts([b, a, c], point, |corner| self.point(corner)) {
                edge = next(edge);
            } else if self.owns(c) || self.territory.shares(c, [a, b]) {
                edge = next(outer);
            } else {
                return Err(Blocked::By(c));
            }
            if edge == start {
                return Ok(());
            }
        }
    }

    /// Inserts `vertex` whatever its cavity's size, by flipping edges around it, which needs no memory.
    #[cold]
    pub(super) fn insert_by_flips(
        &self,
        vertex: u32,
        fresh: [u32; 2],
        near: &mut u32,
        cavity: &mut Cavity,
    ) -> Result<(), Blocked> {
        let (mesh, point) = (self.mesh, self.point(vertex));
        let edge = self.locate(point, near)?;
        let start = mesh.origin(edge);
        cavity.open(mesh, point, edge, self.claim(edge, point)?, fresh);
        if !mesh.owns_all(&self.territory) {
            self.claim_all(edge, point)?;
        }
        cavity.fill(mesh, vertex, &self.territory);

        // Each triangle of the fan has its rim edge first, and keeps it so through a flip.
        let mut slot = fresh[0];
        loop {
            let (a, b, outer) = (mesh.origin(slot), mesh.target(slot), mesh.twin(slot));
            let c = mesh.apex(outer);
            if conflicts([b, a, c], point, |corner| self.point(corner)) {
                let (other, after, before) =
                    (first(outer), mesh.twin(slot + 1), mesh.twin(slot + 2));
                let (behind_ac, behind_cb) = (mesh.twin(next(outer)), mesh.twin(previous(outer)));
                mesh.set_triangle(slot, [a, c, vertex], [behind_ac, other + 2, before]);
                mesh.set_triangle(other, [c, b, vertex], [behind_cb, after, slot + 1]);
                mesh.set_twin(behind_ac, slot);
                mesh.set_twin(behind_cb, other);
                mesh.set_twin(after, other + 1);
                for (corner, link) in [(c, other), (b, other + 1)] {
                    if self.territory.links(corner) {
                        mesh.set_link(corner, link);
                    }
                }
            } else if b == start {
                *near = fresh[0] + 2;
                return Ok(());
            } else {
                slot = first(mesh.twin(slot + 1));
            }
        }
    }
}
