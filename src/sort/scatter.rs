//! The sort's first write: a bitwise copy of each item, among its bucket.
//!
//! A comparison may change an item through a lock or an atomic, so only one copy of an item may
//! ever be compared, and that copy must be the one that is kept. An ordinary item is compared
//! where it is and copied afterwards. A splitter is compared by every task all the time, so it is
//! moved into the tree, leaving a hole, and moved on once every task is done.

use core::cmp::Ordering;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::{in_place, small};
use crate::backend::shared::Shared;
use crate::primitives::distribute::{Distribution, Source};
use crate::primitives::perfect::{node_after, trace};
use crate::{Array, Backend, Error, Slice, SliceMut};

/// Bitwise copies of items, which are never dropped.
pub(super) type Copies<T, C> = Distribution<MaybeUninit<T>, C>;

/// Distributes copies of the items among the buckets between `splitters`, a perfect tree of
/// indices. The items are left as they were, and each copy is up to date.
///
/// If two splitters are equal, some may go unused, the flag is set, and every odd bucket holds just the items that
/// equal the splitter before it in number.
pub(super) fn scatter<T: Send + Sync, C: Backend>(
    mut items: SliceMut<'_, T, C>,
    splitters: Slice<'_, u32, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) -> Result<(Copies<T, C>, bool), Error> {
    let (len, context) = (items.len(), items.memory());
    let thinned = thin(splitters, &|a, b| compare(items.get(a), items.get(b)).is_ge())?;
    let splitters = thinned.as_ref().map_or(splitters, Array::as_slice);
    let (buckets, equal_buckets) = (splitters.len() + 1, thinned.is_some());

    let holes = holes(splitters)?;
    let mut slots = Array::tabulate(holes.len(), context, |_| 0)?;
    let mut tree = Array::with_capacity(splitters.len(), context)?;
    for &index in splitters.iter() {
        tree.push(copy(items.get(index as usize)))?;
    }
    let moved = Moved { items: items.as_mut(), tree: tree.as_slice(), holes: holes.as_slice() };
    let above = |bucket: usize| node_after(bucket.min(buckets - 2), buckets) as u16;
    let above = Array::tabulate(if equal_buckets { buckets } else { 0 }, context, above)?;
    let source = Items {
        moved: &moved,
        slots: Shared::new(slots.as_mut()),
        above: above.as_slice(),
        compare,
    };
    let mut copies = Distribution::new(&source, len, buckets << u32::from(equal_buckets), context)?;
    for (hole, &slot) in holes.as_slice().iter().zip(slots.as_slice().iter()) {
        copies.replace(slot, copy(moved.splitter(hole.node as usize)));
    }
    Ok((copies, equal_buckets))
}

/// If some of `splitters` are `equal`, the lowest perfect tree that has one of each value.
fn thin<C: Backend>(
    splitters: Slice<'_, u32, C>,
    equal: &dyn Fn(usize, usize) -> bool,
) -> Result<Option<Array<u32, C>>, Error> {
    let len = splitters.len();
    let splitter = |rank: usize| *splitters.get(node_after(rank, len + 1));
    let repeats = |&rank: &usize| rank > 0 && equal(splitter(rank - 1) as _, splitter(rank) as _);
    let distinct = len - (0..len).filter(repeats).count();
    if distinct == len {
        return Ok(None);
    }
    let buckets = (distinct + 1).next_power_of_two();
    let mut tree = Array::tabulate(buckets - 1, splitters.memory(), |_| 0)?;
    let mut spare = buckets - 1 - distinct;
    // Repeats fill the places left over.
    let is_kept =
        |rank: &usize| !repeats(rank) || spare.checked_sub(1).map(|n| spare = n).is_some();
    for (place, rank) in (0..buckets - 1).zip((0..len).filter(is_kept)) {
        tree.set(node_after(place, buckets), splitter(rank));
    }
    Ok(Some(tree))
}

/// A splitter's place in the input and in the tree.
#[derive(Clone, Copy)]
struct Hole {
    index: u32,
    node: u32,
}

/// The holes in order of index.
fn holes<C: Backend>(splitters: Slice<'_, u32, C>) -> Result<Array<Hole, C>, Error> {
    let hole = |node| Hole { index: *splitters.get(node), node: node as u32 };
    let mut holes = Array::tabulate(splitters.len(), splitters.memory(), hole)?;
    let by_index = |a: &Hole, b: &Hole| a.index.cmp(&b.index);
    if small::sort::<false, _, _>(holes.as_mut(), &by_index).is_err() {
        in_place::sort::<false, _, _>(holes.as_mut(), &by_index);
    }
    // One item cannot be moved twice. Only an inconsistent order picks it twice, and then the
    // caller's answer to a lack of scratch, sorting in place, serves as well.
    match (1..holes.len()).all(|at| holes.get(at - 1).index < holes.get(at).index) {
        true => Ok(holes),
        false => Err(Error::OutOfMemory),
    }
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
    holes: Slice<'a, Hole, C>,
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
        for hole in self.holes.unreported() {
            let splitter = self.tree.unreported()[hole.node as usize].as_ptr();
            // SAFETY: the hole is in the input, and holds a stale copy that must not be dropped.
            unsafe { start.add(hole.index as usize).copy_from_nonoverlapping(splitter, 1) };
        }
        for hole in self.holes.iter() {
            self.tree.get(hole.node as usize);
            self.items.field_mut(hole.index as usize, |item| item);
        }
    }
}

struct Items<'a, T, C: Backend, F> {
    moved: &'a Moved<'a, T, C>,
    /// For each hole, the slot that its stale copy went to.
    slots: Shared<'a, usize, C>,
    /// If there are buckets of equal items, the node above each bucket; the last has the last.
    above: Slice<'a, u16, C>,
    compare: &'a F,
}

impl<T, C: Backend, F: Fn(&T, &T) -> Ordering> Items<'_, T, C, F> {
    fn holes_in(&self, items: &Range<usize>) -> Range<usize> {
        let before = |end| self.moved.holes.partition_point(|hole| (hole.index as usize) < end);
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

impl<T: Send + Sync, C: Backend, F: Fn(&T, &T) -> Ordering + Sync> Source for Items<'_, T, C, F> {
    type Value = MaybeUninit<T>;

    fn label(&self, items: Range<usize>, labels: &mut [u16]) {
        let mut next = items.start;
        for hole in self.moved.holes.read(self.holes_in(&items)) {
            let index = hole.index as usize;
            let (run, own) = labels[next - items.start..].split_at_mut(index - next);
            self.label_run(self.moved.items.read(next..index), run);
            let splitter = self.moved.splitter(hole.node as usize);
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
            let offset = offsets[self.moved.holes.get(hole).index as usize - items.start];
            // SAFETY: a hole lies in one chunk, and one task has that chunk.
            unsafe { self.slots.set(hole, items.start + usize::from(offset)) };
        }
    }
}
