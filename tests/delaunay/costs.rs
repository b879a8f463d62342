//! Counted bounds, and the use of memory.

use writelight::{Delaunay, DelaunayStrategy};

use crate::common::{self, Rig};
use crate::{STRATEGIES, build, inputs};

/// Reads and writes for each point, and work over span.
fn measure(name: &str, n: usize) -> [f64; 3] {
    let points = inputs::make(name, n);
    let (cost, span) =
        common::cost_and_span(|context| drop(build(&points, DelaunayStrategy::Tuned, 1, context)));
    let figures = [(cost.reads, n as u64), (cost.writes, n as u64), (cost.work(1), span)];
    let figures = figures.map(|(count, per)| count as f64 / per as f64);
    println!("{name}, {n} points: {figures:.1?}");
    figures
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn writes_are_linear_and_the_span_is_short() {
    let ([_, few, _], [_, many, parallelism]) =
        (measure("random", 100_000), measure("random", 1_000_000));
    assert!(many <= 1.15 * few && many <= 50.0, "{few} and {many} words for each point");
    assert!(parallelism >= 32.0, "work is {parallelism} times the span");
}

/// Their triangles join distant points, or all share one, or the hull is as long as the input.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn the_span_is_short_on_curves_and_at_all_scales() {
    for name in ["spiral", "spiral-once", "parabola", "wheel", "scales", "scales-xy"] {
        let [.., parallelism] = measure(name, 1 << 18);
        assert!(parallelism >= 8.0, "{name}: work is {parallelism} times the span");
    }
}

/// Inserted last, the centre would replace every triangle, and write 50 words for each point.
#[test]
fn a_hub_goes_in_early() {
    let [_, writes, _] = measure("wheel", 8000);
    assert!(writes <= 36.0, "{writes} words for each point");
}

/// The result has nine and a half words for each point.
#[test]
fn few_points_are_read_once_and_written_once() {
    let kinds = ["random", "outliers", "grid", "circle", "wheel", "twins", "repeats", "collinear"];
    for name in kinds.into_iter().chain(["parabola", "scales", "scales-xy"]) {
        let [reads, writes, _] = measure(name, 500);
        assert!(reads <= 2.0 && writes <= 9.6, "{name}: {reads} reads and {writes} writes");
    }
}

/// From 2^11 points to 2^15, n log n grows by 1.4 for each point, and n√n by 4.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn curves_and_lines_cost_n_log_n() {
    let kinds =
        ["circle", "wheel", "parabola", "parabola-even", "lines-parallel", "lines-crossing"];
    for name in kinds.into_iter().chain(["line-and-point", "collinear", "outliers", "two-points"]) {
        let ([few_reads, few_writes, _], [reads, writes, _]) =
            (measure(name, 1 << 11), measure(name, 1 << 15));
        assert!(reads <= 1.6 * few_reads + 50.0, "{name} reads {few_reads}, then {reads}");
        assert!(writes <= 1.3 * few_writes + 10.0, "{name} writes {few_writes}, then {writes}");
    }
}

#[test]
fn collinear_points_are_only_sorted() {
    for name in ["collinear", "vertical", "identical", "two-points"] {
        let [_, writes, parallelism] = measure(name, 1 << 17);
        assert!(writes <= 10.0 && parallelism >= 10.0, "{name}: {writes}, {parallelism}");
    }
}

#[test]
fn peak_memory_is_little_more_than_the_mesh() {
    let (points, rig) = (inputs::make("random", 30_000), Rig::default());
    drop(Delaunay::new_in(&points, rig.sequential()));
    assert!(rig.peak() <= 80 * points.len(), "{} bytes", rig.peak());
}

