//! The views of a critical node that queries and augmentations get.

use core::fmt;

use super::node::{Body, Branch, Node};
use super::{Entry, Handle, Keyed};
use crate::backend::memory::{reading, writing};
use crate::{Backend, Context, Slice};

/// A critical node, to read. See [`Augmentation`](super::Augmentation) for an example.
///
/// A leaf has entries, and any other node has at least two critical children.
pub struct NodeRef<'a, T: Keyed, A = (), C: Backend = Context> {
    pub(super) node: &'a Node<T, A, C>,
    pub(super) context: C,
}

impl<'a, T: Keyed, A, C: Backend> NodeRef<'a, T, A, C> {
    /// The number of items below the node.
    pub fn len(self) -> usize {
        self.node.sizes(self.context).len as usize
    }

    /// Whether every item below the node has been removed.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The node's height in critical nodes; 0 for a leaf.
    pub fn level(self) -> usize {
        self.node.label(self.context).level as usize
    }

    /// Reads the augmentation.
    pub fn augmentation(self) -> &'a A {
        self.field(|augmentation| augmentation)
    }

    /// Reads only the part of the augmentation that `part` selects.
    pub fn field<F>(self, part: impl FnOnce(&A) -> &F) -> &'a F {
        reading(&self.context, part(&self.node.augmentation))
    }

    /// A leaf's entries, in no stated order. Any other node has none.
    #[inline]
    pub fn entries(self) -> impl Iterator<Item = &'a Entry<T>> {
        self.bucket().iter().filter(|entry| entry.is_live())
    }

    /// The critical children, in the order of their keys.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (0..self.branch().map_or(0, Branch::len)).map(move |position| self.child(position))
    }

    /// The critical child at `position`.
    ///
    /// # Panics
    /// If there is none.
    #[inline]
    pub fn child(self, position: usize) -> Self {
        Self { node: self.branch().expect(NO_CHILD).child(position), ..self }
    }

    /// The position of the child in which the keys that are `before` end, in O(log α) reads.
    ///
    /// All the keys of earlier children are `before`, and none of later ones. 0 for a leaf.
    #[inline]
    pub fn partition_point(self, before: impl Fn(&T::Key) -> bool) -> usize {
        self.branch().map_or(0, |branch| branch.search(|splitter| before(&splitter.key)))
    }

    /// The position of the child that the item with `key` and `handle` lies below, in O(log α)
    /// reads, unless this is a leaf. Equal keys may lie below several children.
    pub fn locate(self, key: &T::Key, handle: Handle) -> Option<usize> {
        Some(self.branch()?.locate((key, handle)))
    }

    /// The augmentation, with no read reported: for one whose [`Array`](crate::Array)s report theirs.
    pub fn unobserved(self) -> &'a A {
        &self.node.augmentation
    }

    /// The tree's context, to allocate and to fork on.
    pub fn context(self) -> C {
        self.context
    }

    /// Whether the node has entries and no children.
    pub fn is_leaf(self) -> bool {
        self.branch().is_none()
    }

    pub(super) fn branch(self) -> Option<&'a Branch<T, A, C>> {
        self.node.branch()
    }

    /// A leaf's entries, dummies included.
    #[inline]
    pub(super) fn bucket(self) -> Slice<'a, Entry<T>, C> {
        match &self.node.body {
            Body::Leaf(entries) => entries.as_slice(),
            Body::Branch(_) => Slice::new(&[], self.context),
        }
    }
}

const NO_CHILD: &str = "a leaf has no children";

impl<T: Keyed, A, C: Backend> Clone for NodeRef<'_, T, A, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Keyed, A, C: Backend> Copy for NodeRef<'_, T, A, C> {}

impl<T: Keyed, A, C: Backend> fmt::Debug for NodeRef<'_, T, A, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut node = f.debug_struct("NodeRef");
        node.field("level", &self.level()).field("len", &self.len()).finish_non_exhaustive()
    }
}

/// A critical node whose augmentation may be changed, as may those below it.
///
/// See [`Augmentation`](super::Augmentation) for an example.
pub struct NodeMut<'a, T: Keyed, A = (), C: Backend = Context> {
    pub(super) node: &'a mut Node<T, A, C>,
    pub(super) context: C,
}

impl<'a, T: Keyed, A, C: Backend> NodeMut<'a, T, A, C> {
    /// The same node, to read.
    pub fn as_ref(&self) -> NodeRef<'_, T, A, C> {
        NodeRef { node: self.node, context: self.context }
    }

    /// Reports a write of the augmentation, and lends it to be written.
    pub fn augmentation_mut(&mut self) -> &mut A {
        self.field_mut(|augmentation| augmentation)
    }

    /// Reports a write of the part of the augmentation that `part` selects, and lends it.
    pub fn field_mut<F>(&mut self, part: impl FnOnce(&mut A) -> &mut F) -> &mut F {
        writing(&self.context, part(&mut self.node.augmentation))
    }

    /// Steps down to the critical child at `position`.
    ///
    /// # Panics
    /// If there is none.
    pub fn into_child(self, position: usize) -> Self {
        let Body::Branch(branch) = &mut self.node.body else { panic!("{NO_CHILD}") };
        Self { node: branch.child_mut(position), context: self.context }
    }

    /// The augmentation, with no write reported: for one whose [`Array`](crate::Array)s report theirs.
    pub fn unobserved_mut(&mut self) -> &mut A {
        &mut self.node.augmentation
    }
}

impl<T: Keyed, A, C: Backend> fmt::Debug for NodeMut<'_, T, A, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_ref().fmt(f)
    }
}
