//! One cell of the order: its points, round by round, and along the curve within each round.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::curve;
use crate::geometry::predicates::{Xy, admit};
use crate::primitives::random::hash;
use crate::{Array, Backend, Error, Point, Slice, SliceMut};

/// Each round is 2^3 times the one before. Doubling would write the mesh twice over in all; this
/// writes it 8/7 times, for slightly larger cavities.
const GROWTH_BITS: u32 = 3;

/// Enough rounds for the first to be tiny at the largest input.
pub(in crate::delaunay) const ROUNDS: usize = 10;

/// Marks the id of a point that coincides with one of a lower id.
pub(super) const DUPLICATE: u32 = 1 << 31;

/// The scratch that [`arrange`] takes for each point, the sort's included.
pub(super) const SCRATCH: usize = size_of::<(Xy, u64, u64, u64)>();

/// Where a cell's vertices are. Its duplicates follow its last round.
#[derive(Clone, Copy, Default)]
pub(in crate::delaunay) struct Cell {
    /// The first vertex of each round, and the end of the last.
    pub(in crate::delaunay) bounds: [u32; ROUNDS + 1],
    /// The duplicates in the cells before this one.
    pub(in crate::delaunay) skipped: u32,
}

impl Cell {
    /// The distinct vertices.
    pub(in crate::delaunay) fn vertices(&self) -> Range<u32> {
        self.bounds[0]..self.bounds[ROUNDS]
    }
}

/// A cell's share of the arrays that are indexed by vertex.
pub(super) struct Share<'a, C> {
    /// The first vertex.
    pub(super) start: u32,
    pub(super) ids: SliceMut<'a, MaybeUninit<u32>, C>,
    pub(super) xy: SliceMut<'a, MaybeUninit<Xy>, C>,
    pub(super) links: SliceMut<'a, u32, C>,
}

impl<C: Backend> Share<'_, C> {
    pub(super) fn split_at(self, vertex: u32) -> (Self, Self) {
        let mid = (vertex - self.start) as usize;
        let (ids, xy, links) =
            (self.ids.split_at(mid), self.xy.split_at(mid), self.links.split_at(mid));
        let left = Self { start: self.start, ids: ids.0, xy: xy.0, links: links.0 };
        (left, Self { start: vertex, ids: ids.1, xy: xy.1, links: links.1 })
    }
}

/// Fills `share` with the points whose ascending ids are in `pieces`, and links each duplicate to
/// its original. It works in `scratch`: small memory, if the cell fits there.
///
/// `seed` draws each point's round. Without one, all are in the last.
pub(super) fn arrange<'a, C: Backend>(
    share: Share<'_, C>,
    pieces: impl Iterator<Item = &'a [u32]>,
    input: Slice<'_, impl Point<2>, C>,
    seed: Option<u64>,
    scratch: impl Backend,
) -> Result<Cell, Error> {
    let len = share.ids.len();
    let mut ids = Array::with_capacity(len, scratch)?;
    for piece in pieces {
        ids.extend_from_slice(piece)?;
        piece.iter().for_each(|&id| input.prefetch(id as usize));
    }
    let mut points = Array::with_capacity(len, scratch)?;
    for &id in ids.read(0..len) {
        // Admitted again, since the mesh's safety must not rest on a `Point` keeping its word.
        points.push(admit(input.get(id as usize), id as usize)?)?;
    }
    place(share, ids.as_slice(), points.as_slice(), seed, scratch)
}

fn place<C: Backend, S: Backend>(
    mut share: Share<'_, C>,
    ids: Slice<'_, u32, S>,
    points: Slice<'_, Xy, S>,
    seed: Option<u64>,
    scratch: S,
) -> Result<Cell, Error> {
    let len = ids.len();
    let mut entries = Array::tabulate(len, scratch, |position| position as u64)?;
    curve::sort(entries.as_mut(), points);

    let group = |entry: u64| {
        let id = *ids.get(curve::position(entry));
        let zeros = seed.map_or(0, |seed| hash(seed, id.into()).trailing_zeros());
        let earlier = (zeros / GROWTH_BITS) as usize;
        if curve::repeats(entry) { ROUNDS } else { (ROUNDS - 1).saturating_sub(earlier) }
    };
    let mut places = [0; ROUNDS + 1];
    entries.read(0..len).iter().for_each(|&entry| places[group(entry)] += 1);
    places.iter_mut().fold(0, |sum, place| sum + core::mem::replace(place, sum));
    let bounds = places.map(|place| share.start + place as u32);

    let (new_ids, xy) = (share.ids.write(0..len), share.xy.write(0..len));
    let mut original = 0;
    for &entry in entries.read(0..len) {
        let next = &mut places[group(entry)];
        let place = core::mem::replace(next, *next + 1);
        let id = new_ids[place].write(*ids.get(curve::position(entry)));
        xy[place].write(*points.get(curve::position(entry)));
        if curve::repeats(entry) {
            *id |= DUPLICATE;
            share.links.set(place, original);
        } else {
            original = share.start + place as u32;
        }
    }
    Ok(Cell { bounds, skipped: 0 })
}
