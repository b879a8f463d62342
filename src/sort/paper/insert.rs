//! Algorithm 1, and the rounds that make it write-efficient.

use core::ops::Range;

use super::tree::{POSTPONED, Slot, Tree};
use crate::backend::fork;
use crate::incremental::PrefixDoubling;
use crate::primitives::expand::expand;
use crate::{Array, Backend, Error};

/// The nodes of one task. Loom's models are tiny, and must fork all the same.
const GRAIN: usize = if cfg!(loom) { 1 } else { 128 };

/// Nodes that are not yet inserted, each with the slot that it has reached.
type Pending<C> = Array<(u32, Slot), C>;

/// The levels of Algorithm 1 that a round may run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Levels {
    /// For an incremental round, which postpones what is left: O(log log n).
    pub(super) incremental: u32,
    /// For the initial and the final round. A random tree's height tends to 3 log₂ n.
    pub(super) most: u32,
}

impl Levels {
    pub(super) fn new(len: usize) -> Self {
        let log = len.max(4).ilog2();
        Self { incremental: 2 * log.ilog2(), most: 4 * log + 16 }
    }
}

/// Builds the tree that inserting the nodes one by one would, and says whether it finished.
///
/// It gives up on a tree far higher than a random one, which takes a comparison that is
/// inconsistent or an input that was made for the seed.
pub(super) fn insert_all<C: Backend>(
    tree: &Tree<C>,
    levels: Levels,
    is_less: &(impl Fn(usize, usize) -> bool + Sync),
) -> Result<bool, Error> {
    let context = tree.context();
    let mut rounds = PrefixDoubling::new(tree.len());
    let initial = locate(tree, rounds.next().unwrap_or(0..0), is_less)?;
    if !descend(tree, initial, levels.most, is_less)?.is_empty() {
        return Ok(false);
    }
    let mut postponed: Array<Pending<C>, C> = Array::with_capacity(rounds.len(), context)?;
    for round in rounds {
        let located = locate(tree, round, is_less)?;
        postponed.push(descend(tree, located, levels.incremental, is_less)?)?;
    }
    let last = reopen(tree, &postponed)?;
    Ok(descend(tree, last, levels.most, is_less)?.is_empty())
}

/// Traces each node of `round` to its bucket, and bids for that slot unless it is postponed: an
/// earlier node is then waiting for it.
fn locate<C: Backend>(
    tree: &Tree<C>,
    round: Range<usize>,
    is_less: &(impl Fn(usize, usize) -> bool + Sync),
) -> Result<Pending<C>, Error> {
    Array::tabulate_by(round.len(), GRAIN, tree.context(), |offset| {
        let node = (round.start + offset) as u32;
        let slot = tree.locate(node, round.start as u32, is_less);
        let cell = tree.cell(slot);
        if cell.get() != Some(POSTPONED) {
            cell.write(node, tree.context());
        }
        (node, slot)
    })
}

/// Runs at most `levels` iterations of Algorithm 1's loop on nodes that have bid for their slots,
/// and returns those that are left, their slots marked as postponed.
///
/// A loser bids for a slot of the winner, which nobody reads before the next level, so one
/// parallel pass both ends an iteration and begins the next.
fn descend<C: Backend>(
    tree: &Tree<C>,
    mut pending: Pending<C>,
    levels: u32,
    is_less: &(impl Fn(usize, usize) -> bool + Sync),
) -> Result<Pending<C>, Error> {
    let context = tree.context();
    for level in 1..=levels {
        if pending.is_empty() {
            break;
        }
        pending = expand(pending.len(), GRAIN, context, |index, left| {
            let (node, slot) = *pending.get(index);
            match tree.cell(slot).get() {
                None | Some(POSTPONED) => left.push((node, slot)),
                Some(winner) if winner == node => tree.settle(node, slot),
                Some(winner) => {
                    let slot = tree.side(winner, tree.item(node), is_less);
                    tree.cell(slot).write(if level < levels { node } else { POSTPONED }, context);
                    left.push((node, slot));
                }
            }
        })?;
    }
    Ok(pending)
}

/// Gathers every round's postponed nodes for the final round, and has them bid for their slots.
fn reopen<C: Backend>(
    tree: &Tree<C>,
    postponed: &Array<Pending<C>, C>,
) -> Result<Pending<C>, Error> {
    let (context, rounds) = (tree.context(), postponed.as_slice());
    let longest = rounds.iter().map(Array::len).max().unwrap_or(0);
    let pending = expand(longest, GRAIN, context, |index, all| {
        let rounds = rounds.iter().filter(|round| index < round.len());
        rounds.for_each(|round| all.push(*round.get(index)));
    })?;
    fork::for_blocks(context, 0..pending.len(), GRAIN, &|block| {
        for &(node, slot) in pending.read(block) {
            tree.cell(slot).write(node, context);
        }
    });
    Ok(pending)
}
