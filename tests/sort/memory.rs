//! Each allocation of each sort refused in turn, global ones too.

use writelight::{SortStrategy, Sorter};

use crate::common::{Pattern, refuse_each_allocation};
use crate::oracle::{by_key, items};

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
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
