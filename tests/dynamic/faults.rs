//! Every kind of update, with a panic at each call of the user's code, or each allocation refused.

use std::panic::{AssertUnwindSafe, catch_unwind};

use writelight::{Error, Handle};

use crate::common::{Rig, TestContext, refuse_each_allocation};
use crate::fragile::FUSE;
use crate::hostile::items;
use crate::oracle::{Model, Subject};
use crate::{TextIntervals, for_each_tree};

#[derive(Clone, Debug)]
enum Update {
    Insert([u32; 2]),
    InsertAll(Vec<[u32; 2]>),
    /// These remove the oldest items.
    Remove,
    RemoveAll(usize),
    Clear,
}

/// Each update after those that prepare the tree for it, at α = 2.
fn cases() -> Vec<(Vec<Update>, Update)> {
    use Update::*;
    let (base, pile) = (|| InsertAll(items(0, 130)), |len| InsertAll(vec![[9, 3000]; len]));
    vec![
        (vec![], Insert([9, 3000])),
        (vec![base()], Insert([9, 3000])),
        // These two double a leaf and the root.
        (vec![base(), pile(31)], Insert([9, 3000])),
        (vec![base(), InsertAll(items(1, 129))], Insert([9, 3000])),
        (vec![base()], pile(70)),
        (vec![base()], InsertAll(items(1, 130))),
        (vec![base()], InsertAll(items(2, 140))),
        (vec![base()], Remove),
        // These three drop the dummies, the emptied slots, and the last item.
        (vec![base(), RemoveAll(64)], Remove),
        (vec![base(), RemoveAll(86)], Remove),
        (vec![Insert([9, 3000])], Remove),
        (vec![base()], RemoveAll(30)),
        (vec![base()], RemoveAll(100)),
        (vec![base()], Clear),
    ]
}

impl Update {
    fn removes(&self) -> usize {
        match self {
            Self::Insert(_) | Self::InsertAll(_) => 0,
            Self::Remove => 1,
            Self::RemoveAll(count) => *count,
            Self::Clear => usize::MAX,
        }
    }

    /// Updates the tree inside `around`, and then the list, if the call returned without an error.
    fn apply<'a, S: Subject<TestContext<'a>>>(
        &self,
        model: &mut Model<S>,
        around: &dyn Fn(&mut dyn FnMut()),
    ) -> Option<Result<(), Error>> {
        let new = match self {
            Self::Insert(item) => std::slice::from_ref(item),
            Self::InsertAll(items) => items,
            _ => &[],
        };
        let old: Vec<Handle> = model.list.iter().take(self.removes()).map(|row| row.0).collect();
        let (batch, tree, mut handles, mut result) =
            (S::batch(new), &mut model.tree, Vec::with_capacity(1), None);
        around(&mut || {
            let mut outcome = Ok(());
            match self {
                Self::Insert(item) => outcome = tree.insert(*item).map(|new| handles.push(new)),
                Self::InsertAll(_) => outcome = tree.insert_batch(&batch).map(|new| handles = new),
                Self::Remove => assert!(tree.remove(old[0]).is_some()),
                Self::RemoveAll(count) => assert_eq!(tree.remove_all(&old), *count),
                Self::Clear => tree.clear(),
            }
            result = Some(outcome);
        });
        if result == Some(Ok(())) {
            model.list.drain(..old.len());
            handles.into_iter().zip(new).for_each(|(handle, &item)| model.note(handle, item));
        }
        result
    }
}

fn prepared<'a, S: Subject<TestContext<'a>>>(
    updates: &[Update],
    context: TestContext<'a>,
) -> Model<S> {
    let mut model = Model::new(2, context);
    for update in updates {
        assert_eq!(update.apply(&mut model, &|call| call()), Some(Ok(())));
    }
    model
}

