//! A round whose triangles join distant cells, as they do on curves, and which halving would leave
//! almost all to the seams.
//!
//! The mesh so far says which cells each cell's triangles reach. Those are its territory, and cells
//! whose territories are disjoint are inserted side by side, in one *wave*.

use core::iter::successors;
use core::ops::Range;

use arrayvec::ArrayVec;

use super::deferred::List;
use super::territory::{ANNEXES, Access, HUBS, Surface, Territory};
use crate::backend::erased::Erased;
use crate::backend::fork;
use crate::backend::memory::is_paged;
use crate::delaunay::mesh::{HalfEdges, previous};
use crate::delaunay::order::Cell;
use crate::geometry::predicates::INFINITE;
use crate::primitives::filter::filter;
use crate::primitives::random::hash;
use crate::{Array, Error, Slice};

/// The vertices that are sampled to see whether their triangles join distant cells.
const SAMPLE: usize = if cfg!(fuzzing) { 8 } else { 256 };

/// A vertex with more neighbours than this, and than four cells hold, is the hub of many cells.
const HUB: usize = if cfg!(fuzzing) { 8 } else { 256 };

/// More edges than this from one cell, or from most of its vertices, make a vertex its hub.
const SPOKES: usize = 8;

/// Inserts this round's vertices of a cell within a territory, or else within the whole mesh, and
/// returns those that were blocked.
pub(super) type Insert<'a> = &'a (dyn Fn(usize, Option<Territory>) -> List + Sync);

pub(super) struct Waves<'a> {
    pub(super) cells: Slice<'a, Cell, Erased<'a>>,
    pub(super) surface: Surface<'a, Erased<'a>>,
    pub(super) round: usize,
}

/// The other cells that the triangles of one cell reach.
#[derive(Default)]
struct Reach {
    cells: ArrayVec<u16, ANNEXES>,
    /// Vertices that many of the cell's are joined to, each with its cell, where they reach no others.
    hubs: ArrayVec<(u32, u16), HUBS>,
}

/// What a survey has seen of another cell.
struct Neighbor {
    cell: u16,
    vertices: Range<u32>,
    /// Each vertex that is reached, with the edges to it. None, if they are too many to be hubs.
    spokes: ArrayVec<(u32, usize), HUBS>,
}

/// The waves, one bit each, in which a cell is inserted; is in a territory; has a hub that is shared.
#[derive(Clone, Copy, Default)]
struct Bookings {
    inserted: u64,
    owned: u64,
    shared: u64,
}

