//! The expected cost of a random line.

use super::{Group, Hierarchy, Link};
use crate::boxes::STEP;
use crate::geometry::bounds::Bounds;
use crate::geometry::wide::Wide;
use crate::{Backend, Scalar};

impl<S: Scalar, const D: usize, C: Backend> Hierarchy<S, D, C> {
    pub(in crate::boxes) fn expected_cost(&self, bounds: &Bounds<S, D>) -> f64 {
        self.cost_below(self.root, 1.0, bounds)
    }

    /// The cost of a subtree that a line through `bounds` reaches with this `chance`.
    fn cost_below(&self, link: Link, chance: f64, bounds: &Bounds<S, D>) -> f64 {
        if link.is_leaf() {
            return chance * link.len() as f64;
        }
        let group = self.open(link);
        let below = |lane: usize| {
            self.cost_below(
                *self.links.get(link.first() + lane),
                group.chance(lane, bounds),
                bounds,
            )
        };
        chance * STEP + (0..link.len()).map(below).sum::<f64>()
    }
}

impl<S: Scalar, const D: usize> Group<'_, S, D> {
    /// The surface area of a lane's box over that of `bounds`. Axes across which `bounds` is flat
    /// are left out, and on a line lengths stand in for areas.
    fn chance(&self, lane: usize, bounds: &Bounds<S, D>) -> f64 {
        let length = |[low, high]: [S; 2]| high.gap(low).to_f64();
        let thick = || (0..D).filter(|&axis| length(bounds.0[axis]) > 0.0);
        let shortest = thick().map(|axis| length(bounds.0[axis])).fold(f64::INFINITY, f64::min);
        // Volumes are shares of that of `bounds`, and areas of its largest face: none overflows.
        let (mut volume, mut area, mut whole) = (1.0, 0.0, 0.0);
        for axis in thick() {
            let extent = length(bounds.0[axis]);
            let share = length([0, 1].map(|side| self.row(axis, side)[lane])) / extent;
            area = area * share + volume * (shortest / extent);
            (volume, whole) = (volume * share, whole + shortest / extent);
        }
        if thick().count() > 1 { area / whole } else { volume }
    }
}
