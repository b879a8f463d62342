//! Insertions that contend for a triangle. Under loom a few dozen points make two tasks.

use writelight::{Context, Delaunay, Plain, Sequential};

use crate::support::{Threads, Watched, model};

/// Builds with threads at each pair of forks in turn. Loom finds any two accesses to one byte
/// that no join orders, and the mesh must be the sequential one down to its numbering.
fn explore(points: Vec<[i32; 2]>) {
    let cramped = writelight::Limited::new(Plain, 4096);
    let alone = Delaunay::new_in(&points, Context::new(cramped, Sequential)).unwrap();
    let expected: (Vec<_>, Vec<_>) = (alone.triangles().collect(), alone.half_edges().collect());
    let counter = Threads::at(0..0);
    Delaunay::new_in(&points, Context::new(cramped, &counter)).unwrap();
    assert!(counter.forks() >= 2, "one fork orders the cells, and another inserts them");
    for first in (0..counter.forks()).step_by(2) {
        let (points, expected) = (points.clone(), expected.clone());
        model(2, move || {
            let (memory, threads) = (Watched::new(30_000), Threads::at(first..first + 2));
            let mesh = Delaunay::new_in(&points, Context::new(&memory, &threads)).unwrap();
            assert_eq!((mesh.triangles().collect(), mesh.half_edges().collect()), expected);
        });
    }
}

/// The points are cocircular but for rounding, so triangles join the two halves, and points of
/// both tasks conflict with them.
#[test]
fn two_insertions_contend_for_one_triangle() {
    let corner = |step: i32| f64::from(step * 9).to_radians().sin_cos();
    explore((0..40).map(corner).map(|(y, x)| [(1e3 * x) as i32, (1e3 * y) as i32]).collect());
}

/// Insertions on both sides of triangles that neither task may replace. Many more points would
/// overflow loom's 16-bit clocks.
#[test]
fn tasks_insert_on_both_sides_of_a_seam() {
    explore((0..40).map(|at| [at % 10 * 10 + at * at % 7, at / 10 * 10 + at * at % 5]).collect());
}
