//! The vertices: the input's points, renumbered so that near points have near numbers.
//!
//! Splitters from a sample cut the plane into cells of equal population, each point's id is
//! written once to its cell, and each cell is put in order in small memory. So the order follows
//! the data at every scale, and a coordinate is written once.

mod cell;
mod curve;
mod file;
mod inverse;
mod splitters;

use core::ops::Range;

pub(super) use self::cell::{Cell, DUPLICATE, ROUNDS};
use self::cell::{SCRATCH, Share};
use self::splitters::Splitters;
use super::copy;
use super::mesh::NONE;
use crate::backend::erased::{erased, scratch};
use crate::backend::fork::{self, GRAIN, OnlyIf};
use crate::backend::memory::is_paged;
use crate::backend::small;
use crate::geometry::predicates::{Xy, admitted};
use crate::primitives::distribute::max_buckets;
use crate::primitives::routes::Routes;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, Point, Slice};

/// The most points that a cell has on average. Its scratch and the input's lines that it gathers
/// from then stay in a 256 KiB cache. Loom and the fuzzer explore only tiny inputs.
pub(super) const CELL: usize = if cfg!(any(loom, fuzzing)) { 24 } else { 1400 };

/// On curves only cells that are far apart can be inserted side by side, which takes many cells.
const FEWEST_CELLS: usize = 64;

/// The greatest height of the tree of cells.
pub(super) const MAX_HEIGHT: u32 = 13;

/// The most vertices that are compared to choose where a walk starts.
const STARTS: usize = 32;

#[derive(Clone)]
pub(super) struct Order<C: Backend> {
    /// The coordinates of each vertex.
    pub(super) xy: Array<Xy, C>,
    /// The input index of each vertex, with [`DUPLICATE`] where that applies.
    ids: Array<u32, C>,
    /// The vertex of each input index.
    vertices: Array<u32, C>,
    pub(super) splitters: Splitters<C>,
    pub(super) cells: Array<Cell, C>,
    /// The number of vertices that are not duplicates.
    pub(super) distinct: usize,
    /// The lexicographically least vertex, which is on the hull.
    pub(super) least: u32,
    /// The greatest magnitude of a coordinate on each axis.
    pub(super) reach: Xy,
}

/// `reach`, widened to take in `point`.
#[inline]
fn wider(reach: Xy, point: Xy) -> Xy {
    [0, 1].map(|axis| if reach[axis] > point[axis].abs() { reach[axis] } else { point[axis].abs() })
}

/// Labels `points` by cell.
fn label<C: Backend>(points: &[impl Point<2>], splitters: &Splitters<C>, labels: &mut [u16]) {
    let (points, last_points) = points.as_chunks::<4>();
    let (labels, last_labels) = labels.as_chunks_mut();
    for ([a, b, c, d], labels) in points.iter().zip(labels) {
        let batch = [admitted(a), admitted(b), admitted(c), admitted(d)];
        *labels = splitters.cells(batch).map(|cell| cell as u16);
    }
    for (point, label) in last_points.iter().zip(last_labels) {
        *label = splitters.cells([admitted(point)])[0] as u16;
    }
}

