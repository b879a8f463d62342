//! A search around a point, and its options.

use alloc::vec::Vec;
use core::alloc::Layout;
use core::fmt;
use core::hint::select_unpredictable;

use arrayvec::ArrayVec;

use super::candidates::{Candidate, FEW, Several};
use super::many::Many;
use super::nearest::Descent;
use super::regions::Within;
use crate::backend::memory::writing;
use crate::backend::small;
use crate::geometry::scalar::Arithmetic;
use crate::kd::view::View;
use crate::parts::keys::is_nan;
use crate::{Error, Euclidean, Metric, Scalar};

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
    pub(super) point: [T::Scalar; D],
    pub(super) metric: M,
    pub(super) filter: F,
    radius: f64,
    /// The radius itself, if it is an integer that had to be rounded.
    whole_radius: Option<u64>,
    pub(super) epsilon: f64,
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
    pub(super) fn new(tree: &'a T, point: [T::Scalar; D]) -> Self {
        Self {
            tree,
            point,
            metric: Euclidean,
            filter: Everything,
            radius: f64::INFINITY,
            whole_radius: None,
            epsilon: 0.0,
        }
    }
}

impl<'a, T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F: Filter<T::Id>>
    Search<'a, T, D, M, F>
{
    /// Measures by `metric`, in place of the Euclidean distance.
    pub fn metric<N: Metric<T::Scalar, D>>(self, metric: N) -> Search<'a, T, D, N, F> {
        let Self { tree, point, filter, radius, whole_radius, epsilon, .. } = self;
        Search { tree, point, metric, filter, radius, whole_radius, epsilon }
    }

    /// Matches only points whose ids pass `keep`, and any earlier filter. The search visits the
    /// points that fail as well.
    pub fn filter<G: Fn(T::Id) -> bool>(self, keep: G) -> Search<'a, T, D, M, (F, G)> {
        let Self { tree, point, metric, filter, radius, whole_radius, epsilon } = self;
        Search { tree, point, metric, filter: (filter, keep), radius, whole_radius, epsilon }
    }

    /// Matches only points at most `radius` away. A negative or NaN radius matches nothing.
    ///
    /// An integer radius is exact among integer points, under the crate's own metrics. Where a radius
    /// must be rounded, the boundary stays included: among `f32` points, `0.1` reaches `0.1f32`.
    #[inline]
    pub fn within<R: Scalar>(mut self, radius: R) -> Self {
        let nearest = radius.approximate();
        let rounded_down = radius.exact().is_none() && R::from(nearest).is_some_and(|r| r < radius);
        self.whole_radius = radius.to_u64().filter(|_| radius.exact().is_none());
        let radius = if rounded_down { nearest.next_up() } else { nearest };
        let as_coordinate = num_traits::cast(radius).map_or(radius, T::Scalar::approximate);
        let widen = radius > 0.0 && radius < as_coordinate && as_coordinate.is_finite();
        self.radius = if widen { as_coordinate } else { radius };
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
        Descent::run(self, self.limit()?, None).map(|best| self.neighbor(best))
    }

    /// The `k` nearest matches, or all if there are fewer: nearest first, ties by id.
    ///
    /// The result is an ordinary `Vec`, so running out of memory for it aborts.
    pub fn nearest_k(&self, k: usize) -> Vec<Neighbor<T::Id>> {
        // If large memory is full, the candidates go where the result does.
        let found = self.try_nearest_k(k).or_else(|_| self.gather(k, usize::MAX));
        found.unwrap_or_else(|_| {
            let layout = Layout::array::<Neighbor<T::Id>>(k.min(self.tree.most()));
            alloc::alloc::handle_alloc_error(layout.unwrap_or(Layout::new::<Neighbor<T::Id>>()))
        })
    }

    pub(super) fn try_nearest_k(&self, k: usize) -> Result<Vec<Neighbor<T::Id>>, Error> {
        self.gather(k, small::capacity::<Candidate<M::Key>>(self.tree.context()) / 2)
    }

    /// The `k` nearest matches, with `room` for so many candidates outside large memory.
    fn gather(&self, k: usize, room: usize) -> Result<Vec<Neighbor<T::Id>>, Error> {
        let (k, context) = (k.min(self.tree.most()), self.tree.context());
        let Some(limit) = self.limit().filter(|_| k > 0) else { return Ok(Vec::new()) };
        let best = match k <= FEW {
            true => Several::Few(ArrayVec::new(), k),
            false => Several::Many(Many::new(k, room, context)),
        };
        let mut neighbors;
        match &mut Descent::run(self, limit, best) {
            Several::Few(sorted, _) => {
                neighbors = small::buffer(sorted.len())?;
                neighbors.extend(sorted.iter().map(|&found| self.neighbor(found)));
            }
            Several::Many(many) => {
                neighbors = small::buffer(many.len()?)?;
                many.in_order(&mut |found| neighbors.push(self.neighbor(found)))?;
            }
        }
        writing(&context, neighbors.as_mut_slice());
        Ok(neighbors)
    }

    /// The largest key that matches; `None` if none does.
    #[inline]
    pub(super) fn limit(&self) -> Option<M::Key> {
        (self.radius >= 0.0 && !self.point.iter().any(is_nan)).then(|| {
            let exact = self.whole_radius.and_then(|radius| self.metric.whole_limit(radius));
            exact.unwrap_or_else(|| self.metric.limit(self.radius))
        })
    }

    #[inline]
    pub(super) fn neighbor(&self, found: Candidate<M::Key>) -> Neighbor<T::Id> {
        Neighbor { id: self.tree.id(found.slot), distance: self.metric.distance(found.key) }
    }
}

impl<T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F> Search<'_, T, D, M, F> {
    /// The key that `closest` would have with `split` as its coordinate along `axis`.
    #[inline]
    pub(super) fn key_across(
        &self,
        closest: &mut [T::Scalar; D],
        axis: usize,
        split: T::Scalar,
    ) -> M::Key {
        if const { D <= 16 } {
            // Built whole, because loading a point just after storing a coordinate of it stalls.
            let across = |at| select_unpredictable(at == axis, split, closest[at]);
            return self.metric.key(&self.point, &core::array::from_fn(across));
        }
        let before = core::mem::replace(&mut closest[axis], split);
        let key = self.metric.key(&self.point, closest);
        closest[axis] = before;
        key
    }
}

/// All the matches, lazily and in no stated order.
impl<'a, T: View<D>, const D: usize, M: Metric<T::Scalar, D>, F: Filter<T::Id>> IntoIterator
    for Search<'a, T, D, M, F>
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
            .field("point", &self.point)
            .field("radius", &self.radius)
            .field("epsilon", &self.epsilon)
            .finish_non_exhaustive()
    }
}
