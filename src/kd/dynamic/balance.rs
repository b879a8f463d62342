//! When a subtree may stay as it is.
//!
//! Ids break ties, so the copies of one point all arrive at the last leaf of their pile, as sorted
//! points would. A rebuild would only cut the pile up, and be due again soon. So a growing pile
//! balances itself by rotations, and upsets no node above it while the path to it stays short.

use core::mem::swap;

use super::builder::KdBalance;
use super::node::{Kind, Node};
use super::update::Updater;
use crate::backend::memory::{reading, writing};
use crate::{Backend, Error, Point};

/// A loosely balanced child has at most this share of its parent's leaves: a height of 2 log₂ n.
const LOOSE_SHARE: f32 = 0.7;

impl<P: Point<D> + Sync, const D: usize, C: Backend> Updater<'_, P, D, C> {
    /// Whether siblings with these numbers of leaves are within the tolerance. One leaf of slack
    /// spares the smallest subtrees, which cannot be divided finely.
    pub(super) fn is_balanced(&self, a: usize, b: usize) -> bool {
        let share = match self.options.balance {
            KdBalance::Loose => LOOSE_SHARE,
            KdBalance::Tight => LOOSE_SHARE.min(0.5 + 1.0 / self.log_n() as f32),
        };
        a.max(b) as f32 <= share * (a + b) as f32 + 1.0
    }

    /// Whether a path of this `length` is no longer than a balanced tree of so many `leaves` has.
    pub(super) fn is_low(&self, leaves: usize, length: usize) -> bool {
        let levels = leaves.ilog2() as usize;
        match self.options.balance {
            KdBalance::Loose => length <= 2 * levels + 2,
            KdBalance::Tight => length <= levels + 5,
        }
    }

    /// Whether a child that a batch has left too heavy may stay: it got no points, or its `first`
    /// joined a pile. A batch is shared out by a dozen levels at most, so the tree stays low.
    pub(super) fn is_excused(&self, child: &mut Node<P::Scalar, D, C>, first: Option<u32>) -> bool {
        self.options.balance == KdBalance::Loose
            && first.is_none_or(|id| {
                let point = self.store.item(id);
                child.descend(|inner, _| inner.side(point, id, self.context)).1
            })
    }

    pub(super) fn log_n(&self) -> usize {
        self.store.len().max(2).ilog2() as usize
    }

    /// If `node` is a pile (a, (b, c)) whose c has outgrown its a, makes it ((a, b), c). Appending
    /// then joins perfect subtrees as a binary counter carries: once for each leaf, on average.
    pub(super) fn level_pile(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        depth: usize,
    ) -> Result<(), Error> {
        let context = self.context;
        let Kind::Inner(outer) = &mut node.0 else { return Ok(()) };
        let (pile, a) = (outer.plane.pile, outer.leaves[0]);
        let Kind::Inner(inner) = &outer.children[1].0 else { return Ok(()) };
        if !pile || *reading(&context, &inner.leaves[1]) <= a {
            return Ok(());
        }
        // Removals may have left a too high to sink further.
        if outer.children[0].height(context) > a.ilog2() as usize + 2 {
            return self.rebuild(node, None, depth);
        }
        let outer = writing(&context, &mut **outer);
        let [first, Node(Kind::Inner(inner))] = &mut outer.children else { return Ok(()) };
        let inner = writing(&context, &mut **inner);
        let [b, c] = inner.leaves;
        (inner.leaves, outer.leaves) = ([a, b], [a + b, c]);
        swap(&mut outer.plane, &mut inner.plane);
        inner.children.swap(0, 1);
        swap(first, &mut inner.children[0]);
        outer.children.swap(0, 1);
        Ok(())
    }
}
