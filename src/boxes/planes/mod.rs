//! The paper's k-d tree over boxes (section 6.3). An object that straddles a plane is listed on
//! both sides.

mod build;
mod cast;
mod file;
mod finish;
mod heuristic;
mod node;
mod overlap;
mod sweep;

use self::node::{Link, Nodes, Opened};
pub(super) use self::overlap::Overlapping;
use super::STEP;
use crate::geometry::bounds::Bounds;
use crate::{Array, Backend, Scalar, Slice};

#[derive(Clone)]
pub(super) struct Planes<S, const D: usize, C: Backend> {
    /// By id.
    boxes: Array<Bounds<S, D>, C>,
    nodes: Nodes<S, C>,
}

impl<S: Scalar, const D: usize, C: Backend> Planes<S, D, C> {
    pub(super) fn len(&self) -> usize {
        self.boxes.len()
    }

    pub(super) fn references(&self) -> usize {
        self.nodes.totals()[1] as usize
    }

    pub(super) fn expected_cost(&self, bounds: &Bounds<S, D>) -> f64 {
        self.cost_below(self.nodes.root(), &mut { *bounds })
    }

    /// Hints that the first boxes of a leaf are soon to be read.
    #[inline]
    fn prefetch(&self, ids: Slice<'_, u32, C>) {
        ids.unreported().iter().take(8).for_each(|&id| self.boxes.as_slice().prefetch(id as usize));
    }

    fn cost_below(&self, link: Link<'_, S, C>, cell: &mut Bounds<S, D>) -> f64 {
        match self.nodes.open(link) {
            Opened::Leaf(ids) => ids.len() as f64,
            Opened::Inner { axis, at, children } => {
                let chances = cell.areas()(axis).map_or([1.0; 2], |areas| areas.chances(at));
                let mut half = |side: usize| {
                    let below = |half: &mut Bounds<S, D>| self.cost_below(children[side], half);
                    chances[side] * cell.with_half((axis, at), side, below)
                };
                STEP + half(0) + half(1)
            }
        }
    }
}
