//! Each allocation of each sort refused in turn, global ones too.

use writelight::{SortStrategy, Sorter};

use crate::common::{Pattern, refuse_each_allocation};
use crate::{Item, by_key};

fn items(pattern: Pattern, n: usize) -> (Vec<Item>, Vec<Item>) {
    let items: Vec<Item> = pattern.values(n).into_iter().zip(0..).collect();
    let mut expected = items.clone();
    expected.sort_unstable();
    (items, expected)
}

#[test]
fn every_form_and_strategy_sorts_without_the_memory() {
    for (n, small_memory) in [(1000, 256 << 10), (16_500, 256 << 10), (200, 4096), (1000, 4096)] {
        for &pattern in &[Pattern::Random, Pattern::Periodic][..if n > 1000 { 1 } else { 2 }] {
            let (input, expected) = items(pattern, n);
            let keys = pattern.values(n);
            // The paper's sort allocates in every round, so it gets only the short inputs.
            for form in 0..if n > 1000 { 3 } else { 4 } {
                let [_, global] = refuse_each_allocation(small_memory, |context, refusal| {
                    let mut items = input.clone();
                    let paper = Sorter::new().strategy(SortStrategy::Incremental);
                    match form {
                        0 => refusal.during(|| writelight::sort_by_in(&mut items, by_key, context)),
                        1 => {
                            refusal.during(|| {
                                writelight::sort_unstable_by_in(&mut items, by_key, context)
                            });
                            items.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::sort_unstable);
                        }
                        2 => {
                            let order = refusal
                                .during(|| writelight::sort_permutation_in(&keys, context))?;
                            items = order.into_iter().map(|at| input[at]).collect();
                        }
                        _ => refusal.during(|| paper.sort_by_in(&mut items, by_key, context)),
                    }
                    assert!(items == expected, "form {form} of {n} items");
                    Ok(())
                });
                assert!(global > 0 || form == 3);
            }
        }
    }
}

/// Only the pieces that the standard stable sort takes without allocating may reach it.
#[test]
fn the_stable_sort_of_plain_memory_takes_one_buffer_or_none() {
    fn check<const WORDS: usize>(n: usize) {
        let (input, expected) = items(Pattern::Random, n);
        let [_, global] = refuse_each_allocation(4096, |_, refusal| {
            let mut items: Vec<_> = input.iter().map(|&item| [item; WORDS]).collect();
            refusal.during(|| writelight::sort_by(&mut items, |a, b| by_key(&a[0], &b[0])));
            assert!(items.iter().map(|item| &item[0]).eq(&expected));
            Ok(())
        });
        assert!(global <= 1, "{global} allocations for {n} items of {WORDS} words");
    }
    for n in [20, 21, 42, 43, 48, 511, 512, 513, 1000] {
        check::<1>(n);
        check::<12>(n);
    }
}
