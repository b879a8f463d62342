//! Points that all lie on one line, and so have no triangles. They need only be sorted.

use core::ops::Range;

use super::Delaunay;
use super::mesh::{Mesh, NONE};
use super::order::Order;
use crate::backend::erased::{Erased, erased};
use crate::backend::fork::{self, GRAIN};
use crate::geometry::predicates::{Xy, admitted, turn};
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Point, Slice, SliceMut, sort};

/// The points that are tried before any task is forked. In most inputs, three are enough.
const HEAD: usize = 16;

/// The bits of an entry that hold its id. Those above hold as much of its key as fits.
const ID: u64 = super::builder::MAX_POINTS as u64;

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
    let ids = erased(context, |erased| {
        let entries = ascending(len, &|id| point(id)[axis & 1], erased)?;
        Array::tabulate(len, context, |vertex| (entries.get(vertex) & ID) as u32)
    })?;
    let xy = Array::tabulate(len, context, |vertex| point(*ids.get(vertex) as usize))?;
    from_sorted(xy, ids)
}

/// An entry for each of the ids `0..len`, by `key` and then by id.
fn ascending<'a>(
    len: usize,
    key: &(dyn Fn(usize) -> f64 + Sync),
    context: Erased<'a>,
) -> Result<Array<u64, Erased<'a>>, Error> {
    // These bits are in the order of the keys, and the same for both zeros.
    let bits = |id: usize| {
        let bits = (key(id) + 0.0).to_bits();
        if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }
    };
    // Points that descend are taken from the end, and so are in order too.
    let descends = len > 0 && bits(0) > bits(len - 1);
    let id = |at: usize| if descends { len - 1 - at } else { at };
    let mut entries = Array::tabulate(len, context, |at| bits(id(at)) & !ID | id(at) as u64)?;
    sort_words(entries.as_mut());
    sort_ties(entries.as_mut(), &bits);
    Ok(entries)
}

/// Collinear points often come in order, which the sort would find out on one thread.
fn sort_words(words: SliceMut<'_, u64, Erased<'_>>) {
    let ascend = |block: Range<usize>| {
        let head = words.read(block.start.saturating_sub(1)..block.end.min(block.start + 8));
        head.is_sorted() && words.read(block).is_sorted()
    };
    if !fork::reduce(words.memory(), 0..words.len(), 4 * GRAIN, &ascend, &|a, b| a && b) {
        sort::words(words);
    }
}

/// Sorts each run of `entries` that agree above the id by the `bits` that the id displaced.
fn sort_ties(entries: SliceMut<'_, u64, Erased<'_>>, bits: &(dyn Fn(usize) -> u64 + Sync)) {
    let (len, context) = (entries.len(), entries.memory());
    if len <= 32 && entries.read(0..len).windows(2).all(|pair| pair[0] ^ pair[1] > ID) {
        return;
    }
    let (middle, view) = (*entries.get(len / 2), entries.as_slice());
    let start = view.partition_point(|&entry| entry < middle & !ID);
    let end = view.partition_point(|&entry| entry <= middle | ID);
    let (rest, right) = entries.split_at(end);
    let (left, mut run) = rest.split_at(start);
    // Copies of one point are in order already.
    let displaced = |entry: u64| bits((entry & ID) as usize) & ID;
    let first = displaced(middle);
    let differ = |block| run.read(block).iter().any(|&entry| displaced(entry) != first);
    if run.len() > 1 && fork::reduce(context, 0..run.len(), GRAIN, &differ, &|a, b| a || b) {
        run.as_mut().for_blocks(GRAIN, &|block, mut run| {
            run.read(0..block.len());
            for entry in run.write(0..block.len()) {
                *entry = displaced(*entry) << 32 | *entry & ID;
            }
        });
        sort_words(run);
    }
    fork::join_if(context, len > GRAIN, || sort_ties(left, bits), || sort_ties(right, bits));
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
