//! The second half of a rebuild: a perfectly balanced, labeled tree over sorted entries.
//!
//! A new subtree is built beside the old one and then takes its place, so a rebuild that fails
//! changes nothing.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::flatten::{Dummies, LEAF_LIMIT, flatten, sort_leaf};
use super::node::{Body, Branch, Label, Node, Splitter, band_end};
use super::{Alpha, Augmentation, Entry, Keyed, NodeRef, Site};
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::reading;
use crate::parts::bulk::{report_len, reserve, tabulate};
use crate::parts::records::Records;
use crate::{Array, Backend, Error, Slice};

/// Builds nodes over one sorted run of entries.
struct Builder<'a, T: Keyed, C: Backend> {
    run: Slice<'a, &'a Entry<T>, C>,
    alpha: Alpha,
    context: C,
}

/// What the nodes of one level share: their parent, and the splitter after the last of them.
struct Above<'a, T: Keyed, A: Augmentation<T, C>, C: Backend> {
    parent: Option<&'a A>,
    notes: Option<&'a A::Notes>,
    end: Option<&'a T::Key>,
}

/// The tree over `run`, which is sorted. The root is critical whatever its weight.
pub(super) fn build_root<T: Keyed, A: Augmentation<T, C>, C: Backend>(
    run: &Array<&Entry<T>, C>,
    alpha: Alpha,
) -> Result<Node<T, A, C>, Error> {
    let level = (0..).take_while(|&level| band_end(alpha, level) <= run.len() as u64).count();
    let builder = Builder { run: run.as_slice(), alpha, context: run.memory() };
    builder.node(0..run.len(), level as u32, &Above { parent: None, notes: None, end: None })
}

impl<T: Keyed, C: Backend> Builder<'_, T, C> {
    fn node<A: Augmentation<T, C>>(
        &self,
        positions: Range<usize>,
        level: u32,
        above: &Above<'_, T, A, C>,
    ) -> Result<Node<T, A, C>, Error> {
        let Self { run, context, .. } = *self;
        let site = Site { run, positions: positions.clone(), level, end: above.end, context };
        let (augmentation, notes) = A::build(site, above.parent, above.notes)?;
        let weight = positions.len();
        let (body, dummies) = if let Some(level) = level.checked_sub(1) {
            let above = Above { parent: Some(&augmentation), notes: Some(&notes), end: None };
            let branch = self.forest(positions, level, &above)?;
            let dummies = |at| *reading(&context, &branch.children.get(at).dummies);
            let dummies = (0..branch.len()).map(dummies).sum();
            (Body::Branch(branch), dummies)
        } else {
            // There is room for every entry that arrives before the leaf is rebuilt.
            let run = run.read(positions);
            let entries =
                tabulate(weight, 2 * weight, context, |at| reading(&context, run[at]).clone())?;
            (Body::Leaf(entries), run.iter().filter(|entry| !entry.is_live()).count() as u32)
        };
        // Only a root can be lighter than its band. It is not rebuilt until it needs another level.
        let least = u32::try_from(band_end(self.alpha, level) / 2).unwrap_or(u32::MAX);
        let label = Label { initial_weight: least.max(weight as u32), level };
        Ok(Node { augmentation, dummies, label, body })
    }

    /// The critical nodes of `level` over `positions`: those of a perfectly balanced tree whose
    /// weights first fall in the level's band. The nodes above them are secondary.
    fn forest<A: Augmentation<T, C>>(
        &self,
        positions: Range<usize>,
        level: u32,
        above: &Above<'_, T, A, C>,
    ) -> Result<Branch<T, A, C>, Error> {
        let (weight, band_end) = (positions.len() as u64, band_end(self.alpha, level));
        let halvings = (0..).take_while(|&halvings| weight >> halvings >= band_end).count();
        let count = 1 << halvings;
        let start = |child: usize| positions.start + ((child as u64 * weight) >> halvings) as usize;
        let first = |child: usize| reading(&self.context, *self.run.get(start(child))).place();
        let splitters = tabulate(count, count, self.context, |child| {
            let (key, handle) = first(child);
            Splitter { key: key.clone(), handle, child: child as u32 }
        })?;
        let mut children = Records::with_capacity(count, self.context)?;
        let child = |child: usize| {
            let end = if child + 1 < count { Some(first(child + 1).0) } else { above.end };
            self.node(start(child)..start(child + 1), level, &Above { end, ..*above })
        };
        let grain = GRAIN.div_ceil(positions.len() >> halvings);
        try_each(count, grain, self.context, &child, |child| children.push(child))?;
        Ok(Branch { weight: weight as u32, splitters, children })
    }
}

