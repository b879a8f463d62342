//! Points with edges that do not cross. Whoever includes this file imports the two names below.
#![allow(dead_code)]

use std::f64::consts::TAU;

use super::{Random, workloads};

type Xy = [f64; 2];

#[derive(Default)]
pub struct Outline {
    pub points: Vec<Xy>,
    pub edges: Vec<[usize; 2]>,
}

impl Outline {
    pub fn of_rings(rings: &[Vec<Xy>]) -> Self {
        let mut outline = Self::default();
        rings.iter().for_each(|ring| outline.add_ring(ring.iter().copied()));
        outline
    }

    fn add_ring(&mut self, ring: impl Iterator<Item = Xy>) {
        let start = self.points.len();
        self.points.extend(ring);
        let len = self.points.len() - start;
        self.edges.extend((0..len).map(|at| [start + at, start + (at + 1) % len]));
    }

    fn add_edge(&mut self, ends: [Xy; 2]) {
        self.edges.push([self.points.len(), self.points.len() + 1]);
        self.points.extend(ends);
    }

    /// Fills up to `n` points with uniform ones of the unit square.
    fn scatter(mut self, n: usize) -> Self {
        let mut random = Random::new(n as u64 + 1);
        self.points.resize_with(n.max(self.points.len()), || [random.unit(), random.unit()]);
        self
    }
}

/// The standard workload. Half of the `n` points are loose, and the others make rings of 50 edges,
/// one in each square of a grid, at random distances of 0.15 to 0.45 squares from its centre.
pub fn jagged(n: usize) -> Outline {
    let (mut outline, mut random, rings) = (Outline::default(), Random::new(1), n / 100);
    let side = (rings as f64).sqrt().ceil() as usize;
    for ring in 0..rings {
        outline.add_ring((0..50).map(|corner| {
            let (sin, cos) = (TAU * f64::from(corner) / 50.0).sin_cos();
            let radius = 0.15 + 0.3 * random.unit();
            [(ring % side, cos), (ring / side, sin)]
                .map(|(square, along)| (square as f64 + 0.5 + radius * along) / side as f64)
        }));
    }
    outline.scatter(n)
}

/// One edge between two chains of `n` points in all, across every triangle.
fn between(n: usize, height: impl Fn(f64) -> f64) -> Outline {
    let mut outline = Outline::default();
    outline.add_edge([[-1.0, 0.0], [1.0, 0.0]]);
    let along = (0..n).map(|at| (2 * at + 1) as f64 / n as f64 - 1.0);
    outline.points.extend(along.zip([1.0, -1.0].repeat(n)).map(|(x, side)| [x, side * height(x)]));
    outline
}

/// Makes about `n` points, and their edges.
pub type Kind = fn(n: usize) -> Outline;

pub const KINDS: &[(&str, Kind)] = &[
    ("jagged", jagged),
    ("across-rows", |n| between(n, |_| 1e-7)),
    ("across-ellipse", |n| between(n, |x| 1e-3 * (1.0 - x * x).sqrt())),
    ("across-waist", |n| between(n, |x| 1e-7 + 1e-3 * x * x)),
    ("across-noise", |n| between(n, |x| 1e-7 + 1e-3 * Random::new(x.to_bits()).unit())),
    // Each edge crosses half of the Delaunay rungs.
    ("parallel-slanted", |n| {
        let mut outline = Outline::default();
        let (len, width) = (n / 2, (n * n) as f64);
        let sides = [0.0, width].map(|x| (0..len).map(move |at| [x, at as f64]));
        outline.points.extend(sides.into_iter().flatten());
        outline.edges.extend((0..len / 2).map(|at| [at, len + len / 2 + at]));
        outline
    }),
    ("parallel-scattered", |n| {
        let mut outline = Outline::default();
        let heights = (0..n / 4).map(|at| at as f64 / (n / 4) as f64);
        heights.for_each(|y| outline.add_edge([[0.0, y], [1.0, y]]));
        outline.scatter(n)
    }),
    ("fan", |n| {
        let points = (0..n / 2).map(|at| [at.min(1) as f64, at as f64 / (n / 2) as f64]).collect();
        Outline { points, edges: (1..n / 2).map(|at| [0, at]).collect() }.scatter(n)
    }),
    // They all run through one vertex.
    ("diameters", |n| {
        let mut outline = Outline { points: vec![[0.5; 2]], edges: Vec::new() };
        let step = 1.0 / (n / 4).next_power_of_two() as f64;
        let heights = (0..n / 4).map(|at| at as f64 * step);
        heights.for_each(|y| outline.add_edge([[0.0, y], [1.0, 1.0 - y]]));
        outline.scatter(n)
    }),
    // Squares that share their sides and their corners, under diagonals through many vertices.
    ("tiles", |n| {
        let (mut outline, side) = (Outline::default(), (n / 4).isqrt());
        for tile in (0..side * side).filter(|tile| tile % 7 != 3) {
            let (x, y) = ((tile % side) as f64, (tile / side) as f64);
            outline.add_ring([[x, y], [x + 1.0, y], [x + 1.0, y + 1.0], [x, y + 1.0]].into_iter());
        }
        (1..=side).step_by(3).for_each(|at| outline.add_edge([[0.0, at as f64], [at as f64, 0.0]]));
        outline
    }),
    ("nested", |n| {
        let mut outline = Outline::default();
        for size in (1..=n / 8).map(|at| 4.0 * at as f64 / n as f64) {
            let corners = [[-size, -size], [size, -0.5 * size], [size, size], [-0.5 * size, size]];
            outline.add_ring(corners.into_iter().map(|corner| corner.map(|x| 0.5 + x)));
        }
        outline.scatter(n)
    }),
];

pub fn make(name: &str, n: usize) -> Outline {
    KINDS.iter().find(|kind| kind.0 == name).expect("a kind of outline").1(n)
}

/// The lists of pairs of numbers in JSON `text`.
fn lists(text: &str) -> Vec<Vec<Xy>> {
    let text: String = text.split_whitespace().collect();
    let pair = |pair: &str| {
        let (x, y) = pair.trim_matches(['[', ']']).split_once(',')?;
        Some([x.parse().ok()?, y.parse().ok()?])
    };
    let list = |part: &str| part.rsplit_once("[[")?.1.split("],[").map(pair).collect();
    text.split("]]").filter_map(list).collect()
}

/// The [`lists`] in a file of public outlines, or `None` if `WRITELIGHT_DATA` is not set.
pub fn public(file: &str) -> Option<Vec<Vec<Xy>>> {
    let path = workloads::data(&format!("outlines/{file}.json"))?;
    Some(lists(&std::fs::read_to_string(path).expect("the outline is readable")))
}
