//! The newest points of a changing tree, which wait in its store and are searched as one more leaf.

use super::MAX_LEAF;
use super::view::Leaf;
use crate::parts::store::Store;
use crate::{Backend, Point};

/// A leaf `L` of a tree, or the loose points.
pub struct OrLoose<'a, L, P, C: Backend>(Result<L, (&'a Store<P, C>, usize)>);

impl<'a, L, P, C: Backend> OrLoose<'a, L, P, C> {
    #[inline]
    pub(super) fn placed(leaf: L) -> Self {
        Self(Ok(leaf))
    }

    /// The store's slots from `first` on.
    #[inline]
    pub(super) fn loose(store: &'a Store<P, C>, first: usize) -> Self {
        Self(Err((store, first)))
    }
}

impl<L: Copy, P, C: Backend> Clone for OrLoose<'_, L, P, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Copy, P, C: Backend> Copy for OrLoose<'_, L, P, C> {}

impl<L: Leaf<P::Scalar, D>, P: Point<D>, const D: usize, C: Backend> Leaf<P::Scalar, D>
    for OrLoose<'_, L, P, C>
{
    #[inline]
    fn len(&self) -> usize {
        self.0.map_or_else(|(store, first)| store.slots() - first, |leaf| leaf.len())
    }

    #[inline]
    fn slot(&self, index: usize) -> Option<u32> {
        match self.0 {
            Ok(leaf) => leaf.slot(index),
            Err((store, first)) => {
                Some((first + index) as u32).filter(|&slot| store.get(slot).is_some())
            }
        }
    }

    #[inline]
    fn point(&self, index: usize) -> [P::Scalar; D] {
        match self.0 {
            Ok(leaf) => leaf.point(index),
            // An emptied slot has no id, so what stands in for its point is never reported.
            Err((store, first)) => {
                store.get((first + index) as u32).map_or([num_traits::zero(); D], P::coordinates)
            }
        }
    }

    #[inline]
    fn count(&self, mask: u64) -> usize {
        self.0.map_or_else(|_| self.count_slots(mask), |leaf| leaf.count(mask))
    }

    #[inline(always)]
    fn measure<R>(&self, values: &mut [R; MAX_LEAF], measure: impl Fn(&[P::Scalar; D]) -> R) {
        match self.0 {
            Ok(leaf) => leaf.measure(values, measure),
            Err(_) => (0..self.len()).for_each(|at| values[at] = measure(&self.point(at))),
        }
    }
}
