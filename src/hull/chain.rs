//! Graham's scan, in parallel.
//!
//! Blocks of the sorted points are scanned separately. Each block then finds, by binary searches
//! in the others, the one run of its corners that they do not hide. Nothing is merged or moved.

use core::cmp::Ordering;
use core::ops::Range;

use super::coordinate::Coordinate;
use crate::backend::fork::{self, GRAIN};
use crate::geometry::predicates::lexicographic;
use crate::parts::bulk::partition_point;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, Slice};

/// A point that may be a corner.
#[derive(Clone, Copy)]
pub(super) struct Candidate<T> {
    pub(super) xy: [T; 2],
    pub(super) index: usize,
}

impl<T: Coordinate> Candidate<T> {
    #[inline]
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        lexicographic(self.xy, other.xy).then(self.index.cmp(&other.index))
    }
}

/// Half of the hull: the corners from the first sorted point to the last, turning left.
pub(super) struct Chain<'a, T, C: Backend> {
    blocks: Blocks<'a, T, C>,
    /// The corners of each block that are corners of the whole.
    runs: Array<Range<usize>, C>,
    /// The length of the runs before each.
    starts: Array<usize, C>,
}

/// The chain of each block on its own, as positions in `sorted`.
struct Blocks<'a, T, C: Backend> {
    sorted: Slice<'a, Candidate<T>, C>,
    chains: Array<Array<usize, C>, C>,
}

impl<'a, T: Coordinate, C: Backend> Chain<'a, T, C> {
    /// The lower chain of `sorted` or, if `reversed`, the upper one.
    pub(super) fn new(
        sorted: Slice<'a, Candidate<T>, C>,
        reversed: bool,
        context: C,
    ) -> Result<Self, Error> {
        // With √n / 16 blocks, all their searches together cost less than the scans.
        let len = sorted.len();
        let block = (16 * len.isqrt()).max(2048);
        let count = len.div_ceil(block).max(1);
        let mut chains = Array::tabulate(count, context, |_| Array::new(context))?;
        chains.as_mut().try_for_blocks(1, &|index, mut chain| {
            let positions = fork::block(index.start, block, len);
            let positions = positions.map(|at| if reversed { len - 1 - at } else { at });
            graham(sorted, positions, context).map(|corners| chain.set(0, corners))
        })?;

        let blocks = Blocks { sorted, chains };
        let runs = Array::tabulate_by(count, 1, context, |block| blocks.visible(block))?;
        let starts = scan(count, GRAIN, context, |block| runs.get(block).len())?;
        Ok(Self { blocks, runs, starts })
    }

    pub(super) fn len(&self) -> usize {
        *self.starts.get(self.runs.len())
    }

    /// The input index of the corner at `position`.
    pub(super) fn get(&self, position: usize) -> usize {
        let block = self.starts.as_slice().partition_point(|&start| start <= position) - 1;
        let at = self.runs.get(block).start + position - self.starts.get(block);
        *self.blocks.sorted.field(*self.blocks.chains.get(block).get(at), |corner| &corner.index)
    }
}

/// The strictly convex chain of the points at `positions`, less any that repeats an earlier point.
fn graham<T: Coordinate, C: Backend>(
    sorted: Slice<'_, Candidate<T>, C>,
    positions: impl Iterator<Item = usize>,
    context: C,
) -> Result<Array<usize, C>, Error> {
    let xy = |position: usize| *sorted.field(position, |candidate| &candidate.xy);
    let mut chain = Array::new(context);
    for position in positions {
        let point = xy(position);
        if position > 0 && xy(position - 1) == point {
            continue;
        }
        let mut len = chain.len();
        while len > 1 && !T::turns_left(xy(*chain.get(len - 2)), xy(*chain.get(len - 1)), point) {
            len -= 1;
        }
        chain.truncate(len);
        chain.push(position)?;
    }
    Ok(chain)
}

impl<T: Coordinate, C: Backend> Blocks<'_, T, C> {
    fn corner(&self, block: usize, at: usize) -> [T; 2] {
        *self.sorted.field(*self.chains.get(block).get(at), |candidate| &candidate.xy)
    }

    /// The corner of `blocks` that a tangent from `point` touches. They come `before` the point,
    /// or else after it.
    fn tangent(&self, blocks: Range<usize>, point: [T; 2], before: bool) -> Option<[T; 2]> {
        let better = |old: [T; 2], new: [T; 2]| {
            let (a, b) = if before { (old, new) } else { (new, old) };
            T::turns_left(a, b, point)
        };
        let touched = blocks.filter_map(|block| {
            let sides = self.chains.get(block).len().checked_sub(1)?;
            let at = partition_point(0..sides, |at| {
                better(self.corner(block, at), self.corner(block, at + 1))
            });
            Some(self.corner(block, at))
        });
        touched.reduce(|old, new| if better(old, new) { new } else { old })
    }

    /// The corners of `block` at which the whole chain turns left.
    fn visible(&self, block: usize) -> Range<usize> {
        let Some(sides) = self.chains.get(block).len().checked_sub(1) else { return 0..0 };
        let corner = |at: usize| self.corner(block, at);
        let before = |at: usize| self.tangent(0..block, corner(at), true);
        let after = |at: usize| self.tangent(block + 1..self.chains.len(), corner(at), false);
        let turns = |a: Option<[T; 2]>, b: [T; 2], c: Option<[T; 2]>| {
            a.zip(c).is_none_or(|(a, c)| T::turns_left(a, b, c))
        };
        let first =
            partition_point(0..sides, |at| !turns(before(at), corner(at), Some(corner(at + 1))));
        let last =
            partition_point(0..sides, |at| turns(Some(corner(at)), corner(at + 1), after(at + 1)));
        let any =
            first < last || first == last && turns(before(first), corner(first), after(first));
        if any { first..last + 1 } else { 0..0 }
    }
}
