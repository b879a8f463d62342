//! A hull that grows outwards. Each vertex digs its cavity from the sides of the hull that it sees.

use alloc::vec::Vec;
use core::iter::successors;

use arrayvec::ArrayVec;

use super::Vertex;
use crate::delaunay::mesh::{NONE, first, next, previous};
use crate::geometry::predicates::{Xy, in_circle, lexicographic, lift, turn};

/// The steps along the hull and the triangles replaced that each vertex adds to the budget, and that
/// the budget starts with for each. Evenly spread points take four each, and the general build costs
/// as much as some twenty.
const STEPS: usize = 16;
const CREDIT: usize = 6;

/// The triangles for each vertex that may be spent on replacing the whole mesh. A sweep between
/// the two sides of a curve spends about one before it has reached both.
const PATIENCE: usize = 2;

/// Why a sweep gave up.
pub(super) enum Failure {
    /// Rounding has spoilt the order, or the budget is spent.
    Stuck,
    /// It runs along a curve towards the hub of a fan, and so would replace the whole fan at every
    /// step. The curve tightens that way, within the circle through these points.
    TowardsHub([Xy; 3]),
}

/// The most sides of a cavity that wait to be tested.
const DEPTH: usize = 96;

/// In place of the vertex `after` one that has left the hull.
const INSIDE: u16 = u16::MAX;

struct Sweep<'a> {
    vertices: &'a mut [Vertex],
    half_edges: &'a mut [[u32; 2]],
    /// The half-edges in use.
    len: u32,
    centre: Xy,
    sectors: usize,
    /// The steps that may still be taken.
    budget: usize,
}

/// A side of a cavity: the vertex that it ends at, the half-edge behind it, and the slot for the new
/// triangle on it.
type Side = (u32, u32, u32);

/// Triangulates distinct `vertices` that are not collinear, and sets their links. Returns the
/// least of them.
pub(super) fn triangulate(
    vertices: &mut [Vertex],
    centre: Xy,
    half_edges: &mut Vec<[u32; 2]>,
) -> Result<u32, Failure> {
    let len = vertices.len();
    let side = |c: usize| (c, turn(vertices[0].xy, vertices[1].xy, vertices[c].xy));
    let (third, side) = (2..len).map(side).find(|&(_, side)| side != 0.0).ok_or(Failure::Stuck)?;
    half_edges.resize(6 * len, [NONE; 2]);
    let sectors = len.min(2 * len.isqrt());
    let mut sweep = Sweep { vertices, half_edges, len: 3, centre, sectors, budget: CREDIT * len };
    sweep.begin(if side > 0.0 { [0, 1, third] } else { [1, 0, third] });
    let (mut last, mut patience) = (third, PATIENCE * len);
    for vertex in (2..len).filter(|&vertex| vertex != third) {
        let triangles = sweep.len as usize / 3;
        if sweep.add(vertex, last).ok_or(Failure::Stuck)? >= triangles {
            let Vertex { before, after, xy, .. } = sweep.vertices[vertex];
            let arc = [sweep.vertices[before as usize].xy, xy, sweep.vertices[after as usize].xy];
            patience = patience.checked_sub(triangles).ok_or(Failure::TowardsHub(arc))?;
        }
        last = vertex;
    }
    let len = sweep.len as usize;
    half_edges.truncate(len);

    for (triangle, first) in half_edges.as_chunks::<3>().0.iter().zip((0..).step_by(3)) {
        for (side, apex) in [1, 2, 0].into_iter().enumerate() {
            let origin = &mut vertices[triangle[apex][0] as usize];
            origin.link = if origin.after == INSIDE { first + side as u32 } else { origin.link };
        }
    }
    let after = |&at: &usize| Some(usize::from(vertices[at].after)).filter(|&at| at != last);
    let least = successors(Some(last), after)
        .min_by(|&a, &b| lexicographic(vertices[a].xy, vertices[b].xy));
    Ok(least.unwrap_or(last) as u32)
}