/// Panics at up to `most` calls of each update, evenly spaced.
fn panic_at_calls(most: u64) {
    for_each_tree!(Tree in [TextIntervals, TextPriorities, TextRanges] {
        for (before, update) in cases() {
            let rig = Rig::default();
            let base: Model<Tree> = prepared(&before, rig.sequential());
            let (live, calls) = (rig.live(), std::cell::Cell::new(0));
            let run = |model: &mut Model<Tree>, fuse: u64| {
                update.apply(model, &|call| {
                    FUSE.set(fuse);
                    _ = catch_unwind(AssertUnwindSafe(call));
                    calls.set(fuse - FUSE.replace(u64::MAX));
                })
            };
            assert_eq!(run(&mut base.clone(), u64::MAX), Some(Ok(())));
            let total = calls.get();
            assert!(total > 0);
            for (turn, fuse) in (0..total).rev().step_by(total.div_ceil(most) as usize).enumerate() {
                let mut model = base.clone();
                assert_eq!(run(&mut model, fuse), None, "{update:?} at call {fuse}");
                if model.tree.len() != model.list.len() {
                    model.list.drain(..update.removes().min(model.list.len()));
                }
                // Any operation may be the first to meet what the panic left.
                if turn % 2 == 0 {
                    model.check_answers(turn);
                }
                match turn / 2 % 5 {
                    0 => model.tree = model.tree.clone(),
                    next @ (1 | 2) => model.insert(&items(3, 2), next == 1).unwrap(),
                    next => model.remove(&|at, _| at % 50 == 1, next == 3),
                }
                model.check_answers(turn);
                // A removal that panicked may have put off dropping the dummies till the next.
                model.remove(&|at, _| at == 0, false);
                model.check(turn);
                drop(model);
                assert_eq!(rig.live(), live);
            }
        }
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_caught_panic_keeps_the_other_items() {
    panic_at_calls(30);
}

#[test]
#[ignore = "takes minutes"]
fn a_caught_panic_at_every_call_keeps_the_other_items() {
    panic_at_calls(u64::MAX);
}

#[test]
fn after_a_panic_a_tree_is_rebuilt_once_and_can_shrink_without_memory() {
    let rig = Rig::default();
    let mut model: Model<TextIntervals> =
        prepared(&[Update::InsertAll(items(0, 300))], rig.sequential());
    let outcome = Update::Insert([9, 3000]).apply(&mut model, &|call| {
        FUSE.set(12);
        _ = catch_unwind(AssertUnwindSafe(call));
        FUSE.set(u64::MAX);
    });
    assert_eq!(outcome, None);
    rig.fail(0, usize::MAX);
    assert_eq!(model.insert(&items(1, 1), false), Err(Error::OutOfMemory));
    model.remove(&|at, _| at % 9 == 0, true);
    rig.fail(0, 0);
    for update in [true, false] {
        let allocations = rig.allocations();
        std::thread::scope(|scope| (0..2).for_each(|_| _ = scope.spawn(|| model.check(1))));
        assert_eq!(rig.allocations() > allocations, update, "only the first queries rebuild");
        rig.memory.reset();
        model.check(2);
        assert_eq!(rig.memory.cost().writes, 0);
        model.insert(&items(2, 1), false).unwrap();
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_refused_allocation_loses_and_leaks_nothing() {
    for_each_tree!(Tree in [TextIntervals, TextPriorities, TextRanges] {
        for small_memory in [256 << 10, 4096] {
            let mut allocations = [0; 2];
            for (before, update) in cases() {
                let made = refuse_each_allocation(small_memory, |context, refusal| {
                    let mut model: Model<Tree> = prepared(&before, context);
                    let result = update.apply(&mut model, &|call| refusal.during(call)).unwrap();
                    if result.is_err() {
                        model.check_answers(1);
                        assert_eq!(update.apply(&mut model, &|call| call()), Some(Ok(())));
                    }
                    model.check_answers(2);
                    result
                });
                allocations = [0, 1].map(|heap| allocations[heap] + made[heap]);
            }
            assert!(allocations[0] > 50 && allocations[1] > 5, "{allocations:?}");
        }
    });
}

/// Over 4096 items are sorted by buckets, and copied and compacted by the parallel loops.
#[test]
#[ignore = "takes minutes"]
fn a_refused_allocation_in_a_large_batch_loses_and_leaks_nothing() {
    let base = || Update::InsertAll(items(0, 4400));
    let cases = [(vec![], base()), (vec![base()], base()), (vec![base()], Update::RemoveAll(4200))];
    for_each_tree!(Tree in [Intervals, Ranges] {
        for (small_memory, (before, update)) in [256 << 10, 4096].into_iter().flat_map(|bytes| cases.iter().map(move |case| (bytes, case))) {
            refuse_each_allocation(small_memory, |context, refusal| {
                let mut model = Model::<Tree>::new(16, context);
                before.iter().for_each(|update| _ = update.apply(&mut model, &|call| call()));
                let result = update.apply(&mut model, &|call| refusal.during(call)).unwrap();
                model.check_answers(1);
                result
            });
        }
    });
}
