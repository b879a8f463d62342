//! Point location, interpolation, the nearest vertex and Voronoi cells, against brute force.

use crate::oracle::{Xy, turn};
use crate::{Random, checked, inputs};

fn contains(points: &[Xy], [a, b, c]: [usize; 3], point: Xy) -> bool {
    [[a, b], [b, c], [c, a]].iter().all(|&[from, to]| turn(points[from], points[to], point) >= 0.0)
}

#[test]
fn locate_finds_a_triangle_exactly_when_there_is_one() {
    let mut random = Random::new(1);
    for (name, _) in inputs::KINDS {
        let points = inputs::make(name, 1500);
        let mesh = checked(&points);
        for _ in 0..60 {
            let [a, b] = [(); 2].map(|()| points[random.below(points.len())]);
            let along = [0.0, 0.5, 1.5, random.unit()][random.below(4)];
            let point =
                [0, 1].map(|axis| (a[axis] + along * (b[axis] - a[axis])).clamp(-1e60, 1e60));
            match mesh.locate(&point) {
                Some(at) => assert!(contains(&points, mesh.triangle(at).unwrap(), point), "{name}"),
                None => assert!(!mesh.triangles().any(|t| contains(&points, t, point)), "{name}"),
            }
        }
    }
}

#[test]
fn interpolation_reproduces_a_plane() {
    let points = inputs::make("grid-rotated", 2000);
    let (mesh, mut random) = (checked(&points), Random::new(1));
    let height = |[x, y]: Xy| 3.0 * x - 2.0 * y + 1.0;
    for _ in 0..300 {
        let point = [random.unit() * 10.0, 20.0 + random.unit() * 10.0];
        let found = mesh.interpolate(&point, |index| height(points[index])).unwrap();
        assert!((found - height(point)).abs() < 1e-10);
        assert!(mesh.barycentric(&point).unwrap().iter().all(|&(_, weight)| weight >= 0.0));
    }
    let only_at_seven = |index| if index == 7 { 4.0 } else { f64::NAN };
    assert_eq!(mesh.interpolate(&points[7], only_at_seven), Some(4.0));
    assert_eq!(mesh.interpolate(&[-100.0, 0.0], |_| 1.0), None);
}

/// Whole coordinates, so that `i128` is exact. Far apart, their distances are equal in `f64`.
#[test]
fn nearest_is_exact_and_ties_go_to_the_lowest_index() {
    let mut random = Random::new(1);
    for (n, side, stretch, flat) in
        [(3000, 60, 0, 1), (40, 12, 0, 1), (300, 9, 48, 1), (50, 40, 0, 0), (1, 5, 0, 1)]
    {
        let mut draw = || ((random.below(side) << stretch) + random.below(3)) as i64;
        let whole: Vec<[i64; 2]> = (0..n).map(|_| [2 * draw(), 2 * flat * draw()]).collect();
        let mesh = checked(&whole.iter().map(|point| point.map(|x| x as f64)).collect::<Vec<_>>());
        for _ in 0..300 {
            let query = [(); 2].map(|()| draw() + draw() + draw() - draw());
            let distance = |point: [i64; 2]| {
                (0..2).map(|i| i128::from(point[i] - query[i]).pow(2)).sum::<i128>()
            };
            assert_eq!(mesh.nearest_vertex(&query), (0..n).min_by_key(|&at| distance(whole[at])));
        }
    }
}

#[test]
fn nearest_goes_round_a_circle_of_ties() {
    let on_circle = |&[x, y]: &Xy| x * x + y * y == 65.0 * 65.0;
    let square = (0..131 * 131).map(|at| [at / 131 - 65, at % 131 - 65].map(f64::from));
    let mut points: Vec<Xy> = square.filter(on_circle).collect();
    for _ in 0..points.len() {
        points.rotate_left(1);
        assert_eq!(checked(&points).nearest_vertex(&[0, 0]), Some(0));
    }
}

#[test]
fn neighbours_go_counter_clockwise() {
    let points = inputs::make("repeats", 500);
    let mesh = checked(&points);
    for (index, &point) in points.iter().enumerate() {
        let around: Vec<usize> = mesh.neighbors(index).collect();
        assert!(around.len() >= 2);
        assert!(around.windows(2).all(|pair| turn(point, points[pair[0]], points[pair[1]]) > 0.0));
    }
}

