//! Comparisons that panic, lie, change the items, or play against the sample.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use crate::common::{Pattern, Random, TestContext, for_each_context};

/// An item that counts its comparisons in itself and, beyond the sort's reach, in its ledger.
struct Tracked<'a> {
    key: u32,
    compared: AtomicU32,
    ledger: &'a Ledger,
}

#[derive(Default)]
struct Ledger {
    compared: AtomicU32,
    dropped: AtomicU32,
}

impl Drop for Tracked<'_> {
    fn drop(&mut self) {
        self.ledger.dropped.fetch_add(1, Relaxed);
    }
}

/// Sorts, stably and not, by `compare(call, a, b)`, and checks that each item is left once with
/// every change that was made to it. Returns the fewest calls, and how many sorts panicked.
fn survive(
    keys: &[u32],
    context: TestContext<'_>,
    compare: &(dyn Fn(usize, u32, u32) -> Ordering + Sync),
) -> (usize, usize) {
    let (mut fewest, mut panics) = (usize::MAX, 0);
    for stable in [true, false] {
        let ledgers: Vec<Ledger> = keys.iter().map(|_| Ledger::default()).collect();
        let track = |(&key, ledger)| Tracked { key, compared: 0.into(), ledger };
        let mut items: Vec<Tracked> = keys.iter().zip(&ledgers).map(track).collect();
        let calls = AtomicUsize::new(0);
        let compare = |a: &Tracked, b: &Tracked| {
            for item in [a, b] {
                item.compared.fetch_add(1, Relaxed);
                item.ledger.compared.fetch_add(1, Relaxed);
            }
            compare(calls.fetch_add(1, Relaxed), a.key, b.key)
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| match stable {
            true => writelight::sort_by_in(&mut items, compare, context),
            false => writelight::sort_unstable_by_in(&mut items, compare, context),
        }));
        assert!(items.iter().all(|x| x.compared.load(Relaxed) == x.ledger.compared.load(Relaxed)));
        drop(items);
        assert!(ledgers.iter().all(|ledger| ledger.dropped.load(Relaxed) == 1));
        (fewest, panics) = (fewest.min(calls.into_inner()), panics + usize::from(outcome.is_err()));
    }
    (fewest, panics)
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_panic_at_any_stage_keeps_every_item_and_its_changes() {
    for (n, pattern) in [
        (50, Pattern::Random),
        (12_000, Pattern::Random),
        (2000, Pattern::TwoValues),
        (2000, Pattern::OrganPipe),
    ] {
        let keys = pattern.values(n);
        for_each_context(|context| {
            let (calls, panics) = survive(&keys, context, &|_, a, b| a.cmp(&b));
            assert_eq!(panics, 0);
            for fatal in (0..10).map(|tenth| calls * tenth / 10).chain([40, calls - 1]) {
                let compare = |call, a: u32, b: u32| match call == fatal {
                    true => resume_unwind(Box::new(())),
                    false => a.cmp(&b),
                };
                assert_eq!(survive(&keys, context, &compare).1, 2);
            }
        });
    }
}

#[test]
fn an_inconsistent_order_ends_and_keeps_every_item() {
    let lies: [fn(usize, u32, u32) -> Ordering; 3] = [
        |call, _, _| Random::new(call as u64).below(3).cmp(&1),
        |call, _, _| if call == 0 { Ordering::Greater } else { Ordering::Less },
        |call, a, b| if call % 97 == 0 { b.cmp(&a) } else { a.cmp(&b) },
    ];
    let keys = Pattern::Random.values(12_000);
    for lie in lies {
        for_each_context(|context| assert!(survive(&keys, context, &lie).0 < 200 * keys.len()));
    }
}
