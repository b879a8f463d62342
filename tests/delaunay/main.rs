//! Delaunay triangulation, against an exact checker and against spade.

mod changes;
#[path = "../common/mod.rs"]
mod common;
mod constrained;
mod constrained_costs;
mod costs;
mod diagram;
mod dynamic;
mod dynamic_costs;
#[path = "../hull/mod.rs"]
mod hull;
mod inputs;
mod magnitudes;
mod natural;
mod oracle;
mod outlines;
mod paper;
mod queries;
mod races;
mod tiling;
mod voronoi;
mod weights;

use common::{Random, Rig, TestContext, workloads};
use oracle::{Xy, canonical};
use spade::Triangulation;
use writelight::{Delaunay, DelaunayStrategy, Error, Point};

const STRATEGIES: [DelaunayStrategy; 3] =
    [DelaunayStrategy::Tuned, DelaunayStrategy::Traced, DelaunayStrategy::Untraced];

fn build<'a>(
    points: &[Xy],
    strategy: DelaunayStrategy,
    seed: u64,
    context: TestContext<'a>,
) -> Delaunay<TestContext<'a>> {
    Delaunay::builder().strategy(strategy).seed(seed).build_in(points, context).unwrap()
}

/// The checked default triangulation.
fn checked(points: &[Xy]) -> Delaunay {
    let mesh = Delaunay::new(points).unwrap();
    oracle::check(points, &mesh);
    mesh
}

/// Checks that every strategy, each with another seed, gives the default's triangles.
fn assert_strategies_agree(points: &[Xy], seed: u64, context: TestContext<'_>) {
    let expected = canonical(checked(points).triangles());
    for (strategy, seed) in STRATEGIES.into_iter().zip(seed..) {
        let mesh = build(points, strategy, seed, context);
        oracle::check(points, &mesh);
        assert!(canonical(mesh.triangles()) == expected, "{strategy:?} with seed {seed}");
    }
}

#[test]
fn small_hard_inputs_by_every_strategy() {
    let rig = Rig::with_small_memory(4096);
    for (name, _) in inputs::KINDS {
        for n in [0, 1, 2, 3, 4, 5, 8, 9, 31, 33, 102, 103] {
            println!("{name}, {n} points");
            assert_strategies_agree(&inputs::make(name, n), n as u64, rig.sequential());
        }
    }
}

/// The sizes straddle one cell, and the last has many tasks, whose seams are cut into slabs.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn large_hard_inputs_on_a_small_stack() {
    for (name, _) in inputs::KINDS {
        for n in [1400, 1401, 8193] {
            println!("{name}, {n} points");
            let points = inputs::make(name, n);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(2).stack_size(256 << 10);
            pool.build().unwrap().install(|| checked(&points));
        }
    }
}

/// Duplicates have links that look like half-edges, and leave gaps between the cells' vertices.
#[test]
fn curves_with_duplicates_under_every_schedule() {
    for name in ["parabola", "parabola-even", "wheel", "spiral", "spiral-once"] {
        let points = inputs::make(name, 4500).repeat(4);
        let (expected, rig) = (checked(&points), Rig::default());
        let backwards = writelight::Context::new(&rig.memory, common::Schedule::Backwards);
        let mesh = Delaunay::new_in(&points, backwards).unwrap();
        assert!(mesh.half_edges().eq(expected.half_edges()), "{name}");
    }
}

/// Runs of equal points that start, end and lie at the ends of tasks; then one stray, early or late.
#[test]
fn repeated_points_of_a_line() {
    let runs = [1, 4095, 1, 1, 4094, 9000, 2, 1].into_iter().zip(1..);
    let mut steps: Vec<f64> = runs.flat_map(|(len, step)| vec![f64::from(step); len]).collect();
    Random::new(1).shuffle(&mut steps);
    for [x, y] in [[1.0, -3.0], [0.0, 0.5], [-2.0, 0.0]] {
        let mut points: Vec<Xy> = steps.iter().map(|step| [x * step, y * step]).collect();
        assert_eq!(checked(&points).hull().len(), 8);
        for at in [1, points.len() - 1] {
            let old = std::mem::replace(&mut points[at], [7.0, 7.0]);
            assert_eq!(checked(&points).triangles().len(), 7);
            points[at] = old;
        }
    }
}

