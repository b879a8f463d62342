//! Removing a vertex from one level: Delaunay ears are cut off its fan until three sides are left.
//!
//! Each cut is a flip, so it needs no memory, and a removal cannot fail.

use super::level::Level;
use crate::backend::alone::Alone;
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, NONE, first, next, previous};
use crate::delaunay::query::View;
use crate::geometry::predicates::{INFINITE, conflicts, lexicographic, turn};
use crate::{Array, Backend, Error};

/// Testing ears takes time quadratic in the degree. Above this, triangulating the rim is quicker.
const LARGE: usize = if cfg!(fuzzing) { 8 } else { 48 };

impl<C: Backend> Level<C> {
    pub(super) fn remove(&mut self, vertex: u32) {
        if vertex == self.least {
            // A huge circle holds only the two least points, so they share an edge.
            let order = |a: &u32, b: &u32| lexicographic(self.point(*a), self.point(*b));
            self.least = self.adjacent(vertex).min_by(order).unwrap_or(NONE);
        }
        if !self.is_flat {
            self.cut_out(vertex);
            let edge = self.finite_spoke(self.least);
            self.is_flat = self.mesh.apex(edge) == INFINITE && self.across(edge).is_none();
        } else if self.len > 1 {
            self.unthread(vertex);
        }
        self.free_vertex(vertex);
        self.len -= 1;
    }

    fn cut_out(&mut self, vertex: u32) {
        let mut side = next(*self.links.get(vertex as usize));
        let mut degree = self.spokes(Some(previous(side))).count();
        if degree > LARGE
            && let Ok(last) = self.cut_by_triangulating(side, degree)
        {
            (side, degree) = (last, 3);
        }
        // An ear that has failed stays so until a cut changes it, so O(degree) are tested.
        let mut has_failed = false;
        while degree > 3 {
            // Of a quadrilateral's two diagonals, one is right.
            has_failed = !(degree == 4 && has_failed || self.is_ear(side, degree));
            if has_failed {
                side = self.following(side);
            } else {
                let across = self.cut(side);
                (side, degree) = (self.preceding(across), degree - 1);
            }
        }
        self.close(side);
    }

    /// Whether `side` and the next belong to a Delaunay triangle of the rim's `degree` corners.
    #[inline]
    fn is_ear(&self, side: u32, degree: usize) -> bool {
        let (mesh, mut other) = (&self.mesh, self.following(side));
        let corners @ [a, b, c] = [mesh.origin(side), mesh.target(side), mesh.target(other)];
        let xy = |vertex: u32| self.point(vertex);
        (corners.contains(&INFINITE) || turn(xy(a), xy(b), xy(c)) > 0.0)
            && (3..degree).all(|_| {
                other = self.following(other);
                let vertex = mesh.target(other);
                vertex == INFINITE || !conflicts(corners, xy(vertex), xy)
            })
    }

    /// Cuts off the ear of `side` and the next. That one becomes the side across, and is returned.
    #[inline]
    fn cut(&mut self, side: u32) -> u32 {
        let (mesh, after) = (&self.mesh, self.following(side));
        let (outer, spoke) = (mesh.twin(after), mesh.twin(previous(side)));
        let (a, b, c) = (mesh.origin(side), mesh.target(side), mesh.target(after));
        self.set_apex(side, c);
        self.set_apex(next(after), a);
        self.pair(next(side), outer);
        self.pair(previous(side), after);
        self.pair(previous(after), spoke);
        if b != INFINITE && *self.links.get(b as usize) == after {
            self.links.set(b as usize, next(side));
        }
        after
    }

    /// Makes one triangle of the last three, in the slot of `side`.
    fn close(&mut self, side: u32) {
        let others = [self.following(side), self.preceding(side)];
        self.set_apex(side, self.mesh.target(others[0]));
        self.pair(next(side), self.mesh.twin(others[0]));
        self.pair(previous(side), self.mesh.twin(others[1]));
        for edge in [side, next(side), previous(side)] {
            let corner = self.mesh.origin(edge);
            let is_lost = |link: u32| others.map(first).contains(&first(link));
            if corner != INFINITE && is_lost(*self.links.get(corner as usize)) {
                self.links.set(corner as usize, edge);
            }
        }
        others.into_iter().for_each(|side| self.free_triangle(side));
    }

    /// Cuts all the ears that a triangulation of the rim's corners has inside it, and returns a side
    /// that is left. If memory runs out, it has changed nothing.
    #[cold]
    #[inline(never)]
    fn cut_by_triangulating(&mut self, side: u32, degree: usize) -> Result<u32, Error> {
        let (context, _alone) = (self.xy.memory(), Alone::begin());
        let rim =
            |side| core::iter::successors(Some(side), |&at| Some(self.following(at))).take(degree);
        // Each corner is named by the side that ends at it, from infinity on if that is one.
        let infinite = rim(side).find(|&side| self.mesh.target(side) == INFINITE);
        let skipped = usize::from(infinite.is_some());
        let mut sides = Array::with_capacity(degree, context)?;
        rim(infinite.unwrap_or(side)).try_for_each(|side| sides.push(side))?;
        let point = |at: usize| self.point(self.mesh.target(*sides.get(skipped + at)));
        let points = Array::tabulate(degree - skipped, context, point)?;
        let fixed = Delaunay::new_in(points.as_slice().unreported(), context)?;

        // A triangle is inside the rim if it has its corners in the same order. It is an ear at the
        // middle one once all that span fewer sides are cut. The ghosts follow, in order.
        let mut tips = Array::tabulate(degree - 2, context, |at| u64::MAX << 32 | (at + 1) as u64)?;
        for [a, b, c] in fixed.triangles() {
            let [low, tip, high] = [a, b, c].min([b, c, a]).min([c, a, b]).map(|at| at + skipped);
            if tip < high {
                tips.set(tip - 1, ((high - low) as u64) << 32 | tip as u64);
            }
        }
        crate::sort::words(tips.as_mut());
        for &tip in tips.read(0..degree - 3) {
            self.cut(*sides.get(tip as u32 as usize));
        }
        Ok(*sides.get(0))
    }
}
