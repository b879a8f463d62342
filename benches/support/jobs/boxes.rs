//! Building the hierarchy and the paper's planes, from batches and exactly, and casting rays.

use writelight::{Backend, BoxStrategy, BoxTree, BoxTreeBuilder, Error, Ray};

use crate::support::meter::{Input, Meter, Row, row};
use crate::support::random::Random;

/// The exact build is slow, so all take at most this many of the points.
const MAX_BOXES: usize = 100_000;

pub const ROWS: &[Row] = &[
    row!("box tree build", "writelight", |i, c, m| build(i, c, m, BoxTree::builder())),
    row!("box tree build", "planes", |i, c, m| build(i, c, m, planes())),
    row!("box tree build", "exact sweep, p = n", |i, c, m| build(i, c, m, exact())),
    row!("box tree first hit", "writelight", |i, c, m| cast(i, c, m, BoxTree::builder())),
    row!("box tree first hit", "planes", |i, c, m| cast(i, c, m, planes())),
    row!("box tree first hit", "exact sweep, p = n", |i, c, m| cast(i, c, m, exact())),
];

fn planes() -> BoxTreeBuilder {
    BoxTree::builder().strategy(BoxStrategy::Planes)
}

fn exact() -> BoxTreeBuilder {
    BoxTree::builder().p(usize::MAX)
}

/// A box at each point, whose sides are up to half the spacing that uniform points would have.
fn boxes(input: &Input) -> Vec<([f64; 3], [f64; 3])> {
    let points = input.points.iter().step_by(input.points.len().div_ceil(MAX_BOXES).max(1));
    let spacing = (points.len() as f64).powf(-1.0 / input.dimensions as f64);
    let sides = [0, 1, 2].map(|axis| {
        let along = || points.clone().map(|point| point[axis]);
        (along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)) * spacing / 2.0
    });
    let mut random = Random::new(2);
    points
        .map(|&low| (low, [0, 1, 2].map(|axis| low[axis] + sides[axis] * random.unit())))
        .collect()
}

fn build(
    input: &Input,
    context: impl Backend,
    meter: &dyn Meter,
    options: BoxTreeBuilder,
) -> Result<(), Error> {
    let boxes = boxes(input);
    meter.measure(boxes.len(), || (), |()| options.build_in(&boxes, context))
}

/// Casts a ray from every fifth box towards another, which may hit any box but its own.
fn cast(
    input: &Input,
    context: impl Backend,
    meter: &dyn Meter,
    options: BoxTreeBuilder,
) -> Result<(), Error> {
    let (boxes, mut random) = (boxes(input), Random::new(3));
    let tree = options.build_in(&boxes, context)?;
    let aim = |from: usize| {
        let (origin, target) = (boxes[from].0, boxes[random.below(boxes.len())].1);
        (from, Ray::new(&origin, &[0, 1, 2].map(|axis| target[axis] - origin[axis])))
    };
    let rays: Vec<(usize, Ray<3>)> = (0..boxes.len()).step_by(5).map(aim).collect();
    let hit = |&(from, ray): &(usize, Ray<3>)| {
        tree.first_hit(&ray, |id| ray.enters(&boxes[id]).filter(|_| id != from))
    };
    meter.measure(rays.len(), || (), |()| Ok(rays.iter().filter_map(hit).count()))
}
