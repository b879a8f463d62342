//! Insertion, removal and rebalancing of the nodes (sections 7.3.2 and 7.3.5).
//!
//! An insertion allocates on a first pass and links on a second, which cannot fail. It then
//! rebuilds the topmost subtrees that doubled. If that fails, it removes its items again.

use arrayvec::ArrayVec;

use super::batch::Sorted;
use super::build::build_root;
use super::flatten::{Dummies, flatten};
use super::node::{Body, MAX_LEVELS, Node, UNIT};
use super::order::sort_ids;
use super::{Alpha, Augmentation, Batch, Entry, Handle, Keyed, NodeMut, NodeRef};
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::writing;
use crate::parts::bulk::{append, partition_point, reserve, select, tabulate};
use crate::parts::store::Store;
use crate::parts::treap::precedes;
use crate::{Array, Backend, Error};

/// The nodes of a tree, without the items.
pub(super) struct Index<T: Keyed, A, C: Backend> {
    pub(super) root: Option<Node<T, A, C>>,
    pub(super) alpha: Alpha,
    pub(super) context: C,
}

impl<T: Keyed, A, C: Backend> Index<T, A, C> {
    pub(super) fn root(&self) -> Option<NodeRef<'_, T, A, C>> {
        Some(NodeRef { node: self.root.as_ref()?, context: self.context })
    }
}

impl<T: Keyed, A: Augmentation<T, C>, C: Backend> Index<T, A, C> {
    /// The nodes over all the items of `store`.
    pub(super) fn of(store: &Store<T, C>, alpha: Alpha) -> Result<Self, Error> {
        let mut index = Self { root: None, alpha, context: store.context() };
        let slots = indexed(store, 0)?;
        if !slots.is_empty() {
            index.rebuild_with(slots.len(), &|at| store.entry(*slots.get(at)))?;
        }
        Ok(index)
    }

    /// Adds the items of `store` from slot `first` on.
    pub(super) fn insert_from(&mut self, store: &Store<T, C>, first: usize) -> Result<(), Error> {
        let slots = indexed(store, first)?;
        if slots.len() > self.root().map_or(0, NodeRef::len) {
            return self.rebuild_with(slots.len(), &|at| store.entry(*slots.get(at)));
        }
        Sorted::new(store, slots, T::key).batch().map_or(Ok(()), |batch| self.insert(batch))
    }

    /// Inserts an item that is newer than all the others.
    #[inline]
    pub(super) fn insert_one(&mut self, handle: Handle, item: &T) -> Result<(), Error> {
        let (batch, context) = (Batch::one(handle, item), self.context);
        let Some(root) = &mut self.root else { return self.rebuild_with(1, &|_| (handle, item)) };
        let mut path = ArrayVec::<(u32, u32), MAX_LEVELS>::new();
        let (mut node, mut parent) = (&mut *root, None);
        loop {
            A::prepare(NodeMut { node, context }, parent, batch)?;
            match &mut node.body {
                Body::Leaf(entries) => break reserve(entries, 1)?,
                Body::Branch(branch) => {
                    let position = branch.search(|splitter| splitter.key <= *item.key());
                    let index = branch.index(position);
                    path.push((position as u32, index as u32));
                    (node, parent) = (branch.children.get_mut(index), Some(&node.augmentation));
                }
            }
        }
        let (mut node, mut parent, mut topmost) = (&mut *root, None, None);
        for depth in 0.. {
            A::insert(NodeMut { node, context }, parent, batch);
            if node.grow(1, depth == 0, context) {
                topmost = topmost.or(Some(depth));
            }
            match &mut node.body {
                Body::Leaf(entries) => {
                    append(entries, 1, |_| Entry::new((handle, item)))?;
                    break;
                }
                Body::Branch(branch) => {
                    let child = branch.children.get_mut(path[depth].1 as usize);
                    (node, parent) = (child, Some(&node.augmentation));
                }
            }
        }
        let Some(depth) = topmost else { return Ok(()) };
        self.rebuild_at(&path[..depth]).inspect_err(|_| self.remove_one(handle, item))
    }

