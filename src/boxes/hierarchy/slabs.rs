//! Testing a ray against a whole group, by products in the narrowest float that holds its faces.
//!
//! The test may pass a box that [`Ray::clip`](crate::Ray) refuses, but never the reverse, and never
//! puts an entry later. The origin is moved outwards to a float, and the inverse of the direction
//! by a margin, which leaves each crossing on the safe side before it is rounded. Rounding is
//! monotone, even past the ends of the type, so it keeps their order.
//!
//! A long integer is rounded before the origin is taken from it. Of that error, the origin's step
//! covers what is in proportion to the origin, and the margin the rest.

use core::hint::select_unpredictable;

use num_traits::float::FloatCore;

use super::{Group, Lanes, WIDTH, bits};
use crate::Scalar;
use crate::boxes::cast::Cast;
use crate::geometry::scalar::Real;

/// The magnitudes of a direction whose inverse is a normal `f32`, with room to spare.
const SPEEDS: core::ops::Range<f64> = 1e-30..1e30;

/// An origin below this is lost in the rounding of the greatest `f32`, so no offset overflows.
const FARTHEST: f64 = 1e30;

/// In units of the float's epsilon. It covers the roundings here and the slack of a span.
const MARGIN: f64 = 16.0;

/// A ray along one axis: for its entry into a slab, and then for its exit.
#[derive(Clone, Copy)]
struct Slab<F> {
    origins: [F; 2],
    inverses: [F; 2],
    /// Whether it enters by the high face.
    falls: bool,
}

pub(super) struct Slabs<F, const D: usize> {
    axes: [Slab<F>; D],
    /// The latest entry: 0 for a ray without direction, which never enters a box that it is not in.
    reach: F,
}

impl<F: Real, const D: usize> Slabs<F, D> {
    /// `None` for a ray that is too far out, too fast or too slow for the margins to hold.
    #[inline]
    pub(super) fn new(cast: &Cast<'_, D>) -> Option<Self> {
        let zeros = [F::zero(); 2];
        let mut slabs = Self {
            axes: [Slab { origins: zeros, inverses: zeros, falls: false }; D],
            reach: F::zero(),
        };
        let (margin, mut fits) = (F::of(MARGIN) * F::epsilon(), true);
        for (slab, axis) in slabs.axes.iter_mut().zip(&cast.ray.axes) {
            // Without the sign of a zero, which would reverse the infinities.
            let (origin, direction) = (F::of(axis.origin), axis.direction + 0.0);
            fits &= direction == 0.0 || SPEEDS.contains(&direction.abs());
            fits &= axis.origin.abs() < FARTHEST;
            slabs.reach = if direction == 0.0 { slabs.reach } else { F::infinity() };
            let rounding =
                FloatCore::abs(origin) * (F::epsilon() + F::epsilon()) + F::min_positive_value();
            let is_exact = cast.short && origin.into() == axis.origin;
            let step = if is_exact { F::zero() } else { rounding };
            let (ahead, inverse) =
                (step * F::of(1f64.copysign(direction)), F::of(direction.recip()));
            *slab = Slab {
                origins: [origin + ahead, origin - ahead],
                inverses: [inverse * (F::one() - margin), inverse * (F::one() + margin)],
                falls: direction < 0.0,
            };
        }
        fits.then_some(slabs)
    }

    /// The lanes whose box the ray may meet up to `horizon`. It sets `entries` to the earliest that
    /// the ray may enter each.
    #[inline(always)]
    pub(super) fn meet<S: Scalar>(
        &self,
        group: Group<'_, S, D>,
        horizon: F,
        entries: &mut [F; WIDTH],
    ) -> Lanes {
        let horizon = if self.reach < horizon { self.reach } else { horizon };
        let (mut near, mut far) = ([F::zero(); WIDTH], [horizon; WIDTH]);
        for (axis, Slab { origins, inverses, falls }) in self.axes.iter().enumerate() {
            let (lows, highs) = (group.row(axis, 0), group.row(axis, 1));
            let (first, last) = select_unpredictable(*falls, (highs, lows), (lows, highs));
            for lane in 0..WIDTH {
                // A ray that runs within a face gives NaN, which these comparisons pass over.
                let entry = (F::of(first[lane].approximate()) - origins[0]) * inverses[0];
                let exit = (F::of(last[lane].approximate()) - origins[1]) * inverses[1];
                near[lane] = if entry > near[lane] { entry } else { near[lane] };
                far[lane] = if exit < far[lane] { exit } else { far[lane] };
            }
        }
        // A span has an absolute slack too, which only an `f64` is fine enough to need.
        if size_of::<F>() == size_of::<f64>() {
            near.iter_mut().for_each(|near| *near = *near - F::min_positive_value());
        }
        *entries = near;
        group.keep(bits(|lane| near[lane] <= far[lane]))
    }
}

/// [`Slabs::meet`] among some `lanes`, box by box: for any ray, and with no bit of an integer lost.
#[cold]
#[inline(never)]
pub(super) fn meet_slowly<S: Scalar, F: Real, const D: usize>(
    cast: &Cast<'_, D>,
    group: Group<'_, S, D>,
    lanes: Lanes,
    entries: &mut [F; WIDTH],
) -> Lanes {
    let mut met = 0;
    for lane in lanes {
        if let Some((inside, _)) = cast.ray.clip(cast.whole, &group.cell(lane), cast.short) {
            met |= u32::from(inside.near <= cast.horizon) << lane;
            entries[lane] = F::of(inside.near);
        }
    }
    Lanes(met)
}
