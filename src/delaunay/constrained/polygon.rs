//! The constrained Delaunay triangulation of one side of a cavity, in expected linear time.
//!
//! This is the algorithm of Shewchuk and Brown, *Fast segment insertion and incremental construction
//! of constrained Delaunay triangulations* (2015). The corners are taken out in random order and put
//! back in reverse, each with the flips that it causes. The polygons on the way may overlap
//! themselves, which does no harm while every corner can see the base. That holds as long as no
//! corner is taken out that is closer to the base than both its neighbours.

use crate::geometry::predicates::{Xy, in_circle, turn, turn_between};
use crate::primitives::random::hash;
use crate::{Array, Error, Memory};

/// A corner, with the side that starts at it.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) xy: Xy,
    pub(super) vertex: u32,
    /// The mesh's half-edges inside and outside the side.
    pub(super) inner: u32,
    pub(super) outer: u32,
    pub(super) mark: u8,
    /// Whether the link of the vertex is a half-edge that vanishes here.
    pub(super) is_linked: bool,
}

/// What lies behind a side of a triangle.
pub(super) enum Neighbor<'a> {
    /// The triangle of this corner, with that side.
    Triangle(usize, u32),
    Outside(&'a Corner),
}

/// Corner `c` has the half-edges from `4c` on: three of a triangle, and then this one, which is
/// outside the corner's side. The first and the last corner have no triangle.
const OUTSIDE: u32 = 3;

#[derive(Clone, Copy, Default)]
struct Node {
    /// The corners that the triangle's half-edges start at.
    origins: [u32; 3],
    twins: [u32; 4],
    /// The corners before and after this one, when it was taken out.
    between: [u32; 2],
    /// Node `i` names the `i`-th corner to be put back.
    order: u32,
}

pub(super) struct Polygon<M: Memory> {
    /// Three or more, counter-clockwise. The side from the last to the first is the *base*.
    pub(super) corners: Array<Corner, M>,
    nodes: Array<Node, M>,
    /// The half-edges that may have to be flipped.
    suspects: Array<u32, M>,
    random: u64,
}

impl<M: Memory + Copy> Polygon<M> {
    /// With room for `len` corners.
    pub(super) fn new(len: usize, seed: u64, memory: M) -> Result<Self, Error> {
        let (corners, nodes) =
            (Array::with_capacity(len, memory)?, Array::with_capacity(len, memory)?);
        Ok(Self { corners, nodes, suspects: Array::new(memory), random: seed })
    }

    /// The triangle on the side of `corner`, and which of its sides that is.
    pub(super) fn inside(&self, corner: usize) -> (usize, u32) {
        let edge = self.twin(4 * corner as u32 + OUTSIDE);
        (edge as usize / 4, edge % 4)
    }

