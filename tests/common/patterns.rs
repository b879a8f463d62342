//! Orders and sizes that break sorts and trees.

use super::Random;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    Random,
    Sorted,
    Reversed,
    OrganPipe,
    Periodic,
    AllEqual,
    TwoValues,
}

impl Pattern {
    pub const ALL: [Self; 7] = [
        Self::Random,
        Self::Sorted,
        Self::Reversed,
        Self::OrganPipe,
        Self::Periodic,
        Self::AllEqual,
        Self::TwoValues,
    ];

    /// `n` values, none above `n`.
    pub fn values(self, n: usize) -> Vec<u32> {
        let mut random = Random::new(n as u64);
        let value = |index: usize| match self {
            Self::Random => random.below(n),
            Self::Sorted => index,
            Self::Reversed => n - index,
            Self::OrganPipe => index.min(n - index),
            Self::Periodic => index % 64,
            Self::AllEqual => 1,
            Self::TwoValues => random.below(2),
        };
        (0..n).map(value).map(|value| value as u32).collect()
    }
}

/// 0 to 3, and each power of two up to `2^max_power` with its neighbours.
pub fn sizes(max_power: u32) -> impl Iterator<Item = usize> {
    (0..3).chain((2..=max_power).flat_map(|power| (1 << power) - 1..=(1 << power) + 1))
}
