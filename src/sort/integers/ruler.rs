//! Finding a key's bucket by one look-up, where the splitters are spread evenly enough.

use super::Word;
use super::scale::Scale;
use crate::backend::erased::Erased;
use crate::{Array, Memory};

/// The most cells for each splitter; there are at least half as many. The splitters of uniform or
/// normal keys then seldom share one.
const CELLS: usize = 16;

/// The cells that are written at once: a cache line.
const BLOCK: usize = 32;

/// The splitters' range in equal cells. Each splitter moves up to the end of its cell, so that all
/// the keys of a cell have one bucket.
pub(in crate::sort) struct Ruler<'a> {
    scale: Scale,
    buckets: Array<u16, Erased<'a>>,
}

impl<'a> Ruler<'a> {
    /// The ruler for `len` ascending splitters, unless two share a cell or memory is refused.
    #[inline(never)]
    pub(super) fn new(
        len: usize,
        splitter: &dyn Fn(usize) -> u64,
        context: Erased<'a>,
    ) -> Option<Self> {
        let scale = Scale::new(splitter(0), splitter(len - 1), CELLS * len).extended();
        let end = |rank| scale.cell(splitter(rank)) + 1;
        if (1..len).any(|rank| end(rank - 1) == end(rank)) {
            return None;
        }
        let blocks = scale.cells().div_ceil(BLOCK);
        let mut buckets = Array::with_capacity(blocks * BLOCK, context).ok()?;
        let (mut rank, mut next) = (0, end(0));
        for block in 0..blocks {
            let mut cells = [0; BLOCK];
            for (cell, bucket) in (block * BLOCK..).zip(&mut cells) {
                if cell == next {
                    rank += 1;
                    next = if rank < len { end(rank) } else { 0 };
                }
                *bucket = rank as u16;
            }
            buckets.extend_from_slice(&cells).ok()?;
        }
        Some(Self { scale, buckets })
    }

    pub(super) fn label<W: Word>(&self, keys: &[W], sign: W, labels: &mut [u16]) {
        let (buckets, scale) = (self.buckets.as_slice().unreported(), self.scale);
        let cell = |&key: &W| scale.cell(key ^ sign);
        labels.iter_mut().zip(keys).for_each(|(label, key)| *label = buckets[cell(key)]);
        // Reports in that loop would halve its speed, even where nothing observes them.
        if !self.buckets.memory().is_plain() {
            keys.iter().for_each(|key| _ = self.buckets.get(cell(key)));
        }
    }
}
