//! The first half of a rebuild: listing a subtree's entries in order.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::node::UNIT;
use super::order::sort_ids;
use super::{Entry, Keyed, NodeRef};
use crate::backend::fork::{self, GRAIN};
use crate::parts::bulk::select;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The longest leaf that single insertions make. Its order is found on the stack.
pub(super) const LEAF_LIMIT: usize = 8 * UNIT;

/// Whether a rebuild keeps the dummies. Only one of the whole tree drops them, so that no weight
/// above a rebuilt subtree changes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dummies {
    Keep,
    Drop,
}

impl Dummies {
    fn keep<T: Keyed>(self, entry: &Entry<T>) -> bool {
        self == Self::Keep || entry.is_live()
    }
}

type Output<'o, 'a, T, C> = SliceMut<'o, MaybeUninit<&'a Entry<T>>, C>;

/// References to the entries below `node`, in order: O(n) reads and writes.
pub(super) fn flatten<'a, T: Keyed, A: Sync, C: Backend>(
    node: NodeRef<'a, T, A, C>,
    dummies: Dummies,
) -> Result<Array<&'a Entry<T>, C>, Error> {
    let mut run = Array::uninit(size(node, dummies), node.context)?;
    subtree(node, dummies, run.as_mut())?;
    // SAFETY: the output is divided among the leaves, and each asserts that it filled its share.
    Ok(unsafe { run.assume_init() })
}

fn size<T: Keyed, A, C: Backend>(node: NodeRef<'_, T, A, C>, dummies: Dummies) -> usize {
    let sizes = node.node.sizes(node.context);
    (if dummies == Dummies::Keep { sizes.weight } else { sizes.len }) as usize
}

fn subtree<'a, T: Keyed, A: Sync, C: Backend>(
    node: NodeRef<'a, T, A, C>,
    dummies: Dummies,
    output: Output<'_, 'a, T, C>,
) -> Result<(), Error> {
    match node.branch() {
        None => leaf(node.bucket(), dummies, output, node.context),
        Some(branch) => children(node, 0..branch.len(), dummies, output),
    }
}

fn children<'a, T: Keyed, A: Sync, C: Backend>(
    node: NodeRef<'a, T, A, C>,
    positions: Range<usize>,
    dummies: Dummies,
    output: Output<'_, 'a, T, C>,
) -> Result<(), Error> {
    if positions.len() == 1 {
        if positions.end < node.children().len() {
            node.child(positions.end).bucket().prefetch_all();
        }
        return subtree(node.child(positions.start), dummies, output);
    }
    let (mid, len) = (positions.start + positions.len() / 2, output.len());
    let low_len = (positions.start..mid).map(|at| size(node.child(at), dummies)).sum();
    let (low, high) = output.split_at(low_len);
    let (low, high) = fork::join_if(
        node.context,
        len >= GRAIN,
        || children(node, positions.start..mid, dummies, low),
        || children(node, mid..positions.end, dummies, high),
    );
    low.and(high)
}

/// Equal keys lie in a leaf in the order of their handles, so a stable sort by key is enough.
fn leaf<'a, T: Keyed, C: Backend>(
    entries: Slice<'a, Entry<T>, C>,
    dummies: Dummies,
    mut output: Output<'_, 'a, T, C>,
    context: C,
) -> Result<(), Error> {
    if entries.len() > LEAF_LIMIT {
        let position = |at| dummies.keep(entries.get(at)).then_some(at as u32);
        let mut order = select(entries.len(), context, &position)?;
        sort_ids(&mut order, &|at| (entries.field(at as usize, Entry::key), at));
        assert_eq!(order.len(), output.len());
        output.for_blocks(GRAIN, &|range, mut block| {
            for (slot, &at) in block.write(0..range.len()).iter_mut().zip(order.read(range)) {
                slot.write(entries.get(at as usize));
            }
        });
        return Ok(());
    }
    let sorted = sort_leaf(entries, dummies);
    assert_eq!(sorted.len(), output.len());
    for (slot, entry) in output.write(0..sorted.len()).iter_mut().zip(sorted) {
        slot.write(entry);
    }
    Ok(())
}

/// The entries of a leaf of up to [`LEAF_LIMIT`], in order. Those that it was built with still
/// are, so this inserts only the later ones.
#[inline]
pub(super) fn sort_leaf<'a, T: Keyed, C: Backend>(
    entries: Slice<'a, Entry<T>, C>,
    dummies: Dummies,
) -> impl ExactSizeIterator<Item = &'a Entry<T>> {
    let entries = entries.read(0..entries.len());
    let (mut order, mut len) = ([0u8; LEAF_LIMIT], 0);
    for (index, entry) in entries.iter().enumerate().filter(|(_, entry)| dummies.keep(entry)) {
        let before = |&other: &u8| entries[usize::from(other)].key() <= entry.key();
        let mut place = len;
        if !order[..len].last().is_none_or(before) {
            place = order[..len - 1].partition_point(before);
            order.copy_within(place..len, place + 1);
        }
        order[place] = index as u8;
        len += 1;
    }
    (0..len).map(move |place| &entries[usize::from(order[place])])
}
