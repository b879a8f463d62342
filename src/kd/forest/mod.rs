//! Logarithmic reconstruction (section 6.2): static trees of doubling sizes.
//!
//! Slots are filled in order, so each tree is over a run of them, and merging trees is building
//! one over a longer run. The last few slots are in no tree, and are searched in the store itself.

mod builder;
#[cfg(feature = "serde")]
mod form;
mod view;

use alloc::vec::Vec;
use core::fmt;

pub use self::builder::KdForestBuilder;
use super::items::{Stored, Upkeep, find, item_methods, push_all, repairing};
use super::packed::{Packed, REMOVALS};
use super::plane::Entry;
use super::points::Ids;
use super::view::View;
use super::{KdTreeBuilder, MAX_LEAF};
use crate::backend::alone::Alone;
use crate::backend::fork;
use crate::geometry::bounds::Bounds;
use crate::parts::store::Store;
use crate::primitives::filter::filter;
use crate::{Array, Backend, Context, Error, Handle, Point, Slice};

/// A changing set of points, kept as at most log₂ n static k-d trees.
///
/// It has the methods of [`DynamicKdTree`](crate::DynamicKdTree). Its amortised costs do not depend
/// on the order of the points, and its trees are as compact as static ones, but a query searches
/// every tree. Prefer the single tree unless the points arrive in large batches.
///
/// If a point's `coordinates`, `clone` or `drop` panics, the forest stays sound and keeps its other
/// points. Those that were being inserted are not in it, and those being removed may be gone.
///
/// ```
/// use writelight::KdForest;
///
/// let mut forest = KdForest::new();
/// let handles = forest.insert_all(&[[0, 0], [4, 0], [9, 9]])?;
/// assert_eq!(forest.remove(handles[1]), Some([4, 0]));
/// assert_eq!(forest.nearest(&[5, 0]).unwrap().id, handles[0]);
/// # Ok::<(), writelight::Error>(())
/// ```
pub struct KdForest<P: Point<D>, const D: usize, C: Backend = Context> {
    store: Store<P, C>,
    /// Oldest first; each run of slots is in a lower power of two than the one before.
    trees: Array<Tree<P::Scalar, D, C>, C>,
    /// Around the points after the last tree's.
    loose: Bounds<P::Scalar, D>,
    upkeep: Upkeep,
    options: KdTreeBuilder,
}

#[derive(Clone)]
struct Tree<S, const D: usize, C: Backend> {
    packed: Packed<S, D, C>,
    /// Where its run of slots ends.
    end: usize,
}

// On one concrete type, so that `KdForest::builder()` needs no annotation.
impl KdForest<[f64; 1], 1> {
    /// The options: split rule and seed.
    pub fn builder() -> KdForestBuilder {
        KdForestBuilder::default()
    }
}

impl<P: Point<D> + Send + Sync, const D: usize> KdForest<P, D> {
    /// An empty forest. It allocates nothing.
    pub fn new() -> Self {
        Self::new_in(Context::default())
    }
}

impl<P: Point<D> + Send + Sync, const D: usize, C: Backend> KdForest<P, D, C> {
    /// An empty forest on the given back ends.
    pub fn new_in(context: C) -> Self {
        KdForestBuilder::default().build_in(context)
    }

    /// Adds a point, in amortised O(log² n) reads and O(log n) writes.
    ///
    /// # Errors
    /// Those of [`KdTree::new`](crate::KdTree::new). The forest is unchanged.
    pub fn insert(&mut self, point: P) -> Result<Handle, Error> {
        self.loose.admit(&point.coordinates(), 0)?;
        let (slot, _alone) = (self.store.push(point)?, Alone::begin());
        self.adopt(slot as usize)?;
        Ok(self.store.handle(slot))
    }

    /// Adds clones of `points` by one parallel build, and returns their handles in order.
    ///
    /// # Errors
    /// Those of [`KdTree::new`](crate::KdTree::new). None of the points has been added.
    pub fn insert_all(&mut self, points: &[P]) -> Result<Vec<Handle>, Error>
    where
        P: Clone,
    {
        let (first, context) = (self.store.slots(), self.context());
        let handles = push_all(&mut self.store, Slice::new(points, context), &mut self.loose)?;
        self.adopt(first).map(|()| handles)
    }

    /// Drops every point and frees the memory. Old handles stay stale.
    pub fn clear(&mut self) {
        (self.trees, self.upkeep) = (Array::new(self.context()), Upkeep::default());
        self.loose.reset();
        self.store.clear();
    }

    /// The most splits above any leaf of any tree. It reads every node.
    pub fn height(&self) -> usize {
        self.trees.as_slice().iter().map(|tree| tree.packed.height()).max().unwrap_or(0)
    }

