//! Mends the cells that rounding has dented, twisted or flattened, by merging corners.
//!
//! A merge changes every ring at its corner alike, and those rings are then looked at again. Each
//! step ends a corner or a cell, so the repair ends, and it ends only when every ring is simple.
//!
//! Real data spoils few cells, so one task mends them, and parallel surveys find those around them.

use core::iter::successors;
use core::ops::Range;

use arrayvec::ArrayVec;

use super::cells::{Block, Cells, blocks};
use super::ring::{are_close, is_convex, is_simple, tidy, walls_at};
use crate::backend::fork::GRAIN;
use crate::delaunay::copy;
use crate::delaunay::mesh::NONE;
use crate::delaunay::query::voronoi::Walls;
use crate::geometry::predicates::{Xy, power_of_two, turn};
use crate::parts::bulk::select;
use crate::primitives::filter::{filter, flat_map};
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, Slice};

/// A corner in more cells than this stays where it is if it can, since moving it revisits them all.
const CROWDED: u32 = 64;

/// Each survey reads every ring. So that spreading damage cannot need many, this one takes in all.
const LAST_SURVEY: u8 = 3;

const UNMARKED: u8 = u8::MAX;

/// A corner, or what is left of one.
#[derive(Clone, Copy)]
struct Joint {
    /// The corner that it has merged into, or itself.
    heir: u32,
    /// The head and the length of the list of its cells.
    first: u32,
    count: u32,
}

/// Moving corner `from` to `to`, and the [`harm`] of that.
#[derive(Clone, Copy)]
struct Merge {
    harm: f64,
    from: u32,
    to: u32,
}

struct Repair<'a, C: Backend> {
    corners: Slice<'a, Xy, C>,
    sites: Slice<'a, Xy, C>,
    walls: Walls,
    rings: Array<u32, C>,
    /// The start and the end of each cell's ring.
    spans: Array<[u32; 2], C>,
    joints: Array<Joint, C>,
    /// The corners' lists: a cell, and the next entry.
    uses: Array<[u32; 2], C>,
    /// For each corner, the survey that made its list complete. No other corner may change.
    marks: Array<u8, C>,
    /// The cells that are in the lists.
    enlisted: Array<u32, C>,
    /// The cells to look at in the next round, and after the next survey; and a flag for each.
    queue: Array<u32, C>,
    deferred: Array<u32, C>,
    waiting: Array<bool, C>,
}

/// How far `point` is from the bisector of two sites, as a multiple of what goes unnoticed: some
/// ulps, and an angle of 2^-32 as seen from the sites.
#[inline]
fn harm(point: Xy, a: Xy, b: Xy) -> f64 {
    let size = |[x, y]: Xy| x.abs().max(y.abs());
    let half_gap = |a: f64, b: f64| a.midpoint(-b);
    let offset = [0, 1].map(|axis| half_gap(point[axis], a[axis].midpoint(b[axis])));
    let scale = if size(a).max(size(b)) > f64::MAX / 2.0 { 0.5 } else { 1.0 };
    let normal = [0, 1].map(|axis| a[axis] * scale - b[axis] * scale);
    let normal = normal.map(|x| x / size(normal));
    let rounding = |axis: usize| {
        32.0 * f64::EPSILON * point[axis].abs().max(f64::MIN_POSITIVE) * normal[axis].abs()
    };
    let miss = (offset[0] * normal[0] + offset[1] * normal[1]).abs();
    miss / (rounding(0) + rounding(1) + power_of_two(-32) * size(offset))
}

#[inline]
fn lesser(a: Merge, b: Merge) -> Merge {
    if b.harm < a.harm { b } else { a }
}

