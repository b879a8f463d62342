//! Comparisons that lie, and large memory that runs out.

use std::panic::{AssertUnwindSafe, catch_unwind};

use writelight::Error;

use crate::common::{Rig, fail_each_allocation};
use crate::for_each_tree;
use crate::fragile::LYING;
use crate::oracle::{Model, mix};

pub fn items(salt: u64, n: u64) -> Vec<[u32; 2]> {
    (salt << 20..(salt << 20) + n).map(|at| [mix(at) % 5000, mix(!at) % 2000]).collect()
}

#[test]
fn an_inconsistent_order_ends_and_loses_no_item() {
    for_each_tree!(Tree in [TextIntervals, Priorities, Ranges] {
        let rig = Rig::default();
        let mut model = Model::<Tree>::new(2, rig.sequential());
        LYING.set(true);
        for round in 0..60 {
            // A sort may refuse such an order by panicking, as the standard library's does.
            let _ = catch_unwind(AssertUnwindSafe(|| model.insert(&items(round, 15), round % 2 == 0)));
            model.list.retain(|row| model.tree.get(row.0).is_some());
            assert_eq!(model.tree.len(), model.list.len());
        }
        LYING.set(false);
        model.remove(&|_, _| true, false);
        assert_eq!(rig.live(), 0);
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_failed_allocation_changes_nothing() {
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let failures = fail_each_allocation(4096, |context| {
            let mut model = Model::<Tree>::new(2, context);
            let crowded: Vec<_> = items(3, 130).iter().map(|&[x, y]| [x % 50, y]).collect();
            let batches = [(items(0, 100), false), (items(1, 170), true), (crowded, true), (items(2, 150), true)];
            let mut outcome = Ok(());
            for (batch, bulk) in batches {
                if let Err(error) = model.insert(&batch, bulk) {
                    outcome = Err(error);
                    model.check_answers(1);
                    model.insert(&batch, bulk).unwrap();
                }
            }
            model.remove(&|at, _| at % 3 != 0, true);
            model.check_answers(2);
            outcome
        });
        assert!(failures > 50, "{failures}");
    });
}

#[test]
fn removal_needs_no_memory() {
    for_each_tree!(Tree in [Intervals, Priorities, Ranges] {
        let rig = Rig::default();
        let mut model = Model::<Tree>::new(3, rig.sequential());
        model.insert(&items(0, 2000), true).unwrap();
        rig.fail(0, usize::MAX);
        assert_eq!(model.insert(&items(1, 10), true), Err(Error::OutOfMemory));
        let attempts = rig.allocations();
        model.remove(&|at, _| at % 2 == 0, true);
        model.remove(&|at, _| at % 4 != 0, false);
        model.check_answers(1);
        assert!(rig.allocations() - attempts < 20, "the rebuild is not tried at every removal");
        rig.fail(0, 0);
        model.remove(&|at, _| at % 2 == 0, false);
        model.check(2);
    });
}
