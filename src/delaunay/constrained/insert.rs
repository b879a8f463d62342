//! The insertion of all the segments, in parallel over the tree of cells.
//!
//! A node lets its halves insert what they can, and then tries what they left. Segments that meet
//! few triangles go in as they come, cell by cell, while those are in cache. The others follow in
//! random order, since long neighbours in sorted order would each undo the work of the last.

use core::ops::Range;

use super::cavity::{Cavity, SHORT};
use super::region::{Region, Segment, Start, Stop};
use crate::backend::erased::Erased;
use crate::backend::fork;
use crate::backend::memory::is_paged;
use crate::primitives::Permutation;
use crate::primitives::routes::Routes;
use crate::{Array, Parallel, Plain, Slice};

/// There are at most this many tasks, until they exceed [`LARGE_TASK`] segments. More tasks shorten
/// the span but lengthen the seams, whose triangles are written twice.
const TASKS: usize = 128;
const LARGE_TASK: usize = 1 << 15;

/// The fewest segments that are worth a task. The fuzzer has few with which to reach the seams.
const SMALL_TASK: usize = if cfg!(fuzzing) { 4 } else { 1024 };

type Segments<'a> = Array<Segment, Erased<'a>>;

struct Insertion<'a> {
    segments: Slice<'a, Segment, Erased<'a>>,
    /// By the cell of their first end.
    by_cell: Routes<Segment, Erased<'a>>,
    starts: Slice<'a, Start, Erased<'a>>,
    /// The cells of a task.
    leaf: usize,
    seed: u64,
}

/// Inserts `segments` in `mesh`, whose cells have these `starts`. If two of them cross, it stops
/// with some in the mesh.
#[inline]
pub(super) fn insert_all<'a>(
    mesh: &mut Region<'_>,
    starts: Slice<'a, Start, Erased<'a>>,
    segments: Slice<'a, Segment, Erased<'a>>,
    seed: u64,
) -> Result<(), Stop> {
    let (len, cells, context) = (segments.len(), starts.len(), segments.memory());
    let label = |ids: Range<usize>, labels: &mut [u16]| {
        let (mut cell, mut vertices) = (0, 0..0);
        for (label, [vertex, _]) in labels.iter_mut().zip(segments.read(ids)) {
            // Along a ring, most segments are in the cell of the one before.
            if !vertices.contains(vertex) {
                cell = starts.partition_point(|start| start.vertex <= *vertex) - 1;
                let end = if cell + 1 < cells { starts.get(cell + 1).vertex } else { u32::MAX };
                vertices = starts.get(cell).vertex..end;
            }
            *label = cell as u16;
        }
    };
    let record = is_paged(context).then_some(|id: usize| *segments.get(id));
    let by_cell = Routes::new(&label, record, (len, cells), context)?;
    let tasks = (len / SMALL_TASK).clamp(1, TASKS.max(len / LARGE_TASK));
    let tasks = if fork::is_one_task(mesh.links.len()) { 1 } else { tasks };
    let insertion = Insertion { segments, by_cell, starts, leaf: cells.div_ceil(tasks), seed };
    let left = insertion.node(mesh, 0..cells)?;
    assert!(left.is_empty(), "nothing is foreign to the whole mesh");
    Ok(())
}

impl<'a> Insertion<'a> {
    /// Inserts what can be inserted in the `region` of `cells`, and returns the rest.
    #[inline]
    fn node(&self, region: &mut Region<'_>, cells: Range<usize>) -> Result<Segments<'a>, Stop> {
        if cells.len() <= self.leaf {
            let pieces = cells.flat_map(|cell| self.by_cell.pieces(cell));
            let mut segments = pieces.flat_map(|piece| {
                let records = piece.records;
                piece.ids().enumerate().map(move |(at, id)| {
                    records.map_or_else(|| *self.segments.get(id), |records| records[at])
                })
            });
            return self.task(region, &mut segments);
        }
        let mid = cells.start + cells.len() / 2;
        let (mut left, mut right) = region.halves(*self.starts.get(mid));
        let (left, right) = self.segments.memory().join(
            || self.node(&mut left, cells.start..mid),
            || self.node(&mut right, mid..cells.end),
        );
        let (left, right) = (left?, right?);
        self.task(region, &mut left.as_slice().iter().chain(right.as_slice().iter()).copied())
    }

    #[inline]
    fn task(
        &self,
        region: &mut Region<'_>,
        segments: &mut dyn Iterator<Item = Segment>,
    ) -> Result<Segments<'a>, Stop> {
        let context = self.segments.memory();
        let (mut foreign, mut long) = (Array::new(context), Array::new(context));
        let mut cavity = Cavity::new(SHORT, self.seed, Plain)?;
        for mut segment in segments {
            match cavity.insert(region, &mut segment) {
                Err(Stop::Foreign) => foreign.push(segment)?,
                Err(Stop::Large) => long.push(segment)?,
                other => other?,
            }
        }

        let mut cavity = Cavity::new(usize::MAX, self.seed, context)?;
        // Each of many segments might cross the whole region before it meets the rim.
        let mut patience = 2 * region.marks.len() + 1;
        let order = Permutation::new(long.len(), self.seed);
        for mut segment in (0..long.len()).map(|at| *long.get(order.get(at))) {
            if patience == 0 || segment.iter().any(|&end| region.link(end).is_err()) {
                foreign.push(segment)?;
                continue;
            }
            match cavity.insert(region, &mut segment) {
                Err(Stop::Foreign) => {
                    patience = patience.saturating_sub(cavity.len());
                    foreign.push(segment)?;
                }
                other => other?,
            }
        }
        Ok(foreign)
    }
}
