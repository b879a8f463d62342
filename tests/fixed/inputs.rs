//! Items and queries for the static trees.

use super::oracle::{Bounds, bounds};
use crate::common::{Pattern, Random};

/// Ranges of every kind and length over about `0..=most`.
pub fn ranges<K>(count: usize, most: usize, seed: u64, key: impl Fn(i32) -> K) -> Vec<Bounds<K>> {
    let mut random = Random::new(seed);
    let mut range = || {
        let low = random.below(most + 3) as i32 - 1;
        let longest = (most + 2) >> random.below(6);
        let high = low + random.below(longest + 1) as i32;
        bounds(random.below(64) as u8, key(low), key(high))
    };
    (0..count).map(|_| range()).collect()
}

pub fn pairs(x: Pattern, y: Pattern, n: usize) -> Vec<(f64, f64)> {
    // One more value, so that two random patterns differ.
    x.values(n).into_iter().zip(y.values(n + 1)).map(|(x, y)| (x.into(), y.into())).collect()
}

/// Floats where comparisons go wrong.
pub const ODD_FLOATS: [f64; 9] =
    [f64::NEG_INFINITY, f64::MIN, -1.0, -5e-324, -0.0, 0.0, 5e-324, f64::MAX, f64::INFINITY];

/// Every range between two odd floats or NaN, reversed ones too.
pub fn odd_ranges() -> Vec<Bounds<f64>> {
    let keys = || ODD_FLOATS.into_iter().chain([f64::NAN]);
    let kinds = |low, high| [0o44, 0o14, 0o41, 0o11, 0o04, 0o10].map(|k| bounds(k, low, high));
    keys().flat_map(|low| keys().flat_map(move |high| kinds(low, high))).collect()
}
