//! Guibas and Stolfi's triangulation: sort by x, triangulate each half, and zip the two together.
//!
//! The sort is the library's. The lists of unused edges go uncounted, which is to its advantage.

use robust::Coord;
use writelight::{Backend, Context, Limited, Plain, Sequential, Slice, SliceMut};

/// A point and its id.
type Vertex = ([f64; 2], u32);

/// A half-edge: its origin, and the next half-edges about that, counter-clockwise and clockwise.
/// Its twin is `edge ^ 1`.
type HalfEdge = [u32; 3];
const ORIGIN: usize = 0;
const LEFT: usize = 1;
const RIGHT: usize = 2;

/// The half-edges that each vertex has room for, which is enough for any planar graph.
const ROOM: usize = 6;

pub struct DivideAndConquer {
    vertices: Vec<Vertex>,
    /// An unused pair has the same origin at both ends.
    edges: Vec<HalfEdge>,
}

impl DivideAndConquer {
    /// The coordinates must be 0 or have a magnitude from 2^-200 to 2^200.
    pub fn new(points: &[[f64; 2]], context: impl Backend) -> Self {
        let mut vertices: Vec<Vertex> =
            Slice::new(points, context).iter().copied().zip(0..).collect();
        SliceMut::new(&mut vertices, context).write(0..points.len());
        let by_x = |a: &Vertex, b: &Vertex| a.0.partial_cmp(&b.0).expect("no NaN");
        if size_of_val(&*vertices) <= context.small_memory() {
            vertices.sort_unstable_by(by_x);
        } else {
            writelight::sort_unstable_by_in(&mut vertices, by_x, context);
        }
        // Uncounted, as a sort could drop the repeats while it writes its output.
        vertices.dedup_by_key(|vertex| vertex.0);
        let mut edges = vec![[0; 3]; ROOM * vertices.len()];
        if vertices.len() > 1 {
            triangulate(0, Slice::new(&vertices, context), SliceMut::new(&mut edges, context));
        }
        Self { vertices, edges }
    }

    /// The ids at the ends of each edge.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let ends = self.edges.chunks(2).map(|pair| [pair[0][ORIGIN], pair[1][ORIGIN]]);
        ends.filter(|[a, b]| a != b).map(|ends| ends.map(|v| self.vertices[v as usize].1 as usize))
    }
}

/// A finished part: the hull's half-edges out of its first vertex, counter-clockwise, and out of
/// its last, clockwise; and its unused edges.
type Part = (u32, u32, Vec<u32>);

/// Triangulates two or more vertices, which are numbered from `first`.
fn triangulate<C: Backend>(
    first: usize,
    vertices: Slice<'_, Vertex, C>,
    mut edges: SliceMut<'_, HalfEdge, C>,
) -> Part {
    let (len, mid, context) = (vertices.len(), vertices.len() / 2, vertices.memory());
    if len * size_of::<(Vertex, [HalfEdge; ROOM])>() <= context.small_memory() {
        let inside = Context::new(Limited::new(Plain, 0), Sequential);
        let edges = SliceMut::new(edges.write(0..ROOM * len), inside);
        return triangulate(first, Slice::new(vertices.read(0..len), inside), edges);
    }
    if len <= 3 {
        let unused = (ROOM * first..ROOM * (first + len)).step_by(2).map(|e| e as u32).collect();
        return Mesh { first, vertices, edges, unused }.start();
    }
    let (left, right) = edges.as_mut().split_at(ROOM * mid);
    let (left, right) = context.join(
        || triangulate(first, vertices.slice(0..mid), left),
        || triangulate(first + mid, vertices.slice(mid..len), right),
    );
    let unused = [left.2, right.2].concat();
    Mesh { first, vertices, edges, unused }.zip([left.0, left.1], [right.0, right.1])
}

/// The vertices from `first` on, and their share of the edges.
struct Mesh<'a, C> {
    first: usize,
    vertices: Slice<'a, Vertex, C>,
    edges: SliceMut<'a, HalfEdge, C>,
    unused: Vec<u32>,
}

