//! Every sort against the standard library's, with so little small memory that buckets nest.
#![no_main]

use libfuzzer_sys::fuzz_target;
use writelight::{Context, Counting, Limited, Plain, Sequential, SortStrategy, Sorter};

/// Integers are sorted by their bits only from a few hundred on, so four bytes make a run of them:
/// where it lies, how wide it is, how many low bits are zero, and its length.
fn integers(bytes: &[u8], seed: u8) -> Vec<u64> {
    let (mut words, mut state) = (Vec::new(), u64::from(seed));
    for run in bytes.chunks_exact(4).take(32) {
        words.extend((0..4 * usize::from(run[3])).map(|_| {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let offset = (state as i64 >> (run[1] % 64)) << (run[2] % 64);
            (u64::from(run[0]) << 56).wrapping_add_signed(offset)
        }));
    }
    words
}

fn sort_integers<T: Ord + Copy + Send + Sync>(words: &[u64], key: fn(u64) -> T, small: usize) {
    let keys: Vec<T> = words.iter().copied().map(key).collect();
    let (mut plain, mut observed, mut expected) = (keys.clone(), keys.clone(), keys);
    expected.sort_unstable();
    let memory = Limited::new(Plain, small);
    writelight::sort_unstable_in(&mut plain, Context::new(memory, Sequential));
    writelight::sort_in(&mut observed, Context::new(&Counting::wrap(memory), Sequential));
    assert!(plain == expected && observed == expected);
}

fuzz_target!(|input: (u8, u8, Vec<u8>)| {
    let (seed, mask, keys) = input;
    let (words, small) = (integers(&keys, seed), 4096 << (mask / 4 % 4));
    match mask % 4 {
        0 => sort_integers(&words, |word| word, small),
        1 => sort_integers(&words, |word| (word >> 32) as i32, small),
        2 => sort_integers(&words, |word| (word >> 48) as u16, small),
        _ => sort_integers(&words, |word| (word >> 56) as i8, small),
    }

    let context = Context::new(Limited::new(Plain, 4096), Sequential);
    // Items own memory, so that the sanitizer sees one that is lost or dropped twice.
    let items: Vec<(u8, Box<usize>)> =
        keys.iter().enumerate().map(|(index, key)| (key & mask, Box::new(index))).collect();
    let mut expected = items.clone();
    expected.sort();

    for strategy in [SortStrategy::Batched, SortStrategy::Incremental] {
        let mut stable = items.clone();
        let sorter = Sorter::new().strategy(strategy).seed(seed.into());
        sorter.sort_by_in(&mut stable, |a, b| a.0.cmp(&b.0), context);
        assert_eq!(stable, expected);
    }

    let order = writelight::sort_permutation_by_key_in(&items, |item| item.0, context).unwrap();
    assert!(order.iter().eq(expected.iter().map(|item| &*item.1)));

    let mut unstable = items;
    writelight::sort_unstable_by_key_in(&mut unstable, |item| item.0, context);
    assert!(unstable.is_sorted_by_key(|item| item.0));
    unstable.sort();
    assert_eq!(unstable, expected);
});
