//! A ray's search for a hit, whichever tree offers it the objects.

use super::ray::{Ray, RayHit, Span};
use crate::Scalar;
use crate::geometry::bounds::Bounds;

/// Where the ray first hits the object with this id.
pub(super) type Test<'a> = &'a mut dyn FnMut(usize) -> Option<f64>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    First,
    Any,
}

pub(super) struct Cast<'a, const D: usize> {
    pub(super) ray: &'a Ray<D>,
    /// All the ray's parameters.
    pub(super) whole: Span,
    /// Whether the ray and the tree are [short](Ray::is_short).
    pub(super) short: bool,
    /// What the ray enters later than this cannot change the answer.
    pub(super) horizon: f64,
    pub(super) hit: Option<RayHit>,
    wanted: Wanted,
    test: Test<'a>,
}

impl<'a, const D: usize> Cast<'a, D> {
    /// The search among boxes within `bounds`, unless the ray meets nothing anywhere.
    #[inline]
    pub(super) fn new<S: Scalar>(
        ray: &'a Ray<D>,
        bounds: &Bounds<S, D>,
        wanted: Wanted,
        test: Test<'a>,
    ) -> Option<Self> {
        let (whole, short) = (ray.span()?, ray.is_short(bounds));
        Some(Self { ray, whole, short, horizon: whole.far, hit: None, wanted, test })
    }

    /// Tests the object `id`, if the ray enters its box `within` this span and the horizon.
    #[inline(always)]
    pub(super) fn offer<S: Scalar>(&mut self, id: usize, cell: &Bounds<S, D>, within: Span) {
        if let Some((inside, entry)) = self.ray.clip(self.whole, cell, self.short)
            && within.contains(inside.near)
            && inside.near <= self.horizon
            && let Some(t) = (self.test)(id).filter(|&t| self.whole.contains(t))
        {
            self.record(RayHit { id, t: t.max(entry).min(self.whole.far) });
        }
    }

    fn record(&mut self, hit: RayHit) {
        if self.hit.is_none_or(|best| (hit.t, hit.id) < (best.t, best.id)) {
            self.hit = Some(hit);
            self.horizon = if self.wanted == Wanted::Any { f64::NEG_INFINITY } else { hit.t };
        }
    }
}
