//! `DynamicDelaunay`, against the exact checker, a fresh triangulation and spade.

use std::panic::{AssertUnwindSafe, catch_unwind};

use spade::Triangulation;
use writelight::{DynamicDelaunay, Error, Point};

use crate::changes::{Model, Step};
use crate::common::{self, Rig};
use crate::oracle::{Xy, canonical};
use crate::weights::between;
use crate::{Random, inputs};

/// Small grids and lines, so that most states are empty, collinear, cocircular or full of copies.
#[test]
fn any_steps_leave_a_fresh_triangulation() {
    fn property(steps: Vec<Step>, columns: u8, len: u8) {
        let (columns, len) = ([1, 2, 3, 7, 40][usize::from(columns % 5)], 1 + len % 42);
        let pool: Vec<Xy> =
            (0..len).map(|at| [at % columns, at / columns].map(f64::from)).collect();
        let rig = Rig::with_small_memory(4096);
        let mut model = Model::new(rig.sequential());
        for step in steps {
            model.apply(step, &pool);
            model.check(&[[step.1 % 16, step.2 % 16].map(|x| f64::from(x) / 2.0 - 1.0)]);
        }
        model.remove_all(|_| true);
        assert_eq!(rig.live(), 0);
    }
    common::check(120, 60, property as fn(_, _, _));
}

#[test]
fn hard_inputs_come_move_and_go() {
    let (rig, mut random) = (Rig::default(), Random::new(1));
    for (kinds, n) in [(inputs::KINDS, 200), (inputs::MAGNITUDES, 18)] {
        for (name, _) in kinds {
            println!("{name}");
            let (points, mut model) = (inputs::make(name, n), Model::new(rig.sequential()));
            let mut any = || points[random.below(n)];
            let queries = [any(), between(any(), any(), 0.3), between(any(), any(), 0.5)];
            points.iter().for_each(|&point| model.insert(point));
            model.check(&queries);
            (0..n).step_by(5).for_each(|at| model.move_to(at, any()));
            model.check(&queries);
            while !model.live.is_empty() {
                model.remove(random.below(model.live.len()));
                if model.live.len().is_power_of_two() {
                    model.check(&queries[1..2]);
                }
            }
        }
    }
}

#[test]
fn batches_on_every_back_end() {
    let inputs = ["repeats", "collinear"].map(|name| inputs::make(name, 5000));
    common::for_each_context(|context| {
        for points in &inputs {
            let mut model = Model::new(context);
            [0..40, 40..4700, 4700..5000]
                .into_iter()
                .for_each(|run| model.insert_all(&points[run]));
            model.remove_all(|at| at % 9 == 0);
            model.remove_all(|at| at % 9 != 0);
            (0..100).for_each(|at| model.remove(at));
            model.insert([0.5, 70.0]);
            model.mesh = model.mesh.clone();
            model.check(&points[..5]);
        }
    });
}

/// A vertex that has all the others as neighbours, on the hull or within it, with and without memory.
#[test]
fn hubs_come_and_go() {
    let hubs = [("circle", [0.0; 2]), ("parabola", [150.0, -1e4]), ("parabola", [30.0, -1e9])];
    for (name, hub) in hubs.into_iter().chain([("collinear", [5.0; 2]), ("vertical", [0.0; 2])]) {
        for refused in [0, usize::MAX] {
            let rig = Rig::default();
            let mut model = Model::new(rig.sequential());
            model.insert_all(&inputs::make(name, 150));
            model.insert(hub);
            model.check(&[]);
            assert!(model.mesh.neighbors(model.live[150].0).count() > 50, "{name}");
            rig.fail(0, refused);
            model.remove(150);
            model.check(&[hub]);
        }
    }
}

#[test]
fn the_triangles_are_spades_after_the_same_updates() {
    let (rig, mut random) = (Rig::default(), Random::new(2));
    let mut model = Model::new(rig.sequential());
    let mut theirs = spade::DelaunayTriangulation::<spade::Point2<f64>>::new();
    for (at, point) in inputs::make("normal", 3000).into_iter().enumerate() {
        model.insert(point);
        theirs.insert(point.into()).unwrap();
        if at % 3 == 2 {
            let gone = random.below(model.live.len());
            theirs.locate_and_remove(model.live[gone].1.into()).unwrap();
            model.remove(gone);
        }
    }
    let key = |point: Xy| point[0].to_bits() as usize;
    let ours = model.mesh.triangles().map(|all| all.map(|at| key(*model.mesh.get(at).unwrap())));
    let faces = theirs.inner_faces().map(|face| face.positions().map(|at| key(at.into())));
    assert!(canonical(ours) == canonical(faces));
}

