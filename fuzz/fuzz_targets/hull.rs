//! The convex hull of degenerate points, against the exact checker.
#![no_main]

#[path = "../../tests/hull/oracle.rs"]
mod oracle;
mod plane;

libfuzzer_sys::fuzz_target!(|plane: plane::Plane| {
    let points = plane.points();
    oracle::check(&points, &writelight::convex_hull(&points).unwrap());
});
