//! A subtree's planes, copied to small memory for a batch that reaches most of its leaves.
//!
//! A descent through the links waits for each node in turn, and mispredicts where it ends. Here
//! several points descend side by side, all for the same number of steps.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::node::{Kind, Node, admits};
use crate::backend::memory::reading;
use crate::backend::small;
use crate::kd::plane::{Entry, Plane};
use crate::{Array, Backend, Scalar};

/// The points that descend side by side.
pub(super) const LANES: usize = 8;

/// The most leaves of a subtree that is charted, which then stay in cache.
const MAX_LEAVES: usize = 256;

/// A node. A leaf leads to itself.
struct Step<S> {
    plane: Plane<S>,
    next: [u16; 2],
    in_pile: bool,
}

/// The nodes, level by level.
pub(super) struct Chart<'a, S, const D: usize, C: Backend> {
    steps: Vec<Step<S>>,
    /// For each step, its entries if it is a leaf.
    leaves: Vec<Option<&'a mut Array<Entry<S, D>, C>>>,
    height: usize,
}

impl<'a, S: Scalar, const D: usize, C: Backend> Chart<'a, S, D, C> {
    /// Charts the subtree of `root`, if it is small enough, and fetches the ends of its leaves.
    pub(super) fn new(root: &'a mut Node<S, D, C>, context: C) -> Option<Self> {
        let leaves = root.leaves(context);
        if leaves > MAX_LEAVES.min(small::capacity::<[(Step<S>, [usize; 2]); 2]>(context) / 2) {
            return None;
        }
        let mut queue = VecDeque::from(small::buffer(leaves).ok()?);
        let (steps, leaves) = (small::buffer(2 * leaves).ok()?, small::buffer(2 * leaves).ok()?);
        let mut chart = Self { steps, leaves, height: 0 };
        queue.push_back((root, 0u16, false));
        // Level by level, so that the misses of each level overlap.
        while let Some((node, depth, in_pile)) = queue.pop_front() {
            let own = chart.steps.len() as u16;
            chart.height = depth.into();
            match &mut node.0 {
                Kind::Leaf(entries) => {
                    entries.as_slice().prefetch(entries.len() + 2);
                    entries.as_slice().prefetch(entries.len() + 4);
                    chart.steps.push(Step { plane: Plane::any(), next: [own; 2], in_pile });
                    chart.leaves.push(Some(entries));
                }
                Kind::Inner(inner) => {
                    let (plane, left) =
                        (*reading(&context, &inner.plane), own + 1 + queue.len() as u16);
                    chart.steps.push(Step { plane, next: [left, left + 1], in_pile });
                    chart.leaves.push(None);
                    for child in &mut inner.children {
                        reading(&context, child).prefetch(context);
                        queue.push_back((child, depth + 1, in_pile | plane.pile));
                    }
                }
            }
        }
        Some(chart)
    }

    /// The step at which each of `entries` ends.
    #[inline(always)]
    pub(super) fn trace(&self, entries: &[Entry<S, D>; LANES]) -> [u16; LANES] {
        let mut at = [0; LANES];
        for _ in 0..self.height {
            for (at, entry) in at.iter_mut().zip(entries) {
                let step = &self.steps[usize::from(*at)];
                *at = step.next[usize::from(step.plane.goes_right(entry))];
            }
        }
        at
    }

    /// The leaf at `step`, if `entry` can join it without changing any node.
    #[inline]
    pub(super) fn leaf(
        &mut self,
        step: u16,
        entry: &Entry<S, D>,
    ) -> Option<&mut Array<Entry<S, D>, C>> {
        let in_pile = self.steps[usize::from(step)].in_pile;
        self.leaves[usize::from(step)].as_deref_mut().filter(|leaf| admits(leaf, in_pile, entry))
    }
}
