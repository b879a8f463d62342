//! Sorted keys under a static search tree.

use super::cut::{Cut, LANES, leading, with_test};
use crate::{Array, Backend, Error, Slice};

/// Each level samples one key in `1 << STEP` of the level below.
const STEP: usize = LANES.ilog2() as usize;

/// Enough levels for 2³² keys.
const LEVELS: usize = 32 / STEP;

/// Sorted keys in blocks of [`LANES`], and above them levels that each hold the first key of every
/// block below: a perfectly balanced search tree, four of whose levels share a cache line.
#[derive(Clone)]
pub(crate) struct Directory<K, C: Backend> {
    keys: Array<K, C>,
    /// The upper levels, lowest first.
    samples: Array<K, C>,
    /// Level `l` is `samples[ends[l - 1]..ends[l]]`.
    ends: [u32; LEVELS],
    height: usize,
}

impl<K: Clone + Send + Sync, C: Backend> Directory<K, C> {
    /// The directory of the ascending keys `key(0)` to `key(len - 1)`.
    pub(crate) fn new(
        len: usize,
        context: C,
        key: impl Fn(usize) -> K + Sync,
    ) -> Result<Self, Error> {
        let keys = Array::tabulate(len, context, key)?;
        let (mut ends, mut height, mut width) = ([0; LEVELS], 0, len);
        while width > LANES {
            width = width.div_ceil(LANES);
            height += 1;
            ends[height] = ends[height - 1] + width as u32;
        }
        // The padding lets a search read the top level as a whole block.
        let total = if height == 0 { 0 } else { ends[height - 1] as usize + LANES };
        let samples = Array::tabulate(total, context, |index| {
            let level = (1..=height).find(|&level| index < ends[level] as usize);
            let rank = level.map_or(0, |l| (index - ends[l - 1] as usize) << (STEP * l));
            keys.get(rank).clone()
        })?;
        Ok(Self { keys, samples, ends, height })
    }
}

impl<K: PartialOrd, C: Backend> Directory<K, C> {
    #[inline(always)]
    pub(crate) fn keys(&self) -> Slice<'_, K, C> {
        self.keys.as_slice()
    }

    /// The first key of each block.
    pub(crate) fn firsts(&self) -> Slice<'_, K, C> {
        if self.height == 0 {
            self.keys.slice(0..self.keys.len().min(1))
        } else {
            self.samples.slice(0..self.ends[1] as usize)
        }
    }

    /// The last block whose first key lies below `cut`, or 0.
    #[inline(always)]
    pub(crate) fn block(&self, cut: &Cut<K>) -> usize {
        with_test!(cut, |below| {
            let mut block = 0;
            for level in self.ends[..=self.height].windows(2).rev() {
                let start = level[0] as usize + block * LANES;
                let range = start..(start + LANES).min(level[1] as usize);
                let passed = leading(self.samples.as_slice(), range, below);
                block = block * LANES + passed.saturating_sub(1);
            }
            block
        })
    }

    /// The number of keys below `cut`.
    #[inline]
    pub(crate) fn rank(&self, cut: &Cut<K>) -> usize {
        let start = self.block(cut) * LANES;
        start + cut.count_below(self.keys(), start..self.keys.len().min(start + LANES))
    }
}
