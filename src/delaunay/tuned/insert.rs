//! The insertion of one vertex: its cavity is found by reads alone, then replaced by a fan.

use arrayvec::ArrayVec;

use super::territory::{Access, Territory};
use crate::delaunay::mesh::{HalfEdges, first, next, previous};
use crate::geometry::predicates::{INFINITE, Xy, beyond, conflicts, in_circle};
use crate::{Backend, Slice};

/// The most edges around a cavity that is held in small memory. The mean is six.
const CAVITY: usize = 96;

/// Why a vertex was not inserted. Nothing has been written.
pub(super) enum Blocked {
    /// Its cavity, or the way there, involves this vertex of another territory.
    By(u32),
    /// Its cavity does not fit in small memory.
    Large,
}

/// Inserts the vertices of one territory.
pub(super) struct Inserter<'a, C> {
    pub(super) mesh: Access<'a, C>,
    pub(super) xy: Slice<'a, Xy, C>,
    pub(super) territory: Territory,
}

impl<C: Backend> Inserter<'_, C> {
    #[inline(always)]
    fn point(&self, vertex: u32) -> Xy {
        *self.xy.get(vertex as usize)
    }

    #[inline(always)]
    pub(super) fn owns(&self, vertex: u32) -> bool {
        self.territory.owns(vertex, self.xy.get(vertex as usize))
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
        let end = self.mesh.walk(*near, point, |vertex| self.point(vertex), cross);
        *near = end.unwrap_or_else(|(edge, _)| edge);
        end.map_err(|(_, other)| Blocked::By(other))
    }

    /// The corners of the triangle that `locate` found, from the origin of `edge` on.
    #[inline(always)]
    fn claim(&self, edge: u32, point: Xy) -> Result<[u32; 3], Blocked> {
        let corners = [self.mesh.origin(edge), self.mesh.target(edge), self.mesh.apex(edge)];
        for corner in corners.into_iter().filter(|&corner| corner != INFINITE) {
            let xy = self.xy.get(corner as usize);
            // Duplicates are gone unless a `Point` changed its answer. One would break the mesh.
            assert!(*xy != point, "a point's coordinates changed during the triangulation");
            if !self.territory.owns(corner, xy) {
                return Err(Blocked::By(corner));
            }
        }
        Ok(corners)
    }

    /// Inserts `vertex`, using its two unwritten triangles, which start at half-edge `fresh`.
    /// `near` is and remains a finite half-edge of a triangle with a corner in this territory.
    #[inline(always)]
    pub(super) fn insert(&self, vertex: u32, fresh: u32, near: &mut u32) -> Result<(), Blocked> {
        let (mesh, point) = (self.mesh, self.point(vertex));
        let edge = self.locate(point, near)?;
        let [start, second, third] = self.claim(edge, point)?;

        // A cavity has no vertex inside it, so its triangles form a tree. A depth-first search
        // meets the edges around it in order: `a` to `b`, with the half-edge `outer` behind.
        let mut slots = ArrayVec::<u32, CAVITY>::new();
        let mut rim = ArrayVec::<[u32; 2], CAVITY>::new();
        let mut pending = ArrayVec::<[u32; 2], CAVITY>::new();
        slots.extend([fresh, fresh + 3, first(edge)]);
        pending.extend([[start, mesh.twin(previous(edge))], [third, mesh.twin(next(edge))]]);
        let (mut a, mut b, mut outer) = (start, second, mesh.twin(edge));
        loop {
            let c = mesh.apex(outer);
            let conflict = match [b, a, c] {
                [s, t, INFINITE] | [t, INFINITE, s] | [INFINITE, s, t] => {
                    beyond(self.point(s), self.point(t), point)
                }
                _ => in_circle(self.point(b), self.point(a), self.point(c), point),
            };
            if conflict {
                if c != INFINITE && !self.owns(c) {
                    return Err(Blocked::By(c));
                }
                slots.try_push(first(outer)).map_err(|_| Blocked::Large)?;
                pending.push([b, mesh.twin(previous(outer))]);
                (b, outer) = (c, mesh.twin(next(outer)));
            } else {
                rim.push([a, outer]);
                let Some([end, behind]) = pending.pop() else { break };
                (a, b, outer) = (b, end, behind);
            }
        }
        self.fan(vertex, &rim, &slots);
        *near = fresh + 2;
        Ok(())
    }

    /// Joins `vertex` to each edge of `rim`, given as its origin and the half-edge behind it.
    #[inline(always)]
    fn fan(&self, vertex: u32, rim: &[[u32; 2]], slots: &[u32]) {
        let (mut b, mut after) = (rim[0][0], slots[0]);
        let befores = slots.iter().rev().skip(1).chain(slots.last());
        for ((&[a, outer], &slot), &before) in rim.iter().zip(slots).rev().zip(befores) {
            self.mesh.set_triangle(slot, [a, b, vertex], [outer, after + 2, before + 1]);
            self.mesh.set_twin(outer, slot);
            if a != INFINITE {
                self.mesh.set_link(a, slot);
            }
            (b, after) = (a, slot);
        }
        self.mesh.set_link(vertex, slots[0] + 2);
    }

    /// Inserts `vertex` whatever its cavity's size, by flipping edges around it. That needs no
    /// memory but writes as it goes, so the territory must be the whole mesh.
    #[cold]
    pub(super) fn insert_by_flips(
        &self,
        vertex: u32,
        fresh: u32,
        near: &mut u32,
    ) -> Result<(), Blocked> {
        let (mesh, point) = (self.mesh, self.point(vertex));
        let edge = self.locate(point, near)?;
        let [start, b, c] = self.claim(edge, point)?;
        let rim = [[start, edge], [b, next(edge)], [c, previous(edge)]];
        self.fan(
            vertex,
            &rim.map(|[a, edge]| [a, mesh.twin(edge)]),
            &[fresh, fresh + 3, first(edge)],
        );

        // Each triangle of the fan has its rim edge first, and keeps it so through a flip.
        let mut slot = fresh;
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
                    if corner != INFINITE {
                        mesh.set_link(corner, link);
                    }
                }
            } else if b == start {
                *near = fresh + 2;
                return Ok(());
            } else {
                slot = first(mesh.twin(slot + 1));
            }
        }
    }
}