impl Sweep<'_> {
    fn begin(&mut self, corners: [usize; 3]) {
        for side in 0..3 {
            self.half_edges[side] = [corners[(side + 2) % 3] as u32, NONE];
            self.join(corners[side], corners[(side + 1) % 3], side as u32);
        }
    }

    /// Makes half-edge `edge`, between these two vertices, a side of the hull.
    fn join(&mut self, from: usize, to: usize, edge: u32) {
        (self.vertices[from].after, self.vertices[from].link) = (to as u16, edge);
        self.vertices[to].before = from as u16;
    }

    /// It rises with the angle of `point` around the centre.
    #[inline]
    fn sector(&self, point: Xy) -> usize {
        let [x, y, _] = lift(point, self.centre);
        let cosine = x / (x.abs() + y.abs());
        let turns = 0.25 * if y > 0.0 { 3.0 - cosine } else { 1.0 + cosine };
        ((turns * self.sectors as f64) as u32 as usize).min(self.sectors - 1)
    }

    /// Whether `point` is strictly beyond the side of the hull that starts at vertex `from`.
    #[inline]
    fn sees(&self, point: Xy, from: usize) -> bool {
        let from = &self.vertices[from];
        turn(from.xy, self.vertices[usize::from(from.after)].xy, point) < 0.0
    }

    /// Adds `vertex`, unless it is not outside the hull, on which `last` is. Returns how many
    /// triangles it replaced.
    fn add(&mut self, vertex: usize, last: usize) -> Option<usize> {
        self.budget += STEPS;
        let point = self.vertices[vertex].xy;
        let sector = self.sector(point);
        let hints = (sector..self.sectors).chain(0..sector).map(|at| self.vertices[at].sector);
        let mut hints = hints.map(usize::from);
        let start = hints.find(|&at| at != 0 && self.vertices[at].after != INSIDE).unwrap_or(last);

        let (mut ahead, mut behind) = (start, usize::from(self.vertices[start].before));
        let mut from = loop {
            if self.sees(point, behind) {
                break behind;
            } else if self.sees(point, ahead) {
                break ahead;
            }
            ahead = self.vertices[ahead].after.into();
            behind = self.vertices[behind].before.into();
            self.budget = self.budget.checked_sub(1)?;
        };
        let known = from;
        while self.sees(point, self.vertices[from].before.into()) {
            from = self.vertices[from].before.into();
        }

        let (start, budget, mut is_known) = (from, self.budget, true);
        // The first and the latest half-edge between the rim and the vertex.
        let mut spokes = [NONE; 2];
        while is_known || self.sees(point, from) {
            is_known &= from != known;
            let to = core::mem::replace(&mut self.vertices[from].after, INSIDE);
            let side = (to.into(), self.vertices[from].link, self.len);
            self.len += 3;
            self.dig(vertex, from as u32, side, &mut spokes)?;
            from = to.into();
        }
        self.join(start, vertex, spokes[0]);
        self.join(vertex, from, spokes[1]);
        self.vertices[sector].sector = vertex as u16;
        Some(budget - self.budget)
    }

    /// Replaces the triangles behind `side` that `vertex` conflicts with, and the side itself, by a
    /// part of its fan. The side starts at vertex `a`.
    #[inline]
    fn dig(&mut self, vertex: usize, mut a: u32, side: Side, spokes: &mut [u32; 2]) -> Option<()> {
        let (vertices, edges) = (&mut *self.vertices, &mut *self.half_edges);
        let (point, (mut b, mut behind, mut slot)) = (vertices[vertex].xy, side);
        let mut waiting = ArrayVec::<Side, DEPTH>::new();
        loop {
            if let Some(&[c, _]) = edges.get(behind as usize) {
                let xy = |vertex: u32| vertices[vertex as usize].xy;
                if in_circle(xy(a), xy(b), xy(c), point) {
                    self.budget = self.budget.checked_sub(1)?;
                    waiting.try_push((b, edges[next(behind) as usize][1], first(behind))).ok()?;
                    (b, behind) = (c, edges[previous(behind) as usize][1]);
                    continue;
                }
                edges[behind as usize][1] = slot;
            } else {
                vertices[b as usize].link = slot;
            }
            let triangle = [[vertex as u32, behind], [b, spokes[1]], [a, NONE]];
            edges[slot as usize..][..3].copy_from_slice(&triangle);
            match edges.get_mut(spokes[1] as usize) {
                Some(spoke) => spoke[1] = slot + 1,
                None => spokes[0] = slot + 1,
            }
            (a, spokes[1]) = (b, slot + 2);
            let Some(side) = waiting.pop() else { return Some(()) };
            (b, behind, slot) = side;
        }
    }
}
