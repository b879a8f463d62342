//! The paper's Delaunay triangulation (section 5).
//!
//! Each round of prefix doubling traces its points to the triangles that they encroach on, by
//! reads alone, and then inserts them all by Algorithm 2. That algorithm writes a point again each
//! time one of its triangles is replaced: O(1) times in a round that doubles the mesh, and
//! O(log n) times if one round covers all the points.

mod conflicts;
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
use crate::geometry::predicates::{INFINITE, Xy};
use crate::incremental::PrefixDoubling;
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Slice};

/// The finite triangles, counter-clockwise, of three or more distinct `points`. Unless `traced`,
/// the initial round covers them all.
pub(super) fn triangulate<C: Backend>(
    points: Slice<'_, Xy, C>,
    seed: u64,
    traced: bool,
    context: C,
) -> Result<Array<[u32; 3], C>, Error> {
    let len = points.len();
    Error::check_len(len, MAX_POINTS)?;
    let points = Points { xy: points, seed, context };
    let Some(first) = points.first_triangle() else {
        return Ok(Array::new(context));
    };
    let rounds =
        if traced { PrefixDoubling::new(len) } else { PrefixDoubling::starting_with(len, len) };
    let history = insert_all(first, rounds, points)?;
    let triangles = history.triangles();
    filter(triangles.len(), context, |triangle| {
        let current = triangles.earliest(triangle as u32).is_none();
        current.then(|| triangles.corners(triangle as u32)).filter(|c| !c.contains(&INFINITE))
    })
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
