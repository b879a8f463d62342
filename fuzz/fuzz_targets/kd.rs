//! The static k-d tree, with any options, against brute force. Coordinates are few, so ties abound.
#![no_main]

#[path = "../../tests/kd/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use writelight::{Context, KdSplit, KdTree, Limited, Plain, Sequential};

fuzz_target!(|input: ((u8, Option<u8>, u8, u8), [[u8; 3]; 2], &[u8])| {
    let ((leaf_size, p, seed, k), [query, corner], bytes) = input;
    let split = [KdSplit::LongestSide, KdSplit::Cycling][usize::from(seed % 2)];
    let options =
        KdTree::builder().split(split).leaf_size(usize::from(leaf_size % 64) + 1).seed(seed.into());
    let options = p.map_or(options, |p| options.p(usize::from(p) + 1));
    let context = Context::new(Limited::new(Plain, 4096), Sequential);

    let extremes = [0.0, -0.0, 5e-324, 1f64.next_up(), 1e150, -1e150];
    let value = |byte: u8| {
        extremes.get(usize::from(!byte)).copied().unwrap_or(f64::from(byte >> (seed % 7)))
    };
    let points: Vec<[f64; 3]> =
        bytes.as_chunks::<3>().0.iter().map(|point| point.map(value)).collect();
    let tree = options.build_in(&points, context).unwrap();
    let listed: Vec<(usize, [f64; 3])> = points.into_iter().enumerate().collect();
    oracle::assert_queries(&tree, &listed, &query.map(value), &corner.map(value), k.into());
});
