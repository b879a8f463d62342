//! Primitive integers, which are sorted by their bits, against the standard library's sort.

use std::any::type_name;
use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::allocator_api2::alloc::Global;
use writelight::{Context, Memory, Sequential};

use crate::common::{Random, Rig, check, for_each_context, refuse_each_allocation};

/// Each makes a key from a random word. A narrow type takes the high bits.
const SPREADS: [fn(u64) -> u64; 13] = [
    |word| word,
    // On both sides of zero, and of the sign bit.
    |word| (word as i64 >> 54) as u64,
    |word| (word as i64 >> 5) as u64 ^ 1 << 63,
    // Few distinct keys, with the extremes; and a few too many to count.
    |word| [0, 1, u64::MAX, 1 << 63, u64::MAX >> 1][word as usize % 5],
    |word| (word % 300).wrapping_mul(0x2545_f491_4f6c_dd1d),
    // All magnitudes; outliers; one frequent key.
    |word| word >> (word % 64),
    |word| if word % 1000 == 0 { word } else { word >> 40 },
    |word| if word % 8 == 0 { word } else { 7 << 60 },
    // Strays on both sides of frequent keys, few enough for each width; a heavy tail.
    |word| if word % 16 == 0 { word } else { (word % 3 + 1) << 62 },
    |word| if word % 128 == 0 { word } else { [0, u64::MAX, 1 << 63][word as usize % 3] },
    |word| (u64::MAX / word.max(1)).reverse_bits(),
    // Crowds among even keys, and crowds within those.
    |word| if word % 16 == 0 { word >> 30 } else { word },
    |word| if word % 8 == 0 { word & 0xc000_0300_0000_ff00 } else { word },
];

fn words(n: usize, spread: usize, seed: u64) -> Vec<u64> {
    let mut random = Random::new(seed);
    (0..n).map(|_| SPREADS[spread % SPREADS.len()](random.word())).collect()
}

fn assert_sorts<T: Ord + Copy>(input: &[T], sort: impl FnOnce(&mut [T])) {
    let (mut keys, mut expected) = (input.to_vec(), input.to_vec());
    sort(&mut keys);
    expected.sort_unstable();
    assert!(keys == expected, "{} keys of {}", keys.len(), type_name::<T>());
}

fn assert_sorts_everywhere<T: Ord + Copy + Send + Sync>(words: &[u64], key: fn(u64) -> T) {
    let keys: Vec<T> = words.iter().copied().map(key).collect();
    for_each_context(|context| {
        assert_sorts(&keys, |keys| writelight::sort_unstable_in(keys, context));
    });
}

#[test]
fn every_width_and_sign_matches_std() {
    fn property(n: u16, seed: u64) {
        for spread in 0..SPREADS.len() {
            let words = words(usize::from(n) % 8000, spread, seed);
            assert_sorts_everywhere(&words, |word| word);
            assert_sorts_everywhere(&words, |word| word as i64);
            assert_sorts_everywhere(&words, |word| (word >> 32) as i32);
            assert_sorts_everywhere(&words, |word| (word >> 48) as u16);
            assert_sorts_everywhere(&words, |word| (word >> 56) as i8);
            assert_sorts_everywhere(&words, |word| {
                char::from_u32((word >> 44) as u32).unwrap_or(char::MAX)
            });
        }
    }
    check(3, 100, property as fn(u16, u64));
}

/// Plain memory sorts a bucket straight into its places.
#[test]
fn plain_memory_matches_std_around_every_threshold() {
    for n in [511, 512, 2047, 2048, 16_385, 26_214, 26_215, 140_000] {
        for spread in 0..SPREADS.len() {
            let keys: Vec<i64> = words(n, spread, 1).iter().map(|&word| word as i64).collect();
            assert_sorts(&keys, writelight::sort_unstable);
        }
    }
}

#[test]
fn another_order_of_integers_is_kept() {
    let (rig, mut keys) = (Rig::default(), words(1000, 0, 1));
    writelight::sort_unstable_by_key_in(&mut keys, |&key| Reverse(key), rig.sequential());
    assert!(keys.is_sorted_by(|a, b| a >= b));
}

#[test]
fn few_distinct_keys_are_written_once_unless_more_come_late() {
    let (rig, mut keys) = (Rig::default(), words(140_000, 3, 1));
    assert_sorts(&keys, |keys| writelight::sort_in(keys, rig.parallel()));
    assert!((140_000..141_000).contains(&rig.memory.cost().writes), "{:?}", rig.memory.cost());
    keys[138_000..].copy_from_slice(&words(2000, 0, 1));
    assert_sorts(&keys, |keys| writelight::sort_in(keys, rig.parallel()));
}

#[test]
fn only_the_strays_among_frequent_keys_are_written_more_than_once() {
    for (spread, most) in [(7, 1.7), (8, 1.35), (9, 1.05), (10, 1.15)] {
        let (rig, keys) = (Rig::default(), words(140_000, spread, 1));
        assert_sorts(&keys, |keys| writelight::sort_in(keys, rig.parallel()));
        let writes = rig.memory.cost().writes as f64 / keys.len() as f64;
        assert!((1.0..most).contains(&writes), "{spread}: {writes}");
    }
}

#[test]
fn no_refused_allocation_loses_a_key() {
    for (n, small_memory) in [(2048, 256 << 10), (2048, 8192)] {
        for spread in [0, 3, 8, 12] {
            let keys = words(n, spread, 1);
            let [_, global] = refuse_each_allocation(small_memory, |context, refusal| {
                let sort = |keys: &mut [u64]| writelight::sort_unstable_in(keys, context);
                assert_sorts(&keys, |keys| refusal.during(|| sort(keys)));
                Ok(())
            });
            assert!(global > 0);
        }
    }
}

#[test]
fn a_memory_that_panics_at_a_write_loses_no_key() {
    struct Failing(AtomicUsize);

    impl Memory for Failing {
        type Allocator = Global;

        fn allocator(&self) -> Global {
            Global
        }

        fn write(&self, _: usize, _: usize) {
            if self.0.fetch_sub(1, Relaxed) == 0 {
                resume_unwind(Box::new(()));
            }
        }
    }

    for (n, spread) in [(1000, 0), (3000, 3), (3000, 8), (17_000, 0)] {
        let input = words(n, spread, 1);
        let writes_until = |fatal: usize| {
            let memory = Failing(fatal.into());
            assert_sorts(&input, |keys| {
                let sort = || writelight::sort_unstable_in(keys, Context::new(&memory, Sequential));
                assert_eq!(catch_unwind(AssertUnwindSafe(sort)).is_ok(), fatal == usize::MAX);
                keys.sort_unstable();
            });
            fatal.wrapping_sub(memory.0.into_inner())
        };
        (0..writes_until(usize::MAX)).rev().take(10).for_each(|fatal| _ = writes_until(fatal));
    }
}
