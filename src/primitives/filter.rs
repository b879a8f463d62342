//! The ordered filter.

use core::mem::MaybeUninit;

use super::expand::reduce_parts;
use super::scan::scan;
use crate::backend::fork::{self, GRAIN};
use crate::{Array, Backend, Error, SliceMut};

/// The values that `keep` gives for `0..len`, in order. Only they are written.
///
/// `keep` is asked twice for each index, first to count.
///
/// # Errors
/// [`Error::OutOfMemory`].
///
/// # Panics
/// If it gives fewer values the second time.
pub fn filter<T: Send, C: Backend>(
    len: usize,
    context: C,
    keep: impl Fn(usize) -> Option<T> + Sync,
) -> Result<Array<T, C>, Error> {
    flat_map(len, context, keep)
}

/// [`filter`], with any number of values for each index.
pub(crate) fn flat_map<T: Send, I: IntoIterator<Item = T>, C: Backend>(
    len: usize,
    context: C,
    keep: impl Fn(usize) -> I + Sync,
) -> Result<Array<T, C>, Error> {
    let blocks = len.div_ceil(GRAIN);
    let kept = |block: usize| fork::block(block, GRAIN, len).flat_map(&keep);
    // Updates mostly filter one block, and would feel the writes of a scan.
    let starts = (blocks > 1).then(|| scan(blocks, 1, context, |block| kept(block).count()));
    let starts = starts.transpose()?;
    let total = starts.as_ref().map_or_else(|| kept(0).count(), |starts| *starts.get(blocks));
    let mut output = Array::uninit(total, context)?;
    let fill = |block: usize, mut slots: SliceMut<'_, MaybeUninit<T>, C>| {
        let mut values = kept(block);
        for slot in slots.write(0..slots.len()) {
            slot.write(values.next().expect("a filter keeps the same items each time"));
        }
    };
    match starts {
        Some(starts) => {
            reduce_parts(output.as_mut(), starts.as_slice(), context, &fill, &|(), ()| ())
        }
        None => fill(0, output.as_mut()),
    }
    // SAFETY: the blocks' shares cover the output, and each block filled its share.
    Ok(unsafe { output.assume_init() })
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;
    use crate::{Context, Counting, Sequential};

    #[test]
    fn keeps_order_and_writes_little_else() {
        for len in [0, 1, GRAIN, 5 * GRAIN + 1] {
            let memory = Counting::new();
            let context = Context::new(&memory, Sequential);
            let kept = filter(len, context, |i| (i % 7 == 3).then_some(i as u64)).unwrap();
            assert!(kept.as_slice().iter().copied().eq((3..len as u64).step_by(7)));
            assert!(memory.cost().writes <= kept.len() as u64 + 16);
        }
    }
}
