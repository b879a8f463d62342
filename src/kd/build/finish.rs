//! The top-down construction at exact medians, which finishes a bucket.

use super::output::Output;
use super::parts::Parts;
use crate::backend::small;
use crate::kd::packed::{LEAF, Node};
use crate::kd::plane::{Entry, Plane};
use crate::kd::rule::Divider;
use crate::{Array, Backend, Error, Scalar, SliceMut};

pub(super) struct Finisher<'a, S, const K: usize> {
    pub(super) divider: Divider<'a, S, K>,
    pub(super) leaf_size: usize,
}

impl<S: Scalar, const K: usize> Finisher<'_, S, K> {
    /// The number of points on the left: half the leaves, all of them full.
    fn left_len(&self, len: usize) -> usize {
        len.div_ceil(self.leaf_size) / 2 * self.leaf_size
    }

    /// Splits entries that lie in large memory, at a write for each on every level, until they fit
    /// small memory.
    pub(super) fn in_large_memory<C: Backend>(
        &self,
        mut entries: SliceMut<'_, Entry<S, K>, C>,
        depth: usize,
        output: Output<'_, S, C>,
    ) -> Result<Parts<S, C>, Error> {
        let (len, context) = (entries.len(), entries.memory());
        if len <= self.leaf_size {
            let entries = entries.read(0..len);
            output.write_leaf(entries, &self.divider);
            let pile = self.divider.is_pile(entries).then(|| entries[0].id);
            return Ok(Parts::whole(Array::new(context), len, pile));
        }
        if len <= small::capacity::<Entry<S, K>>(context) {
            let mut copy = small::buffer(len)?;
            copy.extend_from_slice(entries.read(0..len));
            return self.in_small_memory(&mut copy, depth, output);
        }
        let mid = self.left_len(len);
        let plane = self.divider.split_at(entries.as_mut(), mid, depth);
        let (entries, output) = (entries.split_at(mid), output.split_at(mid));
        let (left, right) = context.join(
            || self.in_large_memory(entries.0, depth + 1, output.0),
            || self.in_large_memory(entries.1, depth + 1, output.1),
        );
        Parts::join(plane, [left?, right?], self.divider.table, context)
    }

    /// Splits entries that lie in small memory, and writes only the nodes and leaves.
    pub(super) fn in_small_memory<C: Backend>(
        &self,
        entries: &mut [Entry<S, K>],
        depth: usize,
        output: Output<'_, S, C>,
    ) -> Result<Parts<S, C>, Error> {
        let inner_nodes = entries.len().saturating_sub(1) / self.leaf_size;
        let mut nodes = Array::with_capacity(inner_nodes, output.context())?;
        let pile = self.subtree(entries, depth, &mut nodes, output)?;
        Ok(Parts::whole(nodes, entries.len(), pile.then(|| entries[0].id)))
    }

    /// Appends the subtree's inner nodes, and tells whether it is a pile.
    fn subtree<C: Backend>(
        &self,
        entries: &mut [Entry<S, K>],
        depth: usize,
        nodes: &mut Array<Node<S>, C>,
        output: Output<'_, S, C>,
    ) -> Result<bool, Error> {
        let (len, leaf_size) = (entries.len(), self.leaf_size);
        if len <= leaf_size {
            output.write_leaf(entries, &self.divider);
            return Ok(self.divider.is_pile(entries));
        }
        let (mid, index) = (self.left_len(len), nodes.len());
        let plane = self.divider.split_small(entries, mid, depth);
        let child = |len, offset| if len > leaf_size { (index + offset) as u32 } else { LEAF };
        let children = [child(mid, 1), child(len - mid, mid / leaf_size)];
        nodes.push(Node::new(plane, mid, children))?;

        let ((left, right), output) = (entries.split_at_mut(mid), output.split_at(mid));
        let piles = self.subtree(left, depth + 1, nodes, output.0)?
            & self.subtree(right, depth + 1, nodes, output.1)?;
        let pile = piles && self.divider.same(&left[0], &right[0]);
        if pile {
            nodes.set(index, Node::new(Plane { pile, ..plane }, mid, children));
        }
        Ok(pile)
    }
}
