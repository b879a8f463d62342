//! The ordered flat map, for work that is too dear or too fickle to do twice.

use core::mem::MaybeUninit;
use core::ops::Range;

use arrayvec::ArrayVec;

use super::scan::scan;
use crate::backend::fork;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The values that a task gathers in small memory before it writes them.
const BUFFER: usize = 128;

/// Takes the values that one task produces.
pub(crate) struct Sink<T, C: Backend> {
    buffer: ArrayVec<T, BUFFER>,
    written: Result<Array<T, C>, Error>,
}

impl<T: Copy, C: Backend> Sink<T, C> {
    #[inline]
    pub(crate) fn push(&mut self, value: T) {
        if self.buffer.is_full() {
            self.flush();
        }
        self.buffer.push(value);
    }

    #[inline(never)]
    fn flush(&mut self) {
        if let Ok(written) = &mut self.written
            && let Err(error) = written.extend_from_slice(&self.buffer)
        {
            self.written = Err(error);
        }
        self.buffer.clear();
    }
}

/// The values that `produce` gives for each of `0..len`, in order, `grain` indices to a task.
///
/// Unlike a filter, it asks once for each index. In return it writes each value twice.
pub(crate) fn expand<T: Copy + Send + Sync, C: Backend>(
    len: usize,
    grain: usize,
    context: C,
    produce: impl Fn(usize, &mut Sink<T, C>) + Sync,
) -> Result<Array<T, C>, Error> {
    let blocks = len.div_ceil(grain);
    let run = |block: usize| run_block(fork::block(block, grain, len), context, &produce);
    if blocks <= 1 {
        return run(0);
    }
    // Filled in afterwards, so that the parts are freed if `produce` panics.
    let mut parts = Array::tabulate_by(blocks, 64, context, |_| Ok(Array::new(context)))?;
    parts.as_mut().for_blocks(1, &|block, mut part| part.set(0, run(block.start)));
    let size = |block: usize| parts.get(block).as_ref().map_or(0, Array::len);
    let starts = scan(blocks, 64, context, size)?;
    let mut output = Array::uninit(*starts.get(blocks), context)?;
    let copy = |block: usize, mut slots: SliceMut<'_, MaybeUninit<T>, C>| {
        let (part, len) = (parts.get(block).as_ref().map_err(|&error| error)?, slots.len());
        for (slot, &value) in slots.write(0..len).iter_mut().zip(part.read(0..len)) {
            slot.write(value);
        }
        Ok(())
    };
    reduce_parts(output.as_mut(), starts.as_slice(), context, &copy, &Result::and)?;
    // SAFETY: the parts' shares cover the output, and each part filled its share.
    Ok(unsafe { output.assume_init() })
}

/// Kept out of line, so that the buffer is no part of the frames of the loop that forks.
#[inline(never)]
fn run_block<T: Copy, C: Backend>(
    block: Range<usize>,
    context: C,
    produce: &impl Fn(usize, &mut Sink<T, C>),
) -> Result<Array<T, C>, Error> {
    let mut sink = Sink { buffer: ArrayVec::new(), written: Ok(Array::new(context)) };
    block.for_each(|index| produce(index, &mut sink));
    sink.flush();
    sink.written
}

/// Cuts `items` at `starts`, which run from 0 to its length, maps each of the one or more parts in
/// a task of its own, and combines the results.
pub(crate) fn reduce_parts<'a, T: Send, R: Send, C: Backend>(
    items: SliceMut<'a, T, C>,
    starts: Slice<'_, usize, C>,
    context: C,
    map: &(impl Fn(usize, SliceMut<'a, T, C>) -> R + Sync),
    combine: &(impl Fn(R, R) -> R + Sync),
) -> R {
    let split = |items: SliceMut<'a, T, C>, parts: Range<usize>, mid: usize| {
        items.split_at(starts.get(mid) - starts.get(parts.start))
    };
    let map = |parts: Range<usize>, items| map(parts.start, items);
    fork::reduce_with(context, 0..starts.len() - 1, 1, items, &split, &map, combine)
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;
    use crate::Context;

    #[test]
    fn keeps_order_across_blocks_and_buffers() {
        for (len, grain) in [(0, 4), (1, 4), (4, 4), (5, 4), (300, 1), (300, 7), (300, 300)] {
            let values = |index: usize| (0..index % 5 * 50).map(move |copy| (index, copy));
            let produce = |index, sink: &mut Sink<_, _>| values(index).for_each(|v| sink.push(v));
            let output = expand(len, grain, Context::default(), produce).unwrap();
            assert!(output.as_slice().iter().copied().eq((0..len).flat_map(values)));
        }
    }
}
