//! Reading the finished tree in order, in parallel.

use super::tree::{ROOT, Slot, Tree};
use crate::{Array, Backend, Error, PriorityCell, SliceMut};

/// One node in this many forks. They are the earliest, so they form the top of the tree, and the
/// subtrees below them have O(log n) nodes.
const SPACING: usize = 256;

/// The items of the tree from left to right. It recurses as deep as the tree is high.
pub(super) fn in_order<C: Backend>(tree: &Tree<C>) -> Result<Array<u32, C>, Error> {
    let context = tree.context();
    let left_sizes = Array::tabulate(tree.len() / SPACING, context, |_| PriorityCell::new())?;
    let walk = Walk { tree, left_sizes };
    assert_eq!(walk.measure(ROOT) as usize, tree.len(), "every node is in the tree");
    let mut items = Array::tabulate(tree.len(), context, |_| 0)?;
    walk.fill(ROOT, items.as_mut());
    Ok(items)
}

struct Walk<'a, C: Backend> {
    tree: &'a Tree<C>,
    /// The size of the left subtree of each node that forks.
    left_sizes: Array<PriorityCell, C>,
}

impl<C: Backend> Walk<'_, C> {
    /// The node in `slot`, if it is one that forks.
    fn fork_at(&self, slot: Slot) -> Option<u32> {
        self.tree.cell(slot).get().filter(|&node| (node as usize) < self.left_sizes.len())
    }

    fn measure(&self, slot: Slot) -> u32 {
        let Some(node) = self.fork_at(slot) else {
            let mut size = 0;
            self.visit(slot, &mut |_| size += 1);
            return size;
        };
        let context = self.tree.context();
        let (left, right) = context.join(|| self.measure(2 * node), || self.measure(2 * node + 1));
        self.left_sizes.get(node as usize).write(left, context);
        left + 1 + right
    }

    fn fill(&self, slot: Slot, mut items: SliceMut<'_, u32, C>) {
        let Some(node) = self.fork_at(slot) else {
            let (items, mut next) = (items.write(0..items.len()), 0);
            return self.visit(slot, &mut |node| {
                items[next] = self.tree.item(node);
                next += 1;
            });
        };
        let rank = self.left_sizes.get(node as usize).get().expect("it was measured") as usize;
        items.set(rank, self.tree.item(node));
        let (left, rest) = items.split_at(rank);
        let (_, right) = rest.split_at(1);
        self.tree.context().join(|| self.fill(2 * node, left), || self.fill(2 * node + 1, right));
    }

    fn visit(&self, mut slot: Slot, each: &mut impl FnMut(u32)) {
        while let Some(node) = self.tree.cell(slot).get() {
            self.visit(2 * node, each);
            each(node);
            slot = 2 * node + 1;
        }
    }
}