/// Mends `cells`, of which those in `spoilt` are not strictly convex.
#[inline(never)]
pub(super) fn repair<C: Backend>(
    cells: Cells<C>,
    spoilt: Array<u32, C>,
    sites: Slice<'_, Xy, C>,
    walls: Walls,
) -> Result<Cells<C>, Error> {
    let (len, context) = (sites.len(), sites.memory());
    let starts = scan(len, GRAIN, context, |cell| cells.ring(cell).len())?;
    let span = |cell: usize| [*starts.get(cell) as u32, *starts.get(cell + 1) as u32];
    let spans = Array::tabulate(len, context, span)?;
    let rings = flat_map(len, context, |cell| cells.ring(cell).iter().copied())?;
    let corners = cells.corners;
    drop((starts, cells.blocks));
    let alone = |corner: usize| Joint { heir: corner as u32, first: NONE, count: 0 };
    let mut repair = Repair {
        corners: corners.as_slice(),
        sites,
        walls,
        rings,
        spans,
        joints: Array::tabulate(corners.len(), context, alone)?,
        uses: Array::new(context),
        marks: Array::tabulate(corners.len(), context, |_| UNMARKED)?,
        enlisted: Array::new(context),
        queue: Array::new(context),
        deferred: spoilt,
        waiting: Array::tabulate(len, context, |_| false)?,
    };
    let mut survey = 0;
    while !repair.deferred.is_empty() {
        repair.survey(survey)?;
        while !repair.queue.is_empty() {
            let round = copy(&repair.queue)?;
            repair.queue.truncate(0);
            round.as_slice().iter().try_for_each(|&cell| repair.mend(cell))?;
        }
        survey += 1;
    }
    repair.finish()
}

