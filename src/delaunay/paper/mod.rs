//! The paper's Delaunay triangulation (section 5).
//!
//! Each round of prefix doubling traces its points to the triangles that they encroach on, by
//! reads alone, and then inserts them all by Algorithm 2. That algorithm writes a point again each
//! time one of its triangles is replaced: O(1) times in a round that doubles the mesh, and
//! O(log n) times if one round covers all the points.

mod conflicts;
mod export;
mod history;
mod party;
mod points;
mod replace;
mod spokes;
#[cfg(all(test, not(loom)))]
mod tests;
mod tracing;

use self::history::{History, MAX_POINTS};
use self::points::Points;
use super::mesh::Mesh;
use crate::geometry::predicates::Xy;
use crate::incremental::PrefixDoubling;
use crate::{Array, Backend, Error, Slice};

/// The mesh of `vertices`, which lie at `points`: distinct, and not all collinear. Unless `traced`,
/// the initial round covers them all.
///
/// It points the link of each vertex at a half-edge out of it, along the hull if there is one.
pub(super) fn triangulate<C: Backend>(
    points: Slice<'_, Xy, C>,
    vertices: Slice<'_, u32, C>,
    links: &mut Array<u32, C>,
    seed: u64,
    traced: bool,
    context: C,
) -> Result<Mesh<C>, Error> {
    let len = points.len();
    Error::check_len(len, MAX_POINTS)?;
    let points = Points { xy: points, seed, context };
    let first = points.first_triangle().expect("the points are not all collinear");
    let rounds =
        if traced { PrefixDoubling::new(len) } else { PrefixDoubling::starting_with(len, len) };
    let history = insert_all(first, rounds, points)?;
    export::mesh(history.triangles(), vertices, links, context)
}

fn insert_all<C: Backend>(
    first: [u32; 3],
    rounds: PrefixDoubling,
    points: Points<'_, C>,
) -> Result<History<C>, Error> {
    let mut history = History::new(first, points.xy.len(), points.context)?;
    for round in rounds {
        let (ready, batches) = tracing::locate_round(&mut history, &round, points)?;
        replace::insert_round(&mut history, ready, batches, round.len(), points)?;
    }
    Ok(history)
}
