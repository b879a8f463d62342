//! What a client keeps on the critical nodes (section 7.3.4).

use core::fmt;
use core::ops::Range;

use super::{Batch, Entry, Keyed, NodeMut};
use crate::backend::memory::reading;
use crate::parts::bulk::reduce;
use crate::{Backend, Context, Error, Slice};

/// The data on each critical node of an [`AlphaTree`](super::AlphaTree), and how updates change it.
///
/// The tree calls these methods on different subtrees at once. `parent` is the augmentation of the
/// node's critical parent, and `None` at the root. If one of them panics, the tree keeps its items
/// and [builds its nodes again](super::AlphaTree#after-a-panic).
///
/// This one keeps the total of the values below each node, and so sums any prefix of the keys in
/// O(α log<sub>α</sub> n) reads, for O(log<sub>α</sub> n) writes an update. It reduces in
/// parallel, so its bulk updates have polylogarithmic depth:
///
/// ```
/// use writelight::alpha::{AlphaTree, Augmentation, Batch, NodeMut, NodeRef, Site};
/// use writelight::{Context, Error};
///
/// type Sale = (u32, u64); // day, amount
/// struct Total(u64);
///
/// fn amount(batch: Batch<Sale>) -> u64 {
///     batch.reduce(|(_, sale)| Some(sale.1), |a, b| a + b).unwrap_or(0)
/// }
///
/// impl Augmentation<Sale> for Total {
///     type Notes = ();
///
///     fn build(site: Site<Sale>, _: Option<&Self>, _: Option<&()>) -> Result<(Self, ()), Error> {
///         let total = site.reduce(|entry| Some(*entry.value()), |a, b| a + b);
///         Ok((Total(total.unwrap_or(0)), ()))
///     }
///
///     fn insert(mut node: NodeMut<Sale, Self>, _: Option<&Self>, batch: Batch<Sale>) {
///         node.augmentation_mut().0 += amount(batch);
///     }
///
///     fn remove(mut node: NodeMut<Sale, Self>, _: Option<&Self>, batch: Batch<Sale>) {
///         node.augmentation_mut().0 -= amount(batch);
///     }
/// }
///
/// fn before(node: NodeRef<Sale, Total>, day: u32) -> u64 {
///     if node.is_leaf() {
///         return node.entries().filter(|sale| *sale.key() < day).map(|sale| sale.value()).sum();
///     }
///     let last = node.partition_point(|&splitter| splitter < day);
///     let whole: u64 = node.children().take(last).map(|child| child.augmentation().0).sum();
///     whole + before(node.child(last), day)
/// }
///
/// let mut sales: AlphaTree<Sale, Total> = AlphaTree::new();
/// let handles = (0..1000).map(|day| sales.insert((day, 2))).collect::<Result<Vec<_>, _>>()?;
/// sales.remove_all(&handles[..100]);
/// assert_eq!(before(sales.root().unwrap(), 600), 1000);
/// # Ok::<(), Error>(())
/// ```
pub trait Augmentation<T: Keyed, C: Backend = Context>: Sized + Send + Sync {
    /// What a node passes to its critical children while they are built, and then drops.
    type Notes: Sync;

    /// The augmentation of a new node, which is built before its children. `notes` are the
    /// parent's, unless this node is at the top of the subtree being rebuilt.
    ///
    /// # Errors
    /// Any; the update that caused the rebuild is undone, and returns it.
    fn build(
        site: Site<'_, T, C>,
        parent: Option<&Self>,
        notes: Option<&Self::Notes>,
    ) -> Result<(Self, Self::Notes), Error>;

    /// Allocates whatever [`insert`](Self::insert) will need for the same batch. It must not change
    /// any answer, because the insertion may yet be refused. The default does nothing.
    ///
    /// # Errors
    /// Any; the insertion returns it.
    fn prepare(
        node: NodeMut<'_, T, Self, C>,
        parent: Option<&Self>,
        batch: Batch<'_, T, C>,
    ) -> Result<(), Error> {
        let _ = (node, parent, batch);
        Ok(())
    }

    /// Adds the items that are about to enter the node's subtree. Parents come before children.
    fn insert(node: NodeMut<'_, T, Self, C>, parent: Option<&Self>, batch: Batch<'_, T, C>);

    /// Takes out the items that have just left the node's subtree. Children come before parents.
    fn remove(node: NodeMut<'_, T, Self, C>, parent: Option<&Self>, batch: Batch<'_, T, C>);
}

/// No augmentation: a plain search tree.
impl<T: Keyed, C: Backend> Augmentation<T, C> for () {
    type Notes = ();

    fn build(_: Site<'_, T, C>, _: Option<&()>, _: Option<&()>) -> Result<((), ()), Error> {
        Ok(((), ()))
    }

    fn insert(_: NodeMut<'_, T, (), C>, _: Option<&()>, _: Batch<'_, T, C>) {}

    fn remove(_: NodeMut<'_, T, (), C>, _: Option<&()>, _: Batch<'_, T, C>) {}
}

/// A critical node that is being built. See [`Augmentation`] for an example.
pub struct Site<'a, T: Keyed, C: Backend = Context> {
    /// The entries of the whole subtree being rebuilt, in order, dummies included.
    pub(super) run: Slice<'a, &'a Entry<T>, C>,
    pub(super) positions: Range<usize>,
    pub(super) level: u32,
    pub(super) end: Option<&'a T::Key>,
    pub(super) context: C,
}

impl<'a, T: Keyed, C: Backend> Site<'a, T, C> {
    /// The entries below the node, in order.
    pub fn entries(&self) -> impl Iterator<Item = &'a Entry<T>> {
        self.positions().filter_map(|position| self.get(position))
    }

    /// The node's share of the subtree being rebuilt. A child's lies within its parent's.
    pub fn positions(&self) -> Range<usize> {
        self.positions.clone()
    }

    /// The entry at a position of the subtree being rebuilt, unless its item has been removed.
    ///
    /// # Panics
    /// If the position is past the end of that subtree.
    #[inline]
    pub fn get(&self, position: usize) -> Option<&'a Entry<T>> {
        Some(self.entry(position)).filter(|entry| entry.is_live())
    }

    /// The node's height in critical nodes; 0 for a leaf.
    pub fn level(&self) -> usize {
        self.level as usize
    }

    /// The splitter between the node and its next sibling, if it has one. It stays the same for as
    /// long as the node exists.
    pub fn end(&self) -> Option<&'a T::Key> {
        self.end
    }

    /// The tree's context, to allocate and to fork on.
    pub fn context(&self) -> C {
        self.context
    }

    /// The entry at `position`, dummy or not.
    pub(crate) fn entry(&self, position: usize) -> &'a Entry<T> {
        reading(&self.context, *self.run.get(position))
    }

    /// Combines what `map` gives for the entries, in parallel, as [`Batch::reduce`] does.
    #[inline]
    pub fn reduce<R: Send>(
        &self,
        map: impl Fn(&'a Entry<T>) -> Option<R> + Sync,
        combine: impl Fn(R, R) -> R + Sync,
    ) -> Option<R> {
        reduce(self.context, self.positions(), |position| map(self.get(position)?), combine)
    }
}

impl<T: Keyed, C: Backend> fmt::Debug for Site<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut site = f.debug_struct("Site");
        site.field("positions", &self.positions).field("level", &self.level).finish_non_exhaustive()
    }
}
