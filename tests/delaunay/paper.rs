//! The traced and the untraced triangulation against the exact checker and the default.

use writelight::{Delaunay, DelaunayStrategy, Error};

use crate::common::*;
use crate::inputs::{self, KINDS};
use crate::oracle::{self, Xy, canonical};

use DelaunayStrategy::{Traced, Tuned, Untraced};

fn build<'a>(
    points: &[Xy],
    strategy: DelaunayStrategy,
    seed: u64,
    context: TestContext<'a>,
) -> Result<Delaunay<TestContext<'a>>, Error> {
    Delaunay::builder().strategy(strategy).seed(seed).build_in(points, context)
}

#[track_caller]
fn assert_same_as_default(name: &str, points: &[Xy], seed: u64, context: TestContext<'_>) {
    let expected = canonical(build(points, Tuned, 0, context).unwrap().triangles());
    for strategy in [Traced, Untraced] {
        let mesh = build(points, strategy, seed, context).unwrap();
        let same = canonical(mesh.triangles()) == expected;
        assert!(same, "{strategy:?} on {} points of {name}, seed {seed}", points.len());
        oracle::check(points, &mesh);
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn points_of_a_small_grid_give_the_default_triangles() {
    fn property(cells: Vec<(u8, u8)>, side: u8, seed: u64) {
        let side = side % 12 + 1;
        let points: Vec<Xy> =
            cells.iter().map(|&(x, y)| [x % side, y % side].map(f64::from)).collect();
        for_each_context(|context| assert_same_as_default("a grid", &points, seed, context));
    }
    check(150, 80, property as fn(_, _, _));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn hard_inputs_give_the_default_triangles_on_a_small_stack() {
    let rig = Rig::with_small_memory(4096);
    on_small_stack(|| {
        for (name, _) in KINDS {
            for (seed, len) in (0..).zip(sizes(5).chain([129, 700])) {
                assert_same_as_default(name, &inputs::make(name, len), seed, rig.sequential());
            }
        }
    });
}

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn the_public_data_give_the_default_triangles() {
    let rig = Rig::default();
    for (name, points) in inputs::required_public() {
        assert_same_as_default(name, &points[..points.len().min(4000)], 1, rig.parallel());
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_scheduler_numbers_the_triangles_alike() {
    for (name, strategy) in [("random", Traced), ("grid", Traced), ("repeats", Untraced)] {
        let (points, rig) = (inputs::make(name, 4000), Rig::default());
        let triangles =
            |context| Vec::from_iter(build(&points, strategy, 3, context).unwrap().triangles());
        let expected = triangles(rig.sequential());
        for threads in [2, 7] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(pool.install(|| triangles(rig.parallel())) == expected, "{name}, {threads}");
        }
    }
}

#[test]
fn a_failed_allocation_is_an_error_and_leaks_nothing() {
    for (strategy, len) in [(Traced, 40), (Untraced, 90)] {
        let points = inputs::make("wheel", len);
        let failures = fail_each_allocation(4096, |context| {
            build(&points, strategy, 1, context).map(|mesh| oracle::check(&points, &mesh))
        });
        assert!(failures > 50);
    }
}

#[test]
fn it_keeps_within_the_small_memory() {
    let points = inputs::make("random", 3000);
    assert_within_small_memory(|context| drop(build(&points, Traced, 1, context).unwrap()));
}

/// The reads and writes for each point, and the span.
fn measure(name: &str, len: usize, strategy: DelaunayStrategy) -> (f64, f64, u64) {
    let points = inputs::make(name, len);
    let (cost, span) = cost_and_span(|context| drop(build(&points, strategy, 1, context).unwrap()));
    (cost.reads as f64 / len as f64, cost.writes as f64 / len as f64, span)
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn tracing_makes_the_writes_linear() {
    let writes = |strategy| [2000, 8000, 32_000].map(|len| measure("random", len, strategy).1);
    let (traced, untraced) = (writes(Traced), writes(Untraced));
    // A point enters 12 ln n sets, at half a word each: 8.3 more words when n grows fourfold.
    let gaps = [0, 1, 2].map(|size| untraced[size] - traced[size]);
    assert!(gaps.windows(2).all(|step| step[1] - step[0] > 5.0), "{traced:?} {untraced:?}");
    // The smallest input is partly sorted in small memory, and saves writes by that.
    assert!(traced[2] < 1.01 * traced[1] && traced[2] < 1.1 * traced[0], "{traced:?}");
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn degenerate_inputs_cost_no_more_than_random_ones() {
    let (reads, writes, _) = measure("random", 5000, Traced);
    for name in ["grid", "wheel", "parabola", "lines-parallel", "line-and-point", "outliers"] {
        let cost = measure(name, 5000, Traced);
        assert!(
            cost.0 < 2.0 * reads && cost.1 < 1.5 * writes,
            "{name}: {cost:?}, {reads} {writes}"
        );
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn the_span_is_short_and_the_memory_linear() {
    let (small, large) = (measure("random", 10_000, Traced), measure("random", 40_000, Traced));
    assert!(large.2 < 2 * small.2, "{small:?} {large:?}");
    let rig = Rig::default();
    build(&inputs::make("random", 10_000), Traced, 1, rig.sequential()).unwrap();
    assert!(rig.peak() <= 1024 * 10_000, "{}", rig.peak());
}
