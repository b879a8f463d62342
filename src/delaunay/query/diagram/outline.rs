//! The rings of the cells that reach the walls.
//!
//! Each point of a cell's boundary moves to the nearest point of the box. That treats a side the
//! same in both its cells, and what it adds only runs back and forth along the walls.

use super::centres::OUTSIDE;
use super::ring::{clamp, tidy, walls_at};
use crate::delaunay::query::voronoi::{Cell, End};
use crate::geometry::predicates::{Xy, lexicographic};
use crate::{Array, Backend, Error};

/// A corner inside the box, by its number, or one on the walls, which has none yet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    Inner(u32),
    OnWall(Xy),
}

/// The signs of the direction of the side that the cell of `site` has with that of `neighbor`.
#[inline]
fn heading(site: Xy, neighbor: Xy) -> [i8; 2] {
    let sign = |a: f64, b: f64| i8::from(a > b) - i8::from(a < b);
    [sign(site[1], neighbor[1]), sign(neighbor[0], site[0])]
}

/// The signs of every direction, counter-clockwise. At the odd places they point at the box's corners.
const COMPASS: [[i8; 2]; 8] =
    [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

/// Puts the ring of `cell` in `stops`. Its `neighbors` come counter-clockwise, each with the
/// number of the centre between it and the next.
pub(super) fn trace<C: Backend>(
    cell: &Cell,
    neighbors: impl Iterator<Item = (Xy, u32)> + Clone,
    stops: &mut Array<Stop, C>,
) -> Result<(), Error> {
    stops.truncate(0);
    let mut push = |stop: Stop| stops.push(stop);
    let mut points = neighbors.clone().map(|(point, _)| point);
    match (points.next(), points.clone()) {
        (None, _) => round_infinity(cell, 1, 7, &mut push)?,
        (Some(first), rest) => {
            let mut right = cell.centre(points.last().unwrap_or(first), first);
            for (neighbor, next) in neighbors.zip(rest.chain([first])) {
                right = side(cell, right, neighbor, next, &mut push)?;
            }
        }
    }
    let reached =
        |stop: Stop| if let Stop::OnWall(xy) = stop { walls_at(xy, &cell.walls) } else { 0 };
    let is_idle =
        |[a, b, c]: [Stop; 3]| a == b || b == c || reached(a) & reached(b) & reached(c) != 0;
    let len = tidy(stops.as_mut(), is_idle);
    // A ring with an inner corner stays, however short, so that the repair sees it.
    let is_void = len < 3 && stops.read(0..len).iter().all(|&stop| reached(stop) != 0);
    stops.truncate(if is_void { 0 } else { len });
    Ok(())
}

type Push<'a> = &'a mut dyn FnMut(Stop) -> Result<(), Error>;

/// Gives the stops of the side with `neighbor` after its `right` end, and returns its other end.
#[inline]
fn side(
    cell: &Cell,
    right: Option<End>,
    (neighbor, number): (Xy, u32),
    next: Xy,
    push: Push<'_>,
) -> Result<Option<End>, Error> {
    let (left, out) = (cell.centre(neighbor, next), heading(cell.site, neighbor));
    let mut crossings = cell.crossings(neighbor, right, left);
    let along = |xy: Xy| [0, 1].map(|axis| xy[axis] * f64::from(out[axis]));
    crossings.sort_unstable_by(|a, b| lexicographic(along(a.xy), along(b.xy)));
    crossings.iter().try_for_each(|at| push(Stop::OnWall(clamp(at.xy, &cell.walls))))?;
    match left {
        Some(_) if number < OUTSIDE => push(Stop::Inner(number))?,
        Some(end) => push(Stop::OnWall(clamp(end.xy, &cell.walls)))?,
        None => {
            let place = |signs| COMPASS.iter().position(|&other| other == signs).unwrap_or(0);
            round_infinity(cell, place(out), place(heading(next, cell.site)), push)?;
        }
    }
    Ok(left)
}

/// Gives the box's corners from one place of the [`COMPASS`] round to another.
#[inline]
fn round_infinity(cell: &Cell, from: usize, to: usize, push: Push<'_>) -> Result<(), Error> {
    let places = (from..=from + (to + 8 - from) % 8).filter(|place| place % 2 == 1);
    places.map(|place| COMPASS[place % 8]).try_for_each(|signs| {
        push(Stop::OnWall([0, 1].map(|axis| cell.walls[axis][usize::from(signs[axis] > 0)])))
    })
}
