//! The single-tree version of section 6.2: subtrees are rebuilt when they are out of balance.

mod balance;
mod builder;
mod bulk;
mod chart;
#[cfg(feature = "serde")]
mod form;
mod node;
mod rebuild;
mod split;
mod update;
mod view;

use alloc::vec::Vec;
use core::fmt;

pub use self::builder::{DynamicKdTreeBuilder, KdBalance};
use self::bulk::SHARE;
use self::node::Node;
use self::update::{GROUP, Updater};
use super::items::{Stored, Upkeep, find, item_methods, push_all, repairing};
use super::packed::CACHED;
use super::points::{Ids, bounds_of};
use crate::backend::alone::Alone;
use crate::geometry::bounds::Bounds;
use crate::parts::store::Store;
use crate::{Array, Backend, Context, Error, Handle, Point, Slice};

/// A k-d tree that owns its points, and stays balanced and small as they come and go.
///
/// It has every query of [`KdTree`](crate::KdTree), and answers with handles. A subtree that
/// falls out of balance is rebuilt by the p-batched construction, and the whole tree once a third
/// of its points have been removed. It holds up to 2^30 − 1 points. Inserting or removing one
/// point stays on the calling thread, rebuilds included.
///
/// If a point's `coordinates`, `clone` or `drop` panics, the tree stays sound and keeps its other
/// points. Those that were being inserted are not in it, and those being removed may be gone.
///
/// ```
/// use writelight::DynamicKdTree;
///
/// let mut tree = DynamicKdTree::new();
/// let near = tree.insert([1.0, 1.0])?;
/// let far = tree.insert([5.0, 5.0])?;
/// assert_eq!(tree.nearest(&[0.0, 0.0]).unwrap().id, near);
///
/// assert_eq!(tree.remove(near), Some([1.0, 1.0]));
/// assert_eq!(tree.nearest(&[0.0, 0.0]).unwrap().id, far);
/// # Ok::<(), writelight::Error>(())
/// ```
pub struct DynamicKdTree<P: Point<D>, const D: usize, C: Backend = Context> {
    store: Store<P, C>,
    root: Node<P::Scalar, D, C>,
    /// The first slot whose point, if any, is still loose.
    placed: usize,
    /// Around the points, and those removed or not stored for lack of memory since the last rebuild.
    bounds: Bounds<P::Scalar, D>,
    upkeep: Upkeep,
    options: DynamicKdTreeBuilder,
    context: C,
}

// On one concrete type, so that `DynamicKdTree::builder()` needs no annotation.
impl DynamicKdTree<[f64; 1], 1> {
    /// The options: balance, split rule and seed.
    pub fn builder() -> DynamicKdTreeBuilder {
        DynamicKdTreeBuilder::default()
    }
}

impl<P: Point<D> + Send + Sync, const D: usize> DynamicKdTree<P, D> {
    /// An empty tree. It allocates nothing.
    pub fn new() -> Self {
        Self::new_in(Context::default())
    }
}

impl<P: Point<D> + Send + Sync, const D: usize, C: Backend> DynamicKdTree<P, D, C> {
    /// An empty tree on the given back ends.
    pub fn new_in(context: C) -> Self {
        DynamicKdTreeBuilder::default().build_in(context)
    }

    /// Adds a point, in amortised O(log² n) reads and O(log n) writes; with [`KdBalance::Tight`],
    /// a factor of log n more. Points in random order take O(1) writes, and so, with the default
    /// balance, do a few points that come over and over.
    ///
    /// # Errors
    /// Those of [`KdTree::new`](crate::KdTree::new). The tree is unchanged.
    #[inline]
    pub fn insert(&mut self, point: P) -> Result<Handle, Error> {
        let coordinates = point.coordinates();
        // A point among the others is valid as they are.
        if D == 0 || !self.bounds.contains(&coordinates) {
            self.bounds.admit(&coordinates, 0)?;
        }
        if self.store.slots() - self.placed == GROUP {
            let _alone = Alone::begin();
            self.place_loose()?;
        }
        let slot = self.store.push(point)?;
        Ok(self.store.handle(slot))
    }

