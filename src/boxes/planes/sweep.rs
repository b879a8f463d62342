//! The sweep that finds the cheapest plane across one axis.

use crate::Scalar;
use crate::boxes::STEP;
use crate::boxes::cell::Areas;
use crate::geometry::bounds::Bounds;
use crate::incremental::Side;

/// A splitter. Both of its cells are closed, so a box that only touches it needs only one of them.
#[derive(Clone, Copy)]
pub(super) struct Plane<S> {
    pub(super) at: S,
    pub(super) axis: u16,
    /// Where the boxes go that lie within the plane.
    flat: Side,
}

impl<S: Scalar> Plane<S> {
    /// The side of a box with these faces across the axis.
    #[inline]
    pub(super) fn side(&self, [low, high]: [S; 2]) -> Side {
        match (low < self.at, self.at < high) {
            (true, true) => Side::Both,
            (true, false) => Side::Left,
            (false, true) => Side::Right,
            (false, false) => self.flat,
        }
    }
}

/// The search for the cheapest plane through a cell with `len` boxes.
pub(super) struct Sweep<'a, S, const D: usize> {
    cell: &'a Bounds<S, D>,
    len: usize,
    /// The most references that the two halves may hold.
    budget: usize,
    cost: f64,
    /// The best plane so far, if one beats a leaf, and the references in its halves.
    pub(super) best: Option<(Plane<S>, usize)>,
}

impl<'a, S: Scalar, const D: usize> Sweep<'a, S, D> {
    pub(super) fn new(cell: &'a Bounds<S, D>, len: usize, budget: usize) -> Self {
        Self { cell, len, budget, cost: len as f64, best: None }
    }

    /// Tries every face across `axis`. Between two faces the cost is linear, so no plane is better.
    ///
    /// The faces ascend. Boxes that are flat across the axis are in `flats` alone.
    pub(super) fn across<I: Iterator<Item = S>>(
        &mut self,
        axis: usize,
        areas: &Areas<S>,
        lows_highs_flats: [I; 3],
    ) {
        let [first, last] = self.cell.0[axis];
        let mut faces = lows_highs_flats.map(|mut faces| (faces.next(), faces));
        let (mut left, mut right) = (0, self.len);
        while let Some(at) = faces.iter().filter_map(|face| face.0).reduce(num_traits::clamp_max)
            && at <= last
        {
            let [starting, ending, flat] = faces.each_mut().map(|(next, rest)| {
                let mut count = 0;
                while *next == Some(at) {
                    (*next, count) = (rest.next(), count + 1);
                }
                count
            });
            right -= ending + flat;
            let references = left + flat + right;
            if first <= at && references <= self.budget {
                let [to_left, to_right] = areas.chances(at);
                let cost = STEP
                    + to_left * left as f64
                    + to_right * right as f64
                    + to_left.min(to_right) * flat as f64;
                if cost < self.cost {
                    let flat = Side::right_if(to_right < to_left);
                    self.cost = cost;
                    self.best = Some((Plane { at, axis: axis as u16, flat }, references));
                }
            }
            left += starting + flat;
        }
    }
}
