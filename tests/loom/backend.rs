//! The counters, and the sort's parallel scatter.

use writelight::{Context, Counting, Memory, Parallel};

use crate::support::{Threads, Watched, model};

#[test]
fn counting_loses_no_access() {
    model(3, || {
        let memory = Counting::new();
        let access = |bytes| {
            memory.read(0, bytes);
            memory.write(0, 2 * bytes);
        };
        Threads::at(0..1).join(|| access(8), || access(24));
        assert_eq!((memory.cost().reads, memory.cost().writes), (4, 8));
    });
}

/// Gives threads to each pair of forks in turn. Loom finds two accesses to one byte that no join
/// orders, whichever way it happens to interleave them.
#[test]
fn the_scatter_and_the_gather_do_not_race() {
    let keys = || -> Vec<u16> { (0..2500u32).map(|i| (i * 7919 % 2500) as u16).collect() };
    let counter = Threads::at(0..0);
    let cramped = writelight::Limited::new(writelight::Plain, 4096);
    writelight::sort_unstable_in(&mut keys(), Context::new(cramped, &counter));
    assert!(counter.forks() >= 8);
    for first in (0..counter.forks()).step_by(2) {
        model(1, move || {
            let (memory, threads) = (Watched::new(20_000), Threads::at(first..first + 2));
            let mut keys = keys();
            writelight::sort_unstable_in(&mut keys, Context::new(&memory, &threads));
            assert!(keys.into_iter().eq(0..2500));
        });
    }
}

#[test]
#[should_panic(expected = "Causality violation")]
fn the_watched_memory_sees_a_race() {
    model(1, || {
        let memory = Watched::new(16);
        Threads::at(0..1).join(|| memory.write(0, 8), || memory.read(7, 1));
    });
}
