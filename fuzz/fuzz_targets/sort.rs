//! Every sort against the standard library's, with so little small memory that buckets nest.
#![no_main]

use libfuzzer_sys::fuzz_target;
use writelight::{Context, Limited, Plain, Sequential, SortStrategy, Sorter};

fuzz_target!(|input: (u8, u8, Vec<u8>)| {
    let (seed, mask, keys) = input;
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
