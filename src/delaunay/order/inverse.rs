//! The vertex of each input index.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::cell::DUPLICATE;
use crate::primitives::distribute::{Distribution, Source, max_buckets};
use crate::{Array, Backend, Error, Slice};

/// The fewest indices in a block: 32 KiB of output, which stays in cache while it is filled.
const BLOCK: usize = 1 << 13;

/// The vertices, labelled by the block that their index is in.
struct Blocks<'a, C> {
    ids: Slice<'a, u32, C>,
    shift: u32,
}

impl<C: Backend> Source for Blocks<'_, C> {
    type Value = u32;

    fn label(&self, vertices: Range<usize>, labels: &mut [u16]) {
        for (label, id) in labels.iter_mut().zip(self.ids.read(vertices)) {
            *label = ((id & !DUPLICATE) >> self.shift) as u16;
        }
    }

    fn values(&self, range: Range<usize>) -> impl Iterator<Item = u32> {
        range.start as u32..range.end as u32
    }
}

/// Inverts the permutation `ids`. Writing each entry straight to its place would dirty a whole
/// cache line for four bytes, so the entries are first grouped by block.
pub(super) fn invert<C: Backend>(
    ids: Slice<'_, u32, C>,
    context: C,
) -> Result<Array<u32, C>, Error> {
    let len = ids.len();
    let mut vertices = Array::uninit(len, context)?;
    if len <= BLOCK {
        for (id, vertex) in ids.iter().zip(0..) {
            vertices.set((id & !DUPLICATE) as usize, MaybeUninit::new(vertex));
        }
    } else {
        let block = len.div_ceil(max_buckets(context).min(512)).next_power_of_two().max(BLOCK);
        let blocks = Blocks { ids, shift: block.ilog2() };
        let by_block = Distribution::new(&blocks, len, len.div_ceil(block), context)?;
        vertices.as_mut().for_blocks(block, &|range, mut slots| {
            for piece in by_block.pieces(range.start / block) {
                for &vertex in piece {
                    let id = ids.get(vertex as usize) & !DUPLICATE;
                    slots.set(id as usize - range.start, MaybeUninit::new(vertex));
                }
            }
        });
    }
    // SAFETY: `ids` holds every index once, since it was made by moving the indices about.
    Ok(unsafe { vertices.assume_init() })
}
