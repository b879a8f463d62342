//! Treaps: the inner trees of the dynamic interval and range trees (sections 7.3.4 and 7.3.5).
//!
//! Nodes lie in one array that only grows, and a node's priority is computed from its index, so an
//! update writes one node and O(1) expected links. The owner rebuilds the treap before removed
//! nodes outnumber the rest by much.
//!
//! A total on every node would cost O(log n) writes for each update. So the priorities are cut
//! into bands, each 32 times as rare as the one below, and a node keeps its subtree's total only
//! if its parent is in a higher band. A path has at most log₃₂ n totals, and any other total is
//! found by reading an expected 32 nodes. This is α-labeling by priority in place of weight.

mod edit;
mod query;
#[cfg(all(test, not(loom)))]
mod tests;

pub(crate) use query::Cursor;

use super::bulk::{append, reduce, report_len, tabulate};
use super::store::Handle;
use crate::backend::memory::{reading, writing};
use crate::primitives::random::{DEFAULT_SEED, hash};
use crate::{Array, Backend, Error, Monoid};

/// The link to no node.
const NIL: u32 = u32::MAX;

/// The links of a removed node.
const REMOVED: [u32; 2] = [NIL - 1; 2];

/// The number of bits of priority in a band.
const BAND_BITS: u32 = 5;

/// Recursion stops here. Only keys chosen against the priorities make a treap so deep.
const MAX_DEPTH: u32 = 128;

/// Recursion reached [`MAX_DEPTH`].
struct TooDeep;

/// The depth after `depth`.
#[inline(always)]
fn deeper(depth: u32) -> Result<u32, TooDeep> {
    if depth < MAX_DEPTH { Ok(depth + 1) } else { Err(TooDeep) }
}

/// A subtree's number of nodes and their weight. A count of 0 says that the node keeps no total.
#[derive(Clone)]
struct Total<W> {
    count: u32,
    sum: W,
}

impl<W: Monoid> Total<W> {
    fn none() -> Self {
        Self { count: 0, sum: W::identity() }
    }

    fn add(self, count: u32, sum: &W) -> Self {
        Self { count: self.count + count, sum: self.sum.combine(sum) }
    }
}

#[derive(Clone)]
struct Node<K, W> {
    key: K,
    handle: Handle,
    weight: W,
    links: [u32; 2],
    total: Total<W>,
}

impl<K: PartialOrd, W: Monoid> Node<K, W> {
    fn new((key, handle, weight): (K, Handle, W)) -> Self {
        Self { key, handle, weight, links: [NIL; 2], total: Total::none() }
    }

    #[inline(always)]
    fn place(&self) -> (&K, Handle) {
        (&self.key, self.handle)
    }
}

/// The order of items: by key, and then by age.
#[inline(always)]
pub(crate) fn precedes<K: PartialOrd, Age: Ord>(a: (&K, Age), b: (&K, Age)) -> bool {
    // Without branches, which searches would mispredict.
    (a.0 < b.0) | ((a.0 == b.0) & (a.1 < b.1))
}

/// The nodes' priorities, which take no memory.
#[derive(Clone, Copy)]
struct Priorities {
    /// The first nodes were built at once, in order. Theirs make a perfectly balanced tree.
    built: u32,
    /// The others' are random, and are drawn again if the treap gets too deep.
    draw: u32,
}

impl Priorities {
    /// The lower ticket is the higher priority.
    #[inline(always)]
    fn ticket(self, node: u32) -> u64 {
        if node < self.built {
            3 << 62 >> node.trailing_ones()
        } else {
            hash(DEFAULT_SEED, u64::from(self.draw) << 32 | u64::from(node))
        }
    }

    #[inline(always)]
    fn band(self, node: u32) -> u32 {
        self.ticket(node).leading_zeros() / BAND_BITS
    }
}

/// The part of a treap's header that an update changes.
#[derive(Clone, Copy)]
struct Top {
    root: u32,
    /// The nodes from here on are staged, and not yet part of the tree.
    linked: u32,
}

/// Weighted keys in the order of [`precedes`].
#[derive(Clone)]
pub(crate) struct Treap<K, W, C: Backend> {
    nodes: Array<Node<K, W>, C>,
    top: Top,
    priorities: Priorities,
}

impl<K: PartialOrd + Send + Sync, W: Monoid + Send + Sync, C: Backend> Treap<K, W, C> {
    /// An empty treap. It allocates nothing.
    pub(crate) fn new(context: C) -> Self {
        Self {
            nodes: Array::new(context),
            top: Top { root: NIL, linked: 0 },
            priorities: Priorities { built: 0, draw: 0 },
        }
    }

    /// The treap of `item(0)` to `item(len - 1)`, which are in order. Each node is written once.
    pub(crate) fn build<'a>(
        len: usize,
        capacity: usize,
        context: C,
        item: impl Fn(usize) -> (&'a K, Handle, &'a W) + Sync,
    ) -> Result<Self, Error>
    where
        K: Clone + 'a,
        W: 'a,
    {
        let priorities = Priorities { built: len as u32, draw: 0 };
        let nodes = tabulate(len, capacity, context, |index| {
            let (key, handle, weight) = item(index);
            let mut node = Node::new((key.clone(), handle, weight.clone()));
            // The subtree reaches `reach - 1` places each way, and is bounded by two ancestors.
            let reach = 1 << index.trailing_ones();
            if reach > 1 {
                node.links[0] = (index - reach / 2) as u32;
                if let Some(bits) = (reach / 2).min(len - 1 - index).checked_ilog2() {
                    node.links[1] = (index + (1 << bits)) as u32;
                }
            }
            let bounds = [index.wrapping_sub(reach), index + reach].into_iter();
            let above = bounds.filter(|&at| at < len).map(|at| priorities.band(at as u32)).min();
            if above.is_some_and(|above| priorities.band(index as u32) < above) {
                let subtree = index + 1 - reach..len.min(index + reach);
                node.total.count = subtree.len() as u32;
                if size_of::<W>() != 0 {
                    let sum = reduce(
                        context,
                        subtree,
                        |at| Some(item(at).2.clone()),
                        |a, b| a.combine(&b),
                    );
                    node.total.sum = sum.unwrap_or_else(W::identity);
                }
            }
            node
        })?;
        let root = len.checked_ilog2().map_or(NIL, |bits| (1 << bits) - 1);
        Ok(Self { nodes, top: Top { root, linked: len as u32 }, priorities })
    }

    /// Writes `item(0)` to `item(len - 1)`, which are in order, for [`commit`](Self::commit) to
    /// link. It replaces anything staged before, and no query sees it.
    pub(crate) fn stage(
        &mut self,
        len: usize,
        item: impl Fn(usize) -> (K, Handle, W) + Sync,
    ) -> Result<(), Error> {
        let linked = self.top().linked as usize;
        if linked < self.nodes.len() {
            self.nodes.truncate(linked);
            report_len(&self.nodes);
        }
        append(&mut self.nodes, len, |index| Node::new(item(index)))
    }

    #[inline(always)]
    fn top(&self) -> Top {
        *reading(&self.nodes.memory(), &self.top)
    }

    #[inline(always)]
    fn set_top(&mut self, root: u32, linked: u32) {
        *writing(&self.nodes.memory(), &mut self.top) = Top { root, linked };
    }
}
