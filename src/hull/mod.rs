//! Planar convex hull, by sort and scan (section 2.2 of the paper).

mod chain;
mod sieve;

use alloc::vec::Vec;

use self::chain::{Candidate, Chain};
use self::sieve::Sieve;
use crate::backend::fork::GRAIN;
use crate::backend::uninit::tabulate_output;
use crate::geometry::predicates::admitted;
use crate::primitives::filter::filter;
use crate::sort::unstable;
use crate::{Backend, Context, Error, Point, Slice};

/// The indices of the corners of the convex hull of `points`, counter-clockwise from the
/// lexicographically least.
///
/// It is exact. A point within a side is not a corner, and of points that coincide only the lowest
/// index can be one. So collinear points have two corners, and identical points one.
///
/// It makes O(n log n) reads. It writes O(1) for each point that is outside the polygon of the
/// extreme points in eight directions, and next to nothing for the others. Its depth is that of
/// the sort, and O(√n log² n) more.
///
/// # Errors
/// [`Error::NotANumber`], [`Error::Infinite`] or [`Error::OutOfRange`] for the first point with a
/// coordinate that a [`Delaunay`](crate::Delaunay#coordinates) would refuse;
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
    let points = Slice::new(points, context);
    let sieve = Sieve::new(points, context)?;
    let mut candidates = filter(points.len(), context, |index| {
        let xy = admitted(points.get(index));
        (!sieve.surrounds(xy)).then_some(Candidate { xy, index })
    })?;
    unstable(candidates.as_mut(), &Candidate::compare);
    corners(candidates.as_slice(), context)
}

fn corners<C: Backend>(sorted: Slice<'_, Candidate, C>, context: C) -> Result<Vec<usize>, Error> {
    let lower = Chain::new(sorted, false, context)?;
    let upper = Chain::new(sorted, true, context)?;
    // Each chain ends where the other starts.
    let len = (lower.len() + upper.len()).saturating_sub(2).max(lower.len());
    let corner =
        |at: usize| if at < lower.len() { lower.get(at) } else { upper.get(at + 1 - lower.len()) };
    tabulate_output(len, GRAIN, context, corner)
}
