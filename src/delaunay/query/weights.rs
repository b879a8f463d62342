//! Barycentric weights in a triangle, and interpolation by them.

use super::View;
use super::boundary::{Precision, on_boundary};
use crate::delaunay::Delaunay;
use crate::geometry::predicates::{Ball, Exact, Query, Xy, power_of_two};
use crate::{Backend, Point};

/// Twice the area of `a`, `b` and `point`, to within 10^-14 of itself, unless that takes exact
/// arithmetic.
#[inline]
fn area(a: Xy, b: Xy, point: &Query) -> Option<f64> {
    let [x, y] = point.xy;
    let (left, right) = ((a[0] - x) * (b[1] - y), (a[1] - y) * (b[0] - x));
    // The error is under two epsilons of the sum, of which at most four bits cancel.
    if point.rest.is_none() && left - right > (left + right).abs() / 16.0 + f64::MIN_POSITIVE {
        Some(left - right)
    } else if point.turn(a, b) == 0.0 {
        Some(0.0)
    } else {
        point.area::<Ball>(a, b).value()
    }
}

/// The weights of a `point` of the counter-clockwise triangle `a`, `b`, `c`.
#[inline]
fn weights([a, b, c]: [Xy; 3], point: &Query) -> [f64; 3] {
    match [area(b, c, point), area(c, a, point), area(a, b, point)] {
        [Some(u), Some(v), Some(w)] if u + v + w < power_of_two(1000) => {
            [u, v, w].map(|area| area / (u + v + w))
        }
        _ => weights_exactly([a, b, c], point),
    }
}

#[cold]
#[inline]
fn weights_exactly([a, b, c]: [Xy; 3], point: &Query) -> [f64; 3] {
    let total = Query::from(c).area::<Exact>(a, b);
    [[b, c], [c, a], [a, b]].map(|[from, to]| point.area::<Exact>(from, to).rounded_ratio(&total))
}

/// The corners and weights of `point`, from where a walk to it ended: at a half-edge of its
/// triangle, or else at one of the hull that it is beyond.
pub(in crate::delaunay) fn weigh(
    view: &impl View,
    end: Result<u32, u32>,
    point: &Query,
    precision: Precision,
) -> Option<[(u32, f64); 3]> {
    let (corners, weights) = match end {
        Ok(edge) => {
            let corners = view.corners_at(edge);
            (corners, weights(corners.map(|vertex| view.point(vertex)), point))
        }
        Err(exit) => on_boundary(view, exit, point, precision)?,
    };
    Some([0, 1, 2].map(|at| (corners[at], weights[at])))
}

/// The weighted sum of values. One of weight 0 is not asked for.
pub(in crate::delaunay) fn blend<Id>(
    weights: impl IntoIterator<Item = (Id, f64)>,
    mut value: impl FnMut(Id) -> f64,
) -> f64 {
    let weights = weights.into_iter().filter(|&(_, weight)| weight > 0.0);
    weights.map(|(id, weight)| weight * value(id)).sum()
}

impl<C: Backend> Delaunay<C> {
    /// The corners of the triangle that [`locate`](Self::locate) finds, at its cost, each with its
    /// barycentric weight. The weights are not negative, and each is right to 10^-12, however thin
    /// the triangle. A point on an edge gives the opposite corner exactly 0.
    ///
    /// Rounding often puts a point of the hull just outside it, where `locate` finds nothing. So
    /// a point also counts as on an edge of the hull if, along each axis, it misses by up to about
    /// 4 epsilons of the larger of the ends' coordinates: `f32`'s epsilon for a point of `f32`s,
    /// and otherwise `f64`'s. It gets the weights of a point of that edge. Finding the edge may
    /// take a walk around the hull, which only points next to the line of an edge pay for.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [4, 0], [0, 4]])?;
    /// let mut weights = mesh.barycentric(&[1, 2]).unwrap();
    /// weights.sort_by_key(|&(index, _)| index);
    /// assert_eq!(weights, [(0, 0.25), (1, 0.25), (2, 0.5)]);
    /// assert!(mesh.locate(&[0.4, 3.6]).is_none() && mesh.barycentric(&[0.4, 3.6]).is_some());
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn barycentric(&self, point: &impl Point<2>) -> Option<[(usize, f64); 3]> {
        self.weigh(&Query::new(point)?, Precision::of(point))
    }

    /// Interpolates linearly, at `point`, the `value` that each input index has. It costs what
    /// [`barycentric`](Self::barycentric) does, and is `None` where that is. A corner of weight 0
    /// is not asked for its value.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let (mesh, heights) = (Delaunay::new(&[[0, 0], [4, 0], [0, 4]])?, [0.0, 8.0, 20.0]);
    /// assert_eq!(mesh.interpolate(&[1, 2], |index| heights[index]), Some(12.0));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn interpolate(
        &self,
        point: &impl Point<2>,
        value: impl FnMut(usize) -> f64,
    ) -> Option<f64> {
        Some(blend(self.barycentric(point)?, value))
    }

    fn weigh(&self, point: &Query, precision: Precision) -> Option<[(usize, f64); 3]> {
        let weights = weigh(self, self.walk_to(point)?, point, precision)?;
        Some(weights.map(|(vertex, weight)| (self.order.id(vertex), weight)))
    }
}
