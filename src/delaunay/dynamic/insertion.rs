//! Finding a point's place in one level, from a vertex that is close, and putting it there.

use core::cell::Cell;

use super::level::Level;
use crate::Backend;
use crate::delaunay::mesh::{HalfEdges, next, previous};
use crate::delaunay::query::{View, nearest};
use crate::delaunay::tuned::insert_one;
use crate::geometry::predicates::{INFINITE, Query, Xy, lift, turn};

/// More steps than any level has triangles.
pub(super) const ANY_WAY: u32 = u32::MAX;

/// Where a point is.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// On this vertex.
    Taken(u32),
    /// In conflict with the triangle of this finite half-edge, or of its twin.
    Triangle(u32),
    /// On the line of all the vertices, next to this one.
    Line(u32),
    /// In an empty level.
    Void,
}

impl<C: Backend> Level<C> {
    /// A half-edge of a triangle that contains a point, or the finite one of a ghost that it is
    /// beyond; `None` if that is over `steps` edges away. The level is not flat, and `turn` is as
    /// for [`HalfEdges::walk`].
    #[inline]
    pub(super) fn walk(&self, steps: u32, start: u32, turn: impl Fn(Xy, Xy) -> f64) -> Option<u32> {
        let left = Cell::new(steps);
        let cross = |edge: u32, _| {
            left.set(left.get().checked_sub(1).ok_or(())?);
            // Both ways on are fetched while the apex that chooses between them is.
            let twin = self.mesh.twin(edge);
            self.prefetch_behind(next(twin));
            self.prefetch_behind(previous(twin));
            Ok::<_, ()>(twin)
        };
        self.mesh.walk(self.finite_spoke(start), turn, |v| self.point(v), cross).ok()
    }

    #[inline(never)]
    fn walk_to(&self, steps: u32, start: u32, point: Xy) -> Option<u32> {
        self.walk(steps, start, |a, b| turn(a, b, point))
    }

    #[inline(never)]
    fn nearest(&self, start: u32, point: Xy) -> u32 {
        nearest(self, start, &Query::from(point)).next().unwrap_or(start)
    }

    /// A vertex close to `point`.
    #[inline]
    pub(super) fn close_to(&self, start: u32, point: Xy) -> u32 {
        if self.is_flat {
            return self.nearest(start, point);
        }
        let edge = self.walk_to(ANY_WAY, start, point).expect("a walk ends");
        // The bits of non-negative floats are in the floats' order.
        let distance = |vertex: u32| lift(self.point(vertex), point)[2].to_bits();
        let closer =
            |a: u32, b: u32| core::hint::select_unpredictable(distance(a) < distance(b), a, b);
        let end = closer(self.mesh.origin(edge), self.mesh.target(edge));
        match self.mesh.apex(edge) {
            // An edge of the hull may be long, and its ends far away.
            INFINITE => self.nearest(end, point),
            apex => closer(end, apex),
        }
    }

    /// The place of `point`. Unless the level is empty, `start` is a vertex.
    #[inline]
    pub(super) fn place(&self, start: u32, point: Xy) -> Place {
        if self.is_flat {
            return self.place_by_line(start, point);
        }
        self.place_within(ANY_WAY, start, point).expect("a walk ends")
    }

    /// The place of `point` in a level that is not flat, if it is within `steps` edges of `start`.
    #[inline]
    pub(super) fn place_within(&self, steps: u32, start: u32, point: Xy) -> Option<Place> {
        let edge = self.walk_to(steps, start, point)?;
        let is_there = |&corner: &u32| corner != INFINITE && self.point(corner) == point;
        let taken = self.corners_at(edge).into_iter().find(is_there);
        Some(taken.map_or(Place::Triangle(edge), Place::Taken))
    }

    fn place_by_line(&self, start: u32, point: Xy) -> Place {
        if self.len == 0 {
            return Place::Void;
        }
        let vertex = self.nearest(start, point);
        let is_off = |&edge: &u32| {
            turn(self.point(vertex), self.point(self.mesh.target(edge)), point) != 0.0
        };
        match self.link(vertex).map(|_| self.finite_spoke(vertex)).filter(is_off) {
            Some(edge) => Place::Triangle(edge),
            None if self.point(vertex) == point => Place::Taken(vertex),
            None => Place::Line(vertex),
        }
    }

    /// Adds a vertex, for which there is room, at a `point` whose `place` is free.
    pub(super) fn insert(&mut self, place: Place, point: Xy) -> u32 {
        let vertex = self.take_vertex(point);
        match place {
            Place::Triangle(edge) => {
                let fresh = [self.take_triangle(), self.take_triangle()];
                let arrays = (&mut self.mesh, &mut self.links, self.xy.as_slice());
                // SAFETY: every update leaves a level a closed Delaunay triangulation, and none
                // begins after one was cut short. This place is on no vertex and off any line.
                unsafe { insert_one(arrays, vertex, fresh, edge) };
                self.is_flat = false;
            }
            Place::Line(neighbor) => self.thread(neighbor, vertex),
            Place::Void => self.least = vertex,
            Place::Taken(_) => unreachable!("a place holds one vertex"),
        }
        if point < self.point(self.least) {
            self.least = vertex;
        }
        self.reach = [0, 1].map(|axis| self.reach[axis].max(point[axis].abs()));
        self.len += 1;
        vertex
    }
}
