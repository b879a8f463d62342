//! The triangles' circumcentres, and the numbers of those that are corners inside the box.

use super::ring::{are_close, walls_at};
use crate::backend::fork::{self, GRAIN};
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::HalfEdges;
use crate::delaunay::query::View;
use crate::delaunay::query::corner::Corner;
use crate::delaunay::query::voronoi::Walls;
use crate::geometry::predicates::{Xy, power_of_two};
use crate::primitives::filter::filter;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, Slice};

/// No corner has a number from here on. The bits below are those of [`walls_at`].
pub(super) const OUTSIDE: u32 = !15;

pub(super) struct Centres<C: Backend> {
    xy: Array<Xy, C>,
    /// For each triangle, the number of its corner, or [`OUTSIDE`] with the walls that it reaches.
    numbers: Array<u32, C>,
    /// A bit for each triangle whose centre is a corner.
    kept: Array<u64, C>,
    /// The number of those.
    pub(super) len: usize,
}

impl<C: Backend> Centres<C> {
    pub(super) fn new(mesh: &Delaunay<C>, walls: &Walls) -> Result<Self, Error> {
        let (len, context) = (mesh.mesh.len() as usize / 3, mesh.links.memory());
        let sites = |triangle: u32| {
            let [a, b, c] = mesh.mesh.corners(triangle);
            [mesh.point(a), mesh.point(b), mesh.point(c)]
        };
        let xy = Array::tabulate(len, context, |at| Corner::Centre(sites(at as u32)).rounded())?;
        let centre = |triangle: u32| *xy.get(triangle as usize);

        // The two halves of a square of a grid share a corner. Larger groups are left to the repair.
        let is_same = |triangle: u32, other: u32| {
            let (own, theirs, [site, ..]) = (centre(triangle), centre(other), sites(triangle));
            let gap = |to: Xy| (own[0] - to[0]).abs().max((own[1] - to[1]).abs());
            walls_at(theirs, walls) == 0 && gap(theirs) <= power_of_two(-16) * gap(site)
        };
        let earlier = |triangle: u32| {
            // Later triangles are not in the cache yet, and the hull's twin is later than all.
            let across = |side: u32| triangle.min(mesh.mesh.twin(3 * triangle + side) / 3);
            let (own, others @ [a, b, c]) = (centre(triangle), [across(0), across(1), across(2)]);
            let is_close = |other: u32| (other < triangle) & are_close(own, centre(other));
            if !(is_close(a) | is_close(b) | is_close(c)) {
                return None;
            }
            others.into_iter().find(|&other| is_close(other) && is_same(triangle, other))
        };
        let mut numbers =
            Array::tabulate(len, context, |at| match (at as u32, walls_at(*xy.get(at), walls)) {
                (own, 0) => earlier(own).filter(|&other| earlier(other).is_none()).unwrap_or(own),
                (_, reached) => OUTSIDE | reached,
            })?;

        let kept = Array::tabulate_by(len.div_ceil(64), GRAIN / 64, context, |word| {
            let block = fork::block(word, 64, len);
            let pairs = numbers.read(block.clone()).iter().zip(block).rev();
            pairs.fold(0, |bits, (&number, at)| 2 * bits + u64::from(number as usize == at))
        })?;
        let ranks = scan(kept.len(), GRAIN, context, |word| kept.get(word).count_ones() as usize)?;
        numbers.as_mut().for_blocks(GRAIN, &|block, mut numbers| {
            numbers.read(0..block.len());
            for number in numbers.write(0..block.len()).iter_mut().filter(|at| **at < OUTSIDE) {
                let (word, below) = (*number as usize / 64, (1 << (*number % 64)) - 1);
                *number = *ranks.get(word) as u32 + (kept.get(word) & below).count_ones();
            }
        });
        Ok(Self { len: *ranks.get(kept.len()), xy, numbers, kept })
    }

    /// The number of the corner of the triangle of `edge`, or else [`OUTSIDE`] and more.
    #[inline]
    pub(super) fn number(&self, edge: u32) -> u32 {
        *self.numbers.get(edge as usize / 3)
    }

    /// Hints that the number of `triangle`, which may be out of bounds, is about to be read.
    #[inline]
    pub(super) fn prefetch(&self, triangle: usize) {
        self.numbers.as_slice().prefetch(triangle);
    }

    /// The corners by their numbers, and then those `on_walls`.
    pub(super) fn corners(&self, on_walls: Slice<'_, Xy, C>) -> Result<Array<Xy, C>, Error> {
        let len = self.xy.len();
        filter(len + on_walls.len(), self.xy.memory(), |at| match at.checked_sub(len) {
            None => (self.kept.get(at / 64) >> (at % 64) & 1 == 1).then(|| *self.xy.get(at)),
            Some(at) => Some(*on_walls.get(at)),
        })
    }
}
