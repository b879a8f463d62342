//! The unbalanced search tree, and tracing an element down it.

use crate::incremental::{Dag, trace};
use crate::primitives::random::Permutation;
use crate::{Array, Backend, Error, PriorityCell};

/// A place for a pointer to a node: the paper's `P`. Node `i` has the slots `2i` and `2i + 1`.
pub(super) type Slot = u32;

pub(super) const ROOT: Slot = u32::MAX - 1;

/// Reserves a slot for the final round. Every node has a higher priority.
pub(super) const POSTPONED: u32 = u32::MAX - 1;

/// The most nodes whose slots can be numbered.
const MAX_LEN: usize = (ROOT / 2) as usize;

/// Nodes are numbered by their positions in the random order, so the least number has priority.
struct Node {
    /// The index in the input.
    item: u32,
    /// The slot that the node has won.
    parent: PriorityCell,
    children: [PriorityCell; 2],
}

pub(super) struct Tree<C: Backend> {
    nodes: Array<Node, C>,
    root: Array<PriorityCell, C>,
}

impl<C: Backend> Tree<C> {
    /// A node for each of `len` items, none of them inserted.
    pub(super) fn new(len: usize, seed: u64, context: C) -> Result<Self, Error> {
        Error::check_len(len, MAX_LEN)?;
        let order = Permutation::new(len, seed);
        let nodes = Array::tabulate(len, context, |position| Node {
            item: order.get(position) as u32,
            parent: PriorityCell::new(),
            children: Default::default(),
        })?;
        Ok(Self { nodes, root: Array::tabulate(1, context, |_| PriorityCell::new())? })
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn context(&self) -> C {
        self.nodes.memory()
    }

    #[inline]
    pub(super) fn item(&self, node: u32) -> u32 {
        *self.nodes.field(node as usize, |node| &node.item)
    }

    #[inline]
    pub(super) fn cell(&self, slot: Slot) -> &PriorityCell {
        if slot == ROOT {
            return self.root.get(0);
        }
        self.nodes.field(slot as usize / 2, |node| &node.children[slot as usize % 2])
    }

    /// Records that `node` has won `slot`.
    #[inline]
    pub(super) fn settle(&self, node: u32, slot: Slot) {
        self.nodes.field(node as usize, |node| &node.parent).write(slot, self.context());
    }

    /// The slot of `node` on whose side the input's `item` belongs. Ties go by index.
    #[inline]
    pub(super) fn side(
        &self,
        node: u32,
        item: u32,
        is_less: &impl Fn(usize, usize) -> bool,
    ) -> Slot {
        let (item, pivot) = (item as usize, self.item(node) as usize);
        let right = is_less(item.max(pivot), item.min(pivot)) == (item < pivot);
        2 * node + u32::from(right)
    }

    /// The empty slot that `node` reaches in the tree of the first `inserted` nodes, by reads alone.
    pub(super) fn locate(
        &self,
        node: u32,
        inserted: u32,
        is_less: &impl Fn(usize, usize) -> bool,
    ) -> Slot {
        let item = self.item(node);
        // One comparison answers for both slots of a node, so exactly one of them is visible even
        // if `is_less` is inconsistent.
        let mut chosen = ROOT;
        let visible = |slot: Slot| {
            if slot / 2 != chosen / 2 {
                chosen = self.side(slot / 2, item, is_less);
            }
            slot == chosen
        };
        let prefix = Prefix { tree: self, inserted };
        trace(&prefix, ROOT, visible).next().expect("a search path ends at an empty slot")
    }
}

/// The tree as the earlier rounds left it, whatever the current round has since written. Its
/// vertices are slots, and the empty ones are its sinks.
struct Prefix<'a, C: Backend> {
    tree: &'a Tree<C>,
    inserted: u32,
}

impl<C: Backend> Dag for Prefix<'_, C> {
    type Vertex = Slot;

    #[inline]
    fn successors(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let node = self.tree.cell(slot).get().filter(|&node| node < self.inserted);
        node.map_or(0..0, |node| 2 * node..2 * node + 2)
    }

    #[inline]
    fn predecessors(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let parent = || self.tree.nodes.field(slot as usize / 2, |node| &node.parent).get();
        (slot != ROOT).then(parent).flatten().into_iter()
    }
}
