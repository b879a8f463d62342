//! The current cell, at any width, in constant space.

use super::{Cell, Fork};
use crate::Scalar;
use crate::geometry::metric::axiswise::Axiswise;
use crate::geometry::metric::greater;
use crate::geometry::wide::Wide;

const SLOTS: usize = 32;

/// A slot stands for a run of axes: for one, unless there are more axes than slots. Leaving out all
/// but one term of a run keeps the order of the rest, so the bound still holds after rounding.
pub struct Slots<S, K> {
    /// For each run, at most its largest term.
    terms: [K; SLOTS],
    /// For each run, the axis that was split last, and the cell's faces across it. A monotone
    /// metric needs none.
    faces: [(usize, [S; 2]); SLOTS],
    len: usize,
    /// The logarithm of the length of a run.
    shift: u32,
}

/// What a slot holds in the parent, and its faces in the farther child.
#[derive(Clone, Copy)]
pub struct Turn<S, K> {
    slot: usize,
    term: K,
    faces: [(usize, [S; 2]); 2],
}

impl<S: Scalar, M: Axiswise> Cell<S, M, M::Key<S>> for Slots<S, M::Key<S>> {
    type Turn = Turn<S, M::Key<S>>;

    #[inline]
    fn new() -> Self {
        Self { terms: [Wide::ZERO; SLOTS], faces: [(0, [S::zero(); 2]); SLOTS], len: 0, shift: 0 }
    }

    #[inline]
    fn narrows(_: &M) -> bool {
        !M::MONOTONE
    }

    fn start(&mut self, metric: &M, point: &[S], bounds: &[[S; 2]]) -> M::Key<S> {
        self.shift = point.len().div_ceil(SLOTS).next_power_of_two().ilog2();
        self.len = ((point.len() - 1) >> self.shift) + 1;
        self.terms[..self.len].fill(Wide::ZERO);
        for (axis, (&x, &faces)) in point.iter().zip(bounds).enumerate() {
            let slot = axis >> self.shift;
            self.terms[slot] = greater(metric.least_term(axis, [x; 2], faces), self.terms[slot]);
            self.faces[slot] = (axis, faces);
        }
        M::fold(self.len, |slot| self.terms[slot])
    }

    #[inline(always)]
    fn fork(
        &mut self,
        metric: &M,
        point: &[S],
        axis: usize,
        split: S,
    ) -> Fork<M::Key<S>, Self::Turn> {
        let (slot, x) = ((axis >> self.shift) % SLOTS, point[axis]);
        let (old, old_faces) = (self.terms[slot], self.faces[slot]);
        if M::MONOTONE {
            let term = greater(metric.term(axis, x, split), old);
            let turn = Turn { slot, term: old, faces: [(0, [S::zero(); 2]); 2] };
            return Fork { right: x > split, near: None, far: term, turn };
        }
        let faces =
            if old_faces.0 == axis { old_faces.1 } else { [S::min_value(), S::max_value()] };
        let child = |right: bool| if right { [split, faces[1]] } else { [faces[0], split] };
        let term = |right: bool| greater(metric.least_term(axis, [x; 2], child(right)), old);
        let Fork { right, near, far, .. } = Fork::choose(x, faces, split, term);
        (self.terms[slot], self.faces[slot]) = (near.unwrap_or(old), (axis, child(right)));
        let turn = Turn { slot, term: old, faces: [old_faces, (axis, child(!right))] };
        Fork { right, near, far, turn }
    }

    #[inline]
    fn cross(&mut self, _: &M, _: &[S], turn: Self::Turn, far: M::Key<S>) -> M::Key<S> {
        self.terms[turn.slot] = far;
        if !M::MONOTONE {
            self.faces[turn.slot] = turn.faces[1];
        }
        M::fold(self.len, |slot| self.terms[slot % SLOTS])
    }

    #[inline]
    fn leave(&mut self, _: &M, turn: Self::Turn) {
        self.terms[turn.slot] = turn.term;
        if !M::MONOTONE {
            self.faces[turn.slot] = turn.faces[0];
        }
    }
}
