//! The post-sorted construction (section 7.2): subtrees are ranges of the sorted points, with
//! holes, and no point moves until its place is known.

use core::mem::MaybeUninit;

use super::tournament::{self, Points, Tournament};
use super::{PriorityTree, children};
use crate::backend::fork::{self, GRAIN};
use crate::parts::keys::check_pair;
use crate::parts::post_sorted::{ByFirst, LANES, Ranked, rank, survey};
use crate::{Array, Backend, Error, Slice, SliceMut, TreeKey};

/// The most points of a subtree that is finished in small memory. Two lists of them take 2 KiB.
const BASE: usize = 256;

pub(super) fn build<X: TreeKey, Y: TreeKey, C: Backend>(
    pairs: Slice<'_, (X, Y), C>,
    presorted: bool,
    context: C,
) -> Result<PriorityTree<X, Y, C>, Error> {
    let check = |pair: &(X, Y), id| check_pair(pair, id).map(|()| true);
    let survey = survey(pairs, presorted, context, |pair| &pair.0, check)?;
    let Ranked { keys: xs, values: ys, ids } = rank::<ByFirst, _, _>(pairs, survey)?;
    let (len, sorted) = (ids.len(), Points { ids: ids.as_slice(), ys: ys.as_slice() });
    let mut matches = tournament::matches(len, context)?;
    let (mut new_xs, mut new_ys) = (Array::uninit(len, context)?, Array::uninit(len, context)?);
    let mut new_ids = Array::uninit(len, context)?;
    let mut splitters = Array::uninit(len.div_ceil(LANES), context)?;
    let tree = Subtree {
        sorted: &(xs.as_slice(), &sorted),
        xs: new_xs.as_mut(),
        ys: new_ys.as_mut(),
        ids: new_ids.as_mut(),
        splitters: splitters.as_mut(),
    };
    tree.fill(Tournament::new(&sorted, &mut matches, context), context);
    // SAFETY: `fill` writes every slot of its subtree, whatever the comparisons say.
    Ok(unsafe {
        let (xs, ys, ids) = (new_xs.assume_init(), new_ys.assume_init(), new_ids.assume_init());
        PriorityTree { xs, ys, ids, splitters: splitters.assume_init() }
    })
}

/// One subtree's share of the tree's arrays.
struct Subtree<'a, X, Y, C> {
    /// All the points, by position.
    sorted: &'a (Slice<'a, X, C>, &'a Points<'a, Y, C>),
    xs: SliceMut<'a, MaybeUninit<X>, C>,
    ys: SliceMut<'a, MaybeUninit<Y>, C>,
    ids: SliceMut<'a, MaybeUninit<u32>, C>,
    splitters: SliceMut<'a, MaybeUninit<X>, C>,
}

impl<X: Clone + Send + Sync, Y: TreeKey, C: Backend> Subtree<'_, X, Y, C> {
    /// Writes every slot, with the valid points of `tournament`.
    fn fill(mut self, mut tournament: Tournament<'_, Y, C>, context: C) {
        let len = self.ids.len();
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
    fn load(self, tournament: &Tournament<'_, Y, C>) {
        let (mut packed, len) = ([0; BASE], self.ids.len());
        let valid = tournament.points.valid(tournament.range.clone(), tournament.ceiling);
        packed.iter_mut().zip(valid).for_each(|(slot, point)| *slot = point);
        self.finish(&mut packed[..len], &mut [0; BASE]);
    }

    /// Writes every slot, with `packed`, which is in order of x.
    fn finish(mut self, packed: &mut [u32], scratch: &mut [u32; BASE]) {
        let (len, points) = (packed.len(), self.sorted.1);
        if len <= LANES {
            // A leaf has a splitter too, so that a node's place gives that of its splitter.
            packed.first().inspect(|&&point| self.write_splitter(point));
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
        left.finish(lower, scratch);
        right.finish(upper, scratch);
    }

    /// Writes the root's points.
    fn write(&mut self, node: &[u32]) {
        let (xs, points) = self.sorted;
        copy(self.xs.write(0..node.len()), *xs, node);
        copy(self.ys.write(0..node.len()), points.ys, node);
        copy(self.ids.write(0..node.len()), points.ids, node);
    }

    fn write_splitter(&mut self, point: u32) {
        copy(self.splitters.write(0..1), self.sorted.0, &[point]);
    }

    /// Writes the root's splitter, and returns its subtrees.
    fn split(mut self, splitter: u32) -> (Self, Self) {
        self.write_splitter(splitter);
        let (sorted, left) = (self.sorted, children(self.ids.len()).0);
        let xs = self.xs.split_at(LANES).1.split_at(left);
        let ys = self.ys.split_at(LANES).1.split_at(left);
        let ids = self.ids.split_at(LANES).1.split_at(left);
        let splitters = self.splitters.split_at(1).1.split_at(left.div_ceil(LANES));
        (
            Self { sorted, xs: xs.0, ys: ys.0, ids: ids.0, splitters: splitters.0 },
            Self { sorted, xs: xs.1, ys: ys.1, ids: ids.1, splitters: splitters.1 },
        )
    }
}

/// Fills `slots` with the items of `sorted` at `positions`.
fn copy<T: Clone, C: Backend>(
    slots: &mut [MaybeUninit<T>],
    sorted: Slice<'_, T, C>,
    positions: &[u32],
) {
    for (slot, &position) in slots.iter_mut().zip(positions) {
        slot.write(sorted.get(position as usize).clone());
    }
}
