//! The removal of the ghosts in parallel, for a hull that is too long to follow on one thread.

use super::territory::Surface;
use crate::backend::erased::Erased;
use crate::backend::fork::{self, GRAIN};
use crate::delaunay::mesh::{HalfEdges, NONE};
use crate::geometry::predicates::{INFINITE, Xy};
use crate::primitives::filter::filter;
use crate::{Array, Error, Slice, SliceMut};

/// Opens the closed surface in `fields` along the hull, and fills the slots of the ghosts with the
/// last triangles. Returns the number of half-edges that remain.
pub(super) fn remove_ghosts<'a>(
    fields: SliceMut<'a, u32, Erased<'a>>,
    links: SliceMut<'a, u32, Erased<'a>>,
    xy: Slice<'a, Xy, Erased<'a>>,
) -> Result<u32, Error> {
    let (slots, context) = (fields.len() / 6, xy.memory());
    // SAFETY: only values are written.
    let surface = Surface::new(unsafe { fields.into_uninit() }, links, xy, context);
    // SAFETY: every slot has been written. In each loop below a field or link is written for at
    // most one index, and is then read for no other.
    let mesh = || unsafe { surface.access() };

    // Each by its finite half-edge, or by its first if it is one of the two spare ones.
    let ghosts = filter(slots, context, |slot| {
        (3 * slot as u32..3 * slot as u32 + 3).find(|&edge| mesh().apex(edge) == INFINITE)
    })?;
    fork::for_blocks(context, 0..ghosts.len(), GRAIN, &|block| {
        let mesh = mesh();
        let inner = ghosts.read(block).iter().map(|&ghost| mesh.twin(ghost));
        for inner in inner.filter(|&inner| inner != NONE) {
            mesh.set_twin(inner, NONE);
            mesh.set_link(mesh.origin(inner), inner);
        }
    });

    let (kept, slot_of) = (slots - ghosts.len(), |ghost: usize| *ghosts.get(ghost) as usize / 3);
    let before = |slot: usize| ghosts.as_slice().partition_point(|&edge| edge < 3 * slot as u32);
    // The first half-edge of the slot that each triangle from `kept` on moves to.
    let (mut places, holes) = (Array::tabulate(ghosts.len(), context, |_| NONE)?, before(kept));
    places.as_mut().for_blocks(GRAIN, &|block, mut places| {
        let mut ghost = before(kept + block.start);
        for at in block.clone() {
            if ghost < ghosts.len() && slot_of(ghost) == kept + at {
                ghost += 1;
            } else {
                places.set(at - block.start, 3 * slot_of(at - (ghost - holes)) as u32);
            }
        }
    });

    let moving = 3 * kept as u32..3 * slots as u32;
    let moved = |edge: u32| match moving.contains(&edge) {
        true => places.get(edge as usize / 3 - kept) + edge % 3,
        false => edge,
    };
    fork::for_blocks(context, 0..places.len(), GRAIN, &|block| {
        let mesh = mesh();
        let pairs = places.read(block.clone()).iter().zip(block);
        for (&place, at) in pairs.filter(|&(&place, _)| place != NONE) {
            let edges = [0, 1, 2].map(|side| moving.start + 3 * at as u32 + side);
            let twins = edges.map(|edge| mesh.twin(edge));
            mesh.set_triangle(place, edges.map(|edge| mesh.origin(edge)), twins.map(moved));
            let staying = twins.into_iter().zip(place..).filter(|&(twin, _)| twin < moving.start);
            staying.for_each(|(twin, edge)| mesh.set_twin(twin, edge));
        }
    });
    fork::for_blocks(context, 0..xy.len(), GRAIN, &|block| {
        let mesh = mesh();
        for vertex in block.start as u32..block.end as u32 {
            let link = mesh.link(vertex);
            // A duplicate's link is a vertex, and no half-edge starts at a duplicate.
            if moving.contains(&link) && mesh.origin(link) == vertex {
                mesh.set_link(vertex, moved(link));
            }
        }
    });
    Ok(moving.start)
}
