//! A search around a point, and its options.

use alloc::vec::Vec;
use core::alloc::Layout;
use core::fmt;

use super::question::Question;
use super::radius::Radius;
use super::{NeighborBuffer, Within, domain};
use crate::kd::gauge::Gauge;
use crate::kd::view::{ANY, View};
use crate::{Error, Euclidean, Memory, Scalar};

/// A point that a query found. See [`KdTree`](crate::KdTree) for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbor<I = usize> {
    /// The point's index in the input, or its handle in a dynamic tree.
    pub id: I,
    /// Its distance from the query point, not squared.
    pub distance: f64,
}

/// A search around one point in the k-d tree `T`. Choose options, then ask for the
/// [`nearest`](Self::nearest), the [`nearest_k`](Self::nearest_k), or iterate over all matches.
///
/// ```
/// use writelight::{KdTree, Manhattan};
///
/// let points: Vec<[i32; 2]> = (0..100).map(|i| [i, 0]).collect();
/// let tree = KdTree::new(&points)?;
///
/// let odd = tree.search(&[10, 1]).metric(Manhattan).within(4).filter(|id| id % 2 == 1);
/// let ids: Vec<usize> = odd.nearest_k(3).iter().map(|neighbor| neighbor.id).collect();
/// assert_eq!(ids, [9, 11, 7]);
/// assert_eq!(odd.into_iter().count(), 4);
///
/// let rough = tree.search(&[50, 10]).approximate(0.5)?.nearest().unwrap();
/// assert!(rough.distance <= 1.5 * 10.0);
/// # Ok::<(), writelight::Error>(())
/// ```
#[must_use]
pub struct Search<'a, T: View<D>, const D: usize, M = Euclidean, F = Everything> {
    pub(super) tree: &'a T,
    pub(super) point: Held<'a, T::Scalar, D>,
    pub(super) metric: M,
    pub(super) filter: F,
    radius: Radius,
    epsilon: f64,
}

/// A query's point: a copy, or a borrowed row if the width is [`ANY`].
pub(super) struct Held<'a, S, const D: usize>(pub(super) [S; D], pub(super) &'a [S]);

impl<S, const D: usize> Held<'_, S, D> {
    #[inline]
    pub(super) fn get(&self) -> &[S] {
        if D == ANY { self.1 } else { &self.0 }
    }
}

/// A test of ids.
pub trait Filter<I> {
    fn keeps(&self, id: impl FnOnce() -> I) -> bool;
}

/// The filter of a search that has none. It saves looking ids up.
#[derive(Clone, Copy, Debug)]
pub struct Everything;

impl<I> Filter<I> for Everything {
    #[inline]
    fn keeps(&self, _: impl FnOnce() -> I) -> bool {
        true
    }
}

/// The filters so far, and one more.
impl<I: Copy, F: Filter<I>, G: Fn(I) -> bool> Filter<I> for (F, G) {
    #[inline]
    fn keeps(&self, id: impl FnOnce() -> I) -> bool {
        let id = id();
        self.0.keeps(|| id) && self.1(id)
    }
}

impl<'a, T: View<D>, const D: usize> Search<'a, T, D> {
    #[inline]
    pub(in crate::kd) fn new(tree: &'a T, point: [T::Scalar; D], row: &'a [T::Scalar]) -> Self {
        let (point, radius) = (Held(point, row), Radius::INFINITE);
        Self { tree, point, metric: Euclidean, filter: Everything, radius, epsilon: 0.0 }
    }
}

