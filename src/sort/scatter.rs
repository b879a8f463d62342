//! The sort's first write: a bitwise copy of each item, among its bucket.
//!
//! A comparison may change an item through a lock or an atomic, so only one copy of an item may
//! ever be compared, and that copy must be the one that is kept. An ordinary item is compared
//! where it is and copied afterwards. A splitter is compared by every task all the time, so it is
//! moved into the tree, leaving a hole, and moved on once every task is done.

use core::cmp::Ordering;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::integers::{Integers, Ruler};
use super::plan::{Hole, Plan};
use crate::backend::shared::Shared;
use crate::primitives::distribute::{Distribution, Source};
use crate::primitives::perfect::trace;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// Bitwise copies of items, which are never dropped.
pub(super) type Copies<T, C> = Distribution<MaybeUninit<T>, C>;

/// Distributes copies of the items among the buckets of `plan`. The items are left as they were,
/// and each copy is up to date.
pub(super) fn scatter<T: Send + Sync, C: Backend>(
    mut items: SliceMut<'_, T, C>,
    plan: &mut Plan<'_>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) -> Result<Copies<T, C>, Error> {
    let (len, buckets, context) = (items.len(), plan.buckets(), items.memory());
    let ruler = Integers::of(compare, len).and_then(|keys| keys.ruler(items.as_slice(), plan));
    // A ruler stands for the splitters, so then none of them moves.
    let moving = if ruler.is_some() { 0 } else { plan.splitters.len() };
    let mut tree = Array::with_capacity(moving, context)?;
    tree.extend_mapped(plan.splitters.read(0..moving), |_, &index| copy(items.get(index)))?;
    let holes = plan.holes.as_slice().slice(0..moving).via(context);
    let moved = Moved { items: items.as_mut(), tree: tree.as_slice(), holes };
    let source = Items {
        moved: &moved,
        slots: Shared::new(plan.slots.as_mut().via(context)),
        above: plan.above.as_slice().via(context),
        ruler: ruler.as_ref(),
        compare,
    };
    let mut copies = Distribution::new(&source, len, buckets, context)?;
    for at in 0..holes.len() {
        copies.replace(*plan.slots.get(at), copy(moved.splitter(Hole::of(holes.get(at)).node)));
    }
    Ok(copies)
}

#[inline(always)]
fn copy<T>(item: &T) -> MaybeUninit<T> {
    // SAFETY: the reference is valid, and a `MaybeUninit` claims no ownership of what it holds.
    unsafe { core::ptr::from_ref(item).cast::<MaybeUninit<T>>().read() }
}

/// The input while its splitters live in the tree. Dropping it, also by a panic, moves them back.
struct Moved<'a, T, C: Backend> {
    items: SliceMut<'a, T, C>,
    tree: Slice<'a, MaybeUninit<T>, C>,
    holes: Slice<'a, u64, C>,
}

impl<T, C: Backend> Moved<'_, T, C> {
    #[inline(always)]
    fn splitter(&self, node: usize) -> &T {
        // SAFETY: each node holds the one live copy of its splitter.
        unsafe { self.tree.get(node).assume_init_ref() }
    }
}

impl<T, C: Backend> Drop for Moved<'_, T, C> {
    fn drop(&mut self) {
        let start = self.items.as_mut_ptr();
        // Nothing may panic before the last splitter is back, so the reports come afterwards.
        for hole in self.holes.unreported().iter().map(Hole::of) {
            let splitter = self.tree.unreported()[hole.node].as_ptr();
            // SAFETY: the hole is in the input, and holds a stale copy that must not be dropped.
            unsafe { start.add(hole.index).copy_from_nonoverlapping(splitter, 1) };
        }
        for hole in self.holes.iter().map(Hole::of) {
            self.tree.get(hole.node);
            self.items.field_mut(hole.index, |item| item);
        }
    }
}

struct Items<'a, 'p, T, C: Backend, F> {
    moved: &'a Moved<'a, T, C>,
    /// For each hole, the slot that its stale copy went to.
    slots: Shared<'a, usize, C>,
    /// If there are buckets of equal items, the node above each bucket; the last has the last.
    above: Slice<'a, u16, C>,
    ruler: Option<&'a Ruler<'p>>,
    compare: &'a F,
}

impl<T, C: Backend, F: Fn(&T, &T) -> Ordering> Items<'_, '_, T, C, F> {
    fn holes_in(&self, items: &Range<usize>) -> Range<usize> {
        let before = |end| self.moved.holes.partition_point(|hole| Hole::of(hole).index < end);
        before(items.start)..before(items.end)
    }

    fn label_run(&self, run: &[T], labels: &mut [u16]) {
        let (tree, compare) = (self.moved.tree, self.compare);
        let precedes = |node: &MaybeUninit<T>, item: &&T| {
            // SAFETY: each node holds the one live copy of its splitter.
            compare(unsafe { node.assume_init_ref() }, item).is_lt()
        };
        trace(tree, labels, |at| &run[at], precedes);
        if !self.above.is_empty() {
            for (label, item) in labels.iter_mut().zip(run) {
                let node = *self.above.get(usize::from(*label));
                let equal = compare(item, self.moved.splitter(node.into())).is_ge();
                *label = 2 * *label + u16::from(equal & (usize::from(*label) < tree.len()));
            }
        }
    }
}

impl<T: Send + Sync, C: Backend, F: Fn(&T, &T) -> Ordering + Sync> Source
    for Items<'_, '_, T, C, F>
{
    type Value = MaybeUninit<T>;

    fn label(&self, items: Range<usize>, labels: &mut [u16]) {
        if let Some(keys) = Integers::of(self.compare, self.moved.items.len())
            && let Some(ruler) = self.ruler
        {
            return keys.label(ruler, self.moved.items.read(items), labels);
        }
        let mut next = items.start;
        for hole in self.moved.holes.read(self.holes_in(&items)).iter().map(Hole::of) {
            let index = hole.index;
            let (run, own) = labels[next - items.start..].split_at_mut(index - next);
            self.label_run(self.moved.items.read(next..index), run);
            let splitter = self.moved.splitter(hole.node);
            self.label_run(core::slice::from_ref(splitter), &mut own[..1]);
            next = index + 1;
        }
        self.label_run(self.moved.items.read(next..items.end), &mut labels[next - items.start..]);
    }

    #[inline(always)]
    fn values(&self, items: Range<usize>) -> impl Iterator<Item = MaybeUninit<T>> {
        self.moved.items.read(items).iter().map(copy)
    }

    fn placed(&self, items: Range<usize>, offsets: &[u16]) {
        for hole in self.holes_in(&items) {
            let offset = offsets[Hole::of(self.moved.holes.get(hole)).index - items.start];
            // SAFETY: a hole lies in one chunk, and one task has that chunk.
            unsafe { self.slots.set(hole, items.start + usize::from(offset)) };
        }
    }
}