#[test]
fn bad_queries_match_nothing() {
    let (mesh, empty) = (checked(&inputs::make("grid", 9)), checked(&[]));
    for point in [[f64::NAN, 1.0], [1.0, f64::INFINITY]] {
        assert_eq!(
            (mesh.locate(&point), mesh.nearest_vertex(&point), mesh.barycentric(&point)),
            (None, None, None)
        );
    }
    assert_eq!((empty.locate(&[0, 0]), empty.nearest_vertex(&[0, 0])), (None, None));
    for index in [24, usize::MAX] {
        assert_eq!((mesh.get(index), mesh.original(index)), (None, None));
        assert_eq!((mesh.triangle(index), mesh.twin(index)), (None, None));
        assert_eq!(mesh.neighbors(index).count(), 0);
        assert_eq!(mesh.voronoi_cell(index, &[0, 0], &[1, 1]), Ok(vec![]));
    }
    for high in [[-1.0, 1.0], [1.0, f64::NAN]] {
        assert_eq!(mesh.voronoi_cell(0, &[0.0, 0.0], &high), Ok(vec![]));
    }
}

fn area(corners: &[Xy]) -> f64 {
    let corner = |at: usize| robust::Coord { x: corners[at][0], y: corners[at][1] };
    (2..corners.len()).map(|at| robust::orient2d(corner(0), corner(at - 1), corner(at)) / 2.0).sum()
}

/// Cells that lie within the true ones, and whose areas sum to the box's, are the true ones.
#[test]
fn voronoi_cells_tile_the_box() {
    let limit = 2f64.powi(200);
    for (name, _) in inputs::KINDS {
        for (n, margin) in [(1, 0.5), (150, 0.5), (150, -0.2)] {
            let points = inputs::make(name, n);
            let mesh = checked(&points);
            let bound = |pick: fn(f64, f64) -> f64| {
                [0, 1].map(|i| points.iter().map(|p| p[i]).reduce(pick).unwrap())
            };
            let (low, high) = (bound(f64::min), bound(f64::max));
            let side = f64::max(high[0] - low[0], high[1] - low[1])
                .max(1e-3 * f64::hypot(low[0], low[1]))
                .max(1.0);
            let (low, high) =
                (low.map(|x| x - margin * side), low.map(|x| x + (1.0 + margin) * side));
            let [low, high] = [low, high].map(|corner| corner.map(|x| x.clamp(-limit, limit)));
            let mut total = 0.0;
            for index in (0..n).filter(|&index| mesh.original(index) == Some(index)) {
                let cell = mesh.voronoi_cell(index, &low, &high).unwrap();
                total += area(&cell);
                for corner in cell {
                    let distance =
                        |point: &Xy| f64::hypot(point[0] - corner[0], point[1] - corner[1]);
                    let least = points.iter().map(distance).fold(f64::MAX, f64::min);
                    assert!(distance(&points[index]) <= least + 1e-6 * side, "{name}");
                    assert!((0..2).all(|i| (low[i]..=high[i]).contains(&corner[i])), "{name}");
                }
            }
            let expected = (high[0] - low[0]) * (high[1] - low[1]);
            assert!((total / expected - 1.0).abs() < 1e-5, "{name}: {total} of {expected}");
        }
    }
}

#[test]
fn a_huge_box_costs_a_bounded_cell_no_accuracy() {
    for name in ["random", "grid", "grid-rotated"] {
        let points = inputs::make(name, 100);
        let mesh = checked(&points);
        let hull: Vec<usize> = mesh.hull().collect();
        for index in (0..100).filter(|index| !hull.contains(index)) {
            let within =
                |reach: f64| area(&mesh.voronoi_cell(index, &[-reach; 2], &[reach; 2]).unwrap());
            let (near, far) = (within(1e4), within(f64::INFINITY));
            assert!(near > 1e3 || (near / far - 1.0).abs() < 1e-9, "{name}: {near} and {far}");
        }
    }
}