impl<'a, T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F: Filter<T::Id>>
    Search<'a, T, D, M, F>
{
    /// Measures by `metric`, a [`Metric`](crate::Metric), in place of the Euclidean distance.
    pub fn metric<N: Gauge<T::Scalar, D, T::Width>>(self, metric: N) -> Search<'a, T, D, N, F> {
        let Self { tree, point, filter, radius, epsilon, .. } = self;
        Search { tree, point, metric, filter, radius, epsilon }
    }

    /// Matches only points whose ids pass `keep`, and any earlier filter. The search visits the
    /// points that fail as well.
    pub fn filter<G: Fn(T::Id) -> bool>(self, keep: G) -> Search<'a, T, D, M, (F, G)> {
        let Self { tree, point, metric, filter, radius, epsilon } = self;
        Search { tree, point, metric, filter: (filter, keep), radius, epsilon }
    }

    /// Matches only points at most `radius` away. A negative or NaN radius matches nothing.
    ///
    /// An integer radius is exact among integer points, under the crate's own metrics. Where a radius
    /// must be rounded, the boundary stays included: among `f32` points, `0.1` reaches `0.1f32`.
    #[inline]
    pub fn within<R: Scalar>(mut self, radius: R) -> Self {
        self.radius = Radius::new::<T::Scalar, R>(radius);
        self
    }

    /// Lets the i-th neighbour found be up to 1 + `epsilon` times as far as the true i-th, which
    /// takes log n · O(1/ε)^D reads if the cells are compact. Iteration stays exact.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless `epsilon` is finite and at least 0.
    pub fn approximate(self, epsilon: f64) -> Result<Self, Error> {
        if !(0.0..f64::INFINITY).contains(&epsilon) {
            return Err(Error::InvalidParameter {
                name: "epsilon",
                expected: "finite and at least 0",
            });
        }
        Ok(Self { epsilon, ..self })
    }

    /// The nearest match; of several, that with the lowest id. It writes nothing.
    #[inline]
    pub fn nearest(&self) -> Option<Neighbor<T::Id>> {
        self.question()?.nearest()
    }

    /// The `k` nearest matches, or all if there are fewer: nearest first, ties by id.
    ///
    /// The result is an ordinary `Vec`, so running out of memory for it aborts.
    pub fn nearest_k(&self, k: usize) -> Vec<Neighbor<T::Id>> {
        let Some(question) = self.question() else { return Vec::new() };
        let gather = |room: usize| {
            let mut neighbors = Vec::new();
            question.gather(k, (&mut Vec::new(), room), &mut neighbors).map(|()| neighbors)
        };
        // If large memory is full, the candidates go where the result does.
        gather(question.room()).or_else(|_| gather(usize::MAX)).unwrap_or_else(|_| {
            let layout = Layout::array::<Neighbor<T::Id>>(k.min(self.tree.most()));
            alloc::alloc::handle_alloc_error(layout.unwrap_or(Layout::new::<Neighbor<T::Id>>()))
        })
    }

    /// [`nearest_k`](Self::nearest_k), in a `buffer` that is used again; see there for an example.
    /// With `usize::MAX` for `k` it gives all the matches.
    ///
    /// Once the buffer has grown it allocates nothing, except that under a [`Memory`] other than the
    /// plain one, candidates that overfill half the small memory go to large memory.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn nearest_k_into<'b>(
        &self,
        k: usize,
        buffer: &'b mut NeighborBuffer<T::Id, M::Key>,
    ) -> Result<&'b [Neighbor<T::Id>], Error> {
        let NeighborBuffer { neighbors, scratch } = buffer;
        neighbors.clear();
        if let Some(question) = self.question() {
            let room = if self.tree.context().is_plain() { usize::MAX } else { question.room() };
            question.gather(k, (scratch, room), neighbors)?;
        }
        Ok(neighbors)
    }

    /// `None` if nothing matches.
    #[inline]
    pub(super) fn question(&self) -> Option<Question<'_, T, D, M, F>> {
        let Self { tree, ref metric, ref filter, epsilon, .. } = *self;
        let point = self.point.get();
        let is_sound = domain::suits(tree, metric) && domain::admits_point(tree, metric, point);
        let limit = self.radius.limit(metric).filter(|_| is_sound)?;
        Some(Question { tree, metric, filter, point, limit, epsilon })
    }
}

/// All the matches, lazily and in no stated order.
impl<'a, T: View<D>, const D: usize, M: Gauge<T::Scalar, D, T::Width>, F: Filter<T::Id>>
    IntoIterator for Search<'a, T, D, M, F>
{
    type Item = Neighbor<T::Id>;
    type IntoIter = Within<'a, T, D, M, F>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        Within::new(self)
    }
}

impl<T: View<D>, const D: usize, M, F> fmt::Debug for Search<'_, T, D, M, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("point", &self.point.get())
            .field("radius", &self.radius.rounded)
            .field("epsilon", &self.epsilon)
            .finish_non_exhaustive()
    }
}
