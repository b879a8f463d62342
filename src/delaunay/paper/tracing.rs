//! The tracing structure, and finding the sets that a round starts with.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::conflicts::{self, Batches, Conflicts};
use super::history::{HalfEdge, History, SOURCES, Triangles};
use super::party::Party;
use super::points::Points;
use super::replace::is_ready;
use crate::backend::fork;
use crate::incremental::{Dag, trace};
use crate::primitives::expand::expand;
use crate::primitives::semisort::semisort;
use crate::{Array, Backend, Error, PriorityCell};

/// The points that one task traces, in expectation.
const GRAIN: usize = if cfg!(loom) { 4 } else { 128 };

/// A triangle, or one of the copies of it that keep its out-degree bounded.
///
/// While a triangle `t` lives, any number of triangles can be made across each of its edges, and
/// all are its children. The triangle leads to the first; a chain of copies leads to the others.
/// The copies take no memory: each child replaces the one before at its base, and so is that one's
/// first child there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Vertex {
    pub(super) triangle: u32,
    /// The child that this copy leads to, or 0, which is nobody's child, for the original.
    child: u32,
}

impl Vertex {
    pub(super) fn original(triangle: u32) -> Self {
        Self { triangle, child: 0 }
    }
}

/// The history as a DAG with at most two arcs into a vertex and six out of it.
pub(super) struct TracingStructure<'a, C: Backend>(pub(super) Triangles<'a, C>);

impl<C: Backend> TracingStructure<'_, C> {
    #[inline(always)]
    fn parents(&self, triangle: u32) -> [u32; 2] {
        *self.0.field(triangle, |triangle| &triangle.parents)
    }

    /// The copy of `triangle` that follows the arc to `child`, if the chain goes on.
    #[inline(always)]
    fn next_copy(&self, triangle: u32, child: u32) -> Option<Vertex> {
        if self.parents(child)[0] == triangle {
            return None;
        }
        let child = self.0.field(child, |child| &child.children[0]).get()?;
        Some(Vertex { triangle, child })
    }

    /// The original or the copy of `triangle` that has the arc to `child`.
    #[inline(always)]
    fn tail(&self, triangle: u32, child: u32) -> Vertex {
        let children = self.0.field(triangle, |triangle| &triangle.children);
        let is_first = children.iter().fold(false, |any, first| any | (first.get() == Some(child)));
        Vertex { triangle, child: if is_first { 0 } else { child } }
    }
}

impl<C: Backend> Dag for TracingStructure<'_, C> {
    type Vertex = Vertex;

    #[inline(always)]
    fn successors(&self, Vertex { triangle, child }: Vertex) -> impl Iterator<Item = Vertex> {
        let mut successors = ArrayVec::<Vertex, 6>::new();
        let mut lead_to = |child: u32| {
            successors.push(Vertex::original(child));
            if let Some(copy) = self.next_copy(triangle, child) {
                successors.push(copy);
            }
        };
        if child != 0 {
            lead_to(child);
        } else {
            let children = self.0.field(triangle, |triangle| &triangle.children);
            let children = children.each_ref().map(PriorityCell::get);
            children.into_iter().flatten().for_each(|child| self.0.prefetch(child));
            children.into_iter().flatten().for_each(lead_to);
        }
        successors.into_iter()
    }

    #[inline(always)]
    fn predecessors(&self, Vertex { triangle, child }: Vertex) -> impl Iterator<Item = Vertex> {
        let (tails, head, len) = if child == 0 {
            (self.parents(triangle), triangle, if triangle < SOURCES { 0 } else { 2 })
        } else {
            // The child before this one in the chain is this one's other parent.
            let [replaced, across] = self.parents(child);
            ([triangle; 2], if replaced == triangle { across } else { replaced }, 1)
        };
        (0..len).map(move |index| self.tail(tails[index], head))
    }

    /// Whether it is a triangle of the current mesh.
    #[inline(always)]
    fn is_output(&self, vertex: Vertex) -> bool {
        vertex.child == 0 && self.0.earliest(vertex.triangle).is_none()
    }
}

