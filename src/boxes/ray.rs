//! Rays, and the search for their first hit.
//!
//! One formula gives the parameter at which a ray crosses a plane of the tree or a face of a box,
//! and rounding keeps it monotone. So the parameter at which a ray enters a box always lies in the
//! span computed for some leaf that lists the box, and no hit is lost at the boundary of a cell.

use arrayvec::ArrayVec;

use super::MAX_DEPTH;
use super::cell::{BoundingBox, Cell};
use super::node::Opened;
use super::tree::BoxTree;
use crate::geometry::scalar::Arithmetic;
use crate::{Backend, Point, Scalar};

/// More than the relative error of a crossing, so that a ray that grazes a box meets it.
const SLACK: f64 = 4.0 * f64::EPSILON;

/// The points `origin + t × direction`, for t from 0 on.
///
/// It is followed in `f64`, to which 64-bit integers are rounded. With NaN or an infinite
/// coordinate it meets nothing; with no direction, the boxes around its origin.
///
/// ```
/// use writelight::Ray;
///
/// let (ray, wall) = (Ray::new(&[0, 0], &[2, 1]), ([4, -9], [5, 9]));
/// assert_eq!(ray.enters(&wall), Some(2.0));
/// assert_eq!(ray.up_to(1.5).enters(&wall), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Ray<const D: usize> {
    origin: [f64; D],
    direction: [f64; D],
    limit: f64,
}

/// Where a ray hits an object. See [`BoxTree`] for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// The object's index in the input.
    pub id: usize,
    /// The ray's parameter: a distance, if the direction has length 1.
    pub t: f64,
}

/// The parameters from `near` to `far`, both included.
#[derive(Clone, Copy)]
struct Span {
    near: f64,
    far: f64,
}

impl Span {
    /// What may lie after a crossing that was computed as `t`.
    #[inline]
    fn after(self, t: f64) -> Self {
        let t = t * (1.0 - SLACK) - f64::MIN_POSITIVE;
        Self { near: if t > self.near { t } else { self.near }, ..self }
    }

    /// What may lie before it.
    #[inline]
    fn before(self, t: f64) -> Self {
        let t = t * (1.0 + SLACK) + f64::MIN_POSITIVE;
        Self { far: if t < self.far { t } else { self.far }, ..self }
    }

    #[inline]
    fn contains(self, t: f64) -> bool {
        self.near <= t && t <= self.far
    }

    #[inline]
    fn non_empty(self) -> Option<Self> {
        (self.near <= self.far).then_some(self)
    }
}

impl<const D: usize> Ray<D> {
    /// The ray from `origin` along `direction`, which may have any length.
    pub fn new(origin: &impl Point<D>, direction: &impl Point<D>) -> Self {
        Self {
            origin: origin.coordinates().map(Arithmetic::approximate),
            direction: direction.coordinates().map(Arithmetic::approximate),
            limit: f64::MAX,
        }
    }

    /// The segment that ends at the parameter `limit`, inclusive, such as a shadow ray.
    pub fn up_to(self, limit: f64) -> Self {
        Self { limit: num_traits::clamp_max(limit, f64::MAX), ..self }
    }

    /// The parameter at which the ray enters the object's box; 0 if it starts there.
    ///
    /// This is the hit test of objects that fill their boxes. Rounding never turns a hit into a
    /// miss, but a ray that misses by a few units in the last place of its parameter may hit.
    pub fn enters(&self, object: &impl BoundingBox<D>) -> Option<f64> {
        let cell = Cell::new(object.corners());
        let (_, t) = self.clip(self.span().filter(|_| cell.is_ordered())?, &cell)?;
        Some(t.min(self.limit))
    }

    /// All the ray's parameters, if it has any.
    fn span(&self) -> Option<Span> {
        let finite = self.origin.iter().chain(&self.direction).all(|x| x.is_finite());
        Span { near: 0.0, far: self.limit }.non_empty().filter(|_| finite)
    }

    /// It divides, since the reciprocal of a tiny direction is infinite.
    #[inline]
    fn crossing(&self, axis: usize, at: f64) -> f64 {
        (at - self.origin[axis]) / self.direction[axis]
    }

    /// The part of `span` that may lie in `cell`, and the best estimate of where it begins.
    #[inline]
    fn clip<S: Scalar>(&self, mut span: Span, cell: &Cell<S, D>) -> Option<(Span, f64)> {
        let mut entry = 0.0;
        for axis in 0..D {
            let [low, high] = cell.0[axis].map(Arithmetic::approximate);
            if self.direction[axis] != 0.0 {
                let (low, high) = (self.crossing(axis, low), self.crossing(axis, high));
                let (first, last) = if low < high { (low, high) } else { (high, low) };
                entry = if first > entry { first } else { entry };
                span = span.before(last);
            } else if !(low..=high).contains(&self.origin[axis]) {
                return None;
            }
        }
        Some((span.after(entry).non_empty()?, entry))
    }

    /// The parts of `span` on either side of a plane, in the ray's order, and the first's side.
    #[inline]
    fn divide(&self, span: Span, axis: usize, at: f64) -> ([Option<Span>; 2], usize) {
        let (origin, direction) = (self.origin[axis], self.direction[axis]);
        if direction == 0.0 {
            return ([(origin <= at).then_some(span), (origin >= at).then_some(span)], 0);
        }
        let t = self.crossing(axis, at);
        ([span.before(t).non_empty(), span.after(t).non_empty()], usize::from(direction < 0.0))
    }

    /// Visits the leaves along the ray, nearest first, while they may hold an earlier hit.
    pub(super) fn cast<S: Scalar, C: Backend>(
        &self,
        tree: &BoxTree<S, D, C>,
        test: &mut dyn FnMut(usize) -> Option<f64>,
    ) -> Option<RayHit> {
        let whole = self.span()?;
        let (mut link, mut span) = (tree.nodes.root(), self.clip(whole, &tree.bounds)?.0);
        let mut pending = ArrayVec::<_, MAX_DEPTH>::new();
        let mut best = RayHit { id: usize::MAX, t: f64::INFINITY };
        loop {
            match tree.nodes.open(link) {
                Opened::Inner { axis, at, children } => {
                    let ([first, second], side) = self.divide(span, axis, at.approximate());
                    if let Some(second) = second {
                        pending.push((children[1 - side], second));
                    }
                    if let Some(first) = first {
                        (link, span) = (children[side], first);
                        continue;
                    }
                }
                Opened::Leaf(ids) => {
                    for id in ids.iter().map(|&id| id as usize) {
                        // Only the leaf in which the ray enters a box need test its object.
                        if let Some((inside, entry)) = self.clip(whole, tree.boxes.get(id))
                            && span.contains(inside.near)
                            && inside.near <= best.t
                            && let Some(t) = test(id).filter(|&t| whole.contains(t))
                        {
                            let t = t.max(entry).min(self.limit);
                            if (t, id) < (best.t, best.id) {
                                best = RayHit { id, t };
                            }
                        }
                    }
                }
            }
            // A ray within a plane has both sides pending over one span, so look past late ones.
            match core::iter::from_fn(|| pending.pop()).find(|(_, span)| span.near <= best.t) {
                Some(next) => (link, span) = next,
                None => return best.t.is_finite().then_some(best),
            }
        }
    }
}
