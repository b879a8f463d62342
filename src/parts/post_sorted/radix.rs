//! One stable pass of radix sort, which is an ordered filter for every class at once.

use core::mem::MaybeUninit;
use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::backend::shared::Shared;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, SliceMut};

/// The most classes whose cursors fit the least small memory.
pub(crate) const MAX_CLASSES: usize = 128;

/// The inputs of one task. Its counts add a sixty-fourth to the writes, at most.
const CHUNK: usize = 2 * GRAIN;

/// Inputs, of which some yield an item and its class.
pub(crate) trait Classify: Sync {
    type Item: Send + Sync;

    /// Calls `emit(class, item)` for the inputs in `range`, alike every time. The range starts at
    /// a multiple of [`GRAIN`].
    fn classify(&self, range: Range<usize>, emit: impl FnMut(usize, Self::Item));

    /// Adds the number of those calls for each class to `counts`.
    fn count(&self, range: Range<usize>, counts: &mut [u32; MAX_CLASSES]) {
        self.classify(range, |class, _| counts[class] += 1);
    }
}

/// The place of every item, found by reading alone.
pub(crate) struct Radix<'a, S, C: Backend> {
    source: &'a S,
    len: usize,
    classes: usize,
    /// Where each chunk's items of each class go, class by class.
    starts: Array<usize, C>,
}

impl<'a, S: Classify, C: Backend> Radix<'a, S, C> {
    /// Counts the items of `source`'s first `len` inputs, in 1 to [`MAX_CLASSES`] classes.
    pub(crate) fn count(
        source: &'a S,
        len: usize,
        classes: usize,
        context: C,
    ) -> Result<Self, Error> {
        let chunks = len.div_ceil(CHUNK).max(1);
        let mut counts = Array::tabulate(chunks * classes, context, |_| 0u32)?;
        counts.as_mut().for_blocks(classes, &|row, mut counts| {
            let mut local = [0; MAX_CLASSES];
            let inputs = fork::block(row.start / classes, CHUNK, len);
            source.count(inputs, &mut local);
            counts.write(0..classes).copy_from_slice(&local[..classes]);
        });
        let size = |index: usize| *counts.get(index % chunks * classes + index / chunks) as usize;
        let starts = scan(chunks * classes, GRAIN, context, size)?;
        Ok(Self { source, len, classes, starts })
    }

    fn chunks(&self) -> usize {
        self.len.div_ceil(CHUNK).max(1)
    }

    /// The number of items in the classes before `class`, which may be one past the last.
    pub(crate) fn start(&self, class: usize) -> usize {
        *self.starts.get(class * self.chunks())
    }

    /// The number of items.
    pub(crate) fn total(&self) -> usize {
        self.start(self.classes)
    }

    /// Writes every slot of `output`, once.
    ///
    /// # Panics
    /// If `output` is not as long as the items are many, or the source has changed its mind.
    pub(crate) fn scatter(&self, output: SliceMut<'_, MaybeUninit<S::Item>, C>) {
        assert_eq!(output.len(), self.total());
        let (output, chunks) = (Shared::new(output), self.chunks());
        fork::for_blocks(self.starts.memory(), 0..chunks, 1, &|chunk| {
            let mut shares = [const { 0..0 }; MAX_CLASSES];
            for (class, share) in shares[..self.classes].iter_mut().enumerate() {
                let index = class * chunks + chunk.start;
                *share = *self.starts.get(index)..*self.starts.get(index + 1);
            }
            self.source.classify(fork::block(chunk.start, CHUNK, self.len), |class, item| {
                let slot = shares[class].next().expect("items are classified alike every time");
                // SAFETY: the slot is from this task's share, and prefix sums make shares disjoint.
                unsafe { output.set(slot, MaybeUninit::new(item)) };
            });
            assert!(shares[..self.classes].iter().all(Range::is_empty), "every slot is written");
        });
    }

    /// The items, class by class, each class in the order of its inputs.
    pub(crate) fn collect(&self) -> Result<Array<S::Item, C>, Error> {
        let mut output = Array::uninit(self.total(), self.starts.memory())?;
        self.scatter(output.as_mut());
        // SAFETY: `scatter` wrote every slot.
        Ok(unsafe { output.assume_init() })
    }
}
