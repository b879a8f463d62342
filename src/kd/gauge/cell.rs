//! The steps of a search from cell to cell.

use crate::Scalar;

/// What a search around `point` keeps of its current cell, to bound the keys in its children.
pub trait Cell<S, M: ?Sized, K> {
    /// Which way a split was passed, and what the parent had there.
    type Turn: Copy;

    fn new() -> Self;

    /// Whether [`fork`](Self::fork) changes it. If not, only a turn that is crossed need be left.
    fn narrows(metric: &M) -> bool;

    /// Moves to a root's cell, and returns its bound.
    fn start(&mut self, metric: &M, point: &[S], bounds: &[[S; 2]]) -> K;

    /// Moves to the nearer child.
    fn fork(&mut self, metric: &M, point: &[S], axis: usize, split: S) -> Fork<K, Self::Turn>;

    /// Moves from there to the farther child, and returns its bound, which is at least `far`.
    fn cross(&mut self, metric: &M, point: &[S], turn: Self::Turn, far: K) -> K;

    /// Moves from either back to the parent.
    fn leave(&mut self, metric: &M, turn: Self::Turn);
}

pub struct Fork<K, T> {
    /// Whether the nearer child is the right one.
    pub(in crate::kd) right: bool,
    /// Its bound, if that may be more than the parent's.
    pub(in crate::kd) near: Option<K>,
    /// At most the other's. It may heed only this axis, since few splits are crossed.
    pub(in crate::kd) far: K,
    pub(in crate::kd) turn: T,
}

impl<K: PartialOrd> Fork<K, ()> {
    /// That of a point at `x`, in a cell that reaches over `faces` along the axis. `bound` gives
    /// that of the right child, or of the left.
    #[inline(always)]
    pub(super) fn choose<S: Scalar>(
        x: S,
        faces: [S; 2],
        split: S,
        mut bound: impl FnMut(bool) -> K,
    ) -> Self {
        let right = x > split;
        let far = bound(!right);
        if faces[0] <= x && x <= faces[1] {
            return Self { right, near: None, far, turn: () };
        }
        // From outside, the way round may be shorter.
        let near = bound(right);
        let (right, near, far) = if far < near { (!right, far, near) } else { (right, near, far) };
        Self { right, near: Some(near), far, turn: () }
    }
}