    /// Rebuilds the node that `path`, of positions and indices, leads to.
    #[inline(never)]
    fn rebuild_at(&mut self, path: &[(u32, u32)]) -> Result<(), Error> {
        let (mut node, mut path) = (self.root.as_mut(), path);
        while let (Some(Node { body: Body::Branch(branch), augmentation, .. }), [step, rest @ ..]) =
            (node, path)
        {
            if rest.is_empty() {
                return branch.rebuild_children(1, &|_| step.0 as usize, augmentation, self.alpha);
            }
            (node, path) = (Some(branch.children.get_mut(step.1 as usize)), rest);
        }
        self.rebuild()
    }

    /// Merges a sorted batch of items that are newer than all the others into the tree.
    fn insert(&mut self, batch: Batch<'_, T, C>) -> Result<(), Error> {
        let (alpha, context) = (self.alpha, self.context);
        let Some(root) = &mut self.root else {
            return self.rebuild_with(batch.len(), &|at| batch.get(at));
        };
        root.prepare(None, batch, context)?;
        let merged = root.insert(None, batch, Some(alpha), context);
        let balanced = merged.and_then(|doubled| if doubled { self.rebuild() } else { Ok(()) });
        balanced.inspect_err(|_| self.remove(batch))
    }

    /// Turns the entries of a sorted batch into dummies. It allocates nothing.
    #[inline]
    pub(super) fn remove(&mut self, batch: Batch<'_, T, C>) {
        if let Some(root) = &mut self.root {
            root.remove(None, batch, self.context);
            if root.sizes(self.context).len == 0 {
                self.root = None;
            }
        }
    }

    /// [`remove`](Self::remove) for one item, whose way down waits on nothing but the splitters.
    #[inline]
    pub(super) fn remove_one(&mut self, handle: Handle, item: &T) {
        if let Some(root) = &mut self.root {
            root.remove_one(None, handle, item, self.context);
            if root.sizes(self.context).len == 0 {
                self.root = None;
            }
        }
    }

    /// Whether half of the entries are dummies, and they are enough to be worth a rebuild.
    #[inline]
    pub(super) fn is_sparse(&self) -> bool {
        let sizes = self.root.as_ref().map(|root| root.sizes(self.context));
        sizes.is_some_and(|sizes| sizes.weight - sizes.len >= sizes.len.max(UNIT as u32))
    }

    /// Rebuilds the whole tree without its dummies.
    pub(super) fn rebuild(&mut self) -> Result<(), Error> {
        let Some(root) = self.root() else { return Ok(()) };
        let build = || build_root(&flatten(root, Dummies::Drop)?, self.alpha);
        let root = fork::enter(self.context, root.len() >= GRAIN, build)?;
        *writing(&self.context, &mut self.root) = Some(root);
        Ok(())
    }

    /// Rebuilds the whole tree with `len` more items, whose equal keys are in order of age.
    #[inline(never)]
    fn rebuild_with<'a>(
        &mut self,
        len: usize,
        item: &(dyn Fn(usize) -> (Handle, &'a T) + Sync),
    ) -> Result<(), Error>
    where
        T: 'a,
    {
        let added = tabulate(len, len, self.context, |at| Entry::new(item(at)))?;
        let kept = match self.root() {
            Some(root) => flatten(root, Dummies::Drop)?,
            None => Array::new(self.context),
        };
        let entry = |id: u32| match (id as usize).checked_sub(kept.len()) {
            Some(at) => added.get(at),
            None => *kept.get(id as usize),
        };
        let total = kept.len() + len;
        let mut order = tabulate(total, total, self.context, |id| id as u32)?;
        sort_ids(&mut order, &|id| (entry(id).key(), id));
        let run = tabulate(total, total, self.context, |at| entry(*order.get(at)))?;
        drop(order);
        let root = build_root(&run, self.alpha)?;
        drop((run, kept));
        *writing(&self.context, &mut self.root) = Some(root);
        Ok(())
    }
}

/// The slots from `first` on whose items enter the nodes.
fn indexed<T: Keyed, C: Backend>(
    store: &Store<T, C>,
    first: usize,
) -> Result<Array<u32, C>, Error> {
    let is_indexed = |&slot: &u32| store.get(slot).is_some_and(T::is_indexed);
    select(store.slots() - first, store.context(), &|at| {
        Some((first + at) as u32).filter(is_indexed)
    })
}

impl<T: Keyed, A: Augmentation<T, C>, C: Backend> Node<T, A, C> {
    fn prepare(
        &mut self,
        parent: Option<&A>,
        batch: Batch<'_, T, C>,
        context: C,
    ) -> Result<(), Error> {
        A::prepare(NodeMut { node: self, context }, parent, batch)?;
        let parent = Some(&self.augmentation);
        match &mut self.body {
            Body::Leaf(entries) => reserve(entries, batch.len()),
            Body::Branch(branch) => {
                branch.merge(batch, |child, part| child.prepare(parent, part, context), Result::and)
            }
        }
    }

