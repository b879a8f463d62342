//! The post-sorted construction (section 7.2): subtrees are ranges of the sorted points, with
//! holes, and no point moves until its place is known.

use core::mem::MaybeUninit;

use super::tournament::{self, Points, Tournament};
use super::{PriorityTree, children};
use crate::backend::fork::{self, GRAIN};
use crate::parts::keys::check_pair;
use crate::parts::post_sorted::{ByFirst, LANES, Ranked, rank, survey};
use crate::{Array, Backend, Error, Slice, SliceMut};

/// The most points of a subtree that is finished in small memory. Two lists of them take 2 KiB.
const BASE: usize = 256;

pub(super) fn build<X, Y, C: Backend>(
    pairs: Slice<'_, (X, Y), C>,
    presorted: bool,
    context: C,
) -> Result<PriorityTree<X, Y, C>, Error>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
{
    let check = |pair: &(X, Y), id| check_pair(pair, id).map(|()| true);
    let survey = survey(pairs, presorted, context, |pair| &pair.0, check)?;
    let Ranked { keys: xs, values: ys, ids } = rank::<ByFirst, _, _>(pairs, survey)?;
    let sorted = Points { ids: ids.as_slice(), ys: ys.as_slice() };
    let Layout { points, splitters } = Layout::new(&sorted, context)?;
    let splitters = pick(&xs, &splitters)?;
    // Each array is dropped before the next is copied, to lower the peak.
    let xs = pick(&{ xs }, &points)?;
    let ys = pick(&{ ys }, &points)?;
    Ok(PriorityTree { xs, ys, ids: pick(&ids, &points)?, splitters })
}

/// The items of `sorted` at `positions`.
fn pick<T: Clone + Send + Sync, C: Backend>(
    sorted: &Array<T, C>,
    positions: &Array<u32, C>,
) -> Result<Array<T, C>, Error> {
    let item = |slot: usize| sorted.get(*positions.get(slot) as usize).clone();
    Array::tabulate(positions.len(), positions.memory(), item)
}

/// The tree, with positions in place of keys.
struct Layout<C: Backend> {
    points: Array<u32, C>,
    splitters: Array<u32, C>,
}

impl<C: Backend> Layout<C> {
    fn new<Y: PartialOrd + Sync>(sorted: &Points<'_, Y, C>, context: C) -> Result<Self, Error> {
        let len = sorted.ys.len();
        let mut matches = tournament::matches(len, context)?;
        let mut points = Array::uninit(len, context)?;
        let mut splitters = Array::tabulate(len.div_ceil(LANES), context, |_| 0)?;
        let tree = Subtree { points: points.as_mut(), splitters: splitters.as_mut() };
        tree.fill(Tournament::new(sorted, &mut matches, context), context);
        // SAFETY: `fill` writes every slot of its subtree, whatever the comparisons say.
        Ok(Self { points: unsafe { points.assume_init() }, splitters })
    }
}

/// One subtree's share of a [`Layout`].
struct Subtree<'a, C> {
    points: SliceMut<'a, MaybeUninit<u32>, C>,
    splitters: SliceMut<'a, u32, C>,
}

impl<C: Backend> Subtree<'_, C> {
    /// Writes every slot, with the valid points of `tournament`.
    fn fill<Y: PartialOrd + Sync>(mut self, mut tournament: Tournament<'_, Y, C>, context: C) {
        let len = self.points.len();
        if len <= BASE {
            return self.load(&tournament);
        }
        let (node, splitter) = tournament.take_node(children(len).0 - 1);
        self.write(&node);
        let ((left, right), (lower, upper)) = (self.split(splitter), tournament.split(splitter));
        fork::join_if(
            context,
            len > GRAIN / 2,
            || left.fill(lower, context),
            || right.fill(upper, context),
        );
    }

    /// The base case: packs the valid points into small memory, and finishes there.
    #[inline(never)]
    fn load<Y: PartialOrd>(self, tournament: &Tournament<'_, Y, C>) {
        let (mut packed, len) = ([0; BASE], self.points.len());
        let valid = tournament.points.valid(tournament.range.clone(), tournament.ceiling);
        packed.iter_mut().zip(valid).for_each(|(slot, point)| *slot = point);
        self.finish(tournament.points, &mut packed[..len], &mut [0; BASE]);
    }

    /// Writes every slot, with `packed`, which is in order of x.
    fn finish<Y: PartialOrd>(
        mut self,
        points: &Points<'_, Y, C>,
        packed: &mut [u32],
        scratch: &mut [u32; BASE],
    ) {
        let len = packed.len();
        if len <= LANES {
            return self.write(packed);
        }
        scratch[..len].copy_from_slice(packed);
        scratch[..len].select_nth_unstable_by(LANES - 1, |&a, &b| points.order(a, b));
        self.write(&scratch[..LANES]);
        let (ceiling, mut kept) = (scratch[LANES - 1], 0);
        for index in 0..len {
            let point = packed[index];
            packed[kept] = point;
            kept += usize::from(points.order(ceiling, point).is_lt());
        }
        let (lower, upper) = packed[..len - LANES].split_at_mut(children(len).0);
        let (left, right) = self.split(lower[lower.len() - 1]);
        left.finish(points, lower, scratch);
        right.finish(points, upper, scratch);
    }

    /// Writes the root's points.
    fn write(&mut self, node: &[u32]) {
        for (slot, &point) in self.points.write(0..node.len()).iter_mut().zip(node) {
            slot.write(point);
        }
    }

    /// Writes the root's splitter, and returns its subtrees.
    fn split(mut self, splitter: u32) -> (Self, Self) {
        self.splitters.set(0, splitter);
        let left = children(self.points.len()).0;
        let points = self.points.split_at(LANES).1.split_at(left);
        let splitters = self.splitters.split_at(1).1.split_at(left.div_ceil(LANES));
        (
            Self { points: points.0, splitters: splitters.0 },
            Self { points: points.1, splitters: splitters.1 },
        )
    }
}
