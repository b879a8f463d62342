//! The static interval tree against a scan, with half-open and closed intervals.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/fixed/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use writelight::{Context, Limited, Plain, Sequential};

fuzz_target!(|input: (u8, [(u8, i16, i16); 4], Vec<(u8, u8)>)| {
    let (copies, queries, items) = input;
    let context = Context::new(Limited::new(Plain, 4096), Sequential);
    // Shifted copies make a deep tree of a short input.
    let copy = |shift: i16| {
        let start = move |start: u8| i16::from(start) + 37 * shift;
        items.iter().map(move |&(at, len)| (start(at), start(at) + i16::from(len)))
    };
    let ends = (0..=i16::from(copies % 32)).flat_map(copy);
    let (open, closed): (Vec<_>, Vec<_>) = ends.map(|(a, b)| (a..b, a..=b)).unzip();
    let queries = queries.map(|(kinds, low, high)| oracle::bounds(kinds, low % 2048, high % 2048));
    oracle::check_intervals(&open, &queries, context);
    oracle::check_intervals(&closed, &queries, context);
});
