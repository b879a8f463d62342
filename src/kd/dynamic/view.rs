//! The dynamic tree as a search sees it: its nodes, and then its loose points as one more leaf.

use super::DynamicKdTree;
use super::node::Node;
use crate::kd::gauge::Fixed;
use crate::kd::loose::OrLoose;
use crate::kd::plane::Entry;
use crate::kd::view::{Leaf, Opened, View};
use crate::{Backend, Handle, Point, Scalar, Slice};

impl<P: Point<D> + Send + Sync, const D: usize, C: Backend> View<D> for DynamicKdTree<P, D, C> {
    type Scalar = P::Scalar;
    type Id = Handle;
    type Width = Fixed;
    type Context = C;
    /// `None` stands for the loose points.
    type Link<'a>
        = Option<&'a Node<P::Scalar, D, C>>
    where
        Self: 'a;
    type Leaf<'a>
        = OrLoose<'a, Rows<'a, P::Scalar, D, C>, P, C>
    where
        Self: 'a;

    fn context(&self) -> C {
        self.context
    }

    fn most(&self) -> usize {
        self.len()
    }

    #[inline]
    fn root(&self, index: usize) -> Option<(Self::Link<'_>, &[[P::Scalar; 2]])> {
        (index < 2).then_some((Some(&self.root).filter(|_| index == 0), &self.bounds.0))
    }

    #[inline(always)]
    fn open<'a>(
        &'a self,
        link: Self::Link<'a>,
    ) -> Opened<P::Scalar, impl Fn(bool) -> Self::Link<'a>, Self::Leaf<'a>> {
        match link.map(|node| node.open(self.context)) {
            Some(Opened::Inner(plane, children)) => {
                Opened::Inner(plane, |right| Some(&children[usize::from(right)]))
            }
            Some(Opened::Leaf(leaf)) => Opened::Leaf(OrLoose::placed(leaf)),
            None => Opened::Leaf(OrLoose::loose(&self.store, self.placed)),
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

/// A leaf, as a search sees it.
#[derive(Clone, Copy)]
pub struct Rows<'a, S, const D: usize, C: Backend>(pub(super) Slice<'a, Entry<S, D>, C>);

impl<S: Scalar, const D: usize, C: Backend> Leaf<S, D> for Rows<'_, S, D, C> {
    #[inline]
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn slot(&self, index: usize) -> Option<u32> {
        Some(*self.0.field(index, |entry| &entry.id))
    }

    #[inline]
    fn point(&self, index: usize) -> [S; D] {
        *self.0.field(index, |entry| &entry.point)
    }

    #[inline]
    fn count(&self, mask: u64) -> usize {
        mask.count_ones() as usize
    }
}
