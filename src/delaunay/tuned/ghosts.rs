//! The ghost triangles that close the surface: the first three, and the removal of the last ones.

use super::compact::remove_ghosts;
use super::territory::Access;
use crate::backend::erased::erased;
use crate::backend::fork::GRAIN;
use crate::delaunay::mesh::{HalfEdges, Mesh, NONE, first, next, previous};
use crate::delaunay::order::Order;
use crate::geometry::predicates::INFINITE;
use crate::{Array, Backend, Error};

/// Writes the first triangle and its ghosts in the slots of its first two corners. The two slots
/// of the third are spare, and hold ghosts that nothing leads to.
pub(super) fn begin(mesh: Access<'_, impl Backend>, corners: [u32; 3], slots: [u32; 3]) {
    let (triangle, ghosts) = (slots[0], [slots[0] + 3, slots[1], slots[1] + 3]);
    mesh.set_triangle(triangle, corners, ghosts);
    for side in 0..3 {
        let (after, before) = ((side + 1) % 3, (side + 2) % 3);
        let edge = triangle + side as u32;
        let twins = [edge, ghosts[before] + 2, ghosts[after] + 1];
        mesh.set_triangle(ghosts[side], [corners[after], corners[side], INFINITE], twins);
        mesh.set_link(corners[side], edge);
    }
    for spare in [slots[2], slots[2] + 3] {
        mesh.set_triangle(spare, [INFINITE; 3], [NONE; 3]);
    }
}

/// Opens the surface along the hull, and fills the slots of the ghosts with the last triangles. The
/// two spare slots start at half-edge `spare`.
pub(super) fn remove<C: Backend>(
    mesh: &mut Mesh<C>,
    links: &mut Array<u32, C>,
    order: &Order<C>,
    spare: u32,
) -> Result<(), Error> {
    // A ghost is named by its finite half-edge.
    let following = |mesh: &Mesh<C>, ghost: u32| next(mesh.twin(next(ghost)));
    let mut ghost = *links.get(order.least as usize);
    while mesh.apex(ghost) != INFINITE {
        ghost = mesh.twin(previous(ghost));
    }
    let around = |&at: &u32| Some(following(mesh, at)).filter(|&at| at != ghost);
    // The parallel way reads every triangle, which only a long hull repays.
    let long = if cfg!(fuzzing) { 12 } else { GRAIN.max(order.distinct / 32) };
    let hull = core::iter::successors(Some(ghost), around).take(long).count() as u32;
    if hull as usize == long {
        let len = erased(links.memory(), |context| {
            let (fields, links) = (mesh.fields.as_mut().via(context), links.as_mut().via(context));
            remove_ghosts(fields, links, order.xy.as_slice().via(context))
        })?;
        mesh.fields.truncate(2 * len as usize);
        return Ok(());
    }

    let (len, mut last) = (mesh.len() - 3 * (hull + 2), mesh.len());
    let mut fill = |mesh: &mut Mesh<C>, links: &mut Array<u32, C>, hole: u32| {
        if hole < len {
            last -= 3;
            while mesh.corners(last / 3).contains(&INFINITE) {
                last -= 3;
            }
            relocate(mesh, links, last, hole);
        }
    };
    for _ in 0..hull {
        let (inner, after) = (mesh.twin(ghost), following(mesh, ghost));
        mesh.fields.set(2 * inner as usize + 1, NONE);
        links.set(mesh.origin(inner) as usize, inner);
        fill(mesh, links, first(ghost));
        ghost = after;
    }
    fill(mesh, links, spare);
    fill(mesh, links, spare + 3);
    mesh.fields.truncate(2 * len as usize);
    Ok(())
}

/// Moves the finite triangle at half-edge `from` to `to`.
fn relocate<C: Backend>(mesh: &mut Mesh<C>, links: &mut Array<u32, C>, from: u32, to: u32) {
    for (old, new) in (from..from + 3).zip(to..) {
        let (apex, twin, origin) = (mesh.apex(old), mesh.twin(old), mesh.origin(old) as usize);
        mesh.fields.write(2 * new as usize..2 * new as usize + 2).copy_from_slice(&[apex, twin]);
        if twin != NONE {
            mesh.fields.set(2 * twin as usize + 1, new);
        }
        if *links.get(origin) == old {
            links.set(origin, new);
        }
    }
}
