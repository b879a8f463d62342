//! One round, in parallel over the tree of cells.
//!
//! A node first lets its two halves insert what they can. The vertices that they had to defer lie
//! along the seam between them. Those are inserted in slabs across the seam, again in parallel,
//! and the node itself inserts the few that are left where the slabs meet. If the seams would
//! hold too many, the round goes in [waves](super::waves) instead.

use core::ops::Range;

use super::cavity::Cavity;
use super::deferred::{Deferred, List};
use super::insert::{Blocked, Inserter};
use super::territory::{Access, Surface, Territory};
use super::waves::Waves;
use crate::backend::erased::erased;
use crate::backend::fork;
use crate::delaunay::order::{Cell, Order};
use crate::{Backend, Error};

/// A round is cut into at most this many tasks, until they exceed [`LARGE_TASK`] vertices. More
/// tasks shorten the span but lengthen the seams, whose vertices are located twice.
const TASKS: usize = 128;
const LARGE_TASK: usize = 1 << 15;

/// The fewest vertices that are worth a task. Loom and the fuzzer explore only tiny inputs.
const SMALL_TASK: usize = if cfg!(any(loom, fuzzing)) { 1 } else { 768 };

/// About as many vertices are left over where two slabs meet.
const LEFT_BETWEEN_SLABS: usize = if cfg!(fuzzing) { 2 } else { 40 };
const MAX_SLABS: usize = 32;

/// After this many blocked vertices in a row, a task tries only one in [`PROBE`] until one goes
/// in. On curves and lines, whose triangles join distant points, nearly all would be blocked.
const PATIENCE: u32 = if cfg!(fuzzing) { 12 } else { 96 };
const PROBE: u32 = 16;

/// After this many, the walks may be stuck at a seam that the vertices themselves have left behind.
const ASTRAY: u32 = PATIENCE / 3;

pub(super) struct Round<'a, C: Backend> {
    pub(super) order: &'a Order<C>,
    pub(super) surface: &'a Surface<'a, C>,
    /// The corners of the first triangle, which are inserted already.
    pub(super) first: [u32; 3],
    pub(super) number: usize,
    pub(super) context: C,
}

/// The `2^height` cells from `start` on.
#[derive(Clone, Copy)]
struct Node {
    start: usize,
    height: u32,
}

impl Node {
    fn cells(self) -> Range<usize> {
        self.start..self.start + (1 << self.height)
    }
}

