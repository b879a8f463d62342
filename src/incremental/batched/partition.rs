//! The tree that p-batching grows.

use core::fmt;
use core::iter::FusedIterator;

use arrayvec::ArrayVec;

use super::rule::{Side, SplitRule};
use crate::backend::boxed::Boxed;
use crate::backend::memory::reading;
use crate::{Array, Backend, Context, Error};

/// No region is split below this depth, which bounds every stack.
pub(crate) const MAX_DEPTH: usize = 64;

/// A tree of splitters, whose leaves hold the ids of the objects that reach them.
///
/// `S` and `G` are a rule's splitter and region. See [`PBatched`](super::PBatched) for an example.
pub struct Partition<S, G, C: Backend = Context> {
    pub(super) node: Node<S, G, C>,
    pub(super) context: C,
}

pub(super) enum Node<S, G, C: Backend> {
    Leaf { region: G, buffer: Array<u32, C> },
    Inner(Boxed<Inner<S, G, C>, C>),
}

pub(super) struct Inner<S, G, C: Backend> {
    pub(super) splitter: S,
    pub(super) leaves: usize,
    pub(super) len: usize,
    pub(super) children: [Partition<S, G, C>; 2],
}

impl<S, G, C: Backend> Partition<S, G, C> {
    pub(super) fn leaf(region: G, buffer: Array<u32, C>) -> Self {
        Self { context: buffer.memory(), node: Node::Leaf { region, buffer } }
    }

    pub(super) fn inner(splitter: S, left: Self, right: Self) -> Result<Self, Error> {
        let (leaves, len) = (left.leaves() + right.leaves(), left.len() + right.len());
        let context = left.context;
        let inner = Boxed::new(Inner { splitter, leaves, len, children: [left, right] }, context)?;
        Ok(Self { node: Node::Inner(inner), context })
    }

    /// The root's splitter, with its left and right subtrees; `None` for a leaf.
    pub fn split(&self) -> Option<(&S, &[Self; 2])> {
        let Node::Inner(inner) = self.open() else { return None };
        Some((reading(&self.context, &inner.splitter), &inner.children))
    }

    /// A leaf's region; `None` for an inner node.
    pub fn region(&self) -> Option<&G> {
        let Node::Leaf { region, .. } = self.open() else { return None };
        Some(reading(&self.context, region))
    }

    /// The ids in a leaf; none for an inner node.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = usize> + FusedIterator {
        let ids = match self.open() {
            Node::Leaf { buffer, .. } => buffer.read(0..buffer.len()),
            Node::Inner(_) => &[],
        };
        ids.iter().map(|&id| id as usize)
    }

    /// The number of ids in all the leaves. An object that straddles counts in each of its leaves.
    pub fn len(&self) -> usize {
        match self.open() {
            Node::Leaf { buffer, .. } => buffer.len(),
            Node::Inner(inner) => *reading(&self.context, &inner.len),
        }
    }

    /// Whether no leaf holds an id.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of leaves.
    pub fn leaves(&self) -> usize {
        match self.open() {
            Node::Leaf { .. } => 1,
            Node::Inner(inner) => *reading(&self.context, &inner.leaves),
        }
    }

    /// The node, at the cost of the word that links to it.
    fn open(&self) -> &Node<S, G, C> {
        self.context.read(core::ptr::from_ref(&self.node).addr(), size_of::<usize>());
        &self.node
    }

    /// The ranks, from the left, of the leaves that `object` reaches. It only reads.
    pub(super) fn trace<R: SplitRule<Splitter = S>>(
        &self,
        rule: &R,
        object: R::Object,
    ) -> impl Iterator<Item = usize> {
        let mut pending = ArrayVec::<_, MAX_DEPTH>::new();
        pending.push((self, 0));
        core::iter::from_fn(move || {
            let (mut tree, mut rank) = pending.pop()?;
            while let Some((splitter, [left, right])) = tree.split() {
                match rule.side(splitter, &object) {
                    Side::Left => tree = left,
                    Side::Right => (tree, rank) = (right, rank + left.leaves()),
                    Side::Both => {
                        pending.push((right, rank + left.leaves()));
                        tree = left;
                    }
                }
            }
            Some(rank)
        })
    }
}

impl<S, G, C: Backend> fmt::Debug for Partition<S, G, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Partition")
            .field("len", &self.len())
            .field("leaves", &self.leaves())
            .finish()
    }
}
