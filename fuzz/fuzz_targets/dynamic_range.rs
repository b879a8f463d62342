//! Sequences of updates on the dynamic range tree, against a plain list and the paper's lemmas.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/dynamic/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use oracle::{Step, SumAndMax, run};
use writelight::{Context, DynamicRangeTree, Limited, Plain, Sequential};

fuzz_target!(|input: (bool, u8, Vec<Step>)| {
    let (other_types, alpha, mut steps) = input;
    let context = Context::new(Limited::new(Plain, 4096), Sequential);
    steps.truncate(40);
    if other_types {
        run::<DynamicRangeTree<i32, f64, SumAndMax, _>, _>(alpha, &steps, 400, context);
    } else {
        run::<DynamicRangeTree<String, String, (), _>, _>(alpha, &steps, 400, context);
    }
});
