//! Updates of collinear vertices. Their ghosts' finite half-edges run up the line and back.

use super::level::Level;
use crate::Backend;
use crate::delaunay::mesh::{HalfEdges, NONE, next, previous};
use crate::delaunay::query::View;
use crate::geometry::predicates::INFINITE;

impl<C: Backend> Level<C> {
    /// Joins `vertex` to the line, next to `neighbor`. There is room for two triangles.
    pub(super) fn thread(&mut self, neighbor: u32, vertex: u32) {
        let is_up = |other: u32| self.point(neighbor) < self.point(other);
        let passed = self.spokes(self.link(neighbor)).find(|&edge| {
            let target = self.mesh.target(edge);
            target != INFINITE && is_up(target) == is_up(vertex)
        });
        let leaving =
            self.link(neighbor).map(|_| passed.unwrap_or_else(|| self.finite_spoke(neighbor)));
        let (out, back) = (self.take_triangle(), self.take_triangle());
        self.make_ghost(out, [neighbor, vertex]);
        self.make_ghost(back, [vertex, neighbor]);
        self.pair(out, back);

        // The half-edges that arrive at the neighbour and leave it, on its other side.
        let mut behind = leaving.map(|edge| (self.mesh.twin(edge), edge));
        if let Some(onward) = passed {
            let inward = self.mesh.twin(onward);
            behind = Some((self.preceding(onward), self.following(inward)))
                .filter(|&(at, _)| at != inward);
            self.move_origin(onward, vertex);
            self.chain(out, onward);
            self.chain(inward, back);
        } else {
            self.chain(out, back);
        }
        if let Some((arriving, leaving)) = behind {
            self.chain(arriving, out);
            self.chain(back, leaving);
        } else {
            self.chain(back, out);
        }
        self.links.set(neighbor as usize, out);
        self.links.set(vertex as usize, back);
    }

    /// Takes `vertex` out of a line of two or more.
    pub(super) fn unthread(&mut self, vertex: u32) {
        let back = self.finite_spoke(vertex);
        let (out, neighbor) = (self.mesh.twin(back), self.mesh.target(back));
        let (arriving, leaving) = (self.preceding(out), self.following(back));
        let (onward, inward) = (self.following(out), self.preceding(back));
        let (has_behind, has_ahead) = (leaving != out, onward != back);
        if has_ahead {
            self.move_origin(onward, neighbor);
        }
        match (has_behind, has_ahead) {
            (true, true) => {
                self.chain(arriving, onward);
                self.chain(inward, leaving);
            }
            (true, false) => self.chain(arriving, leaving),
            (false, true) => self.chain(inward, onward),
            (false, false) => {}
        }
        let link = has_ahead.then_some(onward).or(has_behind.then_some(leaving));
        self.links.set(neighbor as usize, link.unwrap_or(NONE));
        self.free_triangle(out);
        self.free_triangle(back);
    }

    /// Makes `edge` start at `vertex`, and its twin end there.
    fn move_origin(&mut self, edge: u32, vertex: u32) {
        self.set_apex(next(edge), vertex);
        self.set_apex(previous(self.mesh.twin(edge)), vertex);
    }
}
