//! The trees that are one packed tree, whose ids are indices.

use super::packed::{Columns, Link, Packed};
use super::view::{Opened, View};
use crate::{Backend, Scalar};

/// A [`KdTree`](crate::KdTree) or a [`MatrixKdTree`](crate::MatrixKdTree).
pub trait Whole<const D: usize>: Sync {
    type Number: Scalar;
    /// Its [`View::Width`].
    type Shape;
    type Backend: Backend;

    fn packed(&self) -> &Packed<Self::Number, D, Self::Backend>;
}

impl<T: Whole<D>, const D: usize> View<D> for T {
    type Scalar = T::Number;
    type Id = usize;
    type Width = T::Shape;
    type Context = T::Backend;
    type Link<'a>
        = Link
    where
        Self: 'a;
    type Leaf<'a>
        = Columns<'a, T::Number, T::Backend>
    where
        Self: 'a;

    fn context(&self) -> T::Backend {
        self.packed().ids.memory()
    }

    #[inline]
    fn width(&self) -> usize {
        self.packed().width()
    }

    fn most(&self) -> usize {
        self.packed().ids.len()
    }

    #[inline]
    fn root(&self, index: usize) -> Option<(Link, &[[T::Number; 2]])> {
        (index == 0).then(|| (self.packed().root(), self.packed().faces()))
    }

    // Out of line, it makes a search a tenth slower.
    #[inline(always)]
    fn open<'a>(
        &'a self,
        link: Self::Link<'a>,
    ) -> Opened<T::Number, impl Fn(bool) -> Self::Link<'a>, Self::Leaf<'a>> {
        self.packed().open(link)
    }

    #[inline]
    fn count(&self, link: Link) -> Option<usize> {
        Some(link.len())
    }

    #[inline]
    fn id(&self, slot: u32) -> usize {
        slot as usize
    }

    fn position(&self, slot: u32) -> usize {
        slot as usize
    }
}
