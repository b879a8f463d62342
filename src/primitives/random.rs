//! Seeded randomness that needs no state, and so no writes.

/// The seed that is used where the caller gives none.
pub(crate) const DEFAULT_SEED: u64 = 0x5350_4141_2018;

/// The `index`-th random word of the stream `seed`, by SplitMix64's mixing function.
#[inline]
pub(crate) fn hash(seed: u64, index: u64) -> u64 {
    let mut word = seed.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// A random permutation of `0..len` that is computed, not stored.
///
/// It is a Feistel network on the next power of two, applied again while the result is too large.
#[derive(Clone, Copy, Debug)]
pub struct Permutation {
    len: usize,
    low_bits: u32,
    high_bits: u32,
    keys: [u64; 4],
}

impl Permutation {
    /// The permutation of `0..len` that `seed` chooses.
    pub fn new(len: usize, seed: u64) -> Self {
        let bits = usize::BITS - len.saturating_sub(1).leading_zeros();
        let keys = [0, 1, 2, 3].map(|round| hash(seed, round));
        Self { len, low_bits: bits / 2, high_bits: bits - bits / 2, keys }
    }

    /// The item at `position`.
    ///
    /// # Panics
    /// Unless `position` is below `len`.
    #[inline]
    pub fn get(&self, position: usize) -> usize {
        assert!(position < self.len);
        let scramble = |half: u64, key: u64, bits: u32| {
            let mixed = (half ^ key).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32 & ((1 << bits) - 1)
        };
        let mut value = position as u64;
        loop {
            let (mut high, mut low) = (value >> self.low_bits, value & ((1 << self.low_bits) - 1));
            for keys in self.keys.chunks_exact(2) {
                high ^= scramble(low, keys[0], self.high_bits);
                low ^= scramble(high, keys[1], self.low_bits);
            }
            value = high << self.low_bits | low;
            if value < self.len as u64 {
                return value as usize;
            }
        }
    }
}
