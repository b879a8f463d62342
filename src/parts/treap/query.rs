//! Listing and totalling a range of keys.

use super::{NIL, Node, REMOVED, TooDeep, Treap, deeper, precedes};
use crate::parts::store::Handle;
use crate::{Backend, Monoid, Slice};

impl<K: PartialOrd + Send + Sync, W: Monoid + Send + Sync, C: Backend> Treap<K, W, C> {
    /// A cursor at the first key that is not `before`.
    #[inline]
    pub(crate) fn seek(&self, before: impl Fn(&K) -> bool) -> Cursor<'_, K, W, C> {
        let top = self.top();
        let mut cursor = Cursor {
            nodes: self.nodes.as_slice(),
            root: top.root,
            last: NIL,
            budget: top.linked,
            stack: [NIL; STACK],
            floor: 0,
            height: 0,
        };
        cursor.descend(top.root, |node| before(&node.key));
        cursor
    }

    pub(crate) fn first(&self) -> Option<&K> {
        self.extreme(0)
    }

    pub(crate) fn last(&self) -> Option<&K> {
        self.extreme(1)
    }

    fn extreme(&self, side: usize) -> Option<&K> {
        let node = |index: u32| (index != NIL).then(|| self.nodes.get(index as usize));
        let spine = core::iter::successors(node(self.top().root), |above| node(above.links[side]));
        spine.last().map(|node| &node.key)
    }

    /// Adds up the keys that are neither `before` nor `after`, in O(log n) expected reads. `add`
    /// is given the count and the weight of each group of them.
    pub(crate) fn fold<R: Clone>(
        &self,
        before: impl Fn(&K) -> bool,
        after: impl Fn(&K) -> bool,
        start: R,
        add: &impl Fn(R, u32, &W) -> R,
    ) -> R {
        let (top, get) = (self.top(), |node: u32| self.nodes.get(node as usize));
        let outside = |key: &K, side: usize| if side == 0 { before(key) } else { after(key) };
        let by_totals = |mut total: R| {
            let mut fork = top.root;
            let fork = loop {
                if fork == NIL {
                    return Ok(total);
                }
                let node = get(fork);
                match (0..2).find(|&side| outside(&node.key, side)) {
                    Some(side) => fork = node.links[1 - side],
                    None => break node,
                }
            };
            total = add(total, 1, &fork.weight);
            for (side, mut next) in fork.links.into_iter().enumerate() {
                while next != NIL {
                    let node = get(next);
                    if outside(&node.key, side) {
                        next = node.links[1 - side];
                    } else {
                        total = add(total, 1, &node.weight);
                        total = fold_subtree(&get, node.links[1 - side], total, add, 0)?;
                        next = node.links[side];
                    }
                }
            }
            Ok(total)
        };
        by_totals(start.clone()).unwrap_or_else(|TooDeep| {
            (0..top.linked)
                .map(get)
                .filter(|node| node.links != REMOVED && !before(&node.key) && !after(&node.key))
                .fold(start, |total, node| add(total, 1, &node.weight))
        })
    }
}

/// Adds all of `tree` to `total`, reading no further down than the nodes that keep totals.
pub(super) fn fold_subtree<'a, K: 'a, W: 'a, R>(
    get: &impl Fn(u32) -> &'a Node<K, W>,
    mut tree: u32,
    mut total: R,
    add: &impl Fn(R, u32, &W) -> R,
    depth: u32,
) -> Result<R, TooDeep> {
    while tree != NIL {
        let node = get(tree);
        if node.total.count != 0 {
            return Ok(add(total, node.total.count, &node.total.sum));
        }
        total = fold_subtree(get, node.links[0], add(total, 1, &node.weight), add, deeper(depth)?)?;
        tree = node.links[1];
    }
    Ok(total)
}

/// The ancestors that a cursor remembers. It finds any others again from the root.
const STACK: usize = 32;

/// Lists a treap's keys in order, without allocating.
pub(crate) struct Cursor<'a, K, W, C> {
    nodes: Slice<'a, Node<K, W>, C>,
    root: u32,
    last: u32,
    /// Ends the listing even if the keys' order is inconsistent.
    budget: u32,
    /// A ring that holds places `floor..height` of the stack of ancestors still to be listed.
    stack: [u32; STACK],
    floor: usize,
    height: usize,
}

impl<K, W, C: Backend> Cursor<'_, K, W, C> {
    #[inline(always)]
    fn descend(&mut self, mut tree: u32, before: impl Fn(&Node<K, W>) -> bool) {
        while tree != NIL {
            let node = self.nodes.get(tree as usize);
            if before(node) {
                tree = node.links[1];
            } else {
                self.stack[self.height % STACK] = tree;
                self.height += 1;
                tree = node.links[0];
            }
        }
        self.floor = self.floor.max(self.height.saturating_sub(STACK));
    }
}

impl<'a, K: PartialOrd, W: Monoid, C: Backend> Iterator for Cursor<'a, K, W, C> {
    type Item = (&'a K, Handle);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.height == self.floor && self.floor > 0 {
            let last = self.nodes.get(self.last as usize).place();
            (self.floor, self.height) = (0, 0);
            self.descend(self.root, |node| !precedes(last, node.place()));
        }
        self.budget = self.budget.checked_sub(1)?;
        self.height = self.height.checked_sub(1)?;
        self.last = self.stack[self.height % STACK];
        let node = self.nodes.get(self.last as usize);
        self.descend(node.links[1], |_| false);
        Some(node.place())
    }
}
