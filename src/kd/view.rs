//! What a search sees of a k-d tree, whichever way it is stored.
//!
//! The traits are public only so that [`Search`](super::Search) can name them in its bounds. Users
//! cannot reach them.

use super::MAX_LEAF;
use super::plane::Plane;
use crate::geometry::bounds::Bounds;
use crate::primitives::lanes::{byte, join, pack};
use crate::{Backend, Scalar};

/// One or more trees over points that are numbered by slot, in the order of their ids.
pub trait View<const D: usize>: Sync {
    type Scalar: Scalar;
    /// What queries answer with.
    type Id: Copy + Send;
    type Context: Backend;
    /// A subtree.
    type Link<'a>: Copy
    where
        Self: 'a;
    type Leaf<'a>: Leaf<Self::Scalar, D>
    where
        Self: 'a;

    fn context(&self) -> Self::Context;

    /// An upper bound on the number of points.
    fn most(&self) -> usize;

    /// The `index`-th tree, with a box around its points.
    fn root(&self, index: usize) -> Option<(Self::Link<'_>, &Bounds<Self::Scalar, D>)>;

    fn open<'a>(
        &'a self,
        link: Self::Link<'a>,
    ) -> Opened<Self::Scalar, impl Fn(bool) -> Self::Link<'a>, Self::Leaf<'a>>;

    /// The number of points in a subtree, if it is known without visiting them.
    fn count(&self, _link: Self::Link<'_>) -> Option<usize> {
        None
    }

    fn id(&self, slot: u32) -> Self::Id;
}

pub enum Opened<S, K, F> {
    /// With the way to either child, `true` for the right. A search works out only those it follows.
    Inner(Plane<S>, K),
    Leaf(F),
}

/// Up to [`MAX_LEAF`] points.
pub trait Leaf<S, const D: usize>: Copy {
    fn len(&self) -> usize;

    /// `None` if the point has been removed.
    fn slot(&self, index: usize) -> Option<u32>;

    fn point(&self, index: usize) -> [S; D];

    /// How many of the points in `mask` have not been removed.
    #[inline]
    fn count(&self, mask: u64) -> usize {
        self.count_slots(mask)
    }

    /// [`count`](Self::count), by looking at each slot.
    #[inline]
    fn count_slots(&self, mask: u64) -> usize {
        (0..self.len()).filter(|&at| mask >> at & 1 == 1 && self.slot(at).is_some()).count()
    }

    /// Sets the front of `values` to `measure` of each point, in a loop that can be vectorised.
    #[inline(always)]
    fn measure<R>(&self, values: &mut [R; MAX_LEAF], measure: impl Fn(&[S; D]) -> R) {
        for (at, value) in values[..self.len()].iter_mut().enumerate() {
            *value = measure(&self.point(at));
        }
    }

    /// A bit for each point that passes `test`.
    #[inline(always)]
    fn mask(&self, test: impl Fn(&[S; D]) -> bool) -> u64 {
        let mut bytes = [0; MAX_LEAF];
        self.measure(&mut bytes, |point| byte(test(point)));
        join(bytes.as_chunks().0, |&block| pack(block))
    }
}

/// A bit for each of `len` points.
#[inline]
pub(super) fn all(len: usize) -> u64 {
    u64::MAX.checked_shr((MAX_LEAF - len) as u32).unwrap_or(0)
}
