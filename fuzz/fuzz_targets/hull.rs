//! The convex hull of degenerate points, against the exact checker.
#![no_main]

#[path = "../../tests/hull/oracle.rs"]
mod oracle;
mod plane;

libfuzzer_sys::fuzz_target!(|input: (plane::Plane, Vec<[(i8, i8); 2]>)| {
    let (plane, cells) = input;
    let points = plane.up_to(6000);
    oracle::check(&points, &writelight::convex_hull(&points).unwrap());

    // A coarse grid over all the integers, with a fine one at each of its points.
    let place = |(coarse, fine): (i8, i8)| (i64::from(coarse) << 56).wrapping_add(fine.into());
    let points: Vec<[i64; 2]> = cells.iter().map(|cell| cell.map(place)).collect();
    oracle::check_integers(&points, &writelight::convex_hull(&points).unwrap());
});
