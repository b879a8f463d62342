//! The counted bounds of `DynamicDelaunay`, and its use of memory.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::{Context, DynamicDelaunay, Handle};

use crate::common::{Rig, Schedule, Shape, TestContext, workloads};
use crate::oracle::Xy;
use crate::{Random, inputs};

type Mesh<'a> = DynamicDelaunay<Xy, TestContext<'a>>;

/// The reads and the writes of `body`, for each of `count` updates.
fn measure(name: &str, rig: &Rig, count: usize, body: impl FnOnce()) -> [f64; 2] {
    rig.memory.reset();
    body();
    let cost = rig.memory.cost();
    let figures = [cost.reads, cost.writes].map(|words| words as f64 / count as f64);
    println!("{name}, {count} updates: {figures:.1?}");
    figures
}

fn insert(mesh: &mut Mesh<'_>, points: &[Xy]) -> Vec<Handle> {
    points.iter().map(|&point| mesh.insert(point).unwrap()).collect()
}

/// The costs of inserting `points` in order, and of then removing them at random.
fn fill_and_drain(name: &str, points: &[Xy]) -> [[f64; 2]; 2] {
    let (rig, mut handles) = (Rig::default(), Vec::new());
    let mut mesh = Mesh::new_in(rig.sequential());
    let inserting = measure(name, &rig, points.len(), || handles = insert(&mut mesh, points));
    Random::new(1).shuffle(&mut handles);
    let drain = || handles.into_iter().for_each(|handle| _ = mesh.remove(handle).unwrap());
    [inserting, measure("  removal", &rig, points.len(), drain)]
}

/// From 2^10 points to 2^14, log n grows by 1.4, and √n by 4.
fn assert_logarithmic(name: &str, make: impl Fn(usize) -> Vec<Xy>, most_writes: f64) {
    let (few, many) = (fill_and_drain(name, &make(1 << 10)), fill_and_drain(name, &make(1 << 14)));
    for ([few_reads, few_writes], [reads, writes]) in few.into_iter().zip(many) {
        assert!(reads <= 2.0 * few_reads + 20.0, "{name} reads {few_reads}, then {reads}");
        assert!(writes <= most_writes.min(1.4 * few_writes), "{name}: {few_writes}, then {writes}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn random_and_sorted_updates_read_log_n_and_write_little() {
    for shape in Shape::ALL {
        let most_writes = if shape == Shape::Sorted { 105.0 } else { 70.0 };
        assert_logarithmic(shape.name(), |n| workloads::points(n, shape, 1), most_writes);
    }
    for name in ["vertical", "identical"] {
        assert_logarithmic(name, |n| inputs::make(name, n), 90.0);
    }
    for name in ["circle", "line-and-point"] {
        let shuffled = |n: usize| {
            let mut points = inputs::make(name, n);
            Random::new(1).shuffle(&mut points);
            points
        };
        assert_logarithmic(name, shuffled, 90.0);
    }
}

#[test]
fn a_track_and_short_moves_need_no_search() {
    let (rig, mut random, mut points) =
        (Rig::default(), Random::new(1), inputs::make("random", 16_000));
    let mut mesh = Mesh::new_in(rig.sequential());
    let handles = mesh.insert_all(&points).unwrap();
    // The arrays grow now, and not while they are measured.
    (0..1000).for_each(|_| _ = mesh.insert([random.unit(), random.unit()]));
    let [scattered, _] = measure("scattered", &rig, 1000, || {
        (0..1000).for_each(|_| _ = mesh.insert([random.unit(), random.unit()]));
    });
    let [track, _] = measure("track", &rig, 1000, || {
        let turns = (0..1000).map(|at| (f64::from(at) / 40.0).sin_cos());
        for (at, (sin, cos)) in turns.enumerate() {
            mesh.insert([sin, cos].map(|x| 0.5 + x * (0.2 + 2e-4 * at as f64))).unwrap();
        }
    });
    let [far, near] = [0.9, 0.005].map(|step| {
        measure("moves", &rig, 1000, || {
            for (point, &handle) in points.iter_mut().zip(&handles).take(1000) {
                *point = point.map(|x| (x + step * random.unit()) % 1.0);
                mesh.move_to(handle, *point).unwrap();
            }
        })[0]
    });
    assert!(track <= 0.6 * scattered && near <= 0.8 * far);
}

#[test]
fn a_sliding_window_keeps_its_costs_and_its_memory() {
    for (name, drift) in [("window", 0.0), ("drifting window", 1e-3)] {
        let (rig, mut random, mut window) = (Rig::default(), Random::new(1), VecDeque::new());
        let mut mesh = Mesh::new_in(rig.sequential());
        let [reads, writes] = measure(name, &rig, 20_000, || {
            for at in 0..20_000 {
                let x = if drift > 0.0 { drift * f64::from(at) } else { random.unit() };
                window.push_back(mesh.insert([x, random.unit()]).unwrap());
                if window.len() > 1000 {
                    mesh.remove(window.pop_front().unwrap()).unwrap();
                }
            }
        });
        assert!(reads <= 1000.0 && writes <= 150.0, "{name}");
        assert!(rig.peak() <= 400 * 1000, "{name}: {} bytes", rig.peak());
    }
}

#[test]
fn memory_follows_the_live_size_and_single_updates_do_not_fork() {
    let (rig, joins) = (Rig::default(), AtomicUsize::new(0));
    let mut mesh = Mesh::new_in(Context::new(&rig.memory, Schedule::Counted(&joins)));
    for name in ["random", "two-points"] {
        for handle in insert(&mut mesh, &inputs::make(name, 17_000)) {
            mesh.remove(handle).unwrap();
            assert!(rig.live() <= 500 * mesh.len() + (40 << 10), "{name}: {}", mesh.len());
        }
        assert_eq!((rig.live(), joins.load(Relaxed)), (0, 0));
    }
}

#[test]
fn a_hub_goes_in_n_log_n_and_an_old_point_joins_a_pile_in_log_n() {
    let rig = Rig::default();
    for (name, hub) in [("circle", [0.0; 2]), ("parabola", [9.0, -1e12]), ("vertical", [0.0; 2])] {
        let mut mesh = Mesh::new_in(rig.sequential());
        mesh.insert_all(&inputs::make(name, 4000)).unwrap();
        let hub = mesh.insert(hub).unwrap();
        let [reads, _] = measure(name, &rig, mesh.neighbors(hub).count(), || _ = mesh.remove(hub));
        assert!(reads <= 300.0, "{name}");
    }
    let mut mesh = Mesh::new_in(rig.sequential());
    let handles = mesh.insert_all(&inputs::make("two-points", 4000)).unwrap();
    let gather = || handles.iter().for_each(|&handle| _ = mesh.move_to(handle, [0.0, 1.0]));
    let [reads, writes] = measure("pile", &rig, handles.len(), gather);
    assert!(reads <= 300.0 && writes <= 30.0);
}

#[test]
fn queries_write_nothing_and_read_little() {
    let (points, rig) = (inputs::make("outliers", 16_000), Rig::default());
    let mut mesh = Mesh::new_in(rig.sequential());
    let handles = mesh.insert_all(&points).unwrap();
    let [reads, writes] = measure("queries", &rig, 1000, || {
        for (point, &handle) in points.iter().zip(&handles).step_by(16) {
            assert!(mesh.nearest_vertex(point) == Some(handle) && mesh.locate(point).is_some());
        }
    });
    assert!(writes == 0.0 && reads <= 800.0);
}