impl<C: Backend> Mesh<'_, C> {
    /// Joins two or three vertices.
    fn start(mut self) -> Part {
        let first = self.first as u32;
        let a = self.add([(first, None), (first + 1, None)]);
        if self.vertices.len() == 2 {
            return (a, a ^ 1, self.unused);
        }
        let b = self.add([(first + 1, Some(a ^ 1)), (first + 2, None)]);
        let turn = robust::orient2d(self.point(a), self.point(b), self.point(b ^ 1));
        match (turn != 0.0).then(|| self.connect(b, a)) {
            Some(c) if turn < 0.0 => (c ^ 1, c, self.unused),
            _ => (a, b ^ 1, self.unused),
        }
    }

    /// Merges two parts, from their lower common tangent upwards.
    fn zip(mut self, [mut first, mut left]: [u32; 2], [mut right, mut last]: [u32; 2]) -> Part {
        loop {
            if self.is_left(right, left) {
                left = self.get(left ^ 1, RIGHT);
            } else if self.is_left(left, right ^ 1) {
                right = self.get(right ^ 1, LEFT);
            } else {
                break;
            }
        }
        let mut base = self.connect(right ^ 1, left);
        if self.get(left, ORIGIN) == self.get(first, ORIGIN) {
            first = base ^ 1;
        }
        if self.get(right, ORIGIN) == self.get(last, ORIGIN) {
            last = base;
        }
        loop {
            let ends = [self.point(base ^ 1), self.point(base)];
            base = match (self.candidate(base ^ 1, LEFT, ends), self.candidate(base, RIGHT, ends)) {
                (None, None) => return (first, last, self.unused),
                (Some((left, _)), None) => self.connect(base ^ 1, left ^ 1),
                (Some((left, a)), Some((_, b)))
                    if robust::incircle(ends[0], ends[1], a, b) <= 0.0 =>
                {
                    self.connect(base ^ 1, left ^ 1)
                }
                (_, Some((right, _))) => self.connect(right, base ^ 1),
            };
        }
    }

    /// The edge on that `side` of `base` that may bound the triangle above it, and its far end.
    /// Those that the triangle would cross are removed.
    fn candidate(
        &mut self,
        base: u32,
        side: usize,
        [a, b]: [Coord<f64>; 2],
    ) -> Option<(u32, Coord<f64>)> {
        let mut edge = self.get(base, side);
        let mut apex = self.point(edge ^ 1);
        if robust::orient2d(a, b, apex) <= 0.0 {
            return None;
        }
        loop {
            let next = self.get(edge, side);
            let beyond = self.point(next ^ 1);
            if robust::incircle(a, b, apex, beyond) <= 0.0 {
                return Some((edge, apex));
            }
            self.remove(edge);
            (edge, apex) = (next, beyond);
        }
    }

    /// Adds an edge from the end of `a` to the origin of `b`, in the face to the left of both.
    fn connect(&mut self, a: u32, b: u32) -> u32 {
        let from = (self.get(a ^ 1, ORIGIN), Some(self.get(a ^ 1, RIGHT)));
        self.add([from, (self.get(b, ORIGIN), Some(b))])
    }

    /// Adds an edge, given each end's vertex and the half-edge that is to be on its right there.
    fn add(&mut self, ends: [(u32, Option<u32>); 2]) -> u32 {
        let edge = self.unused.pop().expect("the graph is planar");
        let pair = [edge, edge ^ 1].map(|half| match ends[half as usize % 2] {
            (origin, None) => [origin, half, half],
            (origin, Some(right)) => {
                let left = self.get(right, LEFT);
                self.set(right, LEFT, half);
                self.set(left, RIGHT, half);
                [origin, left, right]
            }
        });
        let at = self.slot(edge);
        self.edges.write(at..at + 2).copy_from_slice(&pair);
        edge
    }

    fn remove(&mut self, edge: u32) {
        for half in [edge, edge ^ 1] {
            let [_, left, right] = *self.edges.get(self.slot(half));
            self.set(left, RIGHT, right);
            self.set(right, LEFT, left);
        }
        self.set(edge, ORIGIN, self.get(edge ^ 1, ORIGIN));
        self.unused.push(edge & !1);
    }

    /// Whether the origin of `of` is to the left of `edge`.
    fn is_left(&self, of: u32, edge: u32) -> bool {
        robust::orient2d(self.point(edge), self.point(edge ^ 1), self.point(of)) > 0.0
    }

    /// Where `edge` starts.
    fn point(&self, edge: u32) -> Coord<f64> {
        let vertex = self.get(edge, ORIGIN) as usize - self.first;
        let [x, y] = *self.vertices.field(vertex, |vertex| &vertex.0);
        Coord { x, y }
    }

    fn slot(&self, edge: u32) -> usize {
        edge as usize - ROOM * self.first
    }

    fn get(&self, edge: u32, field: usize) -> u32 {
        *self.edges.field(self.slot(edge), |edge| &edge[field])
    }

    fn set(&mut self, edge: u32, field: usize, value: u32) {
        *self.edges.field_mut(self.slot(edge), |edge| &mut edge[field]) = value;
    }
}
