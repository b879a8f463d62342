//! The tournament tree that finds each node's points and median (the paper's appendix).
//!
//! A point that has gone into a node leaves a *hole*. Holes need no marks: nodes take points from
//! the top, so a subtree's holes are just the points at or above its *ceiling*, the last one taken.

use core::cmp::Ordering;
use core::mem::MaybeUninit;
use core::ops::Range;

use arrayvec::ArrayVec;

use crate::backend::fork::{self, GRAIN};
use crate::parts::keys::compare;
use crate::parts::post_sorted::LANES;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The points under one leaf of the tournament, which are scanned rather than stored.
const BUCKET: usize = 32;

/// The points, in order of x. A point is named by its position.
pub(super) struct Points<'a, Y, C> {
    pub(super) ids: Slice<'a, u32, C>,
    pub(super) ys: Slice<'a, Y, C>,
}

impl<Y: PartialOrd, C: Backend> Points<'_, Y, C> {
    /// `Less` if `a` comes first: it has the greater y, or an equal y and the lesser id.
    #[inline]
    pub(super) fn order(&self, a: u32, b: u32) -> Ordering {
        let (y, id) = (|p| self.ys.get(p as usize), |p| self.ids.get(p as usize));
        if y(a) == y(b) { id(a).cmp(id(b)) } else { compare(y(b), y(a)) }
    }

    /// The points of `range` that are not holes.
    #[inline]
    pub(super) fn valid(
        &self,
        range: Range<usize>,
        ceiling: Option<u32>,
    ) -> impl Iterator<Item = u32> {
        let below = move |&point: &u32| ceiling.is_none_or(|top| self.order(top, point).is_lt());
        range.map(|point| point as u32).filter(below)
    }

    fn scan(&self, range: Range<usize>, ceiling: Option<u32>) -> Match {
        let alone = |winner| Match { winner, valid: 1 };
        self.valid(range, ceiling).map(alone).fold(Match::default(), |a, b| self.play(a, b))
    }

    #[inline]
    fn play(&self, a: Match, b: Match) -> Match {
        let b_wins = a.valid == 0 || b.valid != 0 && self.order(b.winner, a.winner).is_lt();
        Match { winner: if b_wins { b.winner } else { a.winner }, valid: a.valid + b.valid }
    }
}

/// The highest valid point of a range, and how many are valid.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    winner: u32,
    valid: u32,
}

/// Room for the matches of `len` points.
pub(super) fn matches<C: Backend>(
    len: usize,
    context: C,
) -> Result<Array<MaybeUninit<Match>, C>, Error> {
    Array::uninit(2 * (len / BUCKET), context)
}

/// The part of the tournament that lies wholly inside one subtree's range of points.
///
/// Matches lie in order, so that part is a slice, which the subtree's task has to itself. The
/// matches above it are never asked again, and are left stale: that makes the writes linear.
pub(super) struct Tournament<'a, Y, C> {
    pub(super) points: &'a Points<'a, Y, C>,
    pub(super) range: Range<usize>,
    pub(super) ceiling: Option<u32>,
    matches: SliceMut<'a, MaybeUninit<Match>, C>,
    /// The index in the whole tournament of `matches[0]`.
    offset: usize,
}

impl<'a, Y: PartialOrd + Sync, C: Backend> Tournament<'a, Y, C> {
    /// Plays every match.
    pub(super) fn new(
        points: &'a Points<'a, Y, C>,
        matches: &'a mut Array<MaybeUninit<Match>, C>,
        context: C,
    ) -> Self {
        let range = 0..points.ys.len();
        for piece in pieces(range.clone()).filter(|piece| piece.len() >= BUCKET) {
            let own = matches.slice_mut(2 * piece.start / BUCKET..2 * piece.end / BUCKET - 1);
            play_all(points, piece, own, context);
        }
        Self { points, range, ceiling: None, matches: matches.as_mut(), offset: 0 }
    }