/// Makes `len` values, `grain` to a task, and hands them in order to `take`.
fn try_each<R: Send, C: Backend>(
    len: usize,
    grain: usize,
    context: C,
    make: &(dyn Fn(usize) -> Result<R, Error> + Sync),
    mut take: impl FnMut(R) -> Result<(), Error>,
) -> Result<(), Error> {
    if len <= grain {
        return (0..len).try_for_each(|index| take(make(index)?));
    }
    let mut made = fork::try_map(len, grain, context, |index| make(len - 1 - index))?;
    core::iter::from_fn(|| made.pop()).flatten().try_for_each(take)
}

impl<T: Keyed, A: Augmentation<T, C>, C: Backend> Branch<T, A, C> {
    /// Rebuilds the children at `position(0)` to `position(len - 1)`, which ascend, in parallel.
    ///
    /// This is the paper's exception: the root of a rebuilt subtree is too heavy for its level and
    /// is left secondary, so the parent gains critical children.
    pub(super) fn rebuild_children(
        &mut self,
        len: usize,
        position: &(dyn Fn(usize) -> usize + Sync),
        parent: &A,
        alpha: Alpha,
    ) -> Result<(), Error> {
        let context = self.children.context();
        let rebuilt = |index: usize| {
            let position = position(index);
            let child = NodeRef { node: self.child(position), context };
            let (short, long);
            let run = if child.is_leaf() && child.bucket().len() <= LEAF_LIMIT {
                short =
                    ArrayVec::<_, LEAF_LIMIT>::from_iter(sort_leaf(child.bucket(), Dummies::Keep));
                Slice::new(&short, context)
            } else {
                long = flatten(child, Dummies::Keep)?;
                long.as_slice()
            };
            let end = (position + 1 < self.len()).then(|| &self.splitters.get(position + 1).key);
            let above = Above { parent: Some(parent), notes: None, end };
            Builder { run, alpha, context }.forest(0..run.len(), child.level() as u32, &above)
        };
        if len == 1 {
            let forest = rebuilt(0)?;
            return self.replace(position(0), forest);
        }
        let mut forests = Array::with_capacity(len, context)?;
        let grain = GRAIN.div_ceil(self.child(position(0)).sizes(context).weight as usize);
        try_each(len, grain, context, &rebuilt, |forest| forests.push(forest))?;
        // From the last, so that the positions still to come do not move.
        while let Some(forest) = forests.pop() {
            self.replace(position(forests.len()), forest)?;
        }
        Ok(())
    }

    /// Puts the nodes of `forest` in place of the child at `position`.
    fn replace(&mut self, position: usize, mut forest: Self) -> Result<(), Error> {
        let added = forest.len() - 1;
        self.children.report_growth(added);
        self.children.reserve(added)?;
        reserve(&mut self.splitters, added)?;
        while let Some((mut splitter, child)) = forest.splitters.pop().zip(forest.children.pop()) {
            if forest.splitters.is_empty() {
                // The first keeps the old splitter, which its left neighbour ends at.
                self.children.set(self.index(position), child);
            } else {
                splitter.child = self.children.len() as u32;
                self.children.push(child)?;
                self.splitters.push(splitter)?;
            }
        }
        // The new splitters were appended backwards.
        let moved = position + 1..self.len();
        self.splitters.read(moved.clone());
        let moved = self.splitters.write(moved);
        moved.rotate_right(added);
        moved[..added].reverse();
        report_len(&self.splitters);
        self.children.report_len();
        Ok(())
    }
}
