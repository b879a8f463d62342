//! The default strategy: growing random rounds, each inserted along the curve and in parallel.
//!
//! Like the paper's, it finds a point's conflicts by reads alone and then writes O(1) triangles in
//! expectation. Unlike it, it finds them by a short walk from the last point, so that it keeps no
//! history and rewrites a triangle while that is still in cache.

mod cavity;
mod compact;
mod deferred;
mod ghosts;
mod insert;
mod round;
mod single;
mod territory;
mod waves;

use self::round::Round;
pub(super) use self::single::insert_one;
use self::territory::Surface;
use super::mesh::Mesh;
use super::order::{Order, ROUNDS};
use crate::{Array, Backend, Error};

/// Triangulates the vertices of `order`, beginning with the counter-clockwise triangle `first`.
/// It points the link of each vertex at a half-edge out of it, along the hull if there is one.
pub(super) fn triangulate<C: Backend>(
    order: &Order<C>,
    links: &mut Array<u32, C>,
    first: [u32; 3],
    context: C,
) -> Result<Mesh<C>, Error> {
    // Each vertex brings two triangles, ghosts included, and has the slots for them.
    let mut fields =
        Array::uninit(order.distinct.checked_mul(12).ok_or(Error::OutOfMemory)?, context)?;
    let surface = Surface::new(fields.as_mut(), links.as_mut(), order.xy.as_slice(), context);
    // SAFETY: no other task runs.
    ghosts::begin(unsafe { surface.access() }, first, first.map(|vertex| 6 * order.rank(vertex)));
    for number in 0..ROUNDS {
        Round { order, surface: &surface, first, number, context }.run()?;
    }
    // SAFETY: `begin` wrote the slots of `first`, and the rounds those of every other vertex.
    let mut mesh = Mesh { fields: unsafe { fields.assume_init() } };
    ghosts::remove(&mut mesh, links, order, 6 * order.rank(first[2]))?;
    Ok(mesh)
}