impl<C: Backend> Order<C> {
    /// Orders the admitted `points`. With the order comes a link for each vertex: the original of
    /// a duplicate, and [`NONE`] otherwise. Unless `in_rounds`, one curve runs through a whole cell.
    pub(super) fn new<P: Point<2> + Sync>(
        points: Slice<'_, P, C>,
        seed: u64,
        in_rounds: bool,
        context: C,
    ) -> Result<(Self, Array<u32, C>), Error> {
        let len = points.len();
        // Fewer cells are distributed in shorter chunks, and the paper's strategies are about depth.
        let cell = if in_rounds { CELL } else { 3 * CELL };
        let fewest = if in_rounds && len > GRAIN { FEWEST_CELLS.min(len / 512) } else { 1 };
        let count = len.div_ceil(cell).max(fewest).next_power_of_two();
        let count = count.min(max_buckets(context)).min(1 << MAX_HEIGHT);
        let splitters = Splitters::new(count, len, &|id| admitted(points.get(id)), !seed, context)?;
        let label =
            |ids: Range<usize>, labels: &mut [u16]| label(points.read(ids), &splitters, labels);
        let record = is_paged(context).then_some(|id: usize| admitted(points.get(id)));
        let by_cell = Routes::new(&label, record, (len, count), context)?;
        let (starts, seed) = (by_cell.ids.starts()?, in_rounds.then_some(seed));

        let (mut ids, mut xy) = (Array::uninit(len, context)?, Array::uninit(len, context)?);
        let mut links = Array::tabulate(len, context, |_| NONE)?;
        let mut cells = Array::tabulate(count, context, |_| Cell::default())?;
        erased(context, |context| {
            let (ids, xy) = (ids.as_mut().via(context), xy.as_mut().via(context));
            let all = Share { start: 0, ids, xy, links: links.as_mut().via(context) };
            fork::reduce_with(
                OnlyIf { worth: !fork::is_one_task(len), parallel: context },
                0..count,
                1,
                (all, cells.as_mut()),
                &|(share, cells), range, mid| {
                    let shares = share.split_at(*starts.get(mid) as u32);
                    let cells = cells.split_at(mid - range.start);
                    ((shares.0, cells.0), (shares.1, cells.1))
                },
                &|range, (share, mut cells)| {
                    let fits = share.ids.len() <= small::bytes(context) / SCRATCH;
                    let cell = scratch(context, fits, |scratch| {
                        cell::arrange(share, by_cell.pieces(range.start), points, seed, scratch)
                    });
                    cell.map(|cell| cells.set(0, cell))
                },
                &Result::and,
            )
        })?;
        drop(by_cell);
        // SAFETY: the cells' shares cover both arrays, and `arrange` wrote all of each share.
        let (ids, xy) = unsafe { (ids.assume_init(), xy.assume_init()) };
        Ok((Self::index(xy, ids, splitters, cells, context)?, links))
    }

    /// The order of collinear points that are sorted already. It has no cells, as nothing is
    /// inserted. The vertices that have `links` are duplicates.
    pub(super) fn of_line(
        xy: Array<Xy, C>,
        mut ids: Array<u32, C>,
        links: Slice<'_, u32, C>,
        distinct: usize,
    ) -> Result<Self, Error> {
        let context = xy.memory();
        let vertices = inverse::invert(ids.as_slice(), context)?;
        if distinct < ids.len() {
            ids.as_mut().for_blocks(GRAIN, &|block, mut ids| {
                for (id, &link) in ids.write(0..block.len()).iter_mut().zip(links.read(block)) {
                    *id |= if link == NONE { 0 } else { DUPLICATE };
                }
            });
        }
        let (splitters, cells) = (Splitters::none(context), Array::new(context));
        let ends = xy.len().checked_sub(1).into_iter().flat_map(|last| [0, last]);
        let reach = ends.map(|end| *xy.get(end)).fold([0.0; 2], wider);
        Ok(Self { xy, ids, vertices, splitters, cells, distinct, least: 0, reach })
    }

    /// The order of vertices whose duplicates come last: one cell and one round, or no cell if they
    /// are collinear.
    pub(super) fn whole(
        xy: Array<Xy, C>,
        [ids, vertices]: [Array<u32, C>; 2],
        (distinct, least, reach): (usize, u32, Xy),
        is_flat: bool,
    ) -> Result<Self, Error> {
        let (splitters, mut cells) = (Splitters::none(xy.memory()), Array::new(xy.memory()));
        if !is_flat {
            let mut cell = Cell::default();
            cell.bounds[ROUNDS] = distinct as u32;
            cells = Array::with_capacity(1, xy.memory())?;
            cells.push(cell)?;
        }
        Ok(Self { xy, ids, vertices, splitters, cells, distinct, least, reach })
    }