#[test]
fn queries_write_nothing_and_read_little() {
    let (points, rig) = (inputs::make("outliers", 30_000), Rig::default());
    let mesh = Delaunay::new_in(&points, rig.sequential()).unwrap();
    rig.memory.reset();
    for (index, point) in points.iter().enumerate().step_by(30) {
        assert_eq!(mesh.nearest_vertex(point), Some(index));
        assert!(mesh.locate(point).is_some() && mesh.neighbors(index).count() >= 2);
    }
    let cost = rig.memory.cost();
    assert!(cost.writes == 0 && cost.reads <= 1000 * 800, "{cost:?}");
}

#[test]
fn scratch_stays_in_small_memory() {
    let large = ["random", "wheel", "two-points", "spiral"].map(|name| inputs::make(name, 12_000));
    for points in large.into_iter().chain([39, 40, 1400].map(|n| inputs::make("random", n))) {
        common::assert_within_small_memory(|context| {
            drop(Delaunay::new_in(&points, context).unwrap())
        });
    }
}

#[test]
fn every_write_is_reported() {
    let others = [("random", 100), ("parabola", 5000)].map(|case| (case, DelaunayStrategy::Tuned));
    let repeats = STRATEGIES.map(|strategy| (("repeats", 3000), strategy));
    for ((name, n), strategy) in repeats.into_iter().chain(others) {
        let points = inputs::make(name, n);
        common::assert_all_reported(|context, audit| {
            let _mesh = build(&points, strategy, 1, context);
            audit();
        });
    }
}

#[test]
fn any_allocation_may_fail() {
    let cases =
        [("random", 1500, 1), ("collinear", 200, 1), ("repeats", 30, 3), ("parabola", 4200, 1)];
    for (name, n, strategies) in cases {
        let points = inputs::make(name, n);
        for &strategy in &STRATEGIES[..strategies] {
            let builder = Delaunay::builder().strategy(strategy);
            let failures = common::fail_each_allocation(4096, |context| {
                builder.build_in(&points, context).map(drop)
            });
            assert!(failures >= 5);
        }
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn any_global_allocation_may_fail_too() {
    let cases = [("random", 1500, 1), ("collinear", 5000, 1), ("repeats", 30, 3), ("ends", 8, 3)];
    for ((name, n, strategies), small_memory) in
        cases.into_iter().flat_map(|case| [(case, 4096), (case, 256 << 10)])
    {
        let points = inputs::make(name, n);
        for &strategy in &STRATEGIES[..strategies] {
            let builder = Delaunay::builder().strategy(strategy);
            let triangles = Delaunay::new(&points).unwrap().triangles().len();
            let [large, _] = common::refuse_each_allocation(small_memory, |context, refusal| {
                let mesh = refusal.during(|| builder.build_in(&points, context))?;
                assert_eq!(mesh.triangles().len(), triangles);
                Ok(())
            });
            assert!(large >= 5);
        }
    }
}

#[test]
fn a_copy_or_a_cell_may_fail_and_no_other_query_allocates() {
    let points = inputs::make("wheel", 41);
    let [large, global] = common::refuse_each_allocation(4096, |context, refusal| {
        let mesh = Delaunay::new_in(&points, context)?;
        crate::oracle::check(&points, &refusal.during(|| mesh.try_clone())?);
        for (index, corners) in [(20, 40), (0, 4)] {
            let cell = refusal.during(|| mesh.voronoi_cell(index, &[-2, -2], &[2, 2]))?;
            assert_eq!(cell.len(), corners);
        }
        Ok(())
    });
    assert!(large >= 5 && global >= 6, "{large} and {global}");

    let points = inputs::make("ends", 20);
    let allocations = common::refuse_each_allocation(4096, |context, refusal| {
        let mesh = Delaunay::new_in(&points, context)?;
        for point in points.iter().map(|point| point.map(f64::next_down)) {
            let answers = || (mesh.barycentric(&point), mesh.nearest_vertex(&point));
            assert_eq!(refusal.during(answers), answers());
        }
        Ok(())
    });
    assert_eq!(allocations, [0, 0]);
}
