//! Algorithm 2, edge by edge.
//!
//! An edge is *ready* when both of its triangles exist and their earliest points differ. It then
//! bounds the region that the earlier of the two points encroaches on, and gets a new triangle on
//! that side. Each step does this for all the ready edges at once, and so makes exactly the
//! triangles that inserting the points one by one would.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::conflicts::{Batches, Conflicts, Replacement};
use super::history::{HalfEdge, History, Triangle, Triangles};
use super::points::Points;
use super::spokes::Spokes;
use crate::backend::fork;
use crate::primitives::expand::expand;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, SliceMut};

/// The edges of one task. Each may filter hundreds of points without forking.
const GRAIN: usize = if cfg!(loom) { 2 } else { 16 };

/// How many triangles ahead of a scan their neighbours are fetched.
const AHEAD: usize = 6;

/// Whether the triangle of `edge` is replaced there before that of its `twin`.
#[inline]
pub(super) fn is_ready<C: Backend>(
    edge: HalfEdge,
    twin: HalfEdge,
    triangles: Triangles<'_, C>,
    points: Points<'_, C>,
) -> bool {
    triangles.earliest(edge / 3).is_some_and(|own| {
        triangles.earliest(twin / 3).is_none_or(|other| points.time(own) < points.time(other))
    })
}

/// Runs steps from the `ready` edges on, until about `expected` points are inserted and no
/// triangle is encroached on.
pub(super) fn insert_round<C: Backend>(
    history: &mut History<C>,
    mut ready: Array<HalfEdge, C>,
    mut batches: Batches<C>,
    expected: usize,
    points: Points<'_, C>,
) -> Result<(), Error> {
    let mut spokes = Spokes::new(history.triangles().len(), expected, points)?;
    // When the last triangle of each step's batch is destroyed. Nothing reads the batch after that.
    let (mut ends, mut freed) = (Array::new(points.context), 0);
    while !ready.is_empty() {
        let first = history.triangles().len();
        let (batch, lifetime) = replace(history, &ready, &batches, points)?;
        batches.push(batch)?;
        ends.push(lifetime.end)?;
        // No later step makes a triangle earlier in the order than this one has.
        while freed < ends.len() && *ends.get(freed) < lifetime.start {
            freed += 1;
            batches.set(freed, Array::new(points.context));
        }
        spokes.link(history.triangles(), first)?;
        ready = newly_ready(history.triangles(), first, points)?;
    }
    Ok(())
}

/// Appends a triangle for each ready edge. Returns their sets, and the times from when the first of
/// them is made to when the last that has a set is destroyed.
fn replace<C: Backend>(
    history: &mut History<C>,
    ready: &Array<HalfEdge, C>,
    batches: &Batches<C>,
    points: Points<'_, C>,
) -> Result<(Array<u32, C>, Range<u64>), Error> {
    let (len, context, triangles) = (ready.len(), points.context, history.triangles());
    let blocks = len.div_ceil(GRAIN);
    let starts = scan(blocks, 1, context, |block| {
        let edges = fetch(ready, block, triangles).iter();
        let replacements = edges.map(|&edge| Replacement::new(edge, triangles, batches, points));
        replacements.clone().for_each(|replacement| replacement.prefetch());
        replacements.map(|replacement| replacement.count()).sum()
    })?;
    let total = *starts.get(blocks);
    u32::try_from(total).map_err(|_| Error::OutOfMemory)?;
    let mut batch = Array::uninit(total, context)?;

    let make = |old: Triangles<'_, C>, mut new: SliceMut<'_, MaybeUninit<Triangle>, C>| {
        fork::reduce_with(
            context,
            0..blocks,
            1,
            (new.as_mut(), batch.as_mut()),
            &|(new, sets), blocks, mid| {
                let new = new.split_at((mid - blocks.start) * GRAIN);
                let sets = sets.split_at(starts.get(mid) - starts.get(blocks.start));
                ((new.0, sets.0), (new.1, sets.1))
            },
            &|blocks, (mut new, mut sets)| {
                let (start, mut used) = (*starts.get(blocks.start), 0);
                let (mut made, mut destroyed) = (u64::MAX, 0);
                for (index, &edge) in fetch(ready, blocks.start, old).iter().enumerate() {
                    let replacement = Replacement::new(edge, old, batches, points);
                    let (earliest, size) = replacement.write(sets.slice_mut(used..sets.len()))?;
                    let set = start + used..start + used + size;
                    let conflicts = Conflicts::new(earliest, batches.len(), set);
                    let Replacement { corners, across, .. } = replacement;
                    let triangle = Triangle::new(corners, [edge, across], conflicts);
                    new.set(index, MaybeUninit::new(triangle));
                    old.adopt([edge, across], (old.len() + blocks.start * GRAIN + index) as u32);
                    used += size;
                    made = made.min(points.time(corners[2]));
                    destroyed = destroyed.max(earliest.get().map_or(0, |point| points.time(point)));
                }
                assert_eq!(used, sets.len(), "the sets are as large as they were counted");
                Ok(made..destroyed)
            },
            &|a: Result<Range<u64>, Error>, b| {
                let (a, b) = (a?, b?);
                Ok(a.start.min(b.start)..a.end.max(b.end))
            },
        )
    };
    // SAFETY: the blocks' shares cover the new triangles and the batch, and unless there was an
    // error each block filled its shares.
    unsafe {
        let lifetime = history.append(len, make)?;
        Ok((batch.assume_init(), lifetime))
    }
}

/// A block of the ready edges. Their triangles lie all over the history, and are fetched together.
#[inline]
fn fetch<'a, C: Backend>(
    ready: &'a Array<HalfEdge, C>,
    block: usize,
    triangles: Triangles<'_, C>,
) -> &'a [HalfEdge] {
    let edges = ready.read(fork::block(block, GRAIN, ready.len()));
    edges.iter().for_each(|edge| triangles.prefetch(edge / 3));
    let twins = edges.iter().filter_map(|&edge| triangles.twin(edge));
    twins.for_each(|twin| triangles.prefetch(twin / 3));
    edges
}

/// The edges that the triangles from `first` on have made ready.
fn newly_ready<C: Backend>(
    triangles: Triangles<'_, C>,
    first: usize,
    points: Points<'_, C>,
) -> Result<Array<HalfEdge, C>, Error> {
    expand(triangles.len() - first, 8 * GRAIN, points.context, |offset, ready| {
        let base = 3 * (first + offset) as u32;
        if first + offset + AHEAD < triangles.len() {
            let ahead = base + 3 * AHEAD as u32;
            let twins = (ahead..ahead + 3).filter_map(|edge| triangles.twin(edge));
            twins.for_each(|twin| triangles.prefetch(twin / 3));
        }
        for edge in base..base + 3 {
            // The newer of its two triangles speaks for an edge.
            let Some(twin) = triangles.twin(edge).filter(|&twin| twin < edge) else { continue };
            if is_ready(edge, twin, triangles, points) {
                ready.push(edge);
            } else if is_ready(twin, edge, triangles, points) {
                ready.push(twin);
            }
        }
    })
}
