//! Radius and box queries.

use core::fmt;
use core::iter::FusedIterator;

use super::candidates::Candidate;
use super::search::{Everything, Filter, Neighbor, Search};
use super::walk::{Region, Walk};
use crate::geometry::bounds::Bounds;
use crate::kd::plane::Plane;
use crate::kd::view::{Leaf, View};
use crate::{Euclidean, Metric, Scalar};

/// The points that match a [`Search`], which see for an example.
#[must_use]
pub struct Within<
    'a,
    T: View<D>,
    const D: usize,
    M: Metric<T::Scalar, D> = Euclidean,
    F = Everything,
> {
    walk: Walk<'a, T, D, Ball<'a, T, D, M, F>>,
}

struct Ball<'a, T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F> {
    search: Search<'a, T, D, M, F>,
    /// The largest key in the ball; `None` if it is empty.
    limit: Option<M::Key>,
    /// The point of the current cell that is nearest to the centre.
    closest: [T::Scalar; D],
}

impl<T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F> Region<T::Scalar, D>
    for Ball<'_, T, D, M, F>
{
    /// A new value for one coordinate of the closest point.
    type Step = (u32, T::Scalar);

    #[inline]
    fn start(&mut self, bounds: &Bounds<T::Scalar, D>) -> bool {
        bounds.clamp(&self.search.point, &mut self.closest);
        self.contains(&self.closest)
    }

    #[inline(always)]
    fn fork(&mut self, plane: &Plane<T::Scalar>) -> (bool, Option<Self::Step>) {
        let axis = plane.axis();
        let key = self.search.key_across(&mut self.closest, axis, plane.split);
        let reached = self.limit.is_some_and(|limit| key <= limit);
        (self.search.point[axis] > plane.split, reached.then_some((axis as u32, plane.split)))
    }

    #[inline]
    fn take(&mut self, (axis, value): Self::Step) -> Option<Self::Step> {
        Some((axis, core::mem::replace(&mut self.closest[axis as usize], value)))
    }

    /// Every match is measured anyway, for its distance.
    #[inline]
    fn covers_cell(&self) -> bool {
        false
    }

    #[inline]
    fn contains(&self, point: &[T::Scalar; D]) -> bool {
        self.limit.is_some_and(|limit| self.search.metric.key(&self.search.point, point) <= limit)
    }
}

impl<'a, T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F: Filter<T::Id>>
    Within<'a, T, D, M, F>
{
    #[inline]
    pub(super) fn new(search: Search<'a, T, D, M, F>) -> Self {
        Self {
            walk: Walk::new(
                search.tree,
                Ball { limit: search.limit(), closest: search.point, search },
            ),
        }
    }
}

impl<T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F: Filter<T::Id>> Iterator
    for Within<'_, T, D, M, F>
{
    type Item = Neighbor<T::Id>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (leaf, at, slot) = self.walk.next()?;
            let search = &self.walk.region.search;
            if search.filter.keeps(|| search.tree.id(slot)) {
                let key = search.metric.key(&search.point, &leaf.point(at));
                return Some(search.neighbor(Candidate { key, slot }));
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.walk.tree.most()))
    }
}

impl<T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F: Filter<T::Id>> FusedIterator
    for Within<'_, T, D, M, F>
{
}

impl<T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F> fmt::Debug for Within<'_, T, D, M, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Within").field(&self.walk.region.search).finish()
    }
}

/// The ids of the points in a box.
///
/// ```
/// let tree = writelight::KdTree::new(&[[0, 0], [2, 2], [3, 1]])?;
/// assert_eq!(tree.in_box(&[1, 2], &[9, 9]).collect::<Vec<_>>(), [1]);
/// # Ok::<(), writelight::Error>(())
/// ```
#[must_use]
pub struct InBox<'a, T: View<D>, const D: usize> {
    walk: Walk<'a, T, D, Window<T::Scalar, D>>,
}

struct Window<S, const D: usize> {
    bounds: Bounds<S, D>,
    /// For each axis, a bit for the low and one for the high face of the window, set while the
    /// current cell sticks out past it. Axes from the 32nd on share the top bits, which stay set.
    crossed: u64,
}

impl<S, const D: usize> Window<S, D> {
    /// The bit of a face, if it has its own.
    #[inline]
    fn bit(axis: usize, side: usize) -> u64 {
        if axis < 31 { 1 << (2 * axis + side) } else { 0 }
    }
}

impl<S: Scalar, const D: usize> Region<S, D> for Window<S, D> {
    /// The faces that the next cell crosses.
    type Step = u64;

    #[inline(always)]
    fn start(&mut self, cell: &Bounds<S, D>) -> bool {
        self.crossed = if D > 31 { 1 << 63 } else { 0 };
        for (axis, (cell, [low, high])) in cell.0.iter().zip(&self.bounds.0).enumerate() {
            self.crossed |= u64::from(cell[0] < *low) * Self::bit(axis, 0);
            self.crossed |= u64::from(cell[1] > *high) * Self::bit(axis, 1);
        }
        self.bounds.is_ordered() && self.bounds.overlaps(cell)
    }

    #[inline(always)]
    fn fork(&mut self, plane: &Plane<S>) -> (bool, Option<u64>) {
        let (axis, [low, high]) = (plane.axis(), self.bounds.0[plane.axis()]);
        if plane.split < low || high < plane.split {
            return (plane.split < low, None);
        }
        let right = self.crossed & !Self::bit(axis, 0);
        self.crossed &= !Self::bit(axis, 1);
        (false, Some(right))
    }

    #[inline]
    fn take(&mut self, crossed: u64) -> Option<u64> {
        self.crossed = crossed;
        None
    }

    #[inline]
    fn covers_cell(&self) -> bool {
        self.crossed == 0
    }

    #[inline]
    fn contains(&self, point: &[S; D]) -> bool {
        self.bounds.contains(point)
    }
}

impl<'a, T: View<D>, const D: usize> InBox<'a, T, D> {
    #[inline]
    pub(super) fn new(tree: &'a T, low: [T::Scalar; D], high: [T::Scalar; D]) -> Self {
        Self { walk: Walk::new(tree, Window { bounds: Bounds::new((low, high)), crossed: 0 }) }
    }
}

impl<T: View<D>, const D: usize> Iterator for InBox<'_, T, D> {
    type Item = T::Id;

    #[inline]
    fn next(&mut self) -> Option<T::Id> {
        self.walk.next().map(|(_, _, slot)| self.walk.tree.id(slot))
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
        f.debug_tuple("InBox").field(&self.walk.region.bounds).finish()
    }
}