    item_methods!();

    /// The first slot of a tree, or, for the number of trees, the first slot that is in none.
    fn start(&self, tree: usize) -> usize {
        tree.checked_sub(1).map_or(0, |before| *self.trees.field(before, |tree| &tree.end))
    }

    fn tree_of(&self, slot: u32) -> Option<usize> {
        (0..self.trees.len()).find(|&tree| (slot as usize) < self.start(tree + 1))
    }

    #[inline(never)]
    fn take(&mut self, handle: Handle) -> Option<P> {
        let entry = find(&self.store, handle)?;
        if let Some(tree) = self.tree_of(entry.id) {
            self.trees.lend(tree).packed.remove(&entry);
        }
        self.store.take(entry.id)
    }

    /// Marks the points of `slots`, which ascend, as removed from the trees, or changes nothing.
    fn unlink(&mut self, slots: &Array<u32, C>) -> Result<(), Error> {
        // A tree has no more points than slots, so its places can count on from its first slot.
        let place = |at| {
            let (id, tree) = (*slots.get(at), self.tree_of(*slots.get(at))?);
            let entry = Entry { point: self.store.item(id).coordinates(), id };
            Some((self.start(tree) + self.trees.get(tree).packed.locate(&entry)?.0) as u32)
        };
        let place = |at| place(at).unwrap_or(u32::MAX);
        let (context, worth) = (self.context(), slots.len() > REMOVALS);
        let mut places = Array::tabulate_by(slots.len(), REMOVALS, context, place)?;
        fork::enter(context, worth, || {
            crate::sort::unstable(places.as_mut(), &u32::cmp);
            for tree in 0..self.trees.len() {
                let [first, end] = [tree, tree + 1].map(|tree| self.start(tree) as u32);
                let before = |limit| places.as_slice().partition_point(|&place| place < limit);
                let own = places.slice(before(first)..before(end));
                self.trees.lend(tree).packed.remove_all(own, first);
            }
        });
        Ok(())
    }

    /// Takes in the slots from `first` on, or undoes their pushes.
    fn adopt(&mut self, first: usize) -> Result<(), Error> {
        if self.store.slots() - self.start(self.trees.len()) < MAX_LEAF {
            return Ok(());
        }
        let undo = |forest: &mut Self| forest.store.truncate(first);
        repairing(self, Self::merge, undo).inspect_err(|_| undo(self))
    }

    /// Replaces the loose points, and each tree that is no larger than all after it, by one tree.
    fn merge(&mut self) -> Result<(), Error> {
        let (end, context) = (self.store.slots(), self.context());
        let mut kept = self.trees.len();
        while kept > 0
            && (self.start(kept) - self.start(kept - 1)).ilog2() <= (end - self.start(kept)).ilog2()
        {
            kept -= 1;
        }
        let full;
        let start = self.start(kept);
        let (ids, len) = if self.len() == end {
            (Ids::From(start as u32), end - start)
        } else {
            let slot =
                |at| Some((start + at) as u32).filter(|&slot| self.store.get(slot).is_some());
            full = filter(end - start, context, slot)?;
            (Ids::Listed(full.as_slice()), full.len())
        };
        self.trees.reserve(1)?;
        let packed =
            Packed::new::<false>(&self.options, &Stored(&self.store, None), (ids, len), context)?;
        self.replace_from(kept, Tree { packed, end })
    }

    /// Closes the gaps in the store and builds one tree, or changes nothing.
    fn rebuild(&mut self) -> Result<(), Error> {
        let plan = self.store.plan_compaction()?;
        self.trees.reserve(1)?;
        let (points, ids) = (Stored(&self.store, Some(&plan)), (Ids::From(0), self.len()));
        let packed = Packed::new::<false>(&self.options, &points, ids, self.context())?;
        self.store.compact(plan);
        self.upkeep = Upkeep::default();
        self.replace_from(0, Tree { packed, end: self.len() })
    }

    /// Puts `tree` in place of the trees from `first` on and the loose points. There is room for it.
    fn replace_from(&mut self, first: usize, tree: Tree<P::Scalar, D, C>) -> Result<(), Error> {
        self.trees.truncate(first);
        self.loose.reset();
        self.trees.push(tree)
    }
}

impl<P: Point<D> + Send + Sync, const D: usize> Default for KdForest<P, D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Point<D> + Clone, const D: usize, C: Backend> Clone for KdForest<P, D, C> {
    fn clone(&self) -> Self {
        Self { store: self.store.clone(), trees: self.trees.clone(), ..*self }
    }
}

impl<P: Point<D> + fmt::Debug, const D: usize, C: Backend> fmt::Debug for KdForest<P, D, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.store.iter()).finish()
    }
}
