//! Critical nodes, and the secondary nodes between them.

use core::ops::Range;

use super::{Alpha, Batch, Entry, Handle, Keyed};
use crate::backend::memory::{reading, writing};
use crate::parts::bulk::partition_point;
use crate::parts::records::Records;
use crate::parts::treap::precedes;
use crate::{Array, Backend};

/// The entries that stand for one unit of the paper's weight, so that a leaf is a bucket of a few
/// cache lines and not a single item.
pub(super) const UNIT: usize = 16;

/// The most critical nodes on a path, at α = 2 and the most items that a store holds.
pub(super) const MAX_LEVELS: usize = 27;

/// The end of the band of initial weights at `level`: the paper's 4αⁱ, in entries. The band starts
/// at half of it.
pub(super) fn band_end(alpha: Alpha, level: u32) -> u64 {
    (alpha.get() as u64).saturating_pow(level).saturating_mul(4 * UNIT as u64)
}

#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// The entries below, dummies included.
    pub(super) weight: u32,
    /// Those that are not dummies.
    pub(super) len: u32,
}

/// What a node is labeled with when it is built.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// At least the start of the level's band.
    pub(super) initial_weight: u32,
    pub(super) level: u32,
}

/// A critical node.
pub(super) struct Node<T: Keyed, A, C: Backend> {
    pub(super) augmentation: A,
    /// The removed items whose entries are still below.
    pub(super) dummies: u32,
    pub(super) label: Label,
    pub(super) body: Body<T, A, C>,
}

pub(super) enum Body<T: Keyed, A, C: Backend> {
    /// In order when built; later entries are appended.
    Leaf(Array<Entry<T>, C>),
    Branch(Branch<T, A, C>),
}

/// A secondary node: the splitter at which a critical child starts.
#[derive(Clone)]
pub(super) struct Splitter<K> {
    pub(super) key: K,
    pub(super) handle: Handle,
    pub(super) child: u32,
}

/// A critical node's secondary nodes and critical children.
pub(super) struct Branch<T: Keyed, A, C: Backend> {
    /// The entries below, dummies included: the one word that an insertion writes here.
    pub(super) weight: u32,
    /// One for each child, in order; bisecting them walks a balanced tree of secondary nodes. Each
    /// names a different child. The first divides nothing, and is never compared.
    pub(super) splitters: Array<Splitter<T::Key>, C>,
    /// In the order of their creation, so that a new child moves no other.
    pub(super) children: Records<Node<T, A, C>, C>,
}

impl<T: Keyed, A, C: Backend> Node<T, A, C> {
    #[inline]
    pub(super) fn sizes(&self, context: C) -> Sizes {
        let weight = match &self.body {
            Body::Leaf(entries) => entries.len() as u32,
            Body::Branch(branch) => *reading(&context, &branch.weight),
        };
        Sizes { weight, len: weight - *reading(&context, &self.dummies) }
    }

    pub(super) fn label(&self, context: C) -> Label {
        *reading(&context, &self.label)
    }

    pub(super) fn branch(&self) -> Option<&Branch<T, A, C>> {
        match &self.body {
            Body::Leaf(_) => None,
            Body::Branch(branch) => Some(branch),
        }
    }

    /// Says whether `added` more entries double the node, and counts them unless it is a leaf,
    /// whose weight is its length. The root is part of the tree's own header, not of an array.
    #[inline]
    pub(super) fn grow(&mut self, added: usize, is_root: bool, context: C) -> bool {
        let weight = self.sizes(context).weight + added as u32;
        if let Body::Branch(Branch { weight: old, .. }) = &mut self.body {
            *(if is_root { old } else { writing(&context, old) }) = weight;
        }
        weight / 2 >= self.label(context).initial_weight
    }

    pub(super) fn has_doubled(&self, context: C) -> bool {
        self.sizes(context).weight / 2 >= self.label(context).initial_weight
    }
}

impl<T: Keyed, A, C: Backend> Branch<T, A, C> {
    pub(super) fn len(&self) -> usize {
        self.splitters.len()
    }

    /// The position of the child that starts at the last splitter that is `before`.
    // A call would take a query's state out of its registers.
    #[inline(always)]
    pub(super) fn search(&self, before: impl Fn(&Splitter<T::Key>) -> bool) -> usize {
        self.splitters.slice(1..self.len()).partition_point(before)
    }