    /// Takes out the highest points, and finds the one that then has `rank` valid points before it.
    #[inline(never)]
    pub(super) fn take_node(&mut self, rank: usize) -> ([u32; LANES], u32) {
        let mut cover: ArrayVec<(Range<usize>, Match), 64> =
            pieces(self.range.clone()).map(|piece| (piece.clone(), self.result(piece))).collect();
        let node = core::array::from_fn(|_| {
            let best = cover.iter().fold(Match::default(), |a, b| self.points.play(a, b.1)).winner;
            self.ceiling = Some(best);
            if let Some((piece, result)) = cover.iter_mut().find(|c| c.0.contains(&(best as usize)))
            {
                *result = self.replay(piece.clone(), best as usize);
            }
            best
        });
        let mut rank = rank;
        for (piece, result) in cover {
            match rank.checked_sub(result.valid as usize) {
                Some(rest) => rank = rest,
                None => return (node, self.select(piece, rank)),
            }
        }
        // Only keys that are not totally ordered come here.
        (node, 0)
    }

    /// The tournaments of the points up to `last`, and of those after it.
    pub(super) fn split(self, last: u32) -> (Self, Self) {
        let Self { points, range, ceiling, matches, offset } = self;
        let mid = (last as usize + 1).clamp(range.start, range.end);
        let (left, right) = matches.split_at(2 * (mid / BUCKET) - offset);
        let right_offset = offset + left.len();
        (
            Self { points, range: range.start..mid, ceiling, matches: left, offset },
            Self { points, range: mid..range.end, ceiling, matches: right, offset: right_offset },
        )
    }

    /// Where the match of `piece` is stored, unless it is a fringe.
    fn index(&self, piece: &Range<usize>) -> Option<usize> {
        (piece.len() >= BUCKET).then(|| piece.start / BUCKET + piece.end / BUCKET - 1 - self.offset)
    }

    fn result(&self, piece: Range<usize>) -> Match {
        match self.index(&piece) {
            // SAFETY: a piece that is no fringe is an aligned power of two within the points, so it
            // lies in one of the pieces whose every match `new` played.
            Some(index) => unsafe { self.matches.get(index).assume_init() },
            None => self.points.scan(piece, self.ceiling),
        }
    }

    /// Plays again the matches of `piece` that `hole` had won.
    fn replay(&mut self, piece: Range<usize>, hole: usize) -> Match {
        let result = if piece.len() <= BUCKET {
            self.points.scan(piece.clone(), self.ceiling)
        } else {
            let (left, right) = halves(&piece);
            let (holed, other) = if hole < right.start { (left, right) } else { (right, left) };
            self.points.play(self.replay(holed, hole), self.result(other))
        };
        if let Some(index) = self.index(&piece) {
            self.matches.set(index, MaybeUninit::new(result));
        }
        result
    }

    /// The point of `piece` that has `rank` valid points before it there.
    fn select(&self, mut piece: Range<usize>, mut rank: usize) -> u32 {
        while piece.len() > BUCKET {
            let (left, right) = halves(&piece);
            (piece, rank) = match rank.checked_sub(self.result(left.clone()).valid as usize) {
                Some(rest) => (right, rest),
                None => (left, rank),
            };
        }
        self.points.valid(piece, self.ceiling).nth(rank).unwrap_or(0)
    }
}

/// Cuts `range` into the fewest ranges of matches, and a fringe of under a bucket at each end.
fn pieces(mut range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    core::iter::from_fn(move || {
        let start = range.start;
        let fits = range.len().checked_ilog2()?;
        let aligned = 1 << fits.min(start.trailing_zeros());
        let fringe = range.len().min(BUCKET - start % BUCKET);
        range.start += if aligned >= BUCKET { aligned } else { fringe };
        Some(start..range.start)
    })
}

fn halves(piece: &Range<usize>) -> (Range<usize>, Range<usize>) {
    let mid = piece.start + piece.len() / 2;
    (piece.start..mid, mid..piece.end)
}

/// Plays the match of `piece` and all those under it, which are exactly `matches`.
fn play_all<Y: PartialOrd + Sync, C: Backend>(
    points: &Points<'_, Y, C>,
    piece: Range<usize>,
    mut matches: SliceMut<'_, MaybeUninit<Match>, C>,
    context: C,
) -> Match {
    let mid = matches.len() / 2;
    let result = if piece.len() == BUCKET {
        points.scan(piece, None)
    } else {
        let (left, right) = halves(&piece);
        let (before, mut after) = matches.as_mut().split_at(mid);
        let (a, b) = fork::join_if(
            context,
            piece.len() > GRAIN,
            || play_all(points, left, before, context),
            || play_all(points, right, after.slice_mut(1..mid + 1), context),
        );
        points.play(a, b)
    };
    matches.set(mid, MaybeUninit::new(result));
    result
}
