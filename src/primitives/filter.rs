//! The ordered filter.

use core::mem::MaybeUninit;

use super::expand::reduce_parts;
use super::scan::scan;
use crate::backend::fork::{self, GRAIN};
use crate::{Array, Backend, Error, SliceMut};

/// The values that `keep` gives for `0..len`, in order. Only they are written.
///
/// `keep` may be asked twice for each index, first to count.
///
/// # Errors
/// [`Error::OutOfMemory`].
///
/// # Panics
/// If it gives fewer values the second time.
pub fn filter<T: Copy + Send, C: Backend>(
    len: usize,
    context: C,
    keep: impl Fn(usize) -> Option<T> + Sync,
) -> Result<Array<T, C>, Error> {
    if len > GRAIN {
        return flat_map(len, context, keep);
    }
    // Updates mostly filter a few ids, and would feel both a second pass and a branch on each.
    let (mut output, mut staged, mut filled) = (Array::with_capacity(len, context)?, [None; 32], 0);
    for index in 0..len {
        staged[filled] = keep(index);
        filled += usize::from(staged[filled].is_some());
        if filled == staged.len() || index + 1 == len {
            output.extend_mapped(&staged[..filled], |_, value| value.expect("it was kept"))?;
            filled = 0;
        }
    }
    Ok(output)
}

/// [`filter`], with any number of values for each index.
pub(crate) fn flat_map<T: Send, I: IntoIterator<Item = T>, C: Backend>(
    len: usize,
    context: C,
    keep: impl Fn(usize) -> I + Sync,
) -> Result<Array<T, C>, Error> {
    let blocks = len.div_ceil(GRAIN).max(1);
    let kept = |block: usize| fork::block(block, GRAIN, len).flat_map(&keep);
    let starts = scan(blocks, 1, context, |block| kept(block).count())?;
    let mut output = Array::uninit(*starts.get(blocks), context)?;
    let fill = |block: usize, mut slots: SliceMut<'_, MaybeUninit<T>, C>| {
        let mut values = kept(block);
        for slot in slots.write(0..slots.len()) {
            slot.write(values.next().expect("a filter keeps the same items each time"));
        }
    };
    reduce_parts(output.as_mut(), starts.as_slice(), context, &fill, &|(), ()| ());
    // SAFETY: the blocks' shares cover the output, and each block filled its share.
    Ok(unsafe { output.assume_init() })
}