/// The latest answers of a predicate, in half a KiB of small memory. A search asks about a triangle
/// for each of its parents, children and copies, and as a rule in quick succession.
struct Recent([u32; 128]);

impl Recent {
    fn new() -> Self {
        Self([u32::MAX; 128])
    }

    #[inline(always)]
    fn get_or(&mut self, triangle: u32, answer: impl FnOnce() -> bool) -> bool {
        let entry = &mut self.0[(triangle.wrapping_mul(0x9e37_79b9) >> 25) as usize];
        if *entry >> 1 != triangle {
            *entry = triangle << 1 | u32::from(answer());
        }
        *entry & 1 == 1
    }
}

/// Gives each triangle of the mesh the points of `round` that encroach on it. Returns the edges
/// that this makes ready, and the sets.
pub(super) fn locate_round<C: Backend>(
    history: &mut History<C>,
    round: &Range<usize>,
    points: Points<'_, C>,
) -> Result<(Array<HalfEdge, C>, Batches<C>), Error> {
    let context = points.context;
    let pairs = trace_round(history.triangles(), round, points)?;
    let groups = semisort(pairs.as_slice(), history.triangles().len(), context)?;
    history.assign(|triangle| {
        let set = Some(groups.range(triangle)).filter(|set| !set.is_empty())?;
        let earliest = |block| points.earliest(groups.values().read(block).iter().copied());
        let earlier = |a, b| points.earlier(a, b);
        let earliest = fork::reduce(context, set.clone(), conflicts::GRAIN, &earliest, &earlier);
        Some(Conflicts::new(earliest, 0, set))
    });
    let mut batches = Array::new(context);
    batches.push(groups.into_values())?;

    // Going by the pairs lists the edges in the points' spatial order, which later steps inherit.
    let triangles = history.triangles();
    let ready = expand(pairs.len(), GRAIN, context, |index, ready| {
        let (triangle, point) = *pairs.get(index);
        if triangles.earliest(triangle) == Some(point) {
            for edge in 3 * triangle..3 * triangle + 3 {
                if triangles.twin(edge).is_some_and(|twin| is_ready(edge, twin, triangles, points))
                {
                    ready.push(edge);
                }
            }
        }
    })?;
    Ok((ready, batches))
}

/// Each point of `round` with each triangle of the mesh that it encroaches on.
///
/// Points that are close take the same path until near its end, so they are traced a party at a
/// time. A vertex is visible if any of them encroaches on it, which is as traceable as for one.
fn trace_round<C: Backend>(
    triangles: Triangles<'_, C>,
    round: &Range<usize>,
    points: Points<'_, C>,
) -> Result<Array<(u32, u32), C>, Error> {
    let (len, inserted) = (points.xy.len(), triangles.corners(0));
    let stride = GRAIN * (len / round.len());
    expand(len.div_ceil(stride), 1, points.context, |block, pairs| {
        let mut members = fork::block(block, stride, len)
            .map(|point| point as u32)
            .filter(|point| points.is_in(*point, round) && !inserted.contains(point))
            .map(|point| (point, points.get(point)));
        while let Some(party) = Party::gather(&mut members) {
            let circle = |vertex: Vertex| points.circle(triangles.corners(vertex.triangle));
            let mut recent = Recent::new();
            let mut visible =
                |vertex: Vertex| recent.get_or(vertex.triangle, || party.any_in(&circle(vertex)));
            for source in (0..SOURCES).map(Vertex::original) {
                for vertex in trace(&TracingStructure(triangles), source, &mut visible) {
                    party
                        .all_in(&circle(vertex))
                        .for_each(|point| pairs.push((vertex.triangle, point)));
                }
            }
        }
    })
}