    /// For each side of the triangle of `corner`, the vertex that it starts at and what is behind it.
    #[inline]
    pub(super) fn triangle(&self, corner: usize) -> [(u32, Neighbor<'_>); 3] {
        let Node { origins, twins, .. } = self.nodes.get(corner);
        core::array::from_fn(|side| {
            let origin = *self.corners.field(origins[side] as usize, |corner| &corner.vertex);
            match (twins[side] as usize / 4, twins[side] % 4) {
                (other, OUTSIDE) => (origin, Neighbor::Outside(self.corners.get(other))),
                (other, side) => (origin, Neighbor::Triangle(other, side)),
            }
        })
    }

    pub(super) fn triangulate(&mut self) -> Result<(), Error> {
        let last = self.corners.len() as u32 - 1;
        self.nodes.truncate(0);
        self.suspects.truncate(0);
        self.nodes.extend_mapped(self.corners.read(0..self.corners.len()), |at, _| {
            let order = at as u32;
            Node { between: [order.wrapping_sub(1), order + 1], order, ..Node::default() }
        })?;
        (2..last).rev().for_each(|left| self.take_out(left, last));
        // What is left is the base, and a side that lies against it.
        self.set_twin(OUTSIDE, 4 * last + OUTSIDE);
        (1..last).try_for_each(|at| self.put_back(self.order(at)))
    }

    /// Takes out one of the `left` corners that are left between the first and the `last`.
    fn take_out(&mut self, left: u32, last: u32) {
        let base = [self.point(last), self.point(0)];
        loop {
            self.random = hash(self.random, 0);
            let at = 1 + (((self.random >> 32) * u64::from(left)) >> 32) as u32;
            let corner = self.order(at);
            let [before, after] = *self.nodes.field(corner as usize, |node| &node.between);
            let is_farther =
                |other: u32| turn_between(base, [self.point(corner), self.point(other)]) > 0.0;
            if before == 0 || after == last || !is_farther(before) || !is_farther(after) {
                *self.nodes.field_mut(before as usize, |node| &mut node.between[1]) = after;
                *self.nodes.field_mut(after as usize, |node| &mut node.between[0]) = before;
                *self.nodes.field_mut(at as usize, |node| &mut node.order) = self.order(left);
                *self.nodes.field_mut(left as usize, |node| &mut node.order) = corner;
                return;
            }
        }
    }

    /// Puts a triangle up to `corner` on the side that replaced it, and flips what that spoils. The
    /// triangles around `corner` each have the side opposite it first.
    fn put_back(&mut self, corner: u32) -> Result<(), Error> {
        let [before, after] = *self.nodes.field(corner as usize, |node| &node.between);
        let sides = [4 * before + OUTSIDE, 4 * corner + OUTSIDE];
        self.set_triangle(
            corner,
            [after, before, corner],
            [self.twin(sides[0]), sides[0], sides[1]],
        );
        let (mut edge, mut was_forced) = (4 * corner, false);
        loop {
            if let Some([a, b, c, d]) = self.quadrilateral(edge) {
                let conflicts = in_circle(b, a, d, c);
                if conflicts || turn(a, b, c) <= 0.0 {
                    was_forced |= !conflicts;
                    self.flip(edge);
                    continue;
                }
            }
            match self.twin(edge + 1) {
                spoke if spoke == sides[0] => break,
                spoke => edge = spoke - 2,
            }
        }
        // A triangle was flipped only because it lay upside down, so the fan may not be Delaunay.
        if was_forced { self.mend_fan(edge) } else { Ok(()) }
    }

    /// Flips until the fan that ends with the triangle of `edge` is Delaunay.
    fn mend_fan(&mut self, edge: u32) -> Result<(), Error> {
        let mut spoke = self.twin(edge + 2);
        while spoke % 4 != OUTSIDE {
            self.suspects.push(spoke)?;
            spoke = self.twin(spoke + 1);
        }
        while let Some(edge) = self.suspects.pop() {
            if self.quadrilateral(edge).is_some_and(|[a, b, c, d]| in_circle(a, b, c, d)) {
                let [one, other] = self.flip(edge);
                self.suspects.extend_from_slice(&[one, one + 2, other, other + 1])?;
            }
        }
        Ok(())
    }

    /// The ends of `edge`, its apex and its twin's, unless it is on a side of the polygon.
    #[inline]
    fn quadrilateral(&self, edge: u32) -> Option<[Xy; 4]> {
        let twin = Some(self.twin(edge)).filter(|twin| twin % 4 != OUTSIDE)?;
        let ([a, b, c], [.., d]) = (self.origins(edge), self.origins(twin));
        Some([self.point(a), self.point(b), self.point(c), self.point(d)])
    }

    /// Replaces `edge` by the other diagonal. Returns the first half-edges of its two triangles,
    /// which are opposite its apex. The first has its origin, and takes its triangle's place.
    fn flip(&mut self, edge: u32) -> [u32; 2] {
        let twin = self.twin(edge);
        let ([a, b, c], [.., d]) = (self.origins(edge), self.origins(twin));
        let behind =
            |edge: u32| [1, 2].map(|ahead| self.twin(edge / 4 * 4 + (edge % 4 + ahead) % 3));
        let ([bc, ca], [ad, db], one, other) = (behind(edge), behind(twin), edge & !3, twin & !3);
        self.set_triangle(one / 4, [a, d, c], [ad, other + 2, ca]);
        self.set_triangle(other / 4, [d, b, c], [db, bc, one + 1]);
        [one, other]
    }

    #[inline]
    fn set_triangle(&mut self, corner: u32, origins: [u32; 3], twins: [u32; 3]) {
        *self.nodes.field_mut(corner as usize, |node| &mut node.origins) = origins;
        self.nodes.field_mut(corner as usize, |node| &mut node.twins[..3]).copy_from_slice(&twins);
        (0..3).for_each(|side| self.set_twin(twins[side as usize], 4 * corner + side));
    }

    /// The corners of the triangle of `edge`, from its origin on.
    #[inline]
    fn origins(&self, edge: u32) -> [u32; 3] {
        let origins = self.nodes.field(edge as usize / 4, |node| &node.origins);
        [0, 1, 2].map(|ahead| origins[(edge as usize % 4 + ahead) % 3])
    }

    #[inline]
    fn twin(&self, edge: u32) -> u32 {
        *self.nodes.field(edge as usize / 4, |node| &node.twins[edge as usize % 4])
    }

    #[inline]
    fn set_twin(&mut self, edge: u32, twin: u32) {
        *self.nodes.field_mut(edge as usize / 4, |node| &mut node.twins[edge as usize % 4]) = twin;
    }

    #[inline]
    fn order(&self, at: u32) -> u32 {
        *self.nodes.field(at as usize, |node| &node.order)
    }

    #[inline]
    fn point(&self, corner: u32) -> Xy {
        *self.corners.field(corner as usize, |corner| &corner.xy)
    }
}
