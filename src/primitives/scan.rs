//! Prefix sums.

use core::ops::Range;

use crate::backend::erased::{Erased, erased};
use crate::backend::fork;
use crate::{Array, Backend, Error, SliceMut};

/// Sums in one task. Short blocks keep the span short, for algorithms that scan in every round.
const BLOCK: usize = 256;

/// The `len + 1` prefix sums of `size(0)` to `size(len - 1)`, from 0 to the total.
///
/// Each size is asked for once, `grain` of them to a task.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn scan<C: Backend>(
    len: usize,
    grain: usize,
    context: C,
    size: impl Fn(usize) -> usize + Sync,
) -> Result<Array<usize, C>, Error> {
    let size = |index| if index < len { size(index) } else { 0 };
    // The total alone is not worth a task.
    let grain = if len <= grain { len + 1 } else { grain };
    let mut sums = Array::tabulate_by(len + 1, grain, context, size)?;
    erased(context, |context| accumulate(sums.as_mut().via(context)))?;
    Ok(sums)
}

/// Replaces each size by the sum of those before it.
fn accumulate(sizes: SliceMut<'_, usize, Erased<'_>>) -> Result<(), Error> {
    let (len, context) = (sizes.len(), sizes.memory());
    let mut starts = Array::new(context);
    if len > BLOCK {
        let total = |block| sizes.read(fork::block(block, BLOCK, len)).iter().sum();
        starts = Array::tabulate_by(len.div_ceil(BLOCK), 1, context, total)?;
        accumulate(starts.as_mut())?;
    }
    sizes.for_blocks(BLOCK, &|range: Range<usize>, mut block| {
        let mut sum = if len > BLOCK { *starts.get(range.start / BLOCK) } else { 0 };
        block.read(0..range.len());
        for size in block.write(0..range.len()) {
            sum += core::mem::replace(size, sum);
        }
    });
    Ok(())
}
