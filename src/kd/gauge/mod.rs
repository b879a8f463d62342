//! How a metric measures the leaves and cells of a tree, whether or not its type knows its width.
//!
//! Searches hold points as slices, and know a metric only as a [`Gauge`].

mod cell;
mod faces;
mod slots;

pub(super) use self::cell::{Cell, Fork};
use self::faces::Faces;
use self::slots::Slots;
use super::MAX_LEAF;
use super::view::{ANY, Leaf};
use crate::geometry::metric::axiswise::Axiswise;
use crate::{GreatCircle, Metric, Scalar};

/// The width is part of the tree's type.
pub enum Fixed {}

/// The width is known only at run time.
pub enum Free {}

/// A box, by its low and its high corner.
pub(super) type Corners<'a, S> = [&'a [S]; 2];

/// Any [`Metric`]; for a [`MatrixKdTree`](crate::MatrixKdTree), any of this crate's.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a metric for this tree's points",
    note = "implement `Metric<{S}, D>`; a `MatrixKdTree` takes only the metrics of writelight"
)]
pub trait Gauge<S: Scalar, const D: usize, W> {
    type Key: PartialOrd + Copy;
    type Cell: Cell<S, Self, Self::Key>;

    /// Whether it can measure points of this width. No other method is given any that it cannot.
    fn can_measure(&self, width: usize) -> bool;

    /// [`Metric::admits`].
    fn allows(&self, axis: usize, coordinate: S) -> bool;

    /// Whether that is known to hold always.
    fn allows_all(&self) -> bool;

    /// [`Metric::distance`].
    fn to_distance(&self, key: Self::Key) -> f64;

    /// [`Metric::limit`], given also the `whole` number that `distance` is rounded from, if any.
    fn to_limit(&self, distance: f64, whole: Option<u64>) -> Self::Key;

    /// Sets the front of `keys` to the key of `point` with each point of `leaf`.
    fn keys(&self, point: &[S], leaf: &impl Leaf<S, D>, keys: &mut [Self::Key; MAX_LEAF]);

    /// Likewise to each point's [`Metric::cell_key`].
    fn cell_keys(&self, cell: Corners<S>, leaf: &impl Leaf<S, D>, keys: &mut [Self::Key; MAX_LEAF]);

    /// [`Metric::key_range`].
    fn between(&self, a: Corners<S>, b: Corners<S>) -> Option<[Self::Key; 2]>;
}

#[inline]
fn fixed<S, const D: usize>(point: &[S]) -> &[S; D] {
    point.first_chunk().expect("the width is checked")
}

/// The methods that pass straight to a [`Metric`] of `$width`.
macro_rules! by_metric {
    ($width:tt) => {
        type Key = <Self as Metric<S, $width>>::Key;
        type Cell = Faces<S, $width>;

        #[inline]
        fn can_measure(&self, width: usize) -> bool {
            width == $width
        }

        #[inline]
        fn allows(&self, axis: usize, coordinate: S) -> bool {
            self.admits(axis, coordinate)
        }

        #[inline]
        fn allows_all(&self) -> bool {
            Metric::<S, $width>::is_monotone(self)
        }

        #[inline]
        fn to_distance(&self, key: Self::Key) -> f64 {
            Metric::<S, $width>::distance(self, key)
        }

        #[inline]
        fn to_limit(&self, distance: f64, whole: Option<u64>) -> Self::Key {
            let exact = whole.and_then(|whole| Metric::<S, $width>::whole_limit(self, whole));
            exact.unwrap_or_else(|| Metric::<S, $width>::limit(self, distance))
        }

        #[inline]
        fn between(&self, a: Corners<S>, b: Corners<S>) -> Option<[Self::Key; 2]> {
            self.key_range([fixed(a[0]), fixed(a[1])], [fixed(b[0]), fixed(b[1])])
        }
    };
}

impl<S: Scalar, const D: usize, M: Metric<S, D>> Gauge<S, D, Fixed> for M {
    by_metric!(D);

