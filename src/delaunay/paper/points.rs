//! The input, and its random order.

use core::cmp::Ordering;
use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::geometry::predicates::{INFINITE, Xy, beyond, in_circle, orientation};
use crate::primitives::random::hash;
use crate::{Backend, Slice};

/// A point or none, in four bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Earliest(u32);

impl Earliest {
    pub(super) const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub(super) fn get(self) -> Option<u32> {
        (self != Self::NONE).then_some(self.0)
    }
}

/// A circumcircle whose corners have been read, to test many points against.
#[derive(Clone, Copy)]
pub(super) enum Circle {
    Through(Xy, Xy, Xy),
    /// A ghost triangle's.
    HalfPlane(Xy, Xy),
}

impl Circle {
    /// Whether `point` encroaches on the triangle: the paper's `inCircle`.
    #[inline(always)]
    pub(super) fn contains(&self, point: Xy) -> bool {
        match *self {
            Self::Through(a, b, c) => in_circle(a, b, c, point),
            Self::HalfPlane(a, b) => beyond(a, b, point),
        }
    }
}

/// The points keep their spatial order in memory, so that neighbouring tasks touch the same cache
/// lines. Their order of insertion is that of a hash of their indices.
#[derive(Clone, Copy)]
pub(super) struct Points<'a, C: Backend> {
    pub(super) xy: Slice<'a, Xy, C>,
    pub(super) seed: u64,
    pub(super) context: C,
}

impl<C: Backend> Points<'_, C> {
    #[inline(always)]
    pub(super) fn get(&self, point: u32) -> Xy {
        *self.xy.get(point as usize)
    }

    /// The circumcircle of a triangle.
    #[inline(always)]
    pub(super) fn circle(&self, corners: [u32; 3]) -> Circle {
        match corners {
            [a, b, INFINITE] | [b, INFINITE, a] | [INFINITE, a, b] => {
                Circle::HalfPlane(self.get(a), self.get(b))
            }
            [a, b, c] => Circle::Through(self.get(a), self.get(b), self.get(c)),
        }
    }

    /// When `point` is inserted. The hash is a bijection, so no two points tie.
    #[inline(always)]
    pub(super) fn time(&self, point: u32) -> u64 {
        hash(self.seed, point.into())
    }

    /// Whether `point` belongs to `round`. Rounds have their nominal sizes in expectation.
    #[inline]
    pub(super) fn is_in(&self, point: u32, round: &Range<usize>) -> bool {
        round.contains(&((((self.time(point) >> 32) * self.xy.len() as u64) >> 32) as usize))
    }

    #[inline]
    pub(super) fn earliest(&self, points: impl Iterator<Item = u32>) -> Earliest {
        points.min_by_key(|&point| self.time(point)).map_or(Earliest::NONE, Earliest)
    }

    #[inline]
    pub(super) fn earlier(&self, a: Earliest, b: Earliest) -> Earliest {
        self.earliest(a.get().into_iter().chain(b.get()))
    }

    /// A counter-clockwise triangle to start from, unless all the points are collinear.
    pub(super) fn first_triangle(&self) -> Option<[u32; 3]> {
        let (a, b) = (self.get(0), self.get(1));
        let turn = |point: u32| match orientation(a, b, self.get(point)) {
            Ordering::Greater => Some([0, 1, point]),
            Ordering::Less => Some([1, 0, point]),
            Ordering::Equal => None,
        };
        let search = |mut block: Range<usize>| block.find_map(|point| turn(point as u32));
        fork::reduce(self.context, 2..self.xy.len(), GRAIN, &search, &Option::or)
    }
}
