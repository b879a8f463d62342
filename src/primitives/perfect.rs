//! Finding buckets in a perfect tree of splitters.
//!
//! Node 0 is the root, and node `i` has the children `2i + 1` and `2i + 2`. Its leaves are the
//! buckets, numbered from the left.

use crate::backend::memory::reading;
use crate::{Memory, Slice};

/// Objects traced side by side, so that each waits for its reads while the others proceed.
const LANES: usize = 8;

/// Sets `labels[i]` to the bucket of `object(i)`, by reads alone and without branching on it.
#[inline]
pub(crate) fn trace<S, O: Copy>(
    nodes: Slice<'_, S, impl Memory + Copy>,
    labels: &mut [u16],
    object: impl Fn(usize) -> O,
    goes_right: impl Fn(&S, &O) -> bool,
) {
    let levels = (nodes.len() + 1).ilog2();
    // Hidden from the compiler, so that a step is one comparison and one add-with-carry.
    let (one, first_leaf) = (core::hint::black_box(1), (1 << levels) - 1);
    let step = |node: usize, object: &O| {
        // SAFETY: fewer than `levels` steps from 0 stay below `first_leaf`, which is at most `len`.
        let splitter = unsafe { nodes.unreported().get_unchecked(node) };
        2 * node + one + usize::from(goes_right(reading(&nodes.memory(), splitter), object))
    };
    let (groups, rest) = labels.as_chunks_mut::<LANES>();
    for (group, labels) in groups.iter_mut().enumerate() {
        // Not `array::from_fn`, which leaves a long `object` out of line and stalls on its result.
        let mut objects = [object(group * LANES); LANES];
        for (lane, slot) in objects[1..].iter_mut().enumerate() {
            *slot = object(group * LANES + 1 + lane);
        }
        let mut at = [0; LANES];
        for _ in 0..levels {
            for lane in 0..LANES {
                at[lane] = step(at[lane], &objects[lane]);
            }
        }
        *labels = at.map(|leaf| (leaf - first_leaf) as u16);
    }
    for (label, index) in rest.iter_mut().zip(groups.len() * LANES..) {
        let object = object(index);
        *label = ((0..levels).fold(0, |node, _| step(node, &object)) - first_leaf) as u16;
    }
}

/// The node whose splitter lies between `bucket` and the next, of `buckets` in all.
#[inline]
pub(crate) fn node_after(bucket: usize, buckets: usize) -> usize {
    ((bucket + 1 + buckets) >> ((bucket + 1).trailing_zeros() + 1)) - 1
}

/// The inverse of [`node_after`].
#[inline]
pub(crate) fn bucket_before(node: usize, buckets: usize) -> usize {
    let height = buckets.ilog2() - 1 - (node + 1).ilog2();
    ((2 * node + 3) << height) - buckets - 1
}

#[cfg(all(test, not(loom)))]
#[test]
fn tracing_finds_the_bucket_between_two_splitters() {
    let mut nodes = [0; 15];
    (0..15).for_each(|bucket| nodes[node_after(bucket, 16)] = 10 * bucket + 9);
    assert_eq!(nodes[..3], [79, 39, 119]);
    assert!((0..15).all(|bucket| bucket_before(node_after(bucket, 16), 16) == bucket));
    // Two whole groups of lanes, and three objects more.
    let (mut labels, object) = ([0; 2 * LANES + 3], |at: usize| at * 37 % 160);
    trace(Slice::new(&nodes, crate::Plain), &mut labels, object, |node, object| object > node);
    assert_eq!(labels, core::array::from_fn(|at| object(at) as u16 / 10));
}
