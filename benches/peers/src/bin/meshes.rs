//! The changing triangulation and natural neighbours beside spade's, and the Voronoi diagram beside
//! the triangulation that it is made from. Updates and queries number a fifth of `--n`.

#[path = "../../../../tests/delaunay/inputs.rs"]
mod inputs;

use peers::random::Random;
use peers::workloads::{self, Shape};
use peers::{Suite, entry};
use spade::handles::FixedVertexHandle;
use spade::{DelaunayTriangulation, HierarchyHintGenerator, Point2, Triangulation};
use writelight::{Delaunay, DynamicDelaunay, Handle};

type Xy = [f64; 2];
type Spade = DelaunayTriangulation<Point2<f64>, (), (), (), HierarchyHintGenerator<f64>>;

fn ours(points: &[Xy]) -> (DynamicDelaunay, Vec<Handle>) {
    let mut mesh = DynamicDelaunay::new();
    let handles = points.iter().map(|&point| mesh.insert(point).unwrap()).collect();
    (mesh, handles)
}

fn theirs(points: &[Xy]) -> Spade {
    let mut mesh = Spade::new();
    points.iter().for_each(|&point| _ = mesh.insert(point.into()).unwrap());
    mesh
}

fn insertions(suite: &Suite, contest: &str, points: &[Xy]) {
    let entries = [entry("writelight", || points, ours), entry("spade", || points, theirs)];
    suite.contest(contest, points.len(), &entries);
}

/// Removes every point, by handle and at random. Spade's handles shift, so it draws as it goes.
fn removals(suite: &Suite, contest: &str, points: &[Xy]) {
    let shuffled = || {
        let (mesh, mut handles) = ours(points);
        Random::new(1).shuffle(&mut handles);
        (mesh, handles)
    };
    let entries = [
        entry("writelight", shuffled, |(mut mesh, handles)| {
            handles.iter().for_each(|&handle| _ = mesh.remove(handle).unwrap());
            mesh
        }),
        entry(
            "spade",
            || (theirs(points), Random::new(1)),
            |(mut mesh, mut random)| {
                for left in (1..=mesh.num_vertices()).rev() {
                    mesh.remove(FixedVertexHandle::from_index(random.below(left)));
                }
                mesh
            },
        ),
    ];
    suite.contest(contest, points.len(), &entries);
}

/// Moves every point by up to the mean distance between points. Spade inserts a new one, with
/// the old one as its hint, and removes that.
fn moves(suite: &Suite, contest: &str, points: &[Xy]) {
    let (mut random, step) = (Random::new(1), 2.0 / (points.len() as f64).sqrt());
    let ends: Vec<Xy> =
        points.iter().map(|point| point.map(|x| x + step * (random.unit() - 0.5))).collect();
    let entries = [
        entry(
            "writelight",
            || ours(points),
            |(mut mesh, handles)| {
                handles
                    .iter()
                    .zip(&ends)
                    .for_each(|(&at, &end)| _ = mesh.move_to(at, end).unwrap());
                mesh
            },
        ),
        entry(
            "spade",
            || theirs(points),
            |mut mesh| {
                // The removal gives the new vertex the old one's number.
                for (at, &end) in ends.iter().enumerate() {
                    let old = FixedVertexHandle::from_index(at);
                    mesh.insert_with_hint(end.into(), old).unwrap();
                    mesh.remove(old);
                }
                mesh
            },
        ),
    ];
    suite.contest(contest, points.len(), &entries);
}

fn diagram(suite: &Suite, contest: &str, points: &[Xy]) {
    let end = |pick: fn(f64, f64) -> f64| {
        points.iter().fold(points[0], |end, point| [0, 1].map(|i| pick(end[i], point[i])))
    };
    let (mesh, low, high) = (Delaunay::new(points).unwrap(), end(f64::min), end(f64::max));
    let entries = [
        entry("writelight", || (), |()| mesh.voronoi(&low, &high).unwrap()),
        entry("the triangulation", || (), |()| Delaunay::new(points).unwrap()),
    ];
    suite.contest(contest, points.len(), &entries);
}

fn natural(suite: &Suite, contest: &str, points: &[Xy]) {
    let queries = workloads::points::<2>(points.len(), Shape::Uniform, 2);
    let (mesh, spade) = (Delaunay::new(points).unwrap(), theirs(points));
    let ours = |point| mesh.interpolate_natural(point, |index| points[index][0]);
    let entries = [
        entry("writelight", || (), |()| queries.iter().filter_map(ours).sum::<f64>()),
        entry(
            "spade",
            || spade.natural_neighbor(),
            |natural| {
                let value =
                    |&point: &Xy| natural.interpolate(|vertex| vertex.data().x, point.into());
                queries.iter().filter_map(value).sum::<f64>()
            },
        ),
    ];
    suite.contest(contest, queries.len(), &entries);
}

fn main() {
    let suite = Suite::from_args();
    let run = |contest: String, job: fn(&Suite, &str, &[Xy]), points: &dyn Fn() -> Vec<Xy>| {
        if suite.wants(&contest) {
            job(&suite, &contest, &points());
        }
    };
    for shape in Shape::ALL {
        let (name, points) = (shape.name(), |n: usize| workloads::points(n, shape, 1));
        run(format!("mesh-insert/{name}"), insertions, &|| points(suite.n / 5));
        // Spade keeps one of several equal points, and so has fewer to remove.
        if shape != Shape::Duplicates {
            run(format!("mesh-remove/{name}"), removals, &|| points(suite.n / 5));
            run(format!("mesh-move/{name}"), moves, &|| points(suite.n / 5));
        }
        run(format!("voronoi/{name}"), diagram, &|| points(suite.n));
    }
    for name in ["normal", "grid", "grid-tenths", "grid-rotated", "twins", "circle"] {
        run(format!("voronoi/{name}"), diagram, &|| inputs::make(name, suite.n));
    }
    for (name, points) in inputs::public().into_iter().filter(|set| set.1.len() > 10_000) {
        run(format!("mesh-insert/{name}"), insertions, &|| points.clone());
        run(format!("voronoi/{name}"), diagram, &|| points.clone());
    }
    run("natural/uniform".into(), natural, &|| workloads::points(suite.n / 5, Shape::Uniform, 1));
}
