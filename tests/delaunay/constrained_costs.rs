//! Counted bounds of the constrained triangulation, and its use of memory.

use writelight::ConstrainedDelaunay;

use crate::common;
use crate::outlines::{self, Outline};

/// Reads and writes for each point, and work over span. `crosses` says that the build must fail.
fn measure(name: &str, Outline { points, edges }: &Outline, crosses: bool) -> [f64; 3] {
    let (cost, span) = common::cost_and_span(|context| {
        assert_eq!(ConstrainedDelaunay::new_in(points, edges, context).is_err(), crosses);
    });
    let n = points.len() as u64;
    let figures = [(cost.reads, n), (cost.writes, n), (cost.work(1), span)];
    let figures = figures.map(|(count, per)| count as f64 / per as f64);
    println!("{name}, {n} points: {figures:.1?}");
    figures
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn writes_are_linear_and_the_span_is_short() {
    let [[_, few, _], [_, many, parallelism]] =
        [10_000, 250_000].map(|n| measure("jagged", &outlines::jagged(n), false));
    assert!(many <= 1.15 * few && many <= 60.0, "{few} and {many} words for each point");
    assert!(parallelism >= 16.0, "work is {parallelism} times the span");
}

/// For each point, n√n grows by 2.8 from 2^11 points to 2^14, and by 2 from 2^13 to 2^15.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn long_edges_cost_nearly_linear_work() {
    for &(name, make) in outlines::KINDS {
        // Among fewer points most nested edges have cavities in small memory, which is not counted.
        let (sizes, most) = if name == "nested" { ([13, 15], 1.6) } else { ([11, 14], 2.0) };
        let [few, many] = sizes.map(|bits| measure(name, &make(1 << bits), false));
        assert!(many[0] + many[1] <= most * (few[0] + few[1]), "{name}: {few:?}, then {many:?}");
    }
}

/// A rung, which is in the mesh from the start, crosses all the long edges.
#[test]
fn a_crossing_is_found_in_nearly_linear_work() {
    let [few, many] = [1 << 10, 1 << 14].map(|n| {
        let mut outline = outlines::make("parallel-slanted", n);
        outline.edges.push([n / 4 - 1, n / 2 + n / 4 - 1]);
        measure("crossed", &outline, true)
    });
    assert!(many[0] + many[1] <= 2.5 * (few[0] + few[1]), "{few:?}, then {many:?}");
}

#[test]
fn scratch_stays_in_small_memory() {
    for Outline { points, edges } in ["jagged", "fan"].map(|name| outlines::make(name, 5000)) {
        common::assert_within_small_memory(|context| {
            drop(ConstrainedDelaunay::new_in(&points, &edges, context).unwrap())
        });
    }
}

#[test]
fn writes_are_reported_and_queries_make_none() {
    let Outline { points, edges } = outlines::jagged(2000);
    common::assert_all_reported(|context, audit| {
        let _mesh = ConstrainedDelaunay::new_in(&points, &edges, context).unwrap();
        audit();
    });
    let rig = common::Rig::default();
    let mesh = ConstrainedDelaunay::new_in(&points, &edges, rig.sequential()).unwrap();
    rig.memory.reset();
    assert!(mesh.interior().count() > 1000 && mesh.locate(&[0.5, 0.5]).is_some());
    assert_eq!(rig.memory.cost().writes, 0);
}

#[test]
fn any_allocation_may_fail() {
    let mut rings = vec![outlines::make("across-noise", 60).points];
    rings[0].swap(0, 9);
    rings.push(vec![[-1.0, 0.0], [1.0, 0.0]]);
    rings.reverse();
    let builder = ConstrainedDelaunay::builder().leave_out_crossings(true);
    let left_out = builder.build_rings(&rings).unwrap().left_out().len();
    let [large, global] = common::refuse_each_allocation(4096, |context, refusal| {
        let mesh = refusal.during(|| builder.build_rings_in(&rings, context)?.try_clone())?;
        assert_eq!(mesh.left_out().len(), left_out);
        Ok(())
    });
    assert!(left_out > 0 && large >= 30 && global >= 6, "{large} and {global}");
}
