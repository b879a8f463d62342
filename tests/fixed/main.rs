//! The static interval, priority search and range trees.
#![cfg(not(loom))]

mod bed;
#[path = "../common/mod.rs"]
mod common;
mod costs;
mod genome;
mod interval;
mod memory;
mod oracle;
mod pairs;
#[path = "../../benches/support/textbook/trees.rs"]
mod textbook;

use common::{Random, TestContext, for_each_context, workloads};
use oracle::{Bounds, bounds};

/// Ranges of every kind and length over about `0..=most`.
fn ranges<K>(count: usize, most: usize, seed: u64, key: impl Fn(i32) -> K) -> Vec<Bounds<K>> {
    let mut random = Random::new(seed);
    let mut range = || {
        let low = random.below(most + 3) as i32 - 1;
        let longest = (most + 2) >> random.below(6);
        let high = low + random.below(longest + 1) as i32;
        bounds(random.below(64) as u8, key(low), key(high))
    };
    (0..count).map(|_| range()).collect()
}

/// Checks that every back end lists the same ids in the same order.
fn assert_alike(mut answers: impl FnMut(TestContext<'_>) -> Vec<usize>) {
    let mut first = None;
    for_each_context(|context| {
        let answers = answers(context);
        assert!(*first.get_or_insert_with(|| answers.clone()) == answers);
    });
}

/// Floats where comparisons go wrong.
const ODD_FLOATS: [f64; 9] =
    [f64::NEG_INFINITY, f64::MIN, -1.0, -5e-324, -0.0, 0.0, 5e-324, f64::MAX, f64::INFINITY];

/// Every range between two odd floats or NaN, reversed ones too.
fn odd_ranges() -> Vec<Bounds<f64>> {
    let keys = || ODD_FLOATS.into_iter().chain([f64::NAN]);
    let kinds = |low, high| [0o44, 0o14, 0o41, 0o11, 0o04, 0o10].map(|k| bounds(k, low, high));
    keys().flat_map(|low| keys().flat_map(move |high| kinds(low, high))).collect()
}
