//! Parallel union and difference. A single update is the case of one item.

use core::ops::Range;

use super::query::fold_subtree;
use super::{NIL, Node, Priorities, REMOVED, TooDeep, Total, Treap, deeper, precedes};
use crate::backend::fork;
use crate::backend::memory::{reading, writing};
use crate::backend::shared::Shared;
use crate::parts::bulk::{partition_point, reduce};
use crate::parts::store::Handle;
use crate::{Backend, Monoid};

/// The items that make a fork worthwhile; each costs a search.
const FORK_ITEMS: usize = if cfg!(loom) { 1 } else { 128 };

impl<K: PartialOrd + Send + Sync, W: Monoid + Send + Sync, C: Backend> Treap<K, W, C> {
    /// Links the m staged items into the tree: O(m log(n/m)) reads, O(m) links and
    /// O(log m log n) depth, all expected. If it panics, the treap may only be dropped.
    pub(crate) fn commit(&mut self) {
        let (top, len) = (self.top(), self.nodes.len() as u32);
        let united = self.editor().union(top.root, top.linked..len, NIL, 0, 0);
        match united {
            Ok((root, _)) => self.set_top(root, len),
            Err(TooDeep) => self.redraw(len),
        }
    }

    /// Removes `item(0)` to `item(len - 1)`, which are in order, at the same cost and on the same
    /// terms as [`commit`](Self::commit). It allocates nothing.
    pub(crate) fn remove<'a>(&mut self, len: usize, item: impl Fn(usize) -> (&'a K, Handle) + Sync)
    where
        K: 'a,
    {
        let top = self.top();
        let rest = self.editor().difference(top.root, 0..len, &item, 0, 0);
        match rest {
            Ok((root, _)) if root == top.root => {}
            Ok((root, _)) => self.set_top(root, top.linked),
            Err(TooDeep) => {
                for index in 0..top.linked as usize {
                    let place = self.nodes.get(index).place();
                    let at = partition_point(0..len, |at| precedes(item(at), place));
                    if at < len && item(at).1 == place.1 {
                        *self.nodes.field_mut(index, |node| &mut node.links) = REMOVED;
                    }
                }
                self.redraw(top.linked);
            }
        }
    }

    /// Links the first `len` nodes afresh, under new priorities.
    #[cold]
    fn redraw(&mut self, len: u32) {
        loop {
            let draw = self.priorities.draw.wrapping_add(1);
            *writing(&self.nodes.memory(), &mut self.priorities) = Priorities { built: 0, draw };
            let editor = self.editor();
            let mut live = (0..len).filter(|&node| editor.get(node).links != REMOVED);
            let root = live.try_fold(NIL, |root, node| {
                editor.set(node, |node| &mut node.total, Total::none());
                editor.union(root, node..node + 1, NIL, 0, 0).map(|(root, _)| root)
            });
            if let Ok(root) = root {
                return self.set_top(root, len);
            }
        }
    }

    fn editor(&mut self) -> Editor<'_, K, W, C> {
        let context = self.nodes.memory();
        let priorities = *reading(&context, &self.priorities);
        Editor { nodes: Shared::new(self.nodes.as_mut()), priorities, context }
    }
}

/// The nodes of a treap, open to several tasks at once.
///
/// Each method touches only the subtrees and staged nodes that it is given, and gives the two sides
/// of a fork different ones. They are disjoint because the links form a tree, whatever comparisons
/// answer. No method holds a reference to a node while it writes that node.
///
/// `above` is always the band of the parent that the resulting subtree will have.
struct Editor<'a, K, W, C> {
    nodes: Shared<'a, Node<K, W>, C>,
    priorities: Priorities,
    context: C,
}

