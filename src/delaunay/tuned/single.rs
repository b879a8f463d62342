//! One insertion into a closed surface that no other task touches.

use super::cavity::Cavity;
use super::insert::Inserter;
use super::territory::{Surface, Territory};
use crate::delaunay::mesh::Mesh;
use crate::geometry::predicates::Xy;
use crate::{Array, Backend, Slice};

/// Inserts `vertex`, walking from the finite half-edge `near`, with the two spare triangles that
/// start at the half-edges `fresh`.
///
/// # Safety
/// `mesh` is a Delaunay triangulation, closed by ghosts, of vertices that `xy` and `links` hold, as
/// they hold `vertex`. That is not one of them, and if they are collinear it is off their line.
pub(in crate::delaunay) unsafe fn insert_one<C: Backend>(
    (mesh, links, xy): (&mut Mesh<C>, &mut Array<u32, C>, Slice<'_, Xy, C>),
    vertex: u32,
    fresh: [u32; 2],
    mut near: u32,
) {
    // SAFETY: an insertion writes only values.
    let fields = unsafe { mesh.fields.as_mut().into_uninit() };
    let surface = Surface::new(fields, links.as_mut(), xy, xy.memory());
    let territory = Territory::of(0..xy.len() as u32);
    // SAFETY: no other task runs, and by the caller's promise twins lead only to sound triangles.
    let inserter = Inserter { mesh: unsafe { surface.access() }, territory };
    let mut cavity = Cavity::new();
    let outcome = inserter
        .insert(vertex, fresh, &mut near, &mut cavity)
        .or_else(|_| inserter.insert_by_flips(vertex, fresh, &mut near, &mut cavity));
    assert!(outcome.is_ok(), "no vertex is another task's");
}
