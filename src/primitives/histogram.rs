//! Selection among numbers by a histogram, which moves few items and compares fewer.

use core::ops::Range;

use super::lanes::{LANES, bits, join};
use crate::{Memory, SliceMut};

const BINS: usize = 64;

/// The numbers of items that a histogram pays for, and whose bins fit on the stack.
pub(crate) const LENGTHS: Range<usize> = 24..2048;

/// Narrows the search for the item of rank `rank` to the range returned. The items before that range
/// are less than those in it, and those after it greater.
///
/// `guess` gives an item's place in the order, mostly from 0 to 1, and never falls as items grow.
/// Poor guesses only leave a long range.
pub(crate) fn narrow<T, M: Memory + Copy>(
    mut items: SliceMut<'_, T, M>,
    rank: usize,
    guess: impl Fn(&T) -> f64,
) -> Range<usize> {
    let len = items.len();
    if !LENGTHS.contains(&len) {
        return 0..len;
    }
    let (mut bins, mut counts) = ([0; LENGTHS.end + LANES], [0u16; BINS]);
    for (place, item) in bins.iter_mut().zip(items.read(0..len)) {
        *place = bin(guess(item));
    }
    bins[..len].iter().for_each(|&bin| counts[usize::from(bin) % BINS] += 1);
    let (mut chosen, mut middle) = (0, 0..counts[0].into());
    while middle.end <= rank {
        chosen += 1;
        middle = middle.end..middle.end + usize::from(counts[chosen]);
    }
    divide(items.as_mut(), &mut bins, middle.end, chosen as u8 + 1);
    divide(items.slice_mut(0..middle.end), &mut bins, middle.start, chosen as u8);
    middle
}

/// The bin of a guess. The first and the last take all that lies beyond them.
#[inline]
fn bin(guess: f64) -> u8 {
    const LAST: f64 = 1.0 - 1.0 / BINS as f64;
    let raised = if guess > 0.0 { guess } else { 0.0 };
    let clamped = if raised < LAST { raised } else { LAST };
    // From 1 to 2, the top bits of a float's mantissa number equal bins.
    ((clamped + 1.0).to_bits() >> (52 - BINS.ilog2())) as u8 % BINS as u8
}

/// Moves the `mid` items whose bins are below `bar` to the front, by swapping only the misplaced.
/// The bins go on for [`LANES`] past the items. Inlined, it saves a k-d build 3% of its work.
#[inline(always)]
fn divide<T, M: Memory + Copy>(
    mut items: SliceMut<'_, T, M>,
    bins: &mut [u8],
    mid: usize,
    bar: u8,
) {
    let mut front = Misplaced { rest: 0..mid, base: 0, found: 0 };
    let mut back = Misplaced { rest: mid..items.len(), base: 0, found: 0 };
    while let Some(low) = back.next(bins, |bin| bin < bar)
        && let Some(high) = front.next(bins, |bin| bin >= bar)
    {
        items.swap(low, high);
        bins.swap(low, high);
    }
}

/// A search of some places for those whose bins pass a test, with one branch for each block.
struct Misplaced {
    rest: Range<usize>,
    /// Place `base + i` is still to come for each bit `i` of `found`.
    base: usize,
    found: u64,
}

impl Misplaced {
    #[inline]
    fn next(&mut self, bins: &[u8], test: impl Fn(u8) -> bool) -> Option<usize> {
        while self.found == 0 {
            let len = Some(self.rest.len().min(64)).filter(|&len| len > 0)?;
            (self.base, self.rest.start) = (self.rest.start, self.rest.start + len);
            let blocks = &bins[self.base..].as_chunks().0[..len.div_ceil(LANES)];
            self.found = join(blocks, |block| bits(block, |&bin| test(bin)));
            self.found &= u64::MAX >> (64 - len);
        }
        let place = self.base + self.found.trailing_zeros() as usize;
        self.found &= self.found - 1;
        Some(place)
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::Counting;
    use crate::primitives::random::hash;

    #[test]
    fn brackets_every_rank_however_poor_the_guesses() {
        for len in [1, 23, 24, 65, 1000, 2047, 2048] {
            let items: Vec<u64> = (0..len).map(|index| hash(7, index) % 5000).collect();
            let mut sorted = items.clone();
            sorted.sort_unstable();
            for (low, width) in [(0.0, 5e3), (2e3, 1e2), (-1e9, 1.0), (1e9, 1.0), (0.0, 1e-320)] {
                for rank in (0..items.len()).rev().step_by(items.len().div_ceil(30)).chain([0]) {
                    let (mut items, memory) = (items.clone(), Counting::new());
                    let (view, guess) = (SliceMut::new(&mut items, &memory), |x| (x - low) / width);
                    let middle = narrow(view, rank, |&x| guess(x as f64));
                    assert!(middle.contains(&rank));
                    if width == 5e3 && len == 1000 {
                        assert!(middle.len() < 40 && memory.cost().writes < len);
                    }
                    for part in [0..middle.start, middle.clone(), middle.end..items.len()] {
                        items[part].sort_unstable();
                    }
                    assert_eq!(items, sorted);
                }
            }
        }
    }
}
