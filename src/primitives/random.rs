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

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn every_item_appears_once() {
        for len in (0..70).chain([1023, 1024, 1025]) {
            let order = Permutation::new(len, len as u64);
            let mut items: Vec<usize> = (0..len).map(|position| order.get(position)).collect();
            items.sort_unstable();
            assert!(items.into_iter().eq(0..len));
        }
    }

    #[test]
    fn a_prefix_is_spread_evenly_and_follows_the_seed() {
        let (order, other) = (Permutation::new(100_000, 1), Permutation::new(100_000, 2));
        let mut tenths = [0; 10];
        (0..10_000).for_each(|position| tenths[order.get(position) / 10_000] += 1);
        assert!(tenths.iter().all(|count| (880..1120).contains(count)), "{tenths:?}");
        assert!((0..10_000).filter(|&at| order.get(at) == other.get(at)).count() < 5);
    }
}
