//! Prefix sums.

use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::{Array, Backend, Error};

/// The `len + 1` prefix sums of `size(0)` to `size(len - 1)`, from 0 to the total.
///
/// Each size is asked for once, `grain` of them to a task.
pub(crate) fn scan<C: Backend>(
    len: usize,
    grain: usize,
    context: C,
    size: impl Fn(usize) -> usize + Sync,
) -> Result<Array<usize, C>, Error> {
    let size = |index| if index < len { size(index) } else { 0 };
    let mut sums = Array::tabulate_by(len + 1, grain, context, size)?;
    accumulate(&mut sums)?;
    Ok(sums)
}

/// Replaces each size by the sum of those before it.
fn accumulate<C: Backend>(sizes: &mut Array<usize, C>) -> Result<(), Error> {
    let (len, context) = (sizes.len(), sizes.memory());
    let mut starts = Array::new(context);
    if len > GRAIN {
        let total = |block| sizes.read(fork::block(block, GRAIN, len)).iter().sum();
        starts = Array::tabulate_by(len.div_ceil(GRAIN), 1, context, total)?;
        accumulate(&mut starts)?;
    }
    sizes.as_mut().for_blocks(GRAIN, &|range: Range<usize>, mut block| {
        let mut sum = if len > GRAIN { *starts.get(range.start / GRAIN) } else { 0 };
        block.read(0..range.len());
        for size in block.write(0..range.len()) {
            sum += core::mem::replace(size, sum);
        }
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;

    #[test]
    fn sums_match_the_closed_form() {
        for len in [0, 1, GRAIN - 1, GRAIN, 3 * GRAIN + 5] {
            let sums = scan(len, 100, Context::default(), |index| index + 1).unwrap();
            assert!(sums.as_slice().iter().copied().eq((0..=len).map(|i| i * (i + 1) / 2)));
        }
    }
}
