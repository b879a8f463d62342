//! Sequences of updates on the dynamic k-d tree and the forest, against a plain list.
#![no_main]

#[path = "../../tests/kd/operations.rs"]
mod operations;
#[path = "../../tests/kd/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use operations::{Operation, assert_operations};
use writelight::{Context, DynamicKdTree, KdBalance, KdForest, Limited, Plain, Sequential};

fuzz_target!(|input: (u8, Vec<Operation>)| {
    let (kind, mut operations) = input;
    operations.truncate(100);
    let context = Context::new(Limited::new(Plain, 4096 << (kind / 3 % 7)), Sequential);
    let outcome =
        match [Some(KdBalance::Loose), Some(KdBalance::Tight), None][usize::from(kind % 3)] {
            Some(balance) => assert_operations!(
                DynamicKdTree::builder().balance(balance).build_in(context),
                &operations
            ),
            None => assert_operations!(KdForest::new_in(context), &operations),
        };
    assert_eq!(outcome, Ok(()));
});
