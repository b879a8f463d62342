//! Voronoi cells, against a box that is cut by every bisector in big integers.

use num_bigint::BigInt;

use crate::oracle::exact::{assert_convex, nearest, sign, whole};
use crate::oracle::{Xy, turn};
use crate::{checked, common, inputs};

/// The points with `a x + b y <= c`.
type HalfPlane = [BigInt; 3];

/// Where two successive sides meet, as x and y over a positive divisor.
fn meet([a, b, c]: &HalfPlane, [d, e, f]: &HalfPlane) -> [BigInt; 3] {
    [c * e - b * f, a * f - c * d, a * e - b * d]
}

/// A convex polygon: each side, with the corner at which it ends.
type Ring = Vec<(HalfPlane, [BigInt; 3])>;

/// The box that reaches so far to the left, down, to the right and up.
pub fn walled([left, down, right, up]: [BigInt; 4]) -> Ring {
    let walls = [(-1, 0, left), (0, -1, down), (1, 0, right), (0, 1, up)];
    let walls = walls.map(|(a, b, c)| [a.into(), b.into(), c]);
    (0..4).map(|at| (walls[at].clone(), meet(&walls[at], &walls[(at + 1) % 4]))).collect()
}

/// The points that are at least as near to the first site as to the second.
pub fn bisector([x, y]: &[BigInt; 2], [u, v]: &[BigInt; 2]) -> HalfPlane {
    [(u - x) * 2, (v - y) * 2, u * u + v * v - x * x - y * y]
}

pub fn clip(ring: &mut Ring, cut: HalfPlane) {
    let inside = |[x, y, w]: &[BigInt; 3]| sign(&(&cut[2] * w - &cut[0] * x - &cut[1] * y));
    let sides: Vec<f64> = ring.iter().map(|(_, corner)| inside(corner)).collect();
    if sides.iter().all(|&side| side >= 0.0) {
        return;
    }
    let len = ring.len();
    let enters = |&at: &usize| sides[at] > 0.0 && sides[(at + len - 1) % len] <= 0.0;
    let Some(first) = (0..len).find(enters) else { return ring.clear() };
    ring.rotate_left(first);
    ring.truncate(sides.iter().filter(|&&side| side > 0.0).count() + 1);
    let last = ring.last_mut().unwrap();
    last.1 = meet(&last.0, &cut);
    let end = meet(&cut, &ring[0].0);
    ring.push((cut, end));
}

/// The exact corners of a cell, each rounded to the nearest floats.
fn corners(site: Xy, points: &[Xy], low: Xy, high: Xy) -> Vec<Xy> {
    let mut ring = walled([-low[0], -low[1], high[0], high[1]].map(whole));
    for other in points.iter().filter(|&&other| other != site) {
        clip(&mut ring, bisector(&site.map(whole), &other.map(whole)));
    }
    ring.iter().map(|(_, [x, y, w])| [nearest(x, w), nearest(y, w)]).collect()
}

/// Each cell must be the hull of its rounded corners.
fn check(name: &str, points: &[Xy], low: Xy, high: Xy) {
    let mesh = checked(points);
    for (index, &site) in points.iter().enumerate() {
        let cell = mesh.voronoi_cell(index, &low, &high).unwrap();
        let expected = corners(site, points, low, high);
        assert_convex(&cell);
        let holds = |&point: &Xy| match cell.len() {
            0 => expected.iter().all(|&other| turn(expected[0], other, point) == 0.0),
            len => (0..len).all(|at| turn(cell[at], cell[(at + 1) % len], point) >= 0.0),
        };
        let same = cell.iter().all(|xy| expected.contains(xy)) && expected.iter().all(holds);
        assert!(same, "{name}, cell {index} in {low:?} to {high:?}: {cell:?}, not {expected:?}");
    }
}

#[test]
fn nearly_cocircular_sites_have_convex_cells() {
    check("decimals", &[[2.7, 1.1], [0.8, 3.0], [2.1, 2.9], [2.6, 2.4]], [-5.0; 2], [5.0; 2]);
    check("circle", &inputs::make("circle", 100), [-5.0; 2], [5.0; 2]);
}

#[test]
fn cells_are_the_exact_ones_rounded() {
    for (name, points) in inputs::every_kind(13) {
        let ranked = |rank: usize| {
            [0, 1].map(|axis| {
                let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
                *values.select_nth_unstable_by(rank, f64::total_cmp).1
            })
        };
        let boxes =
            [[ranked(0), ranked(12)], [ranked(3), ranked(8)], [[f64::MIN; 2], [f64::MAX; 2]]];
        for [low, high] in boxes.into_iter().filter(|[a, b]| a[0] < b[0] && a[1] < b[1]) {
            check(name, &points, low, high);
        }
    }
}

/// Walls pass through circumcentres and along bisectors, and corners lie on them.
#[test]
fn boxes_on_the_half_steps_of_a_grid() {
    fn property(cells: Vec<(u8, u8)>, low: (u8, u8), size: (u8, u8), step: u8) {
        let step = [0.5, 0.05, 5e-324, 1e307][usize::from(step % 4)];
        let place = |x: u8, y: u8| [x, y].map(|i| (f64::from(i) - 4.0) * step);
        let points: Vec<Xy> = cells.iter().map(|(x, y)| place(x % 5 * 2, y % 5 * 2)).collect();
        let (x, y) = (low.0 % 9, low.1 % 9);
        check("grid", &points, place(x, y), place(x + 1 + size.0 % 6, y + 1 + size.1 % 6));
    }
    common::check(200, 10, property as fn(_, _, _, _));
}

#[test]
fn an_infinite_wall_stands_beyond_every_site() {
    for (site, wall) in [(2.0, 2f64.powi(200)), (1e300, f64::MAX)] {
        let mesh = checked(&[[0.0, 0.0], [site, 0.0]]);
        let cell = mesh.voronoi_cell(1, &[f64::NEG_INFINITY; 2], &[f64::INFINITY; 2]).unwrap();
        assert_eq!(cell, [[site / 2.0, -wall], [wall, -wall], [wall, wall], [site / 2.0, wall]]);
    }
}
