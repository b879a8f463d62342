//! Sequences of updates on the dynamic k-d tree and the forest, against a plain list.
#![no_main]

#[path = "../../tests/kd/operations.rs"]
mod operations;
#[path = "../../tests/kd/oracle.rs"]
mod oracle;
#[allow(dead_code)]
#[path = "../../tests/kd/subjects.rs"]
mod subjects;

use libfuzzer_sys::fuzz_target;
use operations::{Operation, assert_operations};
use subjects::Kind;
use writelight::{Context, Limited, Plain, Sequential};

fuzz_target!(|input: (u8, Vec<Operation>)| {
    let (kind, mut operations) = input;
    operations.truncate(100);
    let context = Context::new(Limited::new(Plain, 4096 << (kind / 3 % 7)), Sequential);
    let tree = Kind::ALL[usize::from(kind % 3)].empty(context);
    assert_eq!(assert_operations(tree, &operations), Ok(()));
});