impl<C: Backend> Round<'_, C> {
    /// Inserts all the vertices of this round. Those of earlier rounds must be in.
    pub(super) fn run(&self) -> Result<(), Error> {
        let root = Node { start: 0, height: self.order.height() };
        let len: usize = root.cells().map(|cell| self.vertices(cell).len()).sum();
        let tasks = (len / SMALL_TASK).clamp(1, TASKS.max(len / LARGE_TASK));
        let tasks = if fork::is_one_task(self.order.distinct) { 1 } else { tasks };
        if len == 0 || tasks > 1 && self.in_waves(root)? {
            return Ok(());
        }
        let left = self.node(root, root.height.saturating_sub(tasks.ilog2()));
        // The whole mesh blocks nothing. A vertex left out would leave its slots unwritten.
        assert!(left.0.iter().all(|list| list.len() == 0));
        Ok(())
    }

    /// Inserts the round in waves if it needs them, and says whether it did.
    fn in_waves(&self, root: Node) -> Result<bool, Error> {
        let task = |vertices: &mut dyn Iterator<Item = u32>, part: Option<Territory>| {
            let (mut deferred, is_whole) = (Deferred::default(), part.is_none());
            self.task(vertices, root, part, &mut deferred);
            let left = deferred.take(root.height);
            assert!(!is_whole || left.len() == 0);
            left
        };
        let insert = |cell, part| task(&mut self.fresh(Node { start: cell, height: 0 }), part);
        let left = erased(self.context, |context| {
            let (cells, surface) = (self.order.cells.as_slice(), self.surface.via(context));
            let waves = Waves { cells: cells.via(context), surface, round: self.number };
            waves.are_needed().then(|| waves.run(&insert)).transpose()
        })?;
        Ok(left.map(|left| task(&mut left.iter(self.mesh()), None)).is_some())
    }

    /// The vertices of `node` that this round inserts.
    fn fresh(&self, node: Node) -> impl Iterator<Item = u32> {
        let all = node.cells().flat_map(|cell| self.vertices(cell));
        all.filter(|vertex| !self.first.contains(vertex))
    }

    fn territory(&self, node: Node) -> Territory {
        let vertices_of = |cell: usize| self.order.cells.get(cell).vertices();
        Territory::of(vertices_of(node.start).start..vertices_of(node.cells().end - 1).end)
    }

    fn vertices(&self, cell: usize) -> Range<u32> {
        let bounds = self.order.cells.field(cell, |cell| &cell.bounds[self.number..][..2]);
        bounds[0]..bounds[1]
    }

    fn mesh(&self) -> Access<'_, C> {
        // SAFETY: tasks that run at once are in disjoint nodes, slabs of one node, or parts of a wave.
        // A task's lists hold only its own vertices, and `Inserter` checks all else it touches.
        unsafe { self.surface.access() }
    }

    /// Inserts what can be inserted within `node`, forking down to the nodes of height `leaf`.
    fn node(&self, node: Node, leaf: u32) -> Deferred {
        let mut deferred = Deferred::default();
        if node.height == leaf {
            self.task(&mut self.fresh(node), node, None, &mut deferred);
            return deferred;
        }
        let left = Node { height: node.height - 1, ..node };
        let right = Node { start: left.cells().end, ..left };
        let halves = self.context.join(|| self.node(left, leaf), || self.node(right, leaf));
        deferred = halves.0.join(halves.1, self.mesh());

        let mut seam = deferred.take(node.height);
        let slabs = (seam.len() / LEFT_BETWEEN_SLABS).isqrt().min(MAX_SLABS);
        if slabs > 1 {
            let axis = 1 - self.order.splitters.axis_before(right.start);
            let mut left_over = self.slabs(seam, slabs, axis, node);
            seam = left_over.take(node.height);
            deferred = deferred.join(left_over, self.mesh());
        }
        self.task(&mut seam.iter(self.mesh()), node, None, &mut deferred);
        deferred
    }

    /// Inserts what can be inserted of `seam` within `count` equally wide slabs along `axis`.
    #[inline(never)]
    fn slabs(&self, seam: List, count: usize, axis: usize, node: Node) -> Deferred {
        let key = |vertex: u32| *self.order.xy.field(vertex as usize, |xy| &xy[axis]);
        let keys = seam.iter(self.mesh()).map(key);
        let (low, high) = keys.fold((f64::MAX, f64::MIN), |(a, b), key| (a.min(key), b.max(key)));
        let mut cuts = [f64::INFINITY; MAX_SLABS + 1];
        for (slab, cut) in cuts[..count].iter_mut().enumerate() {
            *cut =
                if slab == 0 { f64::MIN } else { low + (high - low) / count as f64 * slab as f64 };
        }
        let mut lists = [List::default(); MAX_SLABS];
        for vertex in seam.iter(self.mesh()) {
            let key = key(vertex);
            lists[cuts[1..count].partition_point(|&cut| cut <= key)].push(vertex, self.mesh());
        }
        let insert = |slabs: Range<usize>| {
            let (mut deferred, mut slab) = (Deferred::default(), self.territory(node));
            slab.slab = Some((axis, cuts[slabs.start]..cuts[slabs.end]));
            self.task(&mut lists[slabs.start].iter(self.mesh()), node, Some(slab), &mut deferred);
            deferred
        };
        fork::reduce(self.context, 0..count, 1, &insert, &|a, b| a.join(b, self.mesh()))
    }

    /// Inserts `vertices` one by one, or defers them, within `node` or a `part` of it.
    #[inline(never)]
    fn task(
        &self,
        vertices: &mut dyn Iterator<Item = u32>,
        node: Node,
        part: Option<Territory>,
        deferred: &mut Deferred,
    ) {
        let (order, mesh) = (self.order, self.mesh());
        // The height of the next task that has this one's territory, and more.
        let above = node.height + u32::from(part.is_none());
        let inserter = Inserter { mesh, territory: part.unwrap_or_else(|| self.territory(node)) };
        let mut cavity = Cavity::new();
        let first = self.first.into_iter().find(|&vertex| inserter.owns(vertex));
        let mut near = first.map(|vertex| inserter.start_at(vertex));
        let (mut cell, mut blocked, mut height) = (Cell::default(), 0, above);
        for vertex in vertices {
            blocked += 1;
            if blocked > PATIENCE && blocked % PROBE != 0 {
                deferred.0[height as usize].push(vertex, mesh);
                continue;
            }
            if !cell.vertices().contains(&vertex) {
                cell = *order.cells.get(order.cell_of(vertex));
                let inserted = Order::<C>::sample(cell.bounds[0]..cell.bounds[self.number]);
                let starts = inserted.filter(|&start| inserter.owns(start));
                let start = order.closest(starts, order.point(vertex));
                near = start.map(|start| inserter.start_at(start)).or(near);
            }
            let Some(start) = &mut near else {
                deferred.0[above as usize].push(vertex, mesh);
                continue;
            };
            let fresh = [0, 3].map(|offset| 6 * (vertex - cell.skipped) + offset);
            let mut outcome = inserter.insert(vertex, fresh, start, &mut cavity);
            if let Err(Blocked::Large) = outcome {
                outcome = inserter.insert_by_flips(vertex, fresh, start, &mut cavity);
            }
            height = match outcome {
                Ok(()) => {
                    blocked = 0;
                    continue;
                }
                Err(Blocked::By(other)) => {
                    above.max(usize::BITS - (order.cell_of(other) ^ node.start).leading_zeros())
                }
                Err(Blocked::Large) => unreachable!("flips need no memory"),
            };
            deferred.0[height as usize].push(vertex, mesh);
            // Among long triangles it is often the way that is blocked, so the next starts afresh.
            if !inserter.territory.annexes.is_empty() || blocked >= ASTRAY {
                cell = Cell::default();
            }
        }
    }
}