impl Waves<'_> {
    fn mesh(&self) -> Access<'_, Erased<'_>> {
        // SAFETY: the mesh is read only between the waves, when nothing writes it. Within one, only
        // the lists of tasks that have ended are joined.
        unsafe { self.surface.access() }
    }

    /// The vertices of `cell` that earlier rounds inserted.
    fn earlier(&self, cell: usize) -> Range<u32> {
        let bound = |round: usize| *self.cells.field(cell, |cell| &cell.bounds[round]);
        bound(0)..bound(self.round)
    }

    /// The neighbours of an inserted vertex.
    fn star(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let (mesh, start) = (self.mesh(), self.mesh().link(vertex));
        let turn = move |&edge: &u32| Some(mesh.twin(previous(edge))).filter(|&edge| edge != start);
        successors(Some(start), turn).map(move |edge| mesh.apex(edge))
    }

    /// Whether far more vertices have an edge across the top cuts than if they were evenly spread.
    pub(super) fn are_needed(&self) -> bool {
        // Each wave would page in the whole mesh again.
        if is_paged(self.cells.memory()) {
            return false;
        }
        let cells = self.cells.len();
        let len: usize = (0..cells).map(|cell| self.earlier(cell).len()).sum();
        // A few vertices do not tell where the next ones' triangles will reach.
        if len < if cfg!(fuzzing) { 1 } else { 4 * cells } {
            return false;
        }
        let cuts: [u32; 8] = core::array::from_fn(|part| self.earlier(part * cells / 8).start);
        let part = |vertex: u32| cuts.iter().filter(|&&cut| cut <= vertex).count();
        let lies_across = |&draw: &usize| {
            let earlier = self.earlier(draw * cells / SAMPLE);
            let Some(at) = hash(0, draw as u64).checked_rem(earlier.len() as u64) else {
                return false;
            };
            let vertex = earlier.start + at as u32;
            self.star(vertex).take(6).any(|other| other != INFINITE && part(other) != part(vertex))
        };
        let across = (0..SAMPLE).filter(lies_across).count();
        // Of evenly spread vertices, about 8√len do.
        let most = (22 * SAMPLE / len.isqrt()).min(SAMPLE * 3 / 4);
        if cfg!(fuzzing) { across % 2 == 1 } else { across > most }
    }

    /// Inserts the round, but for the vertices that it returns.
    pub(super) fn run(&self, insert: Insert<'_>) -> Result<List, Error> {
        let (len, context) = (self.cells.len(), self.cells.memory());
        let survey = || Array::tabulate_by(len, 1, context, |cell| self.reach(cell));
        // A new vertex may supplant a hub, and so change what many cells reach. So such a cell
        // goes first, and the others are surveyed again.
        let mut reaches = survey()?;
        let crowded = filter(len, context, |cell| reaches.get(cell).is_none().then_some(cell))?;
        if !crowded.is_empty() {
            crowded.as_slice().iter().for_each(|&cell| _ = insert(cell, None));
            reaches = survey()?;
        }

        let mut bookings = Array::tabulate(len, context, |_| Bookings::default())?;
        let (mut done, mut waves) = (crowded.as_slice().iter().peekable(), 0);
        for cell in (0..len).filter(|cell| done.next_if_eq(&cell).is_none()) {
            let wave =
                reaches.get(cell).as_ref().map_or(0, |reach| reach.book(cell, &mut bookings));
            if wave == 0 {
                insert(cell, None);
            }
            waves |= wave;
        }

        let mut left = List::default();
        for wave in (0..waves.count_ones()).map(|wave| 1 << wave) {
            let tasks = filter(len, context, |cell| {
                let is_due = *bookings.field(cell, |bookings| &bookings.inserted) == wave;
                is_due.then_some(cell)
            })?;
            let territories = Array::tabulate_by(tasks.len(), 64, context, |task| {
                let cell = *tasks.get(task);
                reaches.get(cell).as_ref().map(|reach| self.territory(cell, reach))
            })?;
            let task =
                |at: Range<usize>| insert(*tasks.get(at.start), territories.get(at.start).clone());
            let join = |mut first: List, second: List| {
                first.append(second, self.mesh());
                first
            };
            left.append(fork::reduce(context, 0..tasks.len(), 1, &task, &join), self.mesh());
        }
        Ok(left)
    }

    /// What the triangles of `cell` reach, unless it holds a hub or that is too much for a territory.
    fn reach(&self, cell: usize) -> Option<Reach> {
        let (own, earlier) = (self.cells.get(cell).vertices(), self.earlier(cell));
        let mut seen = ArrayVec::<Neighbor, ANNEXES>::new();
        for mut star in earlier.clone().map(|vertex| self.star(vertex)) {
            let adjacent = star.by_ref().take(HUB.max(4 * earlier.len()));
            for vertex in adjacent.filter(|vertex| *vertex != INFINITE && !own.contains(vertex)) {
                match seen.iter_mut().find(|other| other.vertices.contains(&vertex)) {
                    Some(other) if other.spokes.is_empty() => {}
                    Some(other) => other.count(vertex),
                    None => {
                        let cell = self.cells.partition_point(|cell| cell.bounds[0] <= vertex) - 1;
                        let (cell, vertices) = (cell as u16, self.cells.get(cell).vertices());
                        let mut other = Neighbor { cell, vertices, spokes: ArrayVec::new() };
                        other.count(vertex);
                        seen.try_push(other).ok()?;
                    }
                }
            }
            if star.next().is_some() {
                return None;
            }
        }
        let mut reach = Reach::default();
        for Neighbor { cell, spokes, .. } in &seen {
            let are_hubs = spokes.iter().all(|&(_, edges)| edges > SPOKES.min(earlier.len() / 2));
            if are_hubs && (1..=reach.hubs.remaining_capacity()).contains(&spokes.len()) {
                spokes.iter().for_each(|&(hub, _)| reach.hubs.push((hub, *cell)));
            } else {
                reach.cells.push(*cell);
            }
        }
        Some(reach)
    }

    fn territory(&self, cell: usize, reach: &Reach) -> Territory {
        let (mesh, vertices) = (self.mesh(), |cell: usize| self.cells.get(cell).vertices());
        let mut territory = Territory::of(vertices(cell));
        territory.annexes.extend(reach.cells.iter().map(|&cell| vertices(cell.into())));
        for (at, &(hub, _)) in reach.hubs.iter().enumerate() {
            let others = [mesh.target(mesh.link(hub)), mesh.apex(mesh.link(hub))];
            let has_link = others.iter().all(|&other| mesh.owns(&territory, other));
            territory.hubs[at] = hub;
            territory.unlinked[at] = if has_link { INFINITE } else { hub };
        }
        let [a, b] = territory.unlinked;
        territory.unlinked = [a.min(b), a.max(b)];
        territory
    }
}

impl Neighbor {
    fn count(&mut self, vertex: u32) {
        if let Some((_, edges)) = self.spokes.iter_mut().find(|spoke| spoke.0 == vertex) {
            *edges += 1;
        } else if self.spokes.try_push((vertex, 1)).is_err() {
            self.spokes.clear();
        }
    }
}

impl Reach {
    /// Books the first wave in which the territory of `cell` is free, and returns its bit, if any.
    fn book(&self, cell: usize, bookings: &mut Array<Bookings, Erased<'_>>) -> u64 {
        let territory = || self.cells.iter().map(|&other| usize::from(other)).chain([cell]);
        let hubs = || self.hubs.iter().map(|&(_, cell)| usize::from(cell));
        let taken = hubs().fold(0, |all, hub| all | bookings.get(hub).owned);
        let taken = territory()
            .map(|cell| bookings.get(cell))
            .fold(taken, |all, cell| all | cell.owned | cell.shared);
        let wave = !taken & taken.wrapping_add(1);
        territory().for_each(|cell| *bookings.field_mut(cell, |cell| &mut cell.owned) |= wave);
        hubs().for_each(|hub| *bookings.field_mut(hub, |hub| &mut hub.shared) |= wave);
        *bookings.field_mut(cell, |cell| &mut cell.inserted) = wave;
        wave
    }
}
