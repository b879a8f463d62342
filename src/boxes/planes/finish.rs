//! Finishing a leaf of the rounds in small memory, so that its subtree is written once.

use alloc::vec::Vec;

use super::heuristic::{ALLOWANCE, Budget, Region, SurfaceArea, sort_ids};
use super::node::{Node, Part};
use crate::backend::small;
use crate::geometry::bounds::Bounds;
use crate::incremental::batched::splitters::partition;
use crate::incremental::{Side, SplitRule};
use crate::{Array, Backend, Error, Scalar, Slice};

/// The nodes for each box that are staged. A subtree seldom has more than two.
const NODES_PER_BOX: usize = 4;

/// The most boxes that are finished in small memory.
pub(super) fn capacity(context: impl Backend) -> usize {
    let per_box = NODES_PER_BOX * size_of::<Node<f64>>() + (ALLOWANCE + 1) * size_of::<u32>();
    // The cap keeps a part's indices far from overflow.
    (small::bytes(context) / (per_box + size_of::<[f64; 2]>())).min(1 << 16)
}

/// The subtree of a region with the given boxes. Each of its leaves lists its ids in order.
pub(super) fn finish<S: Scalar, const D: usize, C: Backend>(
    rule: &SurfaceArea<'_, S, D, C>,
    region: &Region<S, D>,
    ids: Slice<'_, u32, C>,
) -> Result<Part<S, C>, Error> {
    let (len, context) = (ids.len(), ids.memory());
    if len <= rule.leave {
        return finish_small(rule, region, ids.read(0..len));
    }
    // The rule has seen all these boxes, and found no split.
    let mut nodes = Array::with_capacity(1, context)?;
    nodes.push(Node::leaf(0..len))?;
    let mut ids = Array::tabulate(len, context, |at| *ids.get(at))?;
    sort_ids(ids.as_mut(), &u32::cmp);
    Ok(Part { nodes, ids })
}

// Out of line, so that its cell is not on the stack at a fork.
#[inline(never)]
fn finish_small<S: Scalar, const D: usize, C: Backend>(
    rule: &SurfaceArea<'_, S, D, C>,
    region: &Region<S, D>,
    ids: &[u32],
) -> Result<Part<S, C>, Error> {
    let (len, context) = (ids.len(), rule.boxes.memory());
    let mut part = Part { nodes: Array::new(context), ids: Array::new(context) };
    let (mut cell, mut working) = (region.cell, small::buffer(len)?);
    working.extend_from_slice(ids);
    let mut finisher = Finisher {
        rule,
        keys: small::filled(2 * len, S::zero())?,
        ids: small::buffer(region.budget.most_references(len))?,
        staged: small::buffer((NODES_PER_BOX * len).max(1))?,
        nodes: &mut part.nodes,
    };
    finisher.grow(&mut cell, region.budget, &mut working)?;
    finisher.flush()?;
    part.ids.extend_from_slice(&finisher.ids)?;
    Ok(part)
}

struct Finisher<'a, S, const D: usize, C: Backend> {
    rule: &'a SurfaceArea<'a, S, D, C>,
    keys: Vec<S>,
    ids: Vec<u32>,
    /// The nodes that follow `nodes`.
    staged: Vec<Node<S>>,
    nodes: &'a mut Array<Node<S>, C>,
}

impl<S: Scalar, const D: usize, C: Backend> Finisher<'_, S, D, C> {
    /// Appends a subtree, and returns its root.
    fn grow(
        &mut self,
        cell: &mut Bounds<S, D>,
        budget: Budget,
        ids: &mut [u32],
    ) -> Result<u32, Error> {
        let rule = self.rule;
        let Some((plane, budget)) = rule.split_small((cell, budget), ids, &mut self.keys) else {
            let start = self.ids.len();
            self.ids.extend_from_slice(ids);
            self.ids[start..].sort_unstable();
            return self.push(Node::leaf(start..self.ids.len()));
        };
        let cut = (plane.axis.into(), plane.at);
        let left_end = partition(ids, |id| rule.side(&plane, id) != Side::Right);
        let left = cell.with_half(cut, 0, |half| self.grow(half, budget, &mut ids[..left_end]))?;
        // The boxes that straddle move next to those on the right, to be used again.
        let start = partition(&mut ids[..left_end], |id| rule.side(&plane, id) == Side::Left);
        cell.with_half(cut, 1, |half| self.grow(half, budget, &mut ids[start..]))?;
        self.push(Node::inner(plane.at, plane.axis, left))
    }

    fn push(&mut self, node: Node<S>) -> Result<u32, Error> {
        if self.staged.len() == self.staged.capacity() {
            self.flush()?;
        }
        self.staged.push(node);
        Ok((self.nodes.len() + self.staged.len() - 1) as u32)
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.nodes.extend_from_slice(&self.staged)?;
        self.staged.clear();
        Ok(())
    }
}