impl<C: Backend> Repair<'_, C> {
    fn span(&self, cell: u32) -> Range<usize> {
        let [start, end] = *self.spans.get(cell as usize);
        start as usize..end as usize
    }

    fn xy(&self, corner: u32) -> Xy {
        *self.corners.get(corner as usize)
    }

    fn reached(&self, corner: u32) -> u32 {
        walls_at(self.xy(corner), &self.walls)
    }

    /// The corner that `corner` has become.
    fn heir(&self, mut corner: u32) -> u32 {
        loop {
            match *self.joints.field(corner as usize, |joint| &joint.heir) {
                heir if heir == corner => return corner,
                heir => corner = heir,
            }
        }
    }

    /// The corner at place `at` of a ring, counted round.
    fn corner(&self, ring: &Range<usize>, at: usize) -> u32 {
        self.heir(*self.rings.get(ring.start + at % ring.len()))
    }

    /// The cells that have or once had `corner`, some of them more than once, but none that is gone.
    fn cells_at(&self, corner: u32) -> impl Iterator<Item = u32> {
        let entry = |at: u32| (at != NONE).then(|| *self.uses.get(at as usize));
        let first = entry(self.joints.get(corner as usize).first);
        let cells = successors(first, move |&[_, next]| entry(next)).map(|[cell, _]| cell);
        cells.filter(|&cell| !self.span(cell).is_empty())
    }

    /// Adds `cell` to the lists of its corners.
    fn enlist(&mut self, cell: u32) -> Result<(), Error> {
        for at in self.span(cell) {
            let corner = self.heir(*self.rings.get(at)) as usize;
            let (joint, first) = (*self.joints.get(corner), self.uses.len() as u32);
            self.uses.push([cell, joint.first])?;
            self.joints.set(corner, Joint { first, count: joint.count + 1, ..joint });
        }
        Ok(())
    }

    /// Completes the lists of the corners of the deferred cells, and queues those.
    fn survey(&mut self, survey: u8) -> Result<(), Error> {
        let context = self.corners.memory();
        core::mem::swap(&mut self.queue, &mut self.deferred);
        for &cell in self.queue.as_slice().iter() {
            self.waiting.set(cell as usize, true);
            for &corner in self.rings.slice(self.span(cell)).iter() {
                self.marks.set(corner as usize, survey.min(*self.marks.get(corner as usize)));
            }
        }
        if survey == LAST_SURVEY {
            let mark = |corner: usize| survey.min(*self.marks.get(corner));
            self.marks = Array::tabulate(self.marks.len(), context, mark)?;
        }
        let is_new = |&cell: &u32| {
            let ring = self.rings.slice(self.span(cell));
            ring.iter().map(|&corner| *self.marks.get(corner as usize)).min() == Some(survey)
        };
        let new = select(self.spans.len(), context, &|cell| Some(cell as u32).filter(is_new))?;
        self.enlisted.extend_with(new.len(), |at| *new.get(at))?;
        new.as_slice().iter().try_for_each(|&cell| self.enlist(cell))
    }

    /// Whether mending `cell` might change a corner whose list is not complete.
    fn needs_survey(&self, cell: u32) -> bool {
        let ring = self.span(cell);
        let corner = |at: usize| self.corner(&ring, at);
        let distinct = (0..ring.len()).filter(|&at| corner(at) != corner(at + 1));
        self.rings.slice(ring.clone()).iter().any(|&at| *self.marks.get(at as usize) == UNMARKED)
            && !is_convex(distinct.map(|at| self.xy(corner(at))))
    }

    fn revisit(&mut self, cell: u32) -> Result<(), Error> {
        if *self.waiting.get(cell as usize) {
            return Ok(());
        }
        self.waiting.set(cell as usize, true);
        self.queue.push(cell)
    }

    /// The better way to merge two corners. None may leave a wall.
    fn plan(&self, a: u32, b: u32) -> Option<Merge> {
        let may_move =
            |from: u32, to: u32| from != to && self.reached(from) & !self.reached(to) == 0;
        let count = |corner: u32| self.joints.get(corner as usize).count;
        let merge = |(from, to): (u32, u32)| {
            if !may_move(from, to) || count(from) > count(to).max(CROWDED) && may_move(to, from) {
                return None;
            }
            let sites = self.cells_at(from).map(|cell| *self.sites.get(cell as usize));
            let sites: ArrayVec<Xy, 8> = sites.take(8).collect();
            let pairs = (1..sites.len()).flat_map(|end| (0..end).map(move |at| (at, end)));
            // A site that is listed twice gives NaN, which `max` ignores.
            let harms = pairs.map(|(a, b)| harm(self.xy(to), sites[a], sites[b]));
            Some(Merge { harm: harms.fold(0.0, f64::max), from, to })
        };
        [(a, b), (b, a)].into_iter().filter_map(merge).reduce(lesser)
    }

    fn merge(&mut self, Merge { from, to, .. }: Merge) -> Result<(), Error> {
        let (gone, kept) = (*self.joints.get(from as usize), *self.joints.get(to as usize));
        let (mut last, mut next) = (NONE, gone.first);
        while next != NONE {
            let [cell, after] = *self.uses.get(next as usize);
            self.revisit(cell)?;
            (last, next) = (next, after);
        }
        *self.uses.field_mut(last as usize, |entry| &mut entry[1]) = kept.first;
        self.joints.set(to as usize, Joint { heir: to, count: gone.count + kept.count, ..gone });
        *self.joints.field_mut(from as usize, |joint| &mut joint.heir) = to;
        Ok(())
    }

    /// Brings the ring of `cell` up to date with the merges, and returns it.
    fn refresh(&mut self, cell: u32) -> Range<usize> {
        let ring = self.span(cell);
        for at in ring.clone() {
            let corner = *self.rings.get(at);
            if self.heir(corner) != corner {
                self.rings.set(at, self.heir(corner));
            }
        }
        let reached = |corner: u32| walls_at(*self.corners.get(corner as usize), &self.walls);
        let len = tidy(self.rings.slice_mut(ring.clone()), |[a, b, c]| {
            a == b || b == c || a == c || reached(a) & reached(b) & reached(c) != 0
        });
        let end = ring.start + if len < 3 { 0 } else { len };
        self.spans.set(cell as usize, [ring.start as u32, end as u32]);
        ring.start..end
    }

    /// Takes one step towards a simple ring, and has the cell revisited if it may need another.
    fn mend(&mut self, cell: u32) -> Result<(), Error> {
        if self.needs_survey(cell) {
            return self.deferred.push(cell);
        }
        self.waiting.set(cell as usize, false);
        let ring = self.refresh(cell);
        if is_convex(self.rings.slice(ring.clone()).iter().map(|&corner| self.xy(corner))) {
            return Ok(());
        }
        for at in 0..ring.len() {
            let corners = [0, 1, 2].map(|ahead| self.corner(&ring, at + ahead));
            let [a, b, c] = corners.map(|corner| self.xy(corner));
            // A side that has just been merged is judged in the next round.
            let is_whole = corners[0] != corners[1] && corners[1] != corners[2];
            if is_whole && (turn(a, b, c) <= 0.0 || are_close(a, b)) {
                let plans = corners.windows(2).filter_map(|ends| self.plan(ends[0], ends[1]));
                let length = |merge: &Merge| {
                    let (from, to) = (self.xy(merge.from), self.xy(merge.to));
                    ((from[0] - to[0]).abs() + (from[1] - to[1]).abs()).to_bits()
                };
                if let Some(merge) = plans.filter(|merge| merge.harm <= 1.0).min_by_key(length) {
                    self.merge(merge)?;
                }
            }
        }
        let (corner, site) = (|at| self.corner(&ring, at), *self.sites.get(cell as usize));
        if *self.waiting.get(cell as usize)
            || is_simple(ring.len(), &|at| self.xy(corner(at)), site, &self.walls)
        {
            return Ok(());
        }
        let plans = (0..ring.len()).filter_map(|at| self.plan(corner(at), corner(at + 1)));
        match plans.reduce(lesser) {
            Some(merge) => self.merge(merge),
            None => self.give_away(cell),
        }
    }

    /// Adds the ring of `cell` to a neighbour's. It comes to that only if all its sides run from
    /// wall to wall, in a box that is a few ulps wide.
    #[cold]
    fn give_away(&mut self, cell: u32) -> Result<(), Error> {
        let ring = self.span(cell);
        let shared = (0..ring.len()).find_map(|at| {
            let [a, b] = [at, at + 1].map(|at| self.corner(&ring, at));
            self.cells_at(a).filter(|&other| other != cell).find_map(|other| {
                let theirs = self.span(other);
                let is_twin =
                    |&at: &usize| [at, at + 1].map(|at| self.corner(&theirs, at)) == [b, a];
                Some((at, other, (0..theirs.len()).find(is_twin)?))
            })
        });
        let Some((own, other, twin)) = shared else { return Ok(()) };
        let start = self.rings.len() as u32;
        for (ring, side) in [(ring, own), (self.span(other), twin)] {
            (1..ring.len()).try_for_each(|at| self.rings.push(self.corner(&ring, side + at)))?;
        }
        self.spans.set(cell as usize, [start; 2]);
        self.spans.set(other as usize, [start, self.rings.len() as u32]);
        self.enlist(other)?;
        self.revisit(other)
    }

    /// The rings without gaps, and only the corners that they use.
    fn finish(self) -> Result<Cells<C>, Error> {
        let Self { corners, rings, spans, mut marks, enlisted, .. } = self;
        let (len, context) = (spans.len(), corners.memory());
        let ring = |cell: usize| {
            let [start, end] = *spans.get(cell);
            rings.slice(start as usize..end as usize)
        };
        // Only marked corners can have gone. Those that are still in use lose their marks.
        for &corner in enlisted.as_slice().iter().flat_map(|&cell| ring(cell as usize).iter()) {
            if *marks.get(corner as usize) != UNMARKED {
                marks.set(corner as usize, UNMARKED);
            }
        }
        let stays = |corner: usize| *marks.get(corner) == UNMARKED;
        let numbers = scan(corners.len(), GRAIN, context, |corner| usize::from(stays(corner)))?;
        let kept = filter(corners.len(), context, |at| stays(at).then(|| *corners.get(at)))?;
        let block = |cells: Range<usize>| {
            let room = cells.clone().map(|cell| ring(cell).len()).sum();
            Block::new(cells, Array::with_capacity(room, context)?, |cell, rings| {
                let number = |&corner: &u32| *numbers.get(corner as usize) as u32;
                ring(cell as usize).iter().map(number).try_for_each(|number| rings.push(number))
            })
        };
        Ok(Cells { corners: kept, blocks: blocks(len, context, block)? })
    }
}
