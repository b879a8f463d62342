//! Prefix doubling (section 3.2).

use core::iter::FusedIterator;
use core::ops::Range;

/// The rounds of prefix doubling: an initial round, then rounds that each double the prefix.
///
/// Each round is a range of positions in the random order. An initial round of n / log n items
/// can afford log n writes for each, and leaves O(log log n) incremental rounds.
///
/// ```
/// use writelight::incremental::PrefixDoubling;
///
/// let rounds: Vec<_> = PrefixDoubling::new(1000).collect();
/// assert_eq!(rounds, [0..112, 112..224, 224..448, 448..896, 896..1000]);
/// ```
#[derive(Clone, Debug)]
pub struct PrefixDoubling {
    next: Range<usize>,
    len: usize,
}

impl PrefixDoubling {
    /// The paper's rounds for `len` items, the first of them `len / log₂ len` long.
    pub fn new(len: usize) -> Self {
        Self::starting_with(len.div_ceil(len.max(2).ilog2() as usize), len)
    }

    /// Rounds for `len` items, the first of them `initial` long, or 1 if that is 0.
    pub fn starting_with(initial: usize, len: usize) -> Self {
        Self { next: 0..initial.max(1).min(len), len }
    }
}

impl Iterator for PrefixDoubling {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let following = self.next.end..self.next.end.saturating_mul(2).min(self.len);
        Some(core::mem::replace(&mut self.next, following)).filter(|round| !round.is_empty())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let rounds = if self.next.is_empty() {
            0
        } else {
            let growth = self.len.div_ceil(self.next.end);
            1 + (usize::BITS - (growth - 1).leading_zeros()) as usize
        };
        (rounds, Some(rounds))
    }
}

impl ExactSizeIterator for PrefixDoubling {}

impl FusedIterator for PrefixDoubling {}
