//! Point sets that break triangulators. Whoever includes this file imports the two names below.
#![allow(dead_code)]

use std::f64::consts::TAU;

use super::{Random, workloads};

pub type Points = Vec<[f64; 2]>;

/// Makes the `i`-th of `n` points.
type Kind = fn(i: usize, n: usize, &mut Random) -> [f64; 2];

fn grid(i: usize, n: usize) -> [f64; 2] {
    [(i % n.isqrt()) as f64, (i / n.isqrt()) as f64]
}

fn polar(radius: f64, turns: f64) -> [f64; 2] {
    [radius * (TAU * turns).cos(), radius * (TAU * turns).sin()]
}

fn rotate([x, y]: [f64; 2], turns: f64) -> [f64; 2] {
    let [cos, sin] = polar(1.0, turns);
    [x * cos - y * sin, x * sin + y * cos]
}

pub const KINDS: &[(&str, Kind)] = &[
    ("random", |_, _, random| [random.unit(), random.unit()]),
    ("normal", |_, _, random| [random.normal(), random.normal()]),
    ("negative", |_, _, random| [-1.0 - random.unit(), -1e3 - random.unit()]),
    ("outliers", |i, _, random| {
        let width = if i % 1000 == 7 { 1e12 } else { 1e-9 };
        [width * random.normal(), width * random.normal()]
    }),
    ("scales", |_, _, random| polar((200.0 * random.unit() - 100.0).exp(), random.unit())),
    ("scales-xy", |_, _, random| [(); 2].map(|()| (196.0 * random.unit() - 98.0).exp())),
    ("strip", |_, _, random| rotate([random.unit(), 1e-4 * random.unit()], 0.1)),
    ("grid", |i, n, _| grid(i, n)),
    ("grid-tenths", |i, n, _| grid(i, n).map(|x| 0.1 * x)),
    ("grid-rotated", |i, n, _| rotate(grid(i, n), 0.083)),
    ("grid-diagonal", |i, n, _| rotate(grid(i, n), 0.125)),
    ("grid-shifted", |i, n, _| grid(i, n).map(|x| 1e9 + 0.1 * x)),
    ("grid-ulps", |i, n, _| grid(i, n).map(|x| 1.0 + x * f64::EPSILON)),
    ("circle", |i, n, _| polar(1.0, i as f64 / n as f64)),
    ("wheel", |i, n, _| polar(f64::from(i != n / 2), i as f64 / n as f64)),
    ("spiral", |i, n, _| polar(i as f64, 10.0 * i as f64 / n as f64)),
    ("spiral-once", |i, n, _| polar(i as f64, i as f64 / n as f64)),
    ("parabola", |i, _, _| [i as f64, (i as f64).powi(2)]),
    ("parabola-even", |_, _, random| {
        let x = 2.0 * random.unit() - 1.0;
        [x, x * x]
    }),
    ("lines-parallel", |i, _, random| [random.unit(), (i % 3) as f64 / 3.0]),
    ("lines-crossing", |i, _, random| rotate([random.unit() - 0.5, 0.0], (i % 4) as f64 / 9.0)),
    ("line-and-point", |i, n, _| [i as f64, if i == n / 3 { n as f64 } else { 0.0 }]),
    ("collinear", |i, n, _| [(i * 7 % n) as f64, -2.0 * (i * 7 % n) as f64]),
    ("vertical", |i, n, _| [3.0, (n - i) as f64]),
    ("nearly-collinear", |i, _, _| [0.1 * i as f64, 0.3 * i as f64]),
    ("identical", |_, _, _| [1.5, -2.5]),
    ("two-points", |i, _, _| [(i % 2) as f64, 1.0]),
    ("zeros", |_, _, random| [(); 2].map(|()| [0.0, -0.0, 1.0, -1.0][random.below(4)])),
    ("repeats", |_, n, random| grid(random.below(n.div_ceil(3)), n)),
    ("twins", |i, _, _| {
        let mut random = Random::new(i as u64 / 2);
        [random.unit() + 1.0, random.unit() + 1.0 + (i % 2) as f64 * f64::EPSILON]
    }),
    ("extremes", |_, _, random| {
        let scale = [2f64.powi(-200), 1.0, 2f64.powi(199), -(2f64.powi(199))];
        [(); 2].map(|()| scale[random.below(4)] * (1.0 + random.unit()))
    }),
];

