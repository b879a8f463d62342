//! The top-down construction at exact medians, which finishes a bucket.

use super::output::Output;
use super::parts::Parts;
use crate::backend::small;
use crate::kd::builder::KdTreeBuilder;
use crate::kd::flat::{LEAF, Node};
use crate::kd::plane::{Entry, Pile, join_piles, pile_of};
use crate::kd::rule::split_at;
use crate::{Array, Backend, Error, Plain, Scalar, SliceMut};

/// The number of points on the left: half the leaves, all of them full.
fn left_len(len: usize, leaf_size: usize) -> usize {
    len.div_ceil(leaf_size) / 2 * leaf_size
}

/// Splits entries that lie in large memory, at a write for each on every level, until they fit
/// small memory.
pub(super) fn in_large_memory<S: Scalar, const D: usize, C: Backend>(
    options: &KdTreeBuilder,
    mut entries: SliceMut<'_, Entry<S, D>, C>,
    depth: usize,
    output: Output<'_, S, D, C>,
) -> Result<Parts<S, D, C>, Error> {
    let (len, context) = (entries.len(), entries.memory());
    if len <= options.leaf_size {
        let entries = entries.read(0..len);
        output.write_leaf(entries);
        return Ok(Parts::whole(Array::new(context), len, pile_of(entries)));
    }
    if len <= small::capacity::<Entry<S, D>>(context) {
        let mut copy = small::buffer(len)?;
        copy.extend_from_slice(entries.read(0..len));
        return in_small_memory(options, &mut copy, depth, output);
    }
    let mid = left_len(len, options.leaf_size);
    let plane = split_at(entries.as_mut(), mid, options.split, depth);
    let (entries, output) = (entries.split_at(mid), output.split_at(mid));
    let (left, right) = context.join(
        || in_large_memory(options, entries.0, depth + 1, output.0),
        || in_large_memory(options, entries.1, depth + 1, output.1),
    );
    Parts::join(plane, left?, right?, context)
}

/// Splits entries that lie in small memory, and writes only the nodes and leaves.
pub(super) fn in_small_memory<S: Scalar, const D: usize, C: Backend>(
    options: &KdTreeBuilder,
    entries: &mut [Entry<S, D>],
    depth: usize,
    output: Output<'_, S, D, C>,
) -> Result<Parts<S, D, C>, Error> {
    let inner_nodes = entries.len().saturating_sub(1) / options.leaf_size;
    let mut nodes = Array::with_capacity(inner_nodes, output.context())?;
    let pile = subtree(options, entries, depth, &mut nodes, output)?;
    Ok(Parts::whole(nodes, entries.len(), pile))
}

fn subtree<S: Scalar, const D: usize, C: Backend>(
    options: &KdTreeBuilder,
    entries: &mut [Entry<S, D>],
    depth: usize,
    nodes: &mut Array<Node<S>, C>,
    output: Output<'_, S, D, C>,
) -> Result<Pile<S, D>, Error> {
    let (len, leaf_size) = (entries.len(), options.leaf_size);
    if len <= leaf_size {
        output.write_leaf(entries);
        return Ok(pile_of(entries));
    }
    let mid = left_len(len, leaf_size);
    let plane = split_at(SliceMut::new(entries, Plain), mid, options.split, depth);
    let index = nodes.len();
    let child = |len, offset: usize| if len > leaf_size { (index + offset) as u32 } else { LEAF };
    let children = [child(mid, 1), child(len - mid, mid / leaf_size)];
    nodes.push(Node { plane, left_len: mid as u32, children })?;

    let (entries, output) = (entries.split_at_mut(mid), output.split_at(mid));
    let left = subtree(options, entries.0, depth + 1, nodes, output.0)?;
    let pile = join_piles(left, subtree(options, entries.1, depth + 1, nodes, output.1)?);
    if pile.is_some() {
        *nodes.field_mut(index, |node| &mut node.plane.pile) = true;
    }
    Ok(pile)
}
