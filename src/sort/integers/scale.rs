//! A range of keys in equal cells.

/// The first cell also takes all keys below the range, and the last all above.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    low: u64,
    shift: u32,
    last: u64,
}

impl Scale {
    /// Divides `low..=high` into `most` cells or up to half fewer, or else one for each key.
    pub(super) fn new(low: u64, high: u64, most: usize) -> Self {
        let shift = u64::BITS - ((high - low) / most as u64).leading_zeros();
        Self { low, shift, last: (high - low) >> shift }
    }

    /// With one more cell, for the keys above the last.
    pub(super) fn extended(self) -> Self {
        Self { last: self.last + 1, ..self }
    }

    pub(super) fn cells(self) -> usize {
        self.last as usize + 1
    }

    pub(super) fn cell(self, key: impl Into<u64>) -> usize {
        (key.into().saturating_sub(self.low) >> self.shift).min(self.last) as usize
    }
}
