//! Box queries.

use core::fmt;
use core::iter::FusedIterator;

use super::search::Held;
use super::walk::{Region, Walk};
use crate::Scalar;
use crate::kd::plane::Plane;
use crate::kd::view::{ANY, Leaf, View, all};

/// The ids of the points in a box.
///
/// ```
/// let tree = writelight::KdTree::new(&[[0, 0], [2, 2], [3, 1]])?;
/// assert_eq!(tree.in_box(&[1, 2], &[9, 9]).collect::<Vec<_>>(), [1]);
/// # Ok::<(), writelight::Error>(())
/// ```
#[must_use]
pub struct InBox<'a, T: View<D>, const D: usize> {
    walk: Walk<'a, T, D, Window<'a, T::Scalar, D>>,
}

struct Window<'a, S, const D: usize> {
    low: Held<'a, S, D>,
    high: Held<'a, S, D>,
    /// For each axis, a bit for the low and one for the high face of the window, set while the
    /// current cell sticks out past it. Axes from the 32nd on share the top bits, which stay set.
    crossed: u64,
}

impl<S, const D: usize> Window<'_, S, D> {
    /// The bit of a face, if it has its own.
    #[inline]
    fn bit(axis: usize, side: usize) -> u64 {
        if axis < 31 { 1 << (2 * axis + side) } else { 0 }
    }
}

impl<S: Scalar, const D: usize> Region<S, D> for Window<'_, S, D> {
    /// The faces that the next cell crosses.
    type Step = u64;

    #[inline(always)]
    fn start(&mut self, cell: &[[S; 2]]) -> bool {
        let (low, high) = (self.low.get(), self.high.get());
        let mut overlaps = low.len() == cell.len() && high.len() == cell.len();
        self.crossed = if cell.len() > 31 { 1 << 63 } else { 0 };
        for (axis, (cell, (&low, &high))) in cell.iter().zip(low.iter().zip(high)).enumerate() {
            self.crossed |= u64::from(cell[0] < low) * Self::bit(axis, 0);
            self.crossed |= u64::from(cell[1] > high) * Self::bit(axis, 1);
            overlaps &= (low <= high) & (low <= cell[1]) & (cell[0] <= high);
        }
        overlaps
    }

    #[inline(always)]
    fn fork(&mut self, plane: &Plane<S>) -> (bool, bool, Option<u64>) {
        let axis = plane.axis();
        let (low, high) = (self.low.get()[axis], self.high.get()[axis]);
        if plane.split < low || high < plane.split {
            return (plane.split < low, false, None);
        }
        let right = self.crossed & !Self::bit(axis, 0);
        self.crossed &= !Self::bit(axis, 1);
        (false, true, Some(right))
    }

    #[inline]
    fn cross(&mut self, crossed: u64) -> (bool, Option<u64>) {
        self.crossed = crossed;
        (true, None)
    }

    #[inline]
    fn leave(&mut self, _: u64) {}

    #[inline]
    fn covers_cell(&self) -> bool {
        self.crossed == 0
    }

    #[inline(always)]
    fn hits(&mut self, leaf: &impl Leaf<S, D>) -> u64 {
        let (low, high) = (self.low.get(), self.high.get());
        let inside = |axis: usize, x: S| (low[axis] <= x) & (x <= high[axis]);
        if self.covers_cell() {
            all(leaf.len())
        } else if const { D == ANY } {
            let mask = |axis: usize| {
                let bits = leaf.column(axis).map(|x| u64::from(inside(axis, x)));
                bits.enumerate().fold(0, |mask, (at, bit)| mask | bit << at)
            };
            let narrow = |hits: u64, axis: usize| Some(hits & mask(axis)).filter(|&hits| hits != 0);
            (0..low.len()).try_fold(u64::MAX, narrow).unwrap_or(0)
        } else {
            leaf.mask(|point| (0..D).fold(true, |all, axis| all & inside(axis, point[axis])))
        }
    }
}

impl<'a, T: View<D>, const D: usize> InBox<'a, T, D> {
    /// The corners are given as points, or if the width is [`ANY`] as `rows`.
    #[inline]
    pub(in crate::kd) fn new(
        tree: &'a T,
        (low, high): ([T::Scalar; D], [T::Scalar; D]),
        rows: [&'a [T::Scalar]; 2],
    ) -> Self {
        let window = Window { low: Held(low, rows[0]), high: Held(high, rows[1]), crossed: 0 };
        Self { walk: Walk::new(tree, window) }
    }
}

impl<T: View<D>, const D: usize> Iterator for InBox<'_, T, D> {
    type Item = T::Id;

    #[inline]
    fn next(&mut self) -> Option<T::Id> {
        self.walk.next().map(|(_, slot)| self.walk.tree.id(slot))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.walk.tree.most()))
    }

    fn count(mut self) -> usize {
        self.walk.count()
    }
}

impl<T: View<D>, const D: usize> FusedIterator for InBox<'_, T, D> {}

impl<T: View<D>, const D: usize> fmt::Debug for InBox<'_, T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Window { low, high, .. } = &self.walk.region;
        f.debug_tuple("InBox").field(&low.get()).field(&high.get()).finish()
    }
}
