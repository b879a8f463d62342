//! The forest as a search sees it: its trees, and then its loose points as one more leaf.

use super::KdForest;
use crate::backend::memory::reading;
use crate::kd::flat::{self, Columns, Flat};
use crate::kd::plane::Bounds;
use crate::kd::view::{Fork, LANES, Leaf, Opened, View};
use crate::primitives::store::Store;
use crate::{Backend, Handle, Point};

/// A subtree of one of the trees, or the loose points.
#[derive(Clone, Copy)]
pub struct Link<'a, S, const D: usize, C: Backend>(Option<(&'a Flat<S, D, C>, flat::Link)>);

#[derive(Clone, Copy)]
pub struct Branch<'a, S, const D: usize, C: Backend>(&'a Flat<S, D, C>, flat::Branch<'a, S>);

impl<'a, S: Copy, const D: usize, C: Backend> Fork for Branch<'a, S, D, C> {
    type Link = Link<'a, S, D, C>;

    #[inline(always)]
    fn child(self, right: bool) -> Self::Link {
        Link(Some((self.0, self.1.child(right))))
    }
}

pub struct ForestLeaf<'a, P: Point<D>, const D: usize, C: Backend>(Kind<'a, P, D, C>);

enum Kind<'a, P: Point<D>, const D: usize, C: Backend> {
    Tree(Columns<'a, P::Scalar, C>),
    /// The store's slots from this one on.
    Loose(&'a Store<P, C>, usize),
}

impl<P: Point<D>, const D: usize, C: Backend> Clone for ForestLeaf<'_, P, D, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Point<D>, const D: usize, C: Backend> Clone for Kind<'_, P, D, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Point<D>, const D: usize, C: Backend> Copy for ForestLeaf<'_, P, D, C> {}

impl<P: Point<D>, const D: usize, C: Backend> Copy for Kind<'_, P, D, C> {}

impl<P: Point<D>, const D: usize, C: Backend> Leaf<P::Scalar, D> for ForestLeaf<'_, P, D, C> {
    #[inline(always)]
    fn len(&self) -> usize {
        match self.0 {
            Kind::Tree(leaf) => Leaf::<_, D>::len(&leaf),
            Kind::Loose(store, first) => store.slots() - first,
        }
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> Option<u32> {
        match self.0 {
            Kind::Tree(leaf) => Leaf::<_, D>::slot(&leaf, index),
            Kind::Loose(store, first) => {
                Some((first + index) as u32).filter(|&slot| store.get(slot).is_some())
            }
        }
    }

    #[inline(always)]
    fn point(&self, index: usize) -> [P::Scalar; D] {
        match self.0 {
            Kind::Tree(leaf) => leaf.point(index),
            // An emptied slot has no id, so what stands in for its point is never reported.
            Kind::Loose(store, first) => {
                store.get((first + index) as u32).map_or([num_traits::zero(); D], P::coordinates)
            }
        }
    }

    #[inline(always)]
    fn lanes<R>(&self, start: usize, measure: impl Fn(&[P::Scalar; D]) -> R) -> [R; LANES] {
        match self.0 {
            Kind::Tree(leaf) => leaf.lanes(start, measure),
            Kind::Loose(..) => core::array::from_fn(|lane| measure(&self.point(start + lane))),
        }
    }
}

impl<P: Point<D> + Send + Sync, const D: usize, C: Backend> View<D> for KdForest<P, D, C> {
    type Scalar = P::Scalar;
    type Id = Handle;
    type Context = C;
    type Link<'a>
        = Link<'a, P::Scalar, D, C>
    where
        Self: 'a;
    type Fork<'a>
        = Branch<'a, P::Scalar, D, C>
    where
        Self: 'a;
    type Leaf<'a>
        = ForestLeaf<'a, P, D, C>
    where
        Self: 'a;

    fn context(&self) -> C {
        self.trees.memory()
    }

    fn most(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn root(&self, index: usize) -> Option<(Self::Link<'_>, &Bounds<P::Scalar, D>)> {
        if index >= self.trees.len() {
            return (index == self.trees.len()).then_some((Link(None), &self.loose));
        }
        let flat = &self.trees.as_slice().unreported()[index].flat;
        Some((Link(Some((flat, flat.root()))), reading(&self.context(), &flat.bounds)))
    }

    #[inline(always)]
    fn open<'a>(
        &'a self,
        link: Self::Link<'a>,
    ) -> Opened<P::Scalar, Self::Fork<'a>, Self::Leaf<'a>> {
        let Some((flat, link)) = link.0 else {
            return Opened::Leaf(ForestLeaf(Kind::Loose(
                &self.store,
                self.start(self.trees.len()),
            )));
        };
        match flat.open(link) {
            Opened::Inner(plane, fork) => Opened::Inner(plane, Branch(flat, fork)),
            Opened::Leaf(leaf) => Opened::Leaf(ForestLeaf(Kind::Tree(leaf))),
        }
    }

    #[inline(always)]
    fn id(&self, slot: u32) -> Handle {
        self.store.handle(slot)
    }
}
