//! How far a query reaches.

use crate::Scalar;
use crate::kd::gauge::Gauge;

#[derive(Clone, Copy)]
pub(in crate::kd) struct Radius {
    pub(super) rounded: f64,
    /// The radius itself, if it is an integer that had to be rounded.
    whole: Option<u64>,
}

impl Radius {
    pub(in crate::kd) const INFINITE: Self = Self { rounded: f64::INFINITY, whole: None };

    /// `radius`, among points of `S`. Where it must be rounded, the boundary stays included.
    #[inline]
    pub(in crate::kd) fn new<S: Scalar, R: Scalar>(radius: R) -> Self {
        let nearest = radius.approximate();
        let rounded_down = radius.exact().is_none() && R::from(nearest).is_some_and(|r| r < radius);
        let whole = radius.to_u64().filter(|_| radius.exact().is_none());
        let radius = if rounded_down { nearest.next_up() } else { nearest };
        let as_coordinate = num_traits::cast(radius).map_or(radius, S::approximate);
        let widen = radius > 0.0 && radius < as_coordinate && as_coordinate.is_finite();
        Self { rounded: if widen { as_coordinate } else { radius }, whole }
    }

    /// The largest key that matches; `None` if none does.
    #[inline]
    pub(in crate::kd) fn limit<S: Scalar, const D: usize, W, M: Gauge<S, D, W>>(
        self,
        metric: &M,
    ) -> Option<M::Key> {
        (self.rounded >= 0.0).then(|| metric.to_limit(self.rounded, self.whole))
    }
}
