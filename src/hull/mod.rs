//! Planar convex hull, by sort and scan (section 2.2 of the paper).

mod chain;
mod coordinate;
mod sieve;

use alloc::vec::Vec;

use self::chain::{Candidate, Chain};
use self::coordinate::Coordinate;
use self::sieve::Sieve;
use crate::backend::fork::GRAIN;
use crate::backend::uninit::tabulate_output;
use crate::geometry::scalar::Arithmetic;
use crate::primitives::filter::filter;
use crate::sort::unstable;
use crate::{Backend, Context, Error, Point, Slice};

/// The indices of the corners of the convex hull of `points`, counter-clockwise from the
/// lexicographically least.
///
/// It is exact, for every finite float and every integer. A point within a side is not a corner,
/// and of points that coincide only the lowest index can be one. So collinear points have two
/// corners, and identical points one.
///
/// It makes O(n log n) reads. It writes O(1) for each point that is outside the polygon of the
/// extreme points in eight directions, and next to nothing for the others. Its depth is that of
/// the sort, and O(√n log² n) more.
///
/// # Errors
/// [`Error::NotANumber`] or [`Error::Infinite`] for the first point with such a coordinate;
/// [`Error::OutOfMemory`].
///
/// ```
/// let points = [[2, 2], [4, 0], [0, 0], [2, 0], [2, 5]];
/// assert_eq!(writelight::convex_hull(&points)?, [2, 1, 4]);
/// # Ok::<(), writelight::Error>(())
/// ```
pub fn convex_hull<P: Point<2> + Sync>(points: &[P]) -> Result<Vec<usize>, Error> {
    convex_hull_in(points, Context::default())
}

/// [`convex_hull`] in `context`.
///
/// # Errors
/// As [`convex_hull`].
///
/// ```
/// use writelight::{Context, Counting, Sequential, convex_hull_in};
///
/// let grid: Vec<[i32; 2]> = (0..90_000).map(|i| [i % 300, i / 300]).collect();
/// let memory = Counting::new();
/// assert_eq!(convex_hull_in(&grid, Context::new(&memory, Sequential))?.len(), 4);
/// assert!(memory.cost().writes < 30_000);
/// # Ok::<(), writelight::Error>(())
/// ```
pub fn convex_hull_in<P: Point<2> + Sync>(
    points: &[P],
    context: impl Backend,
) -> Result<Vec<usize>, Error> {
    // Only the integers that `f64` may not hold have distances too wide for a `u128`.
    if const { size_of::<<P::Scalar as Arithmetic>::Wide>() > size_of::<u128>() } {
        hull::<i64, _>(Slice::new(points, context))
    } else {
        hull::<f64, _>(Slice::new(points, context))
    }
}

fn hull<T: Coordinate, C: Backend>(
    points: Slice<'_, impl Point<2> + Sync, C>,
) -> Result<Vec<usize>, Error> {
    let context = points.memory();
    let sieve = Sieve::<T>::new(points, context)?;
    let mut candidates = filter(points.len(), context, |index| {
        let xy = T::read(points.get(index));
        (!sieve.surrounds(xy)).then_some(Candidate { xy, index })
    })?;
    unstable(candidates.as_mut(), &Candidate::compare);
    corners(candidates.as_slice(), context)
}

fn corners<T: Coordinate, C: Backend>(
    sorted: Slice<'_, Candidate<T>, C>,
    context: C,
) -> Result<Vec<usize>, Error> {
    let lower = Chain::new(sorted, false, context)?;
    let upper = Chain::new(sorted, true, context)?;
    // Each chain ends where the other starts.
    let len = (lower.len() + upper.len()).saturating_sub(2).max(lower.len());
    let corner =
        |at: usize| if at < lower.len() { lower.get(at) } else { upper.get(at + 1 - lower.len()) };
    tabulate_output(len, GRAIN, context, corner)
}
