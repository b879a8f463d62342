//! The static priority search tree against a scan.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/fixed/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use writelight::{Context, Limited, Plain, Sequential};

fuzz_target!(|input: ([u8; 2], [[(u8, u8, u8); 2]; 4], Vec<(u8, u8)>)| {
    let ([copies, step], queries, items) = input;
    let context = Context::new(Limited::new(Plain, 4096), Sequential);
    // Shifted copies make a deep tree of a short input.
    let copy = |shift: u8| {
        let moved = move |key: u8, by: u8| key.wrapping_add(shift.wrapping_mul(by));
        items.iter().map(move |&(x, y)| (moved(x, 37), moved(y, step)))
    };
    let pairs: Vec<(u8, u8)> = (0..=copies % 64).flat_map(copy).collect();
    let side = |(kinds, low, high)| oracle::bounds(kinds, low, high);
    oracle::check_priority(&pairs, &queries.map(|[x, y]| (side(x), side(y))), context);
});