    /// Adds clones of `points` in parallel, within the amortised bounds of
    /// [`insert`](Self::insert), and returns their handles in order. Points that crowd into one
    /// small part of the tree are left to one task.
    ///
    /// # Errors
    /// Those of [`KdTree::new`](crate::KdTree::new). None of the points has been added.
    pub fn insert_all(&mut self, points: &[P]) -> Result<Vec<Handle>, Error>
    where
        P: Clone,
    {
        self.place_loose()?;
        let (first, before) = (self.store.slots(), self.len());
        let points = Slice::new(points, self.context);
        let handles = push_all(&mut self.store, points, &mut self.bounds)?;
        let place = |tree: &mut Self| {
            let (updater, root) = tree.updater();
            let (slots, len) = (first..updater.store.slots(), updater.store.len());
            match slots.len() > before {
                true if first == before => updater
                    .subtree(&Stored(updater.store, None), (Ids::From(0), len), 0)
                    .map(|subtree| *root = subtree),
                true => tree.rebuild(),
                false if slots.len() <= SHARE => {
                    updater.insert(root, first as u32..slots.end as u32, 0, before <= CACHED)
                }
                false => updater.insert_all(root, slots),
            }
        };
        self.place_or_undo(first, place).map(|()| handles)
    }

    /// Drops every point and frees the memory. Old handles stay stale.
    pub fn clear(&mut self) {
        (self.root, self.placed, self.upkeep) = (Node::empty(self.context), 0, Upkeep::default());
        self.bounds.reset();
        self.store.clear();
    }

    /// The most splits above any leaf. It reads every node.
    pub fn height(&self) -> usize {
        self.root.height(self.context)
    }

    item_methods!();

    fn updater(&mut self) -> (Updater<'_, P, D, C>, &mut Node<P::Scalar, D, C>) {
        let Self { store, options, context, root, .. } = self;
        (Updater { store, options, context: *context }, root)
    }

    #[inline(never)]
    fn take(&mut self, handle: Handle) -> Option<P> {
        let entry = find(&self.store, handle)?;
        if (entry.id as usize) < self.placed {
            self.root.remove(&entry, self.context);
        }
        self.store.take(entry.id)
    }

    /// Takes the points of `slots`, which ascend, out of the nodes, or changes nothing.
    fn unlink(&mut self, slots: &Array<u32, C>) -> Result<(), Error> {
        let unlink = |tree: &mut Self| {
            let (updater, root) = tree.updater();
            updater.remove_all(root, slots.as_slice())
        };
        // After a panic some have left the tree already, so the rest follow.
        repairing(self, unlink, |tree| {
            let gone = slots.read(0..slots.len());
            tree.root.retain(&|id| gone.binary_search(&id).is_err(), tree.context);
            tree.store.discard(slots);
        })
    }

    /// Moves the loose points into the tree, or changes nothing.
    #[inline(never)]
    fn place_loose(&mut self) -> Result<(), Error> {
        let slots = self.placed as u32..self.store.slots() as u32;
        self.place_or_undo(self.store.slots(), |tree| {
            let (updater, root) = tree.updater();
            updater.insert(root, slots, 0, updater.store.len() <= CACHED)
        })
    }

    /// Has `place` move the loose points into the tree. If it fails or panics, those that got there
    /// are taken out again, and those from slot `new` on are dropped.
    fn place_or_undo(
        &mut self,
        new: usize,
        place: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let place = |tree: &mut Self| {
            place(tree).inspect_err(|_| {
                let loose = tree.placed as u32..tree.store.slots() as u32;
                let (updater, root) = tree.updater();
                updater.remove(root, loose);
            })
        };
        let sweep = |tree: &mut Self| {
            tree.root.retain(&|id| (id as usize) < tree.placed, tree.context);
            tree.store.truncate(new);
        };
        repairing(self, place, sweep).inspect_err(|_| self.store.truncate(new))?;
        self.placed = self.store.slots();
        Ok(())
    }

    /// Closes the gaps in the store and builds the tree anew, or changes nothing.
    fn rebuild(&mut self) -> Result<(), Error> {
        let (plan, len) = (self.store.plan_compaction()?, self.len());
        let (updater, root) = self.updater();
        let (points, ids) = (Stored(updater.store, Some(&plan)), (Ids::From(0), len));
        let bounds = bounds_of(&points, ids, updater.context)?;
        *root = updater.subtree(&points, ids, 0)?;
        self.bounds.reset();
        self.bounds.include(bounds.get(0));
        (self.placed, self.upkeep) = (len, Upkeep::default());
        self.store.compact(plan);
        Ok(())
    }
}

impl<P: Point<D> + Send + Sync, const D: usize> Default for DynamicKdTree<P, D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Point<D> + Clone, const D: usize, C: Backend> Clone for DynamicKdTree<P, D, C> {
    fn clone(&self) -> Self {
        Self { store: self.store.clone(), root: self.root.duplicate(self.context), ..*self }
    }
}

impl<P: Point<D> + fmt::Debug, const D: usize, C: Backend> fmt::Debug for DynamicKdTree<P, D, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.store.iter()).finish()
    }
}