    /// Fetches the places that the leaves append at, so that their cache misses overlap.
    pub(super) fn prefetch_leaf_ends(&self) {
        for index in 0..self.len() {
            let Body::Leaf(entries) = &self.children.get(index).body else { return };
            entries.as_slice().prefetch(entries.len());
            entries.as_slice().prefetch(entries.len() + 3);
        }
    }

    /// The position of the child that an entry belongs to.
    pub(super) fn locate(&self, (key, handle): (&T::Key, Handle)) -> usize {
        self.search(|splitter| !precedes((key, handle), (&splitter.key, splitter.handle)))
    }

    pub(super) fn index(&self, position: usize) -> usize {
        *self.splitters.field(position, |splitter| &splitter.child) as usize
    }

    #[inline]
    pub(super) fn child(&self, position: usize) -> &Node<T, A, C> {
        self.children.get(self.index(position))
    }

    #[inline]
    pub(super) fn child_mut(&mut self, position: usize) -> &mut Node<T, A, C> {
        self.children.get_mut(self.index(position))
    }
}

impl<T: Keyed, A: Send + Sync, C: Backend> Branch<T, A, C> {
    /// Divides `batch` among the children, runs `visit` in parallel on those that get a part, and
    /// combines the results.
    #[inline]
    pub(super) fn merge<'a, R: Send>(
        &mut self,
        batch: Batch<'a, T, C>,
        visit: impl Fn(&mut Node<T, A, C>, Batch<'a, T, C>) -> R + Sync,
        combine: impl Fn(R, R) -> R + Sync,
    ) -> R {
        if batch.len() == 1 {
            let (handle, item) = batch.get(0);
            return visit(self.child_mut(self.locate((item.key(), handle))), batch);
        }
        let (splitters, children) = (&self.splitters, self.children.shared());
        let visit = |position: usize, batch: Batch<'a, T, C>| {
            let index = *splitters.field(position, |splitter| &splitter.child) as usize;
            // SAFETY: `divide` visits a position at most once, and no two name the same child.
            let mut child = unsafe { children.slice_mut(index..index + 1) };
            visit(child.field_mut(0, |child| child), batch)
        };
        divide(splitters, 0..splitters.len(), batch, &visit, &combine)
    }
}

/// Sends `batch` down the secondary nodes above the children at `positions`.
fn divide<'a, T: Keyed, C: Backend, R: Send>(
    splitters: &Array<Splitter<T::Key>, C>,
    positions: Range<usize>,
    batch: Batch<'a, T, C>,
    visit: &(impl Fn(usize, Batch<'a, T, C>) -> R + Sync),
    combine: &(impl Fn(R, R) -> R + Sync),
) -> R {
    let (Range { start: mut next, end }, len) = (positions, batch.len());
    let is_before = |index: usize, position: usize| {
        let ((handle, item), splitter) = (batch.get(index), splitters.get(position));
        precedes((item.key(), handle), (&splitter.key, splitter.handle))
    };
    if batch.is_worth_a_fork() && end - next > 1 {
        let mid = next.midpoint(end);
        let cut = partition_point(0..len, |index| is_before(index, mid));
        let low = || divide(splitters, next..mid, batch.part(0..cut), visit, combine);
        let high = || divide(splitters, mid..end, batch.part(cut..len), visit, combine);
        if cut == 0 {
            return high();
        } else if cut == len {
            return low();
        }
        let (low, high) = splitters.memory().join(low, high);
        return combine(low, high);
    }
    // A short batch is merged with the splitters, child by child.
    let (mut first, mut total) = (0, None);
    loop {
        next += 1;
        if next < end && !is_before(first, next) {
            next = partition_point(next + 1..end, |position| !is_before(first, position));
        }
        let after = (first + 1..len).take_while(|_| next < end).find(|&at| !is_before(at, next));
        let result = visit(next - 1, batch.part(first..after.unwrap_or(len)));
        let result = match total {
            Some(total) => combine(total, result),
            None => result,
        };
        let Some(after) = after else { return result };
        (first, total) = (after, Some(result));
    }
}

impl<T: Keyed, A: Clone, C: Backend> Clone for Node<T, A, C> {
    fn clone(&self) -> Self {
        let body = match &self.body {
            Body::Leaf(entries) => Body::Leaf(entries.clone()),
            Body::Branch(Branch { weight, splitters, children }) => Body::Branch(Branch {
                weight: *weight,
                splitters: splitters.clone(),
                children: children.clone(),
            }),
        };
        Self { augmentation: self.augmentation.clone(), body, ..*self }
    }
}