    /// Says whether the node has doubled. `alpha` is `None` below a node that has, where nothing is
    /// worth rebuilding. The whole batch is inserted even if a rebuild fails.
    fn insert(
        &mut self,
        parent: Option<&A>,
        batch: Batch<'_, T, C>,
        alpha: Option<Alpha>,
        context: C,
    ) -> Result<bool, Error> {
        A::insert(NodeMut { node: self, context }, parent, batch);
        let doubled = self.grow(batch.len(), parent.is_none(), context);
        let (parent, alpha) = (&self.augmentation, alpha.filter(|_| !doubled));
        match &mut self.body {
            Body::Leaf(entries) => {
                append(entries, batch.len(), |at| Entry::new(batch.get(at)))?;
            }
            Body::Branch(branch) => {
                if batch.len() >= branch.len() {
                    branch.prefetch_leaf_ends();
                }
                let any_doubled = branch.merge(
                    batch,
                    |child, part| child.insert(Some(parent), part, alpha, context),
                    |low, high| Ok(low? | high?),
                )?;
                if let Some(alpha) = alpha.filter(|_| any_doubled) {
                    let position = |at| branch.child(at).has_doubled(context).then_some(at as u32);
                    let positions = select(branch.len(), context, &position)?;
                    branch.rebuild_children(
                        positions.len(),
                        &|at| *positions.get(at) as usize,
                        parent,
                        alpha,
                    )?;
                }
            }
        }
        Ok(doubled)
    }

    fn remove_one(&mut self, parent: Option<&A>, handle: Handle, item: &T, context: C) -> u32 {
        let found = match &mut self.body {
            Body::Leaf(entries) => mark(entries, Batch::one(handle, item)),
            Body::Branch(branch) => {
                let child = branch.child_mut(branch.locate((item.key(), handle)));
                child.remove_one(Some(&self.augmentation), handle, item, context)
            }
        };
        *writing(&context, &mut self.dummies) += found;
        A::remove(NodeMut { node: self, context }, parent, Batch::one(handle, item));
        found
    }

    /// Returns the number of entries found.
    fn remove(&mut self, parent: Option<&A>, batch: Batch<'_, T, C>, context: C) -> u32 {
        let found = match &mut self.body {
            Body::Leaf(entries) => mark(entries, batch),
            Body::Branch(branch) => {
                let parent = Some(&self.augmentation);
                branch.merge(batch, |child, part| child.remove(parent, part, context), |a, b| a + b)
            }
        };
        *writing(&context, &mut self.dummies) += found;
        A::remove(NodeMut { node: self, context }, parent, batch);
        found
    }
}

/// Turns a leaf's entries for `batch` into dummies, and returns how many it found.
#[inline(always)]
fn mark<T: Keyed, C: Backend>(entries: &mut Array<Entry<T>, C>, batch: Batch<'_, T, C>) -> u32 {
    let mut found = 0;
    let mut mark = |entries: &mut Array<Entry<T>, C>, at: usize| {
        let handle = entries.field_mut(at, |entry| &mut entry.handle);
        *handle = handle.marked();
        found += 1;
    };
    if batch.len() <= UNIT {
        entries.as_slice().prefetch_all();
        for (handle, _) in batch.iter() {
            let at = entries.as_slice().iter().position(|entry| entry.handle == handle);
            if let Some(at) = at {
                mark(entries, at);
            }
        }
    } else {
        for at in 0..entries.len() {
            let entry = entries.get(at);
            if batch.holds(entry) {
                mark(entries, at);
            }
        }
    }
    found
}

impl<T: Keyed, C: Backend> Batch<'_, T, C> {
    /// Whether the batch has the item of `entry`, by binary search.
    #[inline]
    pub fn holds(self, entry: &Entry<T>) -> bool {
        let at = partition_point(0..self.len() - 1, |at| {
            let (handle, item) = self.get(at);
            precedes((item.key(), handle), entry.place())
        });
        self.get(at).0 == entry.handle
    }
}
