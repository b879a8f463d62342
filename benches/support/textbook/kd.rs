//! The top-down k-d tree: every level partitions all the points about their medians, in place,
//! until a subtree fits the small memory.

use writelight::{Array, Backend, Context, Error, Limited, Plain, Sequential, Slice, SliceMut};

const LEAF: usize = 32;

type Entry<const D: usize> = ([f64; D], u32);

/// A run's middle entry splits it, along each axis in turn.
pub struct TopDown<const D: usize, C: Backend>(Array<Entry<D>, C>);

impl<const D: usize, C: Backend> TopDown<D, C> {
    pub fn new(points: &[[f64; D]], context: C) -> Result<Self, Error> {
        let mut entries = Array::with_capacity(points.len(), context)?;
        let mut numbered = Slice::new(points, context).iter().copied().zip(0..);
        if points.len() * size_of::<Entry<D>>() <= context.small_memory() {
            let mut all: Vec<Entry<D>> = numbered.collect();
            finish(&mut all, 0);
            entries.extend_from_slice(&all)?;
        } else {
            numbered.try_for_each(|entry| entries.push(entry))?;
            build(entries.as_mut(), 0);
        }
        Ok(Self(entries))
    }

    /// The `k` nearest points' squared distances and ids, nearest first.
    pub fn nearest_k(&self, query: &[f64; D], k: usize) -> Vec<(f64, u32)> {
        let mut best = Vec::with_capacity(k + 1);
        search(self.0.as_slice(), 0, query, k, &mut best);
        let len = best.len();
        SliceMut::new(&mut best, self.0.memory()).write(0..len);
        best
    }
}

fn build<const D: usize, C: Backend>(mut entries: SliceMut<'_, Entry<D>, C>, axis: usize) {
    let (len, context) = (entries.len(), entries.memory());
    if len <= LEAF {
        return;
    }
    if len * size_of::<Entry<D>>() <= context.small_memory() {
        entries.read(0..len);
        return finish(entries.write(0..len), axis);
    }
    select(entries.as_mut(), len / 2, axis);
    let (left, right) = entries.split_at(len / 2);
    let left = || build(left, (axis + 1) % D);
    let right = || build(right.split_at(1).1, (axis + 1) % D);
    context.join(left, right);
}

/// Builds a subtree in small memory, which is unobserved and has no smaller one beside it.
fn finish<const D: usize>(entries: &mut [Entry<D>], axis: usize) {
    build(SliceMut::new(entries, Context::new(Limited::new(Plain, 0), Sequential)), axis);
}

/// Hoare's selection, which swaps only the entries that are on the wrong side.
fn select<const D: usize, C: Backend>(
    mut entries: SliceMut<'_, Entry<D>, C>,
    rank: usize,
    axis: usize,
) {
    let key = |entries: &SliceMut<'_, Entry<D>, C>, at| *entries.field(at, |entry| &entry.0[axis]);
    let (mut low, mut high) = (0, entries.len() - 1);
    while low < high {
        let pivot = key(&entries, low.midpoint(high));
        let (mut left, mut right) = (low, high);
        let cut = loop {
            while key(&entries, left) < pivot {
                left += 1;
            }
            while key(&entries, right) > pivot {
                right -= 1;
            }
            if left >= right {
                break right;
            }
            entries.swap(left, right);
            (left, right) = (left + 1, right - 1);
        };
        (low, high) = if rank <= cut { (low, cut) } else { (cut + 1, high) };
    }
}

fn search<const D: usize, C: Backend>(
    entries: Slice<'_, Entry<D>, C>,
    axis: usize,
    query: &[f64; D],
    k: usize,
    best: &mut Vec<(f64, u32)>,
) {
    let mut offer = |(point, id): &Entry<D>| {
        let found = ((0..D).map(|a| (point[a] - query[a]).powi(2)).sum(), *id);
        if best.len() < k || found < best[k - 1] {
            best.insert(best.partition_point(|other| *other < found), found);
            best.truncate(k);
        }
    };
    let len = entries.len();
    if len <= LEAF {
        return entries.read(0..len).iter().for_each(offer);
    }
    let middle = entries.get(len / 2);
    offer(middle);
    let gap = query[axis] - middle.0[axis];
    let (left, right) = (entries.slice(0..len / 2), entries.slice(len / 2 + 1..len));
    let (near, far) = if gap < 0.0 { (left, right) } else { (right, left) };
    search(near, (axis + 1) % D, query, k, best);
    if best.len() < k || gap * gap <= best[k - 1].0 {
        search(far, (axis + 1) % D, query, k, best);
    }
}
