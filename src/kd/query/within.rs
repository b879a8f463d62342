//! Radius queries.

use core::fmt;
use core::iter::FusedIterator;

use super::search::{Everything, Filter, Neighbor, Search};
use super::walk::{Region, Walk};
use crate::Euclidean;
use crate::kd::MAX_LEAF;
use crate::kd::gauge::{Cell, Gauge};
use crate::kd::plane::Plane;
use crate::kd::view::{Leaf, View, at_most};

/// The points that match a [`Search`], which see for an example.
#[must_use]
pub struct Within<
    'a,
    T: View<D>,
    const D: usize,
    M: Gauge<T::Scalar, D, T::Width> = Euclidean,
    F = Everything,
> {
    walk: Walk<'a, T, D, Ball<'a, T, D, M, F>>,
}

struct Ball<'a, T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F> {
    search: Search<'a, T, D, M, F>,
    is_empty: bool,
    /// The largest key in the ball.
    limit: M::Key,
    cell: M::Cell,
    /// The keys of the last leaf.
    keys: [M::Key; MAX_LEAF],
}

impl<T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F> Region<T::Scalar, D>
    for Ball<'_, T, D, M, F>
{
    type Step = (<M::Cell as Cell<T::Scalar, M, M::Key>>::Turn, M::Key);

    #[inline]
    fn start(&mut self, bounds: &[[T::Scalar; 2]]) -> bool {
        let Search { metric, point, .. } = &self.search;
        !self.is_empty && self.cell.start(metric, point.get(), bounds) <= self.limit
    }

    #[inline(always)]
    fn fork(&mut self, plane: &Plane<T::Scalar>) -> (bool, bool, Option<Self::Step>) {
        let Search { metric, point, .. } = &self.search;
        let fork = self.cell.fork(metric, point.get(), plane.axis(), plane.split);
        let both = fork.far <= self.limit;
        (fork.right, both, (both || M::Cell::narrows(metric)).then_some((fork.turn, fork.far)))
    }

    #[inline]
    fn cross(&mut self, (turn, far): Self::Step) -> (bool, Option<Self::Step>) {
        let Search { metric, point, .. } = &self.search;
        (self.cell.cross(metric, point.get(), turn, far) <= self.limit, Some((turn, far)))
    }

    #[inline]
    fn leave(&mut self, (turn, _): Self::Step) {
        self.cell.leave(&self.search.metric, turn);
    }

    /// Every match is measured anyway, for its distance.
    #[inline]
    fn covers_cell(&self) -> bool {
        false
    }

    #[inline(always)]
    fn hits(&mut self, leaf: &impl Leaf<T::Scalar, D>) -> u64 {
        self.search.metric.keys(self.search.point.get(), leaf, &mut self.keys);
        at_most(&self.keys, leaf.len(), self.limit)
    }
}

impl<'a, T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F: Filter<T::Id>>
    Within<'a, T, D, M, F>
{
    #[inline]
    pub(super) fn new(search: Search<'a, T, D, M, F>) -> Self {
        let limit = search.question().map(|question| question.limit);
        let is_empty = limit.is_none();
        let limit = limit.unwrap_or_else(|| search.metric.to_limit(0.0, None));
        let (tree, keys) = (search.tree, [limit; MAX_LEAF]);
        Self { walk: Walk::new(tree, Ball { search, is_empty, limit, cell: Cell::new(), keys }) }
    }
}

impl<T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F: Filter<T::Id>> Iterator
    for Within<'_, T, D, M, F>
{
    type Item = Neighbor<T::Id>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (at, slot) = self.walk.next()?;
            let Ball { search: Search { tree, metric, filter, .. }, keys, .. } = &self.walk.region;
            if filter.keeps(|| tree.id(slot)) {
                return Some(Neighbor {
                    id: tree.id(slot),
                    distance: metric.to_distance(keys[at]),
                });
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.walk.tree.most()))
    }
}

impl<T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F: Filter<T::Id>> FusedIterator
    for Within<'_, T, D, M, F>
{
}

impl<T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F> fmt::Debug
    for Within<'_, T, D, M, F>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Within").field(&self.walk.region.search).finish()
    }
}