impl<K: PartialOrd + Send + Sync, W: Monoid + Send + Sync, C: Backend> Editor<'_, K, W, C> {
    #[inline(always)]
    fn get(&self, node: u32) -> &Node<K, W> {
        // SAFETY: the node belongs to this task, as the type's documentation explains.
        unsafe { self.nodes.slice(node as usize..node as usize + 1) }.get(0)
    }

    #[inline(always)]
    fn set<F>(&self, node: u32, part: impl FnOnce(&mut Node<K, W>) -> &mut F, value: F) {
        // SAFETY: the node belongs to this task, which holds no reference to it.
        let mut node = unsafe { self.nodes.slice_mut(node as usize..node as usize + 1) };
        *node.field_mut(0, part) = value;
    }

    /// Unites `tree` with the `staged` nodes, and returns the root and their weight. `best` is the
    /// staged node of highest priority if it lies in the range.
    fn union(
        &self,
        tree: u32,
        staged: Range<u32>,
        best: u32,
        above: u32,
        depth: u32,
    ) -> Result<(u32, W), TooDeep> {
        if staged.is_empty() {
            return Ok((tree, W::identity()));
        }
        let depth = deeper(depth)?;
        let best = if staged.contains(&best) { best } else { self.best(staged.clone()) };
        let unite = |root: u32, [left, right]: [u32; 2], low: Range<u32>, high: Range<u32>| {
            let band = self.priorities.band(root);
            let (left, right) = fork::join_if(
                self.context,
                low.len().min(high.len()) >= FORK_ITEMS,
                || self.union(left, low, best, band, depth),
                || self.union(right, high, best, band, depth),
            );
            let (left, right) = (left?, right?);
            Ok(([left.0, right.0], left.1.combine(&right.1)))
        };
        if tree == NIL || self.priorities.ticket(best) < self.priorities.ticket(tree) {
            let node = self.get(best);
            let halves = self.split(tree, node.place(), [self.priorities.band(best); 2], depth)?;
            let (links, added) = unite(best, halves, staged.start..best, best + 1..staged.end)?;
            let added = added.combine(&node.weight);
            self.relink(best, links, above, depth)?;
            return Ok((best, added));
        }
        let node = self.get(tree);
        let mid = partition_point(staged.start as usize..staged.end as usize, |at| {
            precedes(self.get(at as u32).place(), node.place())
        }) as u32;
        let (links, added) = unite(tree, node.links, staged.start..mid, mid..staged.end)?;
        let moved = links != node.links;
        if node.total.count != 0 {
            let total = node.total.clone().add(staged.len() as u32, &added);
            self.set(tree, |node| &mut node.total, total);
        }
        if moved {
            self.set(tree, |node| &mut node.links, links);
        }
        Ok((tree, added))
    }

    /// The node of highest priority among `nodes`.
    fn best(&self, nodes: Range<u32>) -> u32 {
        let ticket = |node: usize| Some((self.priorities.ticket(node as u32), node as u32));
        let nodes = nodes.start as usize..nodes.end as usize;
        let best = reduce(self.context, nodes, ticket, |a, b| if b.0 < a.0 { b } else { a });
        best.map_or(NIL, |best| best.1)
    }

    /// Divides `tree` into the nodes before `pivot` and those after.
    fn split(
        &self,
        tree: u32,
        pivot: (&K, Handle),
        above: [u32; 2],
        depth: u32,
    ) -> Result<[u32; 2], TooDeep> {
        if tree == NIL {
            return Ok([NIL; 2]);
        }
        let node = self.get(tree);
        let (side, mut links) = (usize::from(precedes(pivot, node.place())), node.links);
        let mut below = above;
        below[side] = self.priorities.band(tree);
        let mut halves = self.split(links[1 - side], pivot, below, deeper(depth)?)?;
        links[1 - side] = core::mem::replace(&mut halves[side], tree);
        self.relink(tree, links, above[side], depth)?;
        Ok(halves)
    }

    /// Removes the `items` from `tree`, and returns the root and the number found.
    fn difference<'k>(
        &self,
        tree: u32,
        items: Range<usize>,
        item: &(impl Fn(usize) -> (&'k K, Handle) + Sync),
        above: u32,
        depth: u32,
    ) -> Result<(u32, u32), TooDeep>
    where
        K: 'k,
    {
        if tree == NIL || items.is_empty() {
            return Ok((tree, 0));
        }
        let (node, band, depth) = (self.get(tree), self.priorities.band(tree), deeper(depth)?);
        let mid = partition_point(items.clone(), |at| precedes(item(at), node.place()));
        let found = mid < items.end && item(mid).1 == node.handle;
        let (low, high) = (items.start..mid, mid + usize::from(found)..items.end);
        let (old, count) = (node.links, node.total.count);
        let (left, right) = fork::join_if(
            self.context,
            low.len().min(high.len()) >= FORK_ITEMS,
            || self.difference(old[0], low, item, band, depth),
            || self.difference(old[1], high, item, band, depth),
        );
        let (left, right) = (left?, right?);
        let (links, removed) = ([left.0, right.0], left.1 + right.1);
        if found {
            self.set(tree, |node| &mut node.links, REMOVED);
            return Ok((self.join(links, above, depth)?, removed + 1));
        }
        if size_of::<W>() == 0 && count != 0 {
            // A count has an inverse, so it need not be gathered again.
            self.set(tree, |node| &mut node.total.count, count - removed);
            if links != old {
                self.set(tree, |node| &mut node.links, links);
            }
        } else if count != 0 || links != old {
            self.relink(tree, links, above, depth)?;
        }
        Ok((tree, removed))
    }

    /// Joins two trees, the first of which lies wholly before the second.
    fn join(&self, mut trees: [u32; 2], above: u32, depth: u32) -> Result<u32, TooDeep> {
        let side = match trees {
            [NIL, NIL] => return Ok(NIL),
            [NIL, only] | [only, NIL] => {
                return self.relink(only, self.get(only).links, above, depth).map(|()| only);
            }
            [left, right] => {
                usize::from(self.priorities.ticket(right) < self.priorities.ticket(left))
            }
        };
        let root = trees[side];
        let mut links = self.get(root).links;
        trees[side] = links[1 - side];
        links[1 - side] = self.join(trees, self.priorities.band(root), deeper(depth)?)?;
        self.relink(root, links, above, depth)?;
        Ok(root)
    }

    /// Gives `tree` its `links`, and a total if it is to keep one, writing only what differs.
    fn relink(&self, tree: u32, links: [u32; 2], above: u32, depth: u32) -> Result<(), TooDeep> {
        let node = self.get(tree);
        let mut total = Total::none();
        if self.priorities.band(tree) < above {
            total = total.add(1, &node.weight);
            for child in links {
                total = fold_subtree(&|node| self.get(node), child, total, &Total::add, depth)?;
            }
        }
        // A step only adds nodes to a subtree or only takes them away, so the count tells.
        let (moved, changed) = (links != node.links, total.count != node.total.count);
        if moved {
            self.set(tree, |node| &mut node.links, links);
        }
        if changed {
            self.set(tree, |node| &mut node.total, total);
        }
        Ok(())
    }
}
