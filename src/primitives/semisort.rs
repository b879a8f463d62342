//! Semisort: brings equal keys together, with linear writes.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::scan::scan;
use crate::backend::fork;
use crate::backend::shared::Shared;
use crate::backend::sync::{AtomicU32, Ordering::Relaxed};
use crate::{Array, Backend, Error, Slice};

/// The pairs or keys of one task. Loom's models are tiny, and must fork all the same.
const GRAIN: usize = if cfg!(loom) { 2 } else { 1024 };

/// Values grouped by key, from [`semisort`].
#[derive(Debug)]
pub struct Groups<T, C: Backend> {
    values: Array<T, C>,
    /// Where each key's group ends, and the next begins.
    ends: Array<AtomicU32, C>,
}

impl<T, C: Backend> Groups<T, C> {
    /// Where the values of `key` lie.
    ///
    /// # Panics
    /// Unless `key` is below the number of keys.
    #[inline]
    pub fn range(&self, key: usize) -> Range<usize> {
        let end = |key: usize| self.ends.get(key).load(Relaxed) as usize;
        key.checked_sub(1).map_or(0, end)..end(key)
    }

    /// All the values, by key.
    pub fn values(&self) -> Slice<'_, T, C> {
        self.values.as_slice()
    }

    pub(crate) fn into_values(self) -> Array<T, C> {
        self.values
    }
}

/// Groups the values of `pairs` by their keys, which are below `keys`.
///
/// The keys are ids, so they can index counters and need no hashing. It takes O(pairs + keys)
/// reads and writes, and logarithmic depth. The order within a group depends on the schedule.
///
/// # Errors
/// [`Error::TooManyItems`] beyond `u32::MAX` pairs, and [`Error::OutOfMemory`].
///
/// # Panics
/// If a key is not below `keys`.
pub fn semisort<T: Copy + Send + Sync, C: Backend>(
    pairs: Slice<'_, (u32, T), C>,
    keys: usize,
    context: C,
) -> Result<Groups<T, C>, Error> {
    Error::check_len(pairs.len(), u32::MAX as usize)?;
    let mut cursors = Array::tabulate(keys, context, |_| AtomicU32::new(0))?;
    let advance = |cursors: &Array<AtomicU32, C>, key: u32| {
        let cursor = cursors.get(key as usize);
        context.write(core::ptr::from_ref(cursor).addr(), size_of::<u32>());
        cursor.fetch_add(1, Relaxed) as usize
    };
    fork::for_blocks(context, 0..pairs.len(), GRAIN, &|block| {
        for &(key, _) in pairs.read(block) {
            advance(&cursors, key);
        }
    });
    counts_to_starts(&mut cursors, context)?;

    let mut values = Array::uninit(pairs.len(), context)?;
    let slots = Shared::new(values.as_mut());
    fork::for_blocks(context, 0..pairs.len(), GRAIN, &|block| {
        for &(key, value) in pairs.read(block) {
            // SAFETY: a cursor gives out each place once, and is advanced as often as its key was
            // counted, so it never reaches the next key's places.
            unsafe { slots.set(advance(&cursors, key), MaybeUninit::new(value)) };
        }
    });
    // SAFETY: as many distinct places were written as there are slots.
    Ok(Groups { values: unsafe { values.assume_init() }, ends: cursors })
}

/// Replaces each count by the sum of those before it.
fn counts_to_starts<C: Backend>(counts: &mut Array<AtomicU32, C>, context: C) -> Result<(), Error> {
    let len = counts.len();
    let starts = scan(len.div_ceil(GRAIN), 1, context, |block| {
        let counts = counts.read(fork::block(block, GRAIN, len));
        counts.iter().map(|count| count.load(Relaxed) as usize).sum()
    })?;
    counts.as_mut().for_blocks(GRAIN, &|range, mut block| {
        let mut sum = *starts.get(range.start / GRAIN) as u32;
        block.read(0..range.len());
        for count in block.write(0..range.len()) {
            let start = sum;
            sum += count.load(Relaxed);
            count.store(start, Relaxed);
        }
    });
    Ok(())
}
