//! What a search sees of a k-d tree, whichever way it is stored.
//!
//! The traits are public only so that [`Search`](super::Search) can name them in its bounds. Users
//! cannot reach them.

use super::MAX_LEAF;
use super::plane::Plane;
use crate::primitives::lanes::{LANES, bits, byte, join, pack};
use crate::{Backend, Scalar};

/// In place of `D`: the width is known only at run time.
pub(super) const ANY: usize = 0;

/// The least and the greatest coordinate along each axis.
type Faces<S> = [[S; 2]];

/// One or more trees over points that are numbered by slot, in the order of their ids.
pub trait View<const D: usize>: Sync {
    type Scalar: Scalar;
    /// What queries answer with.
    type Id: Copy + Send + Sync;
    /// [`Fixed`](super::gauge::Fixed) or [`Free`](super::gauge::Free).
    type Width;
    type Context: Backend;
    /// A subtree.
    type Link<'a>: Copy
    where
        Self: 'a;
    type Leaf<'a>: Leaf<Self::Scalar, D>
    where
        Self: 'a;

    fn context(&self) -> Self::Context;

    /// The number of coordinates of a point.
    #[inline]
    fn width(&self) -> usize {
        D
    }

    /// The number of points.
    fn most(&self) -> usize;

    /// The `index`-th tree, with a box around its points.
    fn root(&self, index: usize) -> Option<(Self::Link<'_>, &Faces<Self::Scalar>)>;

    fn open<'a>(
        &'a self,
        link: Self::Link<'a>,
    ) -> Opened<Self::Scalar, impl Fn(bool) -> Self::Link<'a>, Self::Leaf<'a>>;

    /// The number of points in a subtree, if it is known without visiting them.
    fn count(&self, _link: Self::Link<'_>) -> Option<usize> {
        None
    }

    fn id(&self, slot: u32) -> Self::Id;

    /// How many points have lower slots.
    fn position(&self, slot: u32) -> usize;
}

pub enum Opened<S, K, F> {
    /// With the way to either child, `true` for the right. A search works out only those it follows.
    Inner(Plane<S>, K),
    Leaf(F),
}

impl<S, K, F> Opened<S, K, F> {
    #[inline]
    pub(super) fn is_pile(&self) -> bool {
        matches!(self, Self::Inner(plane, _) if plane.pile)
    }
}

/// Up to [`MAX_LEAF`] points.
pub trait Leaf<S: Copy, const D: usize>: Copy {
    fn len(&self) -> usize;

    /// `None` if the point has been removed.
    fn slot(&self, index: usize) -> Option<u32>;

    fn point(&self, index: usize) -> [S; D];

    /// All the points' coordinates along `axis`: the only way to them if the width is [`ANY`].
    fn column(&self, axis: usize) -> impl Iterator<Item = S> {
        (0..self.len()).map(move |at| self.point(at)[axis])
    }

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

/// A bit for each of the first `len` keys that is at most `limit`.
#[inline(always)]
pub(super) fn at_most<K: PartialOrd + Copy>(keys: &[K; MAX_LEAF], len: usize, limit: K) -> u64 {
    let (blocks, is_in) = (keys.as_chunks().0, |&key: &K| key <= limit);
    let mut mask = u64::from(bits(&blocks[0], is_in) | bits(&blocks[1], is_in) << LANES);
    if len > 2 * LANES {
        mask |=
            u64::from(bits(&blocks[2], is_in) | bits(&blocks[3], is_in) << LANES) << (2 * LANES);
    }
    mask & all(len)
}

/// The places of the bits of `mask`, from the lowest.
#[inline]
pub(super) fn places(mut mask: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let at = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        at
    })
}

/// A bit for each of `len` points.
#[inline]
pub(super) fn all(len: usize) -> u64 {
    u64::MAX.checked_shr((MAX_LEAF - len) as u32).unwrap_or(0)
}
