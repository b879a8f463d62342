//! One cell of the order: its points, round by round, and along the curve within each round.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::curve;
use crate::backend::erased::Erased;
use crate::geometry::predicates::{Xy, admit, lift};
use crate::primitives::random::hash;
use crate::primitives::routes::Piece;
use crate::{Array, Backend, Error, Point, Slice, SliceMut};

/// Each round is 2^3 times the one before. Doubling would write the mesh twice over in all; this
/// writes it 8/7 times, for slightly larger cavities.
const GROWTH_BITS: u32 = 3;

/// Enough rounds for the first to be tiny at the largest input.
pub(in crate::delaunay) const ROUNDS: usize = 10;

/// Marks a sorted entry as an end of its cell. The curve's keys leave this bit free.
const END: u64 = 1 << 63;

/// The ends are in by this round, which gives a cell a vertex or two.
const ROUND_OF_ENDS: usize = ROUNDS - 4;

/// The gaps that are sampled to see whether a cell's points lie on curves.
const GAPS: usize = if cfg!(fuzzing) { 2 } else { 16 };

/// Marks the id of a point that coincides with one of a lower id.
pub(in crate::delaunay) const DUPLICATE: u32 = 1 << 31;

/// The scratch that [`arrange`] takes for each point, the sort's included.
pub(super) const SCRATCH: usize = size_of::<(Xy, u64, u64, u64)>();

/// Where a cell's vertices are. Its duplicates follow its last round.
#[derive(Clone, Copy, Default)]
#[repr(C)]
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
pub(super) struct Share<'a> {
    /// The first vertex.
    pub(super) start: u32,
    pub(super) ids: SliceMut<'a, MaybeUninit<u32>, Erased<'a>>,
    pub(super) xy: SliceMut<'a, MaybeUninit<Xy>, Erased<'a>>,
    pub(super) links: SliceMut<'a, u32, Erased<'a>>,
}

impl Share<'_> {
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
    share: Share<'_>,
    pieces: impl Iterator<Item = Piece<'a, Xy>>,
    input: Slice<'_, impl Point<2>, C>,
    seed: Option<u64>,
    scratch: Erased<'_>,
) -> Result<Cell, Error> {
    let len = share.ids.len();
    let mut ids = Array::with_capacity(len, scratch)?;
    let mut points = Array::with_capacity(len, scratch)?;
    // Admitted again, since the mesh's safety must not rest on a `Point` keeping its word.
    for piece in pieces {
        ids.extend_mapped(piece.offsets, |_, &offset| piece.id(offset) as u32)?;
        match piece.records {
            Some(all) => {
                all.iter().zip(piece.ids()).try_for_each(|(xy, id)| points.push(admit(xy, id)?))?
            }
            None => piece.ids().for_each(|id| input.prefetch(id)),
        }
    }
    for &id in ids.read(points.len()..len) {
        points.push(admit(input.get(id as usize), id as usize)?)?;
    }
    place(share, ids.as_mut(), points.as_slice(), seed, scratch)
}

/// An entry for each of `points`: first those to be sorted, ascending, whose number is returned,
/// then those that repeat a recent point, with its position in their high halves.
///
/// Most duplicates are caught here for the price of a hash, and the sort catches the others.
fn sift<'a>(
    points: Slice<'_, Xy, Erased<'_>>,
    scratch: Erased<'a>,
) -> Result<(Array<u64, Erased<'a>>, usize), Error> {
    let mut entries = Array::tabulate(points.len(), scratch, |_| 0)?;
    let (mut recent, mut front, mut back) = ([0u32; 256], 0, points.len());
    for (position, &[x, y]) in points.iter().enumerate() {
        let mixed = (x.to_bits() ^ y.to_bits().rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let earlier = &mut recent[(mixed >> 56) as usize];
        if position > 0 && *points.get(*earlier as usize) == [x, y] {
            back -= 1;
            entries.set(back, u64::from(*earlier) << 32 | position as u64);
        } else {
            *earlier = position as u32;
            entries.set(front, position as u64);
            front += 1;
        }
    }
    Ok((entries, front))
}

/// If the sorted `entries` are as close together as on a curve across a square of this `side`,
/// marks the outermost one in each direction.
///
/// The end of a curve, or a point apart from it, is often the hub of a fan over many cells. One
/// task has to replace all of that, which is cheap only while the mesh is small.
fn mark_ends(
    mut entries: SliceMut<'_, u64, Erased<'_>>,
    points: Slice<'_, Xy, Erased<'_>>,
    side: f64,
) {
    let (len, point) = (entries.len(), |at: usize| *points.get(curve::position(*entries.get(at))));
    let is_close = |at: usize| {
        let [x, y, _] = lift(point(at), point(at + 1));
        (x.abs() + y.abs()) * (len as f64) < 4.0 * side
    };
    if len < 8 * GAPS || (0..GAPS).filter(|gap| is_close(gap * len / GAPS)).count() < GAPS / 2 {
        return;
    }
    // Of coincident points the first is kept, so no repeat loses its own mark.
    let (mut ends, mut farthest) = ([0; 4], [f64::NEG_INFINITY; 4]);
    for at in 0..len {
        let [x, y] = point(at);
        for (way, reach) in [x, y, -x, -y].into_iter().enumerate() {
            if reach > farthest[way] {
                (ends[way], farthest[way]) = (at, reach);
            }
        }
    }
    for at in ends {
        entries.set(at, END | curve::position(*entries.get(at)) as u64);
    }
}

/// Sorts `points` and writes them to `share`. Each id, once used, gives way to its original vertex.
fn place<'a>(
    mut share: Share<'_>,
    mut ids: SliceMut<'_, u32, Erased<'a>>,
    points: Slice<'_, Xy, Erased<'a>>,
    seed: Option<u64>,
    scratch: Erased<'a>,
) -> Result<Cell, Error> {
    let len = ids.len();
    let (mut entries, sorted) = sift(points, scratch)?;
    let side = curve::sort(entries.slice_mut(0..sorted), points);
    if seed.is_some() {
        mark_ends(entries.slice_mut(0..sorted), points, side);
    }

    let group = |entry: u64, id: u32| {
        let zeros = seed.map_or(0, |seed| hash(seed, id.into()).trailing_zeros());
        let round = (ROUNDS - 1).saturating_sub((zeros / GROWTH_BITS) as usize);
        if entry < END {
            return round;
        }
        crate::backend::hint::cold_path();
        if curve::repeats(entry) { ROUNDS } else { round.min(ROUND_OF_ENDS) }
    };
    let mut places = [0; ROUNDS + 1];
    for &entry in entries.read(0..sorted) {
        places[group(entry, *ids.get(curve::position(entry)))] += 1;
    }
    places.iter_mut().fold(0, |sum, place| sum + core::mem::replace(place, sum));
    let bounds = places.map(|place| share.start + place as u32);

    let (new_ids, xy) = (share.ids.write(0..len), share.xy.write(0..len));
    let mut original = 0;
    for (at, &entry) in entries.read(0..len).iter().enumerate() {
        let position = curve::position(entry);
        let mut id = *ids.get(position);
        let group = if at < sorted { group(entry, id) } else { ROUNDS };
        let place = places[group];
        places[group] += 1;
        if group < ROUNDS {
            original = share.start + place as u32;
        } else {
            if at >= sorted {
                original = *ids.get((entry >> 32) as usize);
            }
            id |= DUPLICATE;
            share.links.set(place, original);
        }
        new_ids[place].write(id);
        xy[place].write(*points.get(position));
        ids.set(position, original);
    }
    Ok(Cell { bounds, skipped: 0 })
}
