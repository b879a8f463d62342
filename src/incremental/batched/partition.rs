//! The tree that p-batching grows.

use core::fmt;
use core::iter::FusedIterator;

use arrayvec::ArrayVec;

use super::rule::{Side, Split, SplitRule};
use crate::backend::boxed::Boxed;
use crate::backend::memory::reading;
use crate::{Array, Backend, Context, Error, Slice};

/// No region is split below this depth, which bounds every stack.
pub(crate) const MAX_DEPTH: usize = 64;

/// A tree of splitters, whose leaves hold the ids of the objects that reach them.
///
/// `S` and `G` are a rule's splitter and region. See [`PBatched`](super::PBatched) for an example.
pub struct Partition<S, G, C: Backend = Context> {
    pub(super) region: G,
    pub(super) node: Node<S, G, C>,
    pub(super) context: C,
}

pub(super) enum Node<S, G, C: Backend> {
    Leaf(Array<u32, C>),
    Inner(Boxed<Inner<S, G, C>, C>),
}

pub(super) struct Inner<S, G, C: Backend> {
    pub(super) splitter: S,
    pub(super) leaves: usize,
    pub(super) len: usize,
    pub(super) children: [Partition<S, G, C>; 2],
}

impl<S: Copy, G: Copy, C: Backend> Node<S, G, C> {
    // Out of line, so that only this frame holds copies of the regions.
    #[inline(never)]
    pub(super) fn inner(
        split: &Split<S, G>,
        [left, right]: [Self; 2],
        context: C,
    ) -> Result<Self, Error> {
        let inner = Boxed::new(
            Inner {
                splitter: split.splitter,
                leaves: left.leaves(context) + right.leaves(context),
                len: left.len(context) + right.len(context),
                children: [
                    Partition { region: split.regions[0], node: left, context },
                    Partition { region: split.regions[1], node: right, context },
                ],
            },
            context,
        );
        inner.map(Self::Inner)
    }
}

impl<S, G, C: Backend> Node<S, G, C> {
    fn len(&self, context: C) -> usize {
        match self {
            Self::Leaf(buffer) => buffer.len(),
            Self::Inner(inner) => *reading(&context, &inner.len),
        }
    }

    fn leaves(&self, context: C) -> usize {
        match self {
            Self::Leaf(_) => 1,
            Self::Inner(inner) => *reading(&context, &inner.leaves),
        }
    }
}

impl<S, G, C: Backend> Partition<S, G, C> {
    /// The root's splitter, with its left and right subtrees; `None` for a leaf.
    pub fn split(&self) -> Option<(&S, &[Self; 2])> {
        let Node::Inner(inner) = self.open() else { return None };
        Some((reading(&self.context, &inner.splitter), &inner.children))
    }

    /// A leaf's region; `None` for an inner node.
    pub fn region(&self) -> Option<&G> {
        matches!(self.open(), Node::Leaf(_)).then(|| reading(&self.context, &self.region))
    }

    /// The ids in a leaf; none for an inner node.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = usize> + FusedIterator {
        let buffer = self.buffer();
        buffer.read(0..buffer.len()).iter().map(|&id| id as usize)
    }

    /// The same, unread.
    pub(crate) fn buffer(&self) -> Slice<'_, u32, C> {
        match self.open() {
            Node::Leaf(buffer) => buffer.as_slice(),
            Node::Inner(_) => Slice::new(&[], self.context),
        }
    }

    /// The number of ids in all the leaves. An object that straddles counts in each of its leaves.
    pub fn len(&self) -> usize {
        self.open().len(self.context)
    }

    /// Whether no leaf holds an id.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of leaves.
    pub fn leaves(&self) -> usize {
        self.open().leaves(self.context)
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
