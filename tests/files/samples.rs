//! A structure of each kind, from inputs that never change: the committed files were made of them.

use writelight::*;

use crate::answers::{self, Aligned, Answers};
use crate::common::Schedule;
use crate::pages::{PAGE, Paged, Pager};

/// The one context that this suite builds in.
pub type Built<'a> = Context<Paged<'a>, Schedule<'static>>;

/// `len` numbers from 0 to 1,000, with repeats.
fn numbers(len: usize, stream: u64) -> impl Iterator<Item = i16> {
    let mix = |word: u64| (word ^ word >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (0..len as u64).map(move |at| ((mix(mix(at + 1) + stream) >> 33) % 1001) as i16)
}

fn pairs(len: usize) -> Vec<(f64, i16)> {
    numbers(len, 0).map(f64::from).zip(numbers(len, 1)).collect()
}

pub fn kd(len: usize, context: Built<'_>) -> Result<KdTree<f32, 3, Built<'_>>, Error> {
    let point = |((x, y), z): ((f64, i16), i16)| {
        if z < 300 { [7.0; 3] } else { [x as f32, y.into(), z.into()] }
    };
    let points: Vec<_> = pairs(len).into_iter().zip(numbers(len, 2)).map(point).collect();
    KdTree::builder().leaf_size(7).build_in(&points, context)
}

/// Cubes that are smaller the more there are.
fn cubes<S: From<i16>, const D: usize>(len: usize) -> Vec<([S; D], [S; D])> {
    let columns: Vec<Vec<i16>> =
        (0..=D).map(|stream| numbers(len, stream as u64).collect()).collect();
    let cube = |at: usize| {
        let corner = |side: i16| std::array::from_fn(|axis| (columns[axis][at] + side).into());
        (corner(0), corner(columns[D][at] / (len / 30 + 1) as i16))
    };
    (0..len).map(cube).collect()
}

pub fn boxes(len: usize, context: Built<'_>) -> Result<BoxTree<f64, 3, Built<'_>>, Error> {
    BoxTree::new_in(&cubes(len), context)
}

pub fn box_planes(len: usize, context: Built<'_>) -> Result<BoxTree<i16, 2, Built<'_>>, Error> {
    BoxTree::builder().p(20).build_in(&cubes(len), context)
}

/// Under 20 points are collinear.
fn plane(len: usize) -> Vec<[f64; 2]> {
    let point =
        |(x, y): (f64, i16)| [x - x % 40.0, if len < 20 { 3.0 } else { f64::from(y - y % 40) }];
    pairs(len).into_iter().map(point).collect()
}

pub fn delaunay(len: usize, context: Built<'_>) -> Result<Delaunay<Built<'_>>, Error> {
    Delaunay::new_in(&plane(len), context)
}

/// A ring of three points, and up to nine more edges, of which some cross.
pub fn constrained(
    len: usize,
    context: Built<'_>,
) -> Result<ConstrainedDelaunay<Built<'_>>, Error> {
    let edges: Vec<_> =
        (0..len.min(12)).map(|at| [at, if at == 2 { 0 } else { (at + 1) % len }]).collect();
    ConstrainedDelaunay::builder().leave_out_crossings(true).build_in(&plane(len), &edges, context)
}

/// The first is empty.
pub fn interval(len: usize, context: Built<'_>) -> Result<IntervalTree<i32, (), Built<'_>>, Error> {
    let range = |(at, (x, y)): (usize, (f64, i16))| {
        x as i32..x as i32 + i32::from(y + 1).min(9 * at as i32)
    };
    IntervalTree::new_in(
        &pairs(len).into_iter().enumerate().map(range).collect::<Vec<_>>(),
        context,
    )
}

pub fn weighted_interval(
    len: usize,
    context: Built<'_>,
) -> Result<IntervalTree<f64, u8, Built<'_>>, Error> {
    let ranges: Vec<_> = pairs(len).into_iter().map(|(x, y)| x..=x + f64::from(y)).collect();
    let weights: Vec<_> = numbers(len, 2).map(|weight| weight as u8).collect();
    IntervalTree::new_in(&ranges, context)?.with_weights(&weights)
}

pub fn priority(
    len: usize,
    context: Built<'_>,
) -> Result<PriorityTree<f64, i16, Built<'_>>, Error> {
    PriorityTree::new_in(&pairs(len), context)
}

pub fn range(
    len: usize,
    context: Built<'_>,
) -> Result<RangeTree<f64, i16, i128, Built<'_>>, Error> {
    let weights: Vec<_> = numbers(len, 2).map(i128::from).collect();
    RangeTree::builder()
        .alpha(Alpha::new(2)?)
        .build_in(&pairs(len), context)?
        .with_weights(&weights)
}

/// A structure's file, and its answers before it was written.
pub struct Sample {
    pub file: Aligned,
    pub answers: Answers,
}

type Maker = fn(usize, Built<'_>) -> Sample;

macro_rules! maker {
    ($name:ident, $type:ty) => {
        |len, context| {
            let (value, mut file) = ($name(len, context).unwrap(), Vec::new());
            value.write_to(&mut file).unwrap();
            Sample { file: Aligned::new(&file), answers: answers::$name(&value) }
        }
    };
}

/// In the order of [`answers::READERS`].
pub const MAKERS: &[Maker] = &for_each_kind!(maker);

/// Each reader, with a sample of `len` items.
pub fn all(len: usize) -> impl Iterator<Item = (&'static answers::Reader, Sample)> {
    answers::READERS.iter().zip(MAKERS).map(move |(reader, make)| (reader, with(|c| make(len, c))))
}

/// Runs `body` in a context with the default small memory.
pub fn with<R>(body: impl FnOnce(Built<'_>) -> R) -> R {
    body(Context::new(Pager::new((1 << 20) / PAGE).memory(64), Schedule::Sequential))
}