#[test]
fn random_points_of_a_small_grid() {
    fn property(cells: Vec<(u8, u8)>, side: u8, seed: u32) {
        let side = side % 12 + 1;
        let points: Vec<Xy> =
            cells.iter().map(|(x, y)| [x % side, y % side].map(f64::from)).collect();
        common::for_each_context(|context| assert_strategies_agree(&points, seed.into(), context));
    }
    common::check(60, 80, property as fn(_, _, _));
}

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn public_data() {
    let rig = Rig::default();
    for (name, points) in inputs::required_public() {
        println!("{name}");
        match points.len() {
            ..3000 => assert_strategies_agree(&points, 1, rig.sequential()),
            _ => drop(checked(&points)),
        }
    }
}

#[test]
fn the_triangles_are_spades_in_general_position() {
    for shape in [common::Shape::Uniform, common::Shape::Clustered, common::Shape::Sorted] {
        let points = workloads::points::<2>(10_000, shape, 1);
        let vertices = points.iter().map(|&point| spade::Point2::from(point)).collect();
        let theirs = spade::DelaunayTriangulation::<_>::bulk_load_stable(vertices).unwrap();
        let faces = theirs.inner_faces().map(|face| face.vertices().map(|vertex| vertex.index()));
        assert!(canonical(faces) == canonical(checked(&points).triangles()), "{shape:?}");
    }
}

#[test]
fn cocircular_ties_ignore_the_order_of_the_input() {
    let points = inputs::make("grid", 2000);
    let expected = canonical(checked(&points).triangles());
    let mut order: Vec<usize> = (0..points.len()).collect();
    let patterns = common::Pattern::ALL.map(|pattern| pattern.values(points.len()));
    for keys in patterns {
        order.sort_by_key(|&at| keys[at]);
        let mesh = checked(&order.iter().map(|&at| points[at]).collect::<Vec<_>>());
        assert!(canonical(mesh.triangles().map(|corners| corners.map(|at| order[at]))) == expected);
    }
}

#[test]
fn even_the_numbering_ignores_the_schedule() {
    let (points, rig) = (inputs::make("repeats", 20_000), Rig::default());
    let expected = checked(&points);
    for context in [rig.sequential(), rig.parallel()] {
        let mesh = Delaunay::new_in(&points, context).unwrap().clone();
        assert!(mesh.triangles().eq(expected.triangles()));
        assert!(mesh.half_edges().eq(expected.half_edges()));
    }
}

#[test]
fn the_first_bad_coordinate_is_named() {
    let refuse = |x: f64| {
        let mut points = inputs::make("random", 10_000);
        (points[8191][1], points[9000][0]) = (x, f64::NAN);
        Delaunay::new(&points).unwrap_err()
    };
    assert!(matches!(refuse(f64::NAN), Error::NotANumber { index: 8191, .. }));
    assert!(matches!(refuse(f64::NEG_INFINITY), Error::Infinite { index: 8191, .. }));
    for x in [5e-324, 2f64.powi(-200).next_down(), -(2f64.powi(200).next_up()), f64::MAX] {
        assert!(matches!(refuse(x), Error::NotANumber { index: 9000, .. }));
    }
}

/// A point of any scalar type, which is what `Delaunay` is generic in.
fn check_as_f64<P: Point<2> + Sync>(points: &[P], exact: impl Fn(&P) -> Xy) {
    oracle::check(&points.iter().map(exact).collect::<Vec<_>>(), &Delaunay::new(points).unwrap());
}

#[test]
fn other_scalars_are_exact_or_refused() {
    let ends =
        [0.0, f32::from_bits(1), -f32::from_bits(3), f32::MIN_POSITIVE, 1.0, f32::MAX, f32::MIN];
    let points: Vec<(f32, f32)> = (0..49).map(|at| (ends[at / 7], ends[at % 7])).collect();
    check_as_f64(&points, |&(x, y)| [x.into(), y.into()]);

    let ends = [i64::MIN, -(1 << 53), -1, 0, (1 << 53) - 1, 1 << 53, i64::MAX - 1023];
    let mut points: Vec<[i64; 2]> = (0..49).map(|at| [ends[at / 7], ends[at % 7]]).collect();
    check_as_f64(&points, |point| point.map(|x| x as f64));
    for inexact in [(1 << 53) + 1, i64::MAX] {
        points[20][0] = inexact;
        assert!(matches!(Delaunay::new(&points), Err(Error::OutOfRange { index: 20, .. })));
    }
}

#[test]
fn a_triangulation_can_be_shared_and_printed() {
    fn shared(mesh: impl Send + Sync + std::fmt::Debug) -> String {
        format!("{mesh:?}")
    }
    assert_eq!(shared(checked(&inputs::make("grid", 4))), "Delaunay { len: 4, triangles: 2, .. }");
}
