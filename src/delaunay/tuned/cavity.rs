//! The triangles that a point conflicts with, held in small memory as the polygon around them.
//!
//! A cavity has no vertex inside it, so each triangle that joins it replaces one side by two and
//! adds one corner. Whether it joins is a coin toss to the processor, and takes some fifty cycles
//! to learn. So the search is breadth first, tests two sides at a time, and does not branch on
//! the answers: it always notes the new corner, but counts it only if it joins.

use super::insert::Blocked;
use super::territory::{Access, Territory};
use crate::Backend;
use crate::delaunay::mesh::{HalfEdges, first, next, previous};
use crate::geometry::predicates::{INFINITE, Xy, conflicts_exactly, in_circle_quickly, lift};

/// Room for corners. The mean is six.
const CAPACITY: usize = 32;

/// A corner, with the side that starts at it.
#[derive(Clone, Copy, Default)]
struct Corner {
    lifted: [f64; 3],
    vertex: u32,
    /// The first half-edge of the slot for the new triangle on this side.
    slot: u32,
}

/// From corner `from` to corner `to`, with the half-edge `outer` behind it.
#[derive(Clone, Copy, Default)]
struct Side {
    from: u32,
    to: u32,
    outer: u32,
}

/// The vertex behind a side, and whether the point conflicts with the triangle there.
struct Test {
    side: Side,
    vertex: u32,
    lifted: [f64; 3],
    conflict: bool,
}

pub(super) struct Cavity {
    corners: [Corner; CAPACITY],
    len: usize,
    /// The two sides that each corner after the first three came with.
    queue: [[Side; 2]; CAPACITY],
    /// For each corner, the last side tested that starts at it, and the corner before it.
    outgoing: [Side; CAPACITY],
    before: [u32; CAPACITY],
}

/// The position of a corner. The remainder changes nothing, but spares a bounds check.
#[inline(always)]
fn at(corner: u32) -> usize {
    corner as usize % CAPACITY
}

/// The vertex at infinity lifts to NaN, which sends every test of a ghost down the exact path.
#[inline(always)]
fn lifted(mesh: Access<'_, impl Backend>, vertex: u32, point: Xy) -> [f64; 3] {
    if vertex == INFINITE { [f64::NAN; 3] } else { lift(mesh.point(vertex), point) }
}

#[cold]
#[inline(never)]
fn test_exactly(mesh: &Access<'_, impl Backend>, a: u32, b: u32, c: u32, x: f64, y: f64) -> bool {
    conflicts_exactly([a, b, c], [x, y], |vertex| mesh.point(vertex))
}

impl Cavity {
    pub(super) fn new() -> Self {
        Self {
            corners: [Corner::default(); CAPACITY],
            len: 0,
            queue: [[Side::default(); 2]; CAPACITY],
            outgoing: [Side::default(); CAPACITY],
            before: [0; CAPACITY],
        }
    }

    /// Begins with the triangle of `edge`, whose `vertices` start at its origin, and with the two
    /// unwritten slots that start at the half-edges `fresh`.
    #[inline(always)]
    pub(super) fn open(
        &mut self,
        mesh: Access<'_, impl Backend>,
        point: Xy,
        edge: u32,
        vertices: [u32; 3],
        fresh: [u32; 2],
    ) {
        let (edges, slots) =
            ([edge, next(edge), previous(edge)], [fresh[0], fresh[1], first(edge)]);
        for index in 0..3 {
            let (vertex, from, to) = (vertices[index], index as u32, (index as u32 + 1) % 3);
            self.corners[index] =
                Corner { lifted: lifted(mesh, vertex, point), vertex, slot: slots[index] };
            let side = Side { from, to, outer: mesh.twin(edges[index]) };
            (self.outgoing[index], self.before[at(to)]) = (side, from);
        }
        self.len = 3;
    }

    /// Adds every triangle that `point` conflicts with. It writes nothing to the mesh.
    #[inline(always)]
    pub(super) fn grow(
        &mut self,
        mesh: Access<'_, impl Backend>,
        point: Xy,
        territory: &Territory,
    ) -> Result<(), Blocked> {
        let [a, b, c] = [self.outgoing[0], self.outgoing[1], self.outgoing[2]];
        let [a, b, c] =
            [self.test(mesh, point, a), self.test(mesh, point, b), self.test(mesh, point, c)];
        let mut len = self.note(mesh, territory, 3, a)?;
        len = self.note(mesh, territory, len, b)?;
        len = self.note(mesh, territory, len, c)?;
        let mut corner = 3;
        while corner < len {
            if len + 2 > CAPACITY {
                return Err(Blocked::Large);
            }
            let [a, b] = self.queue[corner];
            let (a, b) = (self.test(mesh, point, a), self.test(mesh, point, b));
            len = self.note(mesh, territory, len, a)?;
            len = self.note(mesh, territory, len, b)?;
            corner += 1;
        }
        self.len = len;
        Ok(())
    }

    #[inline(always)]
    fn test(&self, mesh: Access<'_, impl Backend>, point: Xy, side: Side) -> Test {
        let (a, b) = (&self.corners[at(side.from)], &self.corners[at(side.to)]);
        let vertex = mesh.apex(side.outer);
        let lifted = lifted(mesh, vertex, point);
        let conflict = match in_circle_quickly([b.lifted, a.lifted, lifted]) {
            Some(conflict) => conflict,
            None => test_exactly(&mesh, b.vertex, a.vertex, vertex, point[0], point[1]),
        };
        Test { side, vertex, lifted, conflict }
    }

    /// Records a test, after `len` corners, and returns their new number.
    #[inline(always)]
    fn note(
        &mut self,
        mesh: Access<'_, impl Backend>,
        territory: &Territory,
        len: usize,
        test: Test,
    ) -> Result<usize, Blocked> {
        let Test { side: side @ Side { from, to, outer }, vertex, lifted, conflict } = test;
        (self.outgoing[at(from)], self.before[at(to)]) = (side, from);
        if !mesh.owns(territory, vertex) {
            if !conflict {
                // The twins of its other sides may be another task's to write.
                return Ok(len);
            } else if !territory.shares(vertex, [from, to].map(|end| self.corners[at(end)].vertex))
            {
                return Err(Blocked::By(vertex));
            }
        }
        let new = len as u32;
        self.corners[at(new)] = Corner { lifted, vertex, slot: first(outer) };
        self.queue[at(new)] = [
            Side { from, to: new, outer: mesh.twin(next(outer)) },
            Side { from: new, to, outer: mesh.twin(previous(outer)) },
        ];
        Ok(len + usize::from(conflict))
    }

    /// Replaces the cavity's triangles by a fan around `vertex`. Each has its side first.
    #[inline(always)]
    pub(super) fn fill(&self, mesh: Access<'_, impl Backend>, vertex: u32, territory: &Territory) {
        for ((a, side), &before) in
            self.corners[..self.len].iter().zip(&self.outgoing).zip(&self.before)
        {
            let (b, before) = (&self.corners[at(side.to)], &self.corners[at(before)]);
            mesh.set_triangle(
                a.slot,
                [a.vertex, b.vertex, vertex],
                [side.outer, b.slot + 2, before.slot + 1],
            );
            mesh.set_twin(side.outer, a.slot);
            if territory.links(a.vertex) {
                mesh.set_link(a.vertex, a.slot);
            }
        }
        mesh.set_link(vertex, self.corners[0].slot + 2);
    }
}