#[test]
fn bad_points_change_nothing() {
    let rig = Rig::default();
    let (mut model, mut batch) = (Model::new(rig.sequential()), inputs::make("random", 50));
    model.insert_all(&batch);
    (batch[41][1], batch[45][0]) = (f64::INFINITY, f64::NAN);
    let mesh = &mut model.mesh;
    assert!(matches!(mesh.insert_all(&batch), Err(Error::Infinite { index: 41, .. })));
    assert!(matches!(mesh.insert(batch[45]), Err(Error::NotANumber { index: 0, .. })));
    assert!(matches!(mesh.move_to(model.live[3].0, batch[41]), Err(Error::Infinite { .. })));
    model.check(&[[f64::NAN, 0.0], [0.5, f64::INFINITY]]);
    model.mesh.clear();
    assert_eq!(format!("{:?}", model.mesh), "{}");
    assert!(model.mesh.insert([0.0; 2]).unwrap() > model.live[49].0);
}

#[test]
fn any_allocation_may_fail_and_nothing_is_lost() {
    let points = inputs::make("repeats", 120);
    let [large, _] = common::refuse_each_allocation(4096, |context, refusal| {
        let mut model = Model::new(context);
        let Model { mesh, live, .. } = &mut model;
        for run in [0..3, 3..20, 20..60, 60..80] {
            let handles = refusal.during(|| mesh.insert_all(&points[run.clone()]));
            live.extend(handles.into_iter().flatten().zip(points[run].iter().copied()));
        }
        for &point in &points[80..] {
            live.extend(refusal.during(|| mesh.insert(point)).map(|handle| (handle, point)));
            if let Some((handle, old)) = live.first_mut()
                && refusal.during(|| mesh.move_to(*handle, [point[0], 0.5])).is_ok()
            {
                *old = [point[0], 0.5];
            }
        }
        let gone: Vec<_> = live.drain(..live.len() * 2 / 3).map(|entry| entry.0).collect();
        assert_eq!(refusal.during(|| mesh.remove_all(&gone)), gone.len());
        for (handle, point) in live.drain(..live.len() * 3 / 4) {
            assert_eq!(refusal.during(|| mesh.remove(handle)), Some(point));
        }
        model.check(&[]);
        Ok(())
    });
    assert!(large > 50, "{large}");
}

#[test]
fn every_write_is_reported() {
    let points = inputs::make("repeats", 300);
    common::assert_all_reported(|context, audit| {
        let mut model = Model::new(context);
        for step in 0..80u8 {
            model.apply((step, step.wrapping_mul(37), step.wrapping_mul(101)), &points);
            audit();
        }
    });
}

/// A point that panics in the method that it names.
struct Fragile([i64; 2], &'static str);

impl Point<2> for Fragile {
    type Scalar = i64;

    fn coordinates(&self) -> [i64; 2] {
        assert_ne!(self.1, "coordinates");
        self.0
    }
}

impl Clone for Fragile {
    fn clone(&self) -> Self {
        assert_ne!(self.1, "clone");
        Self(self.0, self.1)
    }
}

impl Drop for Fragile {
    fn drop(&mut self) {
        assert!(self.1 != "drop" || std::thread::panicking());
    }
}

#[test]
fn a_point_may_panic() {
    let rig = Rig::default();
    let mut mesh = DynamicDelaunay::new_in(rig.sequential());
    let [a, b, c, d] =
        [[0, 0], [9, 0], [0, 9], [2, 2]].map(|at| mesh.insert(Fragile(at, "")).unwrap());
    let doomed = mesh.insert(Fragile([9, 9], "drop")).unwrap();
    for method in ["coordinates", "clone"] {
        let batch = [Fragile([1, 5], ""), Fragile([5, 1], method)];
        assert!(catch_unwind(AssertUnwindSafe(|| mesh.insert_all(&batch))).is_err());
    }
    assert!(catch_unwind(AssertUnwindSafe(|| mesh.remove_all(&[doomed, d]))).is_err());
    assert!(matches!(mesh.insert(Fragile([i64::MAX, 0], "")), Err(Error::OutOfRange { .. })));
    let e = mesh.insert(Fragile([1, 1], "")).unwrap();
    assert!(mesh.iter().map(|entry| entry.0).eq([a, b, c, e]) && mesh.triangles().len() == 3);
}