    #[inline(always)]
    fn keys(&self, point: &[S], leaf: &impl Leaf<S, D>, keys: &mut [Self::Key; MAX_LEAF]) {
        let point = *fixed(point);
        leaf.measure(keys, |other| self.key(&point, other));
    }

    #[inline(always)]
    fn cell_keys(
        &self,
        cell: Corners<S>,
        leaf: &impl Leaf<S, D>,
        keys: &mut [Self::Key; MAX_LEAF],
    ) {
        let (low, high) = (fixed(cell[0]), fixed(cell[1]));
        leaf.measure(keys, |point| self.cell_key(point, low, high));
    }
}

impl<S: Scalar> Gauge<S, ANY, Free> for GreatCircle {
    by_metric!(2);

    fn keys(&self, point: &[S], leaf: &impl Leaf<S, ANY>, keys: &mut [f64; MAX_LEAF]) {
        for (key, other) in keys.iter_mut().zip(leaf.column(0).zip(leaf.column(1))) {
            *key = self.key(fixed(point), &other.into());
        }
    }

    fn cell_keys(&self, cell: Corners<S>, leaf: &impl Leaf<S, ANY>, keys: &mut [f64; MAX_LEAF]) {
        for (key, point) in keys.iter_mut().zip(leaf.column(0).zip(leaf.column(1))) {
            *key = self.cell_key(&point.into(), fixed(cell[0]), fixed(cell[1]));
        }
    }
}

impl<S: Scalar, M: Axiswise> Gauge<S, ANY, Free> for M {
    type Key = M::Key<S>;
    type Cell = Slots<S, M::Key<S>>;

    #[inline]
    fn can_measure(&self, width: usize) -> bool {
        self.fits(width)
    }

    #[inline]
    fn allows(&self, axis: usize, coordinate: S) -> bool {
        self.takes(axis, coordinate)
    }

    #[inline]
    fn allows_all(&self) -> bool {
        M::MONOTONE
    }

    #[inline]
    fn to_distance(&self, key: Self::Key) -> f64 {
        M::distance_of(key)
    }

    #[inline]
    fn to_limit(&self, distance: f64, whole: Option<u64>) -> Self::Key {
        whole.and_then(M::whole_limit_of).unwrap_or_else(|| M::limit_of(distance))
    }

    #[inline(always)]
    fn keys(&self, point: &[S], leaf: &impl Leaf<S, ANY>, keys: &mut [Self::Key; MAX_LEAF]) {
        by_columns::<S, M, _>(point.len(), leaf, keys, |axis| {
            let own = point[axis];
            move |x| self.term(axis, own, x)
        });
    }

    #[inline(always)]
    fn cell_keys(
        &self,
        [low, high]: Corners<S>,
        leaf: &impl Leaf<S, ANY>,
        keys: &mut [Self::Key; MAX_LEAF],
    ) {
        by_columns::<S, M, _>(low.len(), leaf, keys, |axis| {
            let faces = [low[axis], high[axis]];
            move |x| self.least_term(axis, [x; 2], faces)
        });
    }

    fn between(&self, a: Corners<S>, b: Corners<S>) -> Option<[Self::Key; 2]> {
        Some(self.range_of(a, b))
    }
}

/// [`Axiswise::fold`] for all the points of a leaf at once. `term` gives the function of an axis.
#[inline(always)]
fn by_columns<S: Scalar, M: Axiswise, F: Fn(S) -> M::Key<S>>(
    width: usize,
    leaf: &impl Leaf<S, ANY>,
    keys: &mut [M::Key<S>; MAX_LEAF],
    term: impl Fn(usize) -> F,
) {
    keys.iter_mut().zip(leaf.column(0).map(term(0))).for_each(|(key, term)| *key = term);
    for axis in 1..width {
        let terms = leaf.column(axis).map(term(axis));
        keys.iter_mut().zip(terms).for_each(|(key, term)| *key = M::combine(*key, term));
    }
}
