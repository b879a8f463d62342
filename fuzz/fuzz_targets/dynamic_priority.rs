//! Sequences of updates on the dynamic priority tree, against a plain list and the paper's lemmas.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/dynamic/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use oracle::{Step, run};
use writelight::{Context, DynamicPriorityTree, Limited, Plain, Sequential};

fuzz_target!(|input: (bool, u8, Vec<Step>)| {
    let (other_types, alpha, mut steps) = input;
    let context = Context::new(Limited::new(Plain, 4096), Sequential);
    steps.truncate(40);
    if other_types {
        run::<DynamicPriorityTree<i32, f64, _>, _>(alpha, &steps, 400, context);
    } else {
        run::<DynamicPriorityTree<String, String, _>, _>(alpha, &steps, 400, context);
    }
});
