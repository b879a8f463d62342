//! Sequences of updates on the dynamic interval tree, against a plain list and the paper's lemmas.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/dynamic/oracle.rs"]
mod oracle;

use std::ops::{Range, RangeInclusive};

use libfuzzer_sys::fuzz_target;
use oracle::{Step, SumAndMax, run};
use writelight::{Context, DynamicIntervalTree, Limited, Plain, Sequential};

fuzz_target!(|input: (bool, u8, Vec<Step>)| {
    let (other_types, alpha, mut steps) = input;
    let context = Context::new(Limited::new(Plain, 4096), Sequential);
    steps.truncate(40);
    if other_types {
        run::<DynamicIntervalTree<Range<f64>, SumAndMax, _>, _>(alpha, &steps, 400, context);
    } else {
        run::<DynamicIntervalTree<RangeInclusive<i32>, (), _>, _>(alpha, &steps, 400, context);
    }
});
