//! Sorted keys under a static search tree.

use arrayvec::ArrayVec;

use super::cut::{is_cheap, mask};
use super::{Cut, LANES};
use crate::storage::{Check, Sink, Source, ensure};
use crate::{Array, Backend, Error, Slice, Storable};

/// Each level samples one key in `1 << STEP` of the level below.
const STEP: usize = LANES.ilog2() as usize;

/// Enough levels for 2³² keys.
const LEVELS: usize = 32 / STEP;

/// The most keys on the top level. Two blocks there are searched faster than one more level.
const TOP: usize = 2 * LANES;

/// Sorted keys in blocks of [`LANES`], and above them levels that each hold the first key of every
/// block below: a perfectly balanced search tree, four of whose levels share a cache line.
#[derive(Clone)]
pub(crate) struct Directory<K, C: Backend> {
    keys: Array<K, C>,
    /// The upper levels, lowest first, each followed by `TOP` copies of the last block's first key.
    samples: Array<K, C>,
    /// Where each level starts in `samples`.
    starts: ArrayVec<u32, LEVELS>,
}

/// Where each level above `len` keys starts, and the samples in all.
fn levels(len: usize) -> (ArrayVec<u32, LEVELS>, usize) {
    let (mut starts, mut total, mut width) = (ArrayVec::new(), 0, len);
    while width > if starts.is_empty() { LANES } else { TOP } {
        width = width.div_ceil(LANES);
        starts.push(total as u32);
        total += width + TOP;
    }
    (starts, total)
}

/// Which of `len` keys is the sample at `index`.
fn sampled(starts: &[u32], len: usize, index: usize) -> usize {
    let level = starts[1..].iter().take_while(|&&start| start as usize <= index).count();
    let block = (index - starts[level] as usize) << (STEP * level);
    block.min((len - 1) / LANES) * LANES
}

impl<K: Clone + Send + Sync, C: Backend> Directory<K, C> {
    /// The directory of the ascending `keys`.
    pub(crate) fn new(keys: Array<K, C>) -> Result<Self, Error> {
        let (len, context) = (keys.len(), keys.memory());
        let (starts, total) = levels(len);
        let sample = |index: usize| keys.get(sampled(&starts, len, index)).clone();
        let samples = Array::tabulate(total, context, sample)?;
        Ok(Self { keys, samples, starts })
    }
}

impl<K: PartialOrd, C: Backend> Directory<K, C> {
    pub(crate) fn keys(&self) -> Slice<'_, K, C> {
        self.keys.as_slice()
    }

    /// The first key of each block.
    pub(crate) fn firsts(&self) -> Slice<'_, K, C> {
        let level = if self.starts.is_empty() { &self.keys } else { &self.samples };
        level.slice(0..self.keys.len().div_ceil(LANES))
    }

    /// The last block whose first key lies below `cut`, or 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn block(&self, cut: &Cut<K>) -> usize {
        match cut {
            Cut::Nothing => 0,
            Cut::Less(bound) => self.descend(|key| key < bound),
            Cut::AtMost(bound) => self.descend(|key| key <= bound),
            Cut::Everything => self.keys.len().saturating_sub(1) / LANES,
        }
    }

    /// [`block`](Self::block), in O(1) reads if it is the `last` one or the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn block_near(&self, last: usize, cut: &Cut<K>) -> usize {
        let keys = self.keys();
        let reaches =
            |block: usize| block * LANES < keys.len() && cut.is_above(keys.get(block * LANES));
        match reaches(last + 1) {
            true if !reaches(last + 2) => last + 1,
            false if last == 0 || reaches(last) => last,
            _ => self.block(cut),
        }
    }

    #[inline]
    fn descend(&self, below: impl Fn(&K) -> bool + Copy) -> usize {
        let (samples, Some((&top, lower))) = (self.samples.as_slice(), self.starts.split_last())
        else {
            return 0;
        };
        if below(samples.get(samples.len() - 1)) {
            return (self.keys.len() - 1) / LANES;
        }
        // Now the padding fails the test, and so does the key after any block that is searched,
        // while its first key passes. So the count of the others needs no clamp.
        let (top, wide) = (top as usize, samples.len() - top as usize > LANES + TOP);
        let mut block = passing(samples, top, below)
            + if wide { passing(samples, top + LANES, below) } else { 0 };
        for &level in lower.iter().rev() {
            block = block * LANES + passing(samples, level as usize + block * LANES, below);
        }
        block
    }

    /// The number of keys below `cut`, whose [`block`](Self::block) is given.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn rank(&self, cut: &Cut<K>, block: usize) -> usize {
        let start = block * LANES;
        start + cut.count_below(self.keys(), start..self.keys.len().min(start + LANES))
    }
}

/// How many of the [`LANES`] keys after `first` are `below`.
#[inline]
fn passing<K, C: Backend>(
    keys: Slice<'_, K, C>,
    first: usize,
    below: impl Fn(&K) -> bool,
) -> usize {
    let keys = keys.slice(first + 1..first + 1 + LANES);
    if const { is_cheap::<K>() } {
        (mask(keys, 0, |key| !below(key)) | 1 << LANES).trailing_zeros() as usize
    } else {
        keys.partition_point(below)
    }
}

impl<K: Storable, C: Backend> Directory<K, C> {
    pub(crate) fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.array(&self.keys);
        sink.array(&self.samples);
    }

    pub(crate) fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let keys = source.array(context)?;
        ensure(keys.len() <= u32::MAX as usize, "lengths")?;
        let (starts, total) = levels(keys.len());
        Ok(Self { keys, samples: source.exactly(total, context)?, starts })
    }

    pub(crate) fn check(&self, check: Check) -> Result<(), Error> {
        let keys = self.keys.as_slice();
        check.ascending(keys, "keys")?;
        let source = |index: usize| keys.get(sampled(&self.starts, keys.len(), index));
        check.all(self.samples.as_slice(), "directory", |index, key| key == source(index))
    }
}
