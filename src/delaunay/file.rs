//! A triangulation's file.
//!
//! The nearest vertex and the Voronoi cells rest on empty circles, so the check proves that the mesh is the
//! Delaunay triangulation of its points. Triangles that turn left and pair up along their edges,
//! inside one convex boundary that winds once, cover what is inside it exactly once.

use super::Delaunay;
use super::mesh::{HalfEdges, Mesh, NONE};
use super::order::Order;
use crate::geometry::predicates::{in_circle, turn};
use crate::storage::{self, Check, Kind, Sink, Source, Stored, ensure};
use crate::{Backend, Contents, Context, Error};

impl<C: Backend> Delaunay<C> {
    storage::methods_in_context!();
}

impl Delaunay<Context> {
    storage::methods_by_default!();
}

impl<C: Backend> Stored for Delaunay<C> {
    type Context = C;

    const CONTENTS: Contents = Kind::Delaunay.of([0; 3], 0);

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        self.order.disassemble(sink);
        sink.array(&self.links);
        sink.array(&self.mesh.fields);
        sink.array(&self.line);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let order = Order::assemble(source, context)?;
        let links = source.exactly(order.xy.len(), context)?;
        let mesh = Mesh { fields: source.array(context)? };
        let (fields, distinct) = (mesh.fields.len(), order.distinct);
        ensure(fields.is_multiple_of(6) && fields / 12 < distinct.max(1), "lengths")?;
        ensure(order.cells.is_empty() == (fields == 0), "lengths")?;
        let line = source.exactly(if fields == 0 { distinct } else { 0 }, context)?;
        Ok(Self { order, links, mesh, line })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        self.check_but_for(check, &|_| false)
    }
}

/// Whether a half-edge need not be Delaunay.
type IsKept<'a> = &'a (dyn Fn(u32) -> bool + Sync);

impl<C: Backend> Delaunay<C> {
    pub(super) fn check_but_for(&self, check: Check, is_kept: IsKept<'_>) -> Result<(), Error> {
        let (order, mesh) = (&self.order, &self.mesh);
        order.check(check)?;
        check.all(self.links.as_slice(), "links", |vertex, &link| {
            let vertex = vertex as u32;
            if order.is_duplicate(vertex) {
                return order.is_original(link) && order.point(link) == order.point(vertex);
            }
            mesh.len() == 0 || link < mesh.len() && mesh.origin(link) == vertex
        })?;
        if mesh.len() == 0 {
            return self.check_line(check);
        }
        self.check_triangles(check)?;
        self.check_edges(check, is_kept)?;
        self.check_hull()
    }

    fn check_line(&self, check: Check) -> Result<(), Error> {
        let (order, line) = (&self.order, self.line.as_slice());
        check.all(line, "line", |_, &vertex| order.is_original(vertex))?;
        let point = |at: usize| order.point(*line.get(at));
        check.all(line, "line", |at, &vertex| match at {
            0 => vertex == order.least,
            _ => point(at - 1) < point(at) && turn(point(0), point(1), point(at)) == 0.0,
        })
    }

    /// Every triangle turns left, and every twin has the same ends the other way round.
    fn check_triangles(&self, check: Check) -> Result<(), Error> {
        let (order, mesh) = (&self.order, &self.mesh);
        check.each(mesh.len() as usize / 3, self.links.memory(), "triangles", &|triangle| {
            let (corners, first) = (mesh.corners(triangle as u32), 3 * triangle as u32);
            let is_paired = |edge: u32| {
                let twin = mesh.twin(edge);
                twin == NONE
                    || twin < mesh.len()
                        && mesh.twin(twin) == edge
                        && mesh.origin(twin) == mesh.target(edge)
            };
            corners.iter().all(|&corner| order.is_original(corner))
                && (first..first + 3).all(is_paired)
                && turn(order.point(corners[0]), order.point(corners[1]), order.point(corners[2]))
                    > 0.0
        })
    }

    /// Every inner edge is locally Delaunay or kept, and every other is the link of its origin.
    fn check_edges(&self, check: Check, is_kept: IsKept<'_>) -> Result<(), Error> {
        let (order, mesh) = (&self.order, &self.mesh);
        check.each(mesh.len() as usize, self.links.memory(), "edges", &|edge| {
            let (edge, point) = (edge as u32, |vertex: u32| order.point(vertex));
            let (twin, a, b) = (mesh.twin(edge), mesh.origin(edge), mesh.target(edge));
            match twin {
                NONE => *self.links.get(a as usize) == edge,
                _ if twin < edge => true,
                _ => {
                    !in_circle(point(a), point(b), point(mesh.apex(edge)), point(mesh.apex(twin)))
                        || is_kept(edge)
                }
            }
        })
    }

    /// The edges without twins are one convex ring, which rises from the least vertex and falls.
    fn check_hull(&self) -> Result<(), Error> {
        let (order, mesh) = (&self.order, &self.mesh);
        let len = (0..mesh.len()).filter(|&edge| mesh.twin(edge) == NONE).count();
        ensure(len + mesh.len() as usize / 3 + 2 == 2 * order.distinct, "hull")?;
        let following = |vertex: u32| {
            let edge = *self.links.get(vertex as usize);
            ensure(mesh.twin(edge) == NONE, "hull").map(|()| mesh.target(edge))
        };
        let (mut from, mut to, mut reversals) = (order.least, following(order.least)?, 0);
        ensure(order.point(from) < order.point(to), "hull")?;
        for step in 1..=len {
            let after = following(to)?;
            let [a, b, c] = [from, to, after].map(|vertex| order.point(vertex));
            let (bend, reverses) = (turn(a, b, c), (a < b) != (b < c));
            ensure(bend > 0.0 || bend == 0.0 && !reverses, "hull")?;
            ensure((to == order.least) == (step == len), "hull")?;
            (from, to, reversals) = (to, after, reversals + usize::from(reverses));
        }
        ensure(reversals == 2, "hull")
    }
}