/// A float of either sign whose exponent's bits are below `end`.
fn any_float(end: usize, random: &mut Random) -> f64 {
    let fraction = (random.unit() / f64::EPSILON) as u64;
    f64::from_bits((random.below(2) << 11 | random.below(end)) as u64 * (1 << 52) + fraction)
}

/// Kinds whose products overflow or underflow, and so that only big integers can check.
pub const MAGNITUDES: &[(&str, Kind)] = &[
    ("bell", |i, n, _| {
        let x = (i as f64 - (n / 2) as f64) * f64::min(1.0, 56.0 / n as f64);
        [x, (-x * x).exp()]
    }),
    ("any-float", |_, _, random| [(); 2].map(|()| any_float(2047, random))),
    ("subnormal", |_, _, random| [(); 2].map(|()| any_float(1, random))),
    ("widest", |_, _, random| [(); 2].map(|()| (2.0 * random.unit() - 1.0) * f64::MAX)),
    ("far-corner", |_, _, random| [(); 2].map(|()| (0.6 + 0.4 * random.unit()) * f64::MIN)),
    ("ends", |_, _, random| {
        let ends = [0.0, 5e-324, f64::MIN_POSITIVE, 1e-160, 1.0, 1e160, f64::MAX];
        [(); 2].map(|()| ends[random.below(7)] * [1.0, -1.0][random.below(2)])
    }),
    ("halvings", |i, n, _| polar((1023.0 - 2097.0 * i as f64 / n as f64).exp2(), 0.38 * i as f64)),
    ("speck", |i, _, random| {
        [(); 2].map(|()| random.normal() * [1e100, 1e-170, 1e-162][i.min(3) % 3])
    }),
    ("flat", |_, _, random| [1e300 * random.normal(), 1e-300 * random.normal()]),
    ("grid-least", |i, n, _| grid(i, n).map(|x| 5e-324 * x)),
    ("grid-huge", |i, n, _| rotate(grid(i, n), 0.083).map(|x| 1e300 * x)),
    ("circle-tiny", |i, n, _| polar(1e-80, i as f64 / n as f64)),
    ("line-widest", |i, n, _| [(2.0 * (i * 7 % n) as f64 / n as f64 - 1.0) * f64::MAX; 2]),
    ("line-thin", |i, _, _| [1e300 * (i % 2) as f64, 5e-324 * i as f64]),
];

/// `n` points of each kind, by name.
pub fn every_kind(n: usize) -> impl Iterator<Item = (&'static str, Points)> {
    KINDS.iter().chain(MAGNITUDES).map(move |&(name, _)| (name, make(name, n)))
}

/// `n` points of the kind called `name`.
pub fn make(name: &str, n: usize) -> Points {
    let (_, kind) =
        KINDS.iter().chain(MAGNITUDES).find(|kind| kind.0 == name).expect("a kind of input");
    let mut random = Random::new(n as u64);
    (0..n).map(|i| kind(i, n, &mut random)).collect()
}

/// The public data for a test, which fails without them.
pub fn required_public() -> Vec<(&'static str, Points)> {
    let sets = public();
    assert!(!sets.is_empty(), "WRITELIGHT_DATA must name the folder of public data");
    sets
}

/// The public data in the plane, by name; none if `WRITELIGHT_DATA` is not set.
pub fn public() -> Vec<(&'static str, Points)> {
    let fixture = |name: &'static str| {
        let path = workloads::data(&format!("delaunator/{name}.json"))?;
        let text = std::fs::read_to_string(path).expect("the fixture is readable");
        let numbers = text.split(['[', ']', ',']).map(str::trim).filter(|word| !word.is_empty());
        let numbers: Vec<f64> = numbers.map(|word| word.parse().expect("a number")).collect();
        Some((name, numbers.as_chunks().0.to_vec()))
    };
    let issues = ["issue13", "issue43", "issue44", "ukraine"];
    let robustness = ["robustness1", "robustness2", "robustness3", "robustness4"];
    let floor = |scan: Vec<[f32; 3]>| scan.iter().map(|&[x, y, _]| [x.into(), y.into()]).collect();
    let fixtures = issues.into_iter().chain(robustness).filter_map(fixture);
    fixtures
        .chain(workloads::places())
        .chain(workloads::scan().map(|scan| ("scan", floor(scan))))
        .collect()
}
