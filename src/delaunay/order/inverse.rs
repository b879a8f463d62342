//! The vertex of each input index.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::cell::DUPLICATE;
use crate::backend::memory::is_paged;
use crate::primitives::distribute::max_buckets;
use crate::primitives::routes::Routes;
use crate::{Array, Backend, Error, Slice};

/// The fewest indices in a block: 32 KiB of output, which stays in cache while it is filled.
const BLOCK: usize = 1 << 13;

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
        let label = |vertices: Range<usize>, labels: &mut [u16]| {
            for (label, id) in labels.iter_mut().zip(ids.read(vertices)) {
                *label = ((id & !DUPLICATE) >> block.ilog2()) as u16;
            }
        };
        let id = |vertex: usize| ids.get(vertex) & !DUPLICATE;
        let record = is_paged(context).then_some(id);
        let by_block = Routes::new(&label, record, (len, len.div_ceil(block)), context)?;
        vertices.as_mut().for_blocks(block, &|range, mut slots| {
            for piece in by_block.pieces(range.start / block) {
                for (at, vertex) in piece.ids().enumerate() {
                    let id = piece.records.map_or_else(|| id(vertex), |ids| ids[at]);
                    slots.set(id as usize - range.start, MaybeUninit::new(vertex as u32));
                }
            }
        });
    }
    // SAFETY: `ids` holds every index once, since it was made by moving the indices about.
    Ok(unsafe { vertices.assume_init() })
}
