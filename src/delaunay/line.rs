//! Points that all lie on one line, and so have no triangles. They need only be sorted.

use core::ops::Range;

use super::Delaunay;
use super::mesh::{Mesh, NONE};
use super::order::Order;
use crate::backend::fork::{self, GRAIN};
use crate::geometry::predicates::{Xy, admitted, turn};
use crate::primitives::filter::filter;
use crate::primitives::flat::{ByItself, rank, survey};
use crate::{Array, Backend, Error, Point, Slice};

/// The points that are tried before any task is forked. In most inputs, three are enough.
const HEAD: usize = 16;

/// If the admitted `points` are collinear, an axis on which those that differ do so.
pub(super) fn axis<C: Backend>(points: Slice<'_, impl Point<2> + Sync, C>) -> Option<usize> {
    let Some(from) = points.iter().next().map(admitted) else { return Some(0) };
    let Some(other) = find(points, |point| point != from) else { return Some(0) };
    let to = admitted(points.get(other));
    let axis = usize::from(from[0] == to[0]);
    find(points, |point| turn(to, point, from) != 0.0).is_none().then_some(axis)
}

/// The first of `points` that passes `test`. It looks in runs that double, to stop soon after.
fn find<C: Backend>(
    points: Slice<'_, impl Point<2> + Sync, C>,
    test: impl Fn(Xy) -> bool + Sync,
) -> Option<usize> {
    let within = |run: Range<usize>| {
        let found = points.read(run.clone()).iter().position(|point| test(admitted(point)));
        found.map(|at| run.start + at)
    };
    let mut run = 0..points.len().min(HEAD);
    while !run.is_empty() {
        let found = fork::reduce(points.memory(), run.clone(), 4 * GRAIN, &within, &Option::or);
        if found.is_some() {
            return found;
        }
        run = run.end..points.len().min(run.end.saturating_mul(4));
    }
    None
}

/// The triangulation of admitted `points` that are collinear along [`axis`].
pub(super) fn build<C: Backend>(
    points: Slice<'_, impl Point<2> + Sync, C>,
    axis: usize,
) -> Result<Delaunay<C>, Error> {
    let (len, context) = (points.len(), points.memory());
    let point = |id: usize| admitted(points.get(id));
    let ids = ascending(Array::tabulate(len, context, |id| point(id)[axis & 1])?)?;
    let xy = Array::tabulate(len, context, |vertex| point(*ids.get(vertex) as usize))?;
    from_sorted(xy, ids)
}

/// The ids of `keys`, by key and then by id.
fn ascending<C: Backend>(keys: Array<f64, C>) -> Result<Array<u32, C>, Error> {
    let survey = survey(keys.as_slice(), false, keys.memory(), |key| key, |_, _| Ok(true))?;
    if survey.sorted {
        return Array::tabulate(keys.len(), keys.memory(), |id| id as u32);
    }
    Ok(rank::<ByItself, _, _>(keys.as_slice(), survey)?.ids)
}

fn from_sorted<C: Backend>(xy: Array<Xy, C>, ids: Array<u32, C>) -> Result<Delaunay<C>, Error> {
    let (len, context) = (xy.len(), xy.memory());
    let is_new = |vertex: usize| vertex == 0 || xy.get(vertex - 1) != xy.get(vertex);
    let line = filter(len, context, |vertex| is_new(vertex).then_some(vertex as u32))?;
    let mut links = Array::tabulate(len, context, |_| NONE)?;
    if line.len() < len {
        links.as_mut().for_blocks(GRAIN, &|block, mut links| {
            let mut next = line.as_slice().partition_point(|&new| new as usize <= block.start);
            let mut start = block.start;
            while start < block.end {
                let original = *line.get(next - 1);
                let end = if next < line.len() { *line.get(next) as usize } else { len };
                let copies = start.max(original as usize + 1)..end.min(block.end);
                links.write(copies.start - block.start..copies.end - block.start).fill(original);
                (start, next) = (end, next + 1);
            }
        });
    }
    let order = Order::of_line(xy, ids, links.as_slice(), line.len())?;
    Ok(Delaunay { order, links, mesh: Mesh { fields: Array::new(context) }, line })
}
