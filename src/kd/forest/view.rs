//! The forest as a search sees it: its trees, and then its loose points as one more leaf.

use super::KdForest;
use crate::kd::gauge::Fixed;
use crate::kd::loose::OrLoose;
use crate::kd::packed::{self, Columns, Packed};
use crate::kd::view::{Opened, View};
use crate::{Backend, Handle, Point};

/// A subtree of one of the trees, or the loose points.
#[derive(Clone, Copy)]
pub struct Link<'a, S, const D: usize, C: Backend>(Option<(&'a Packed<S, D, C>, packed::Link)>);

impl<P: Point<D> + Send + Sync, const D: usize, C: Backend> View<D> for KdForest<P, D, C> {
    type Scalar = P::Scalar;
    type Id = Handle;
    type Width = Fixed;
    type Context = C;
    type Link<'a>
        = Link<'a, P::Scalar, D, C>
    where
        Self: 'a;
    type Leaf<'a>
        = OrLoose<'a, Columns<'a, P::Scalar, C>, P, C>
    where
        Self: 'a;

    fn context(&self) -> C {
        self.trees.memory()
    }

    fn most(&self) -> usize {
        self.len()
    }

    #[inline]
    fn root(&self, index: usize) -> Option<(Self::Link<'_>, &[[P::Scalar; 2]])> {
        if index >= self.trees.len() {
            return (index == self.trees.len()).then_some((Link(None), &self.loose.0));
        }
        let packed = &self.trees.as_slice().unreported()[index].packed;
        Some((Link(Some((packed, packed.root()))), packed.faces()))
    }

    #[inline(always)]
    fn open<'a>(
        &'a self,
        link: Self::Link<'a>,
    ) -> Opened<P::Scalar, impl Fn(bool) -> Self::Link<'a>, Self::Leaf<'a>> {
        let Some((packed, link)) = link.0 else {
            return Opened::Leaf(OrLoose::loose(&self.store, self.start(self.trees.len())));
        };
        match packed.open(link) {
            Opened::Inner(plane, child) => {
                Opened::Inner(plane, move |right| Link(Some((packed, child(right)))))
            }
            Opened::Leaf(leaf) => Opened::Leaf(OrLoose::placed(leaf)),
        }
    }

    #[inline]
    fn id(&self, slot: u32) -> Handle {
        self.store.handle(slot)
    }

    fn position(&self, slot: u32) -> usize {
        (0..slot).filter(|&slot| self.store.get(slot).is_some()).count()
    }
}
