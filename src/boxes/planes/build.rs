//! The construction: p-batched rounds, then each of their leaves in small memory.

use super::Planes;
use super::finish::{capacity, finish};
use super::heuristic::{ALLOWANCE, Budget, Region, SurfaceArea};
use super::node::{Node, Nodes, Parts};
use super::sweep::Plane;
use crate::backend::fork;
use crate::geometry::bounds::Bounds;
use crate::incremental::{PBatched, Partition};
use crate::{Array, Backend, Error, Scalar, Slice};

/// The most references for each box. It leaves a sample room to misjudge what straddles by half.
const MAX_REFERENCES: usize = 2 * ALLOWANCE;

type Top<S, const D: usize, C> = Partition<Plane<S>, Region<S, D>, C>;

impl<S: Scalar, const D: usize, C: Backend> Planes<S, D, C> {
    /// The tree over `boxes`, which are valid and lie in `bounds`. The default `p` is log₂² n.
    pub(in crate::boxes) fn new(
        boxes: Array<Bounds<S, D>, C>,
        bounds: &Bounds<S, D>,
        p: Option<usize>,
        seed: u64,
    ) -> Result<Self, Error> {
        let p = p.unwrap_or(((boxes.len().max(2) - 1).ilog2() as usize + 1).pow(2));
        Ok(Self { nodes: build(boxes.as_slice(), bounds, p, seed)?, boxes })
    }
}

fn build<S: Scalar, const D: usize, C: Backend>(
    boxes: Slice<'_, Bounds<S, D>, C>,
    bounds: &Bounds<S, D>,
    p: usize,
    seed: u64,
) -> Result<Nodes<S, C>, Error> {
    let (len, context) = (boxes.len(), boxes.memory());
    let limit = len.saturating_mul(MAX_REFERENCES);
    let attempt = |p: usize| {
        let rounds = PBatched::new(p).seed(seed).most_ids(limit);
        let (leave, longest) = (p.min(capacity(context)), rounds.longest_batch());
        let rule = SurfaceArea { boxes, leave, longest };
        match rounds.build_in(&rule, len, Region { cell: *bounds, budget: Budget::ROOT }, context) {
            Ok(ref tree) => lay_out(&rule, tree, limit),
            Err(error) => Err(error),
        }
    };
    match attempt(p) {
        // The sample misled. Splits that see every box keep to the allowance.
        Err(Error::TooManyItems { .. }) if p < len => attempt(len),
        result => result,
    }
}

/// Copies the splitters and finishes the leaves, unless they could come to over `limit` references.
fn lay_out<S: Scalar, const D: usize, C: Backend>(
    rule: &SurfaceArea<'_, S, D, C>,
    tree: &Top<S, D, C>,
    limit: usize,
) -> Result<Nodes<S, C>, Error> {
    let (count, context) = (tree.leaves(), rule.boxes.memory());
    Error::check_len(count, u32::MAX as usize / 2)?;
    let mut layout = Layout {
        nodes: Array::with_capacity(2 * count - 1, context)?,
        leaves: Array::with_capacity(count, context)?,
        references: 0,
    };
    layout.visit(tree)?;
    Error::check_len(layout.references, limit)?;
    let grain = (fork::GRAIN / 32).div_ceil(tree.len() / count + 1);
    let parts = fork::try_map(count, grain, context, |number| {
        let &(leaf, region) = layout.leaves.get(number);
        finish(rule, region, leaf.buffer())
    })?;
    let (mut starts, mut sums) = (Array::with_capacity(count + 1, context)?, [0; 2]);
    starts.push(sums)?;
    for part in parts.as_slice().iter().flatten() {
        sums = [sums[0] + part.nodes.len() as u64, sums[1] + part.ids.len() as u64];
        starts.push(sums)?;
    }
    Ok(Nodes { top: layout.nodes, starts, parts: Parts::Apart(parts) })
}

struct Layout<'a, S, const D: usize, C: Backend> {
    nodes: Array<Node<S>, C>,
    leaves: Array<(&'a Top<S, D, C>, &'a Region<S, D>), C>,
    /// The most that the leaves can come to.
    references: usize,
}

impl<'a, S: Scalar, const D: usize, C: Backend> Layout<'a, S, D, C> {
    /// Appends a subtree, and returns its root.
    fn visit(&mut self, tree: &'a Top<S, D, C>) -> Result<u32, Error> {
        if let Some((&Plane { at, axis, .. }, [left, right])) = tree.split() {
            let left = self.visit(left)?;
            self.visit(right)?;
            self.nodes.push(Node::inner(at, axis, left))?;
        } else if let Some(region) = tree.region() {
            let references = region.budget.most_references(tree.len());
            self.references = self.references.saturating_add(references);
            self.nodes.push(Node::part(self.leaves.len()))?;
            self.leaves.push((tree, region))?;
        }
        Ok(self.nodes.len() as u32 - 1)
    }
}
