//! The current cell, in a known number of dimensions.

use core::mem::replace;

use super::{Cell, Fork, fixed};
use crate::geometry::metric::clamp;
use crate::{Metric, Scalar};

/// The low and the high corner. Under a monotone metric the first is instead the point of the cell
/// that is nearest to the query, whose key is the bound, and which only a crossing changes.
pub struct Faces<S, const D: usize>([[S; D]; 2]);

#[derive(Clone, Copy)]
pub struct Turn<S> {
    axis: u16,
    right: bool,
    split: S,
    /// The parent's corners along the axis.
    faces: [S; 2],
}

impl<S: Scalar, const D: usize, M: Metric<S, D>> Cell<S, M, M::Key> for Faces<S, D> {
    type Turn = Turn<S>;

    #[inline(always)]
    fn new() -> Self {
        Self([[S::zero(); D]; 2])
    }

    #[inline]
    fn narrows(metric: &M) -> bool {
        !metric.is_monotone()
    }

    #[inline]
    fn start(&mut self, metric: &M, point: &[S], bounds: &[[S; 2]]) -> M::Key {
        let (point, bounds, [low, high]) = (fixed(point), fixed::<_, D>(bounds), &mut self.0);
        if metric.is_monotone() {
            (0..D).for_each(|axis| low[axis] = clamp(point[axis], bounds[axis]));
            return metric.key(point, low);
        }
        (0..D).for_each(|axis| [low[axis], high[axis]] = bounds[axis]);
        metric.cell_key(point, low, high)
    }

    #[inline(always)]
    fn fork(&mut self, metric: &M, point: &[S], axis: usize, split: S) -> Fork<M::Key, Turn<S>> {
        let (point, face) = (fixed(point), self.0[0][axis]);
        let x = point[axis];
        if metric.is_monotone()
            && let Some(far) = metric.axis_key(axis, x, [split; 2])
        {
            let turn = Turn { axis: axis as u16, right: false, split, faces: [face, S::zero()] };
            return Fork { right: x > split, near: None, far, turn };
        }
        let faces = [face, self.0[1][axis]];
        let bound = |right: bool| {
            let child = if right { [split, faces[1]] } else { [faces[0], split] };
            let whole = || self.child_key(metric, point, (axis, split), right);
            metric.axis_key(axis, x, child).unwrap_or_else(whole)
        };
        let Fork { right, near, far, .. } = Fork::choose(x, faces, split, bound);
        self.0[usize::from(!right)][axis] = split;
        Fork { right, near, far, turn: Turn { axis: axis as u16, right, split, faces } }
    }

    #[inline(always)]
    fn cross(&mut self, metric: &M, point: &[S], turn: Turn<S>, far: M::Key) -> M::Key {
        let (point, axis) = (fixed(point), usize::from(turn.axis));
        if metric.is_monotone() {
            self.0[0][axis] = turn.split;
            return metric.key(point, &self.0[0]);
        }
        self.leave(metric, turn);
        self.0[usize::from(turn.right)][axis] = turn.split;
        match metric.axis_key(axis, point[axis], turn.faces) {
            Some(_) => metric.cell_key(point, &self.0[0], &self.0[1]),
            None => far,
        }
    }

    #[inline]
    fn leave(&mut self, metric: &M, Turn { axis, faces, .. }: Turn<S>) {
        self.0[0][axis as usize] = faces[0];
        if !metric.is_monotone() {
            self.0[1][axis as usize] = faces[1];
        }
    }
}

impl<S: Scalar, const D: usize> Faces<S, D> {
    /// The bound of the `right` child, or the left.
    fn child_key<M: Metric<S, D>>(
        &mut self,
        metric: &M,
        point: &[S; D],
        (axis, split): (usize, S),
        right: bool,
    ) -> M::Key {
        let before = replace(&mut self.0[usize::from(!right)][axis], split);
        let key = metric.cell_key(point, &self.0[0], &self.0[1]);
        self.0[usize::from(!right)][axis] = before;
        key
    }
}