    /// Completes the order with what follows from the arranged cells.
    fn index(
        xy: Array<Xy, C>,
        ids: Array<u32, C>,
        splitters: Splitters<C>,
        mut cells: Array<Cell, C>,
        context: C,
    ) -> Result<Self, Error> {
        let ranks = scan(cells.len(), GRAIN, context, |cell| cells.get(cell).vertices().len())?;
        for index in 0..cells.len() {
            let skipped = cells.get(index).bounds[0] - *ranks.get(index) as u32;
            *cells.field_mut(index, |cell| &mut cell.skipped) = skipped;
        }
        let distinct = *ranks.get(cells.len());
        // Of equal points the first wins, which is the original: duplicates end their cell.
        let lesser = |a: (Xy, u32), b: (Xy, u32)| if b.0 < a.0 { b } else { a };
        let least_of = |block: Range<usize>| {
            let (mut least, mut reach) = (([f64::INFINITY; 2], NONE), [0.0; 2]);
            for (&point, vertex) in xy.read(block.clone()).iter().zip(block.start as u32..) {
                reach = wider(reach, point);
                if point[0] <= least.0[0] && point < least.0 {
                    crate::backend::hint::cold_path();
                    least = (point, vertex);
                }
            }
            (least, reach)
        };
        let both = |(a, near), (b, far)| (lesser(a, b), wider(near, far));
        let ((_, least), reach) = fork::reduce(context, 0..xy.len(), GRAIN, &least_of, &both);
        let vertices = inverse::invert(ids.as_slice(), context)?;
        Ok(Self { xy, ids, vertices, splitters, cells, distinct, least, reach })
    }

    pub(super) fn try_clone(&self) -> Result<Self, Error> {
        let (xy, ids, vertices) = (copy(&self.xy)?, copy(&self.ids)?, copy(&self.vertices)?);
        let (splitters, cells) = (self.splitters.try_clone()?, copy(&self.cells)?);
        Ok(Self { xy, ids, vertices, splitters, cells, ..*self })
    }

    #[inline(always)]
    pub(super) fn point(&self, vertex: u32) -> Xy {
        *self.xy.get(vertex as usize)
    }

    /// The input index of a vertex that is not a duplicate.
    #[inline(always)]
    pub(super) fn id(&self, vertex: u32) -> usize {
        *self.ids.get(vertex as usize) as usize
    }

    /// The vertex of an input index, if there is such an index. It may be a duplicate.
    pub(super) fn vertex(&self, id: usize) -> Option<u32> {
        (id < self.vertices.len()).then(|| *self.vertices.get(id))
    }

    pub(super) fn is_duplicate(&self, vertex: u32) -> bool {
        self.ids.get(vertex as usize) & DUPLICATE != 0
    }

    /// The height of the tree of cells.
    pub(super) fn height(&self) -> u32 {
        self.cells.len().ilog2()
    }

    pub(super) fn cell_of(&self, vertex: u32) -> usize {
        let start = |cell: usize| *self.cells.field(cell, |cell| &cell.bounds[0]);
        let halves = (0..self.height()).rev().map(|level| 1 << level);
        halves.fold(0, |cell, half| cell + half * usize::from(start(cell + half) <= vertex))
    }

    /// The number of distinct vertices before `vertex`.
    pub(super) fn rank(&self, vertex: u32) -> u32 {
        vertex - self.cells.field(self.cell_of(vertex), |cell| &cell.skipped)
    }

    /// The distinct vertices, the earliest round first.
    pub(super) fn by_round(&self) -> impl Iterator<Item = u32> {
        let part =
            |round: usize, cell: usize| self.cells.field(cell, |cell| &cell.bounds[round..][..2]);
        let parts = (0..ROUNDS)
            .flat_map(move |round| (0..self.cells.len()).map(move |cell| part(round, cell)));
        parts.flat_map(|bounds| bounds[0]..bounds[1])
    }

    /// A few of a cell's `vertices`, evenly spaced along the curve and so spread over the cell.
    pub(super) fn sample(vertices: Range<u32>) -> impl Iterator<Item = u32> {
        let step = vertices.len() / STARTS + 1;
        vertices.step_by(step)
    }

    /// Whichever of `vertices` is closest to `point`, give or take rounding.
    pub(super) fn closest(&self, vertices: impl Iterator<Item = u32>, point: Xy) -> Option<u32> {
        let distance =
            |[x, y]: Xy| (x - point[0]) * (x - point[0]) + (y - point[1]) * (y - point[1]);
        // The bits of non-negative floats are in the floats' order.
        vertices.min_by_key(|&vertex| distance(self.point(vertex)).to_bits())
    }
}
