//! The top-down k-d tree: every level partitions all the points about their medians, in place.

use writelight::{Array, Backend, Error, Slice, SliceMut};

const LEAF: usize = 32;

type Entry<const D: usize> = ([f64; D], u32);

/// A run's middle entry splits it, along each axis in turn.
pub struct TopDown<const D: usize, C: Backend>(Array<Entry<D>, C>);

impl<const D: usize, C: Backend> TopDown<D, C> {
    pub fn new(points: &[[f64; D]], context: C) -> Result<Self, Error> {
        let mut entries = Array::with_capacity(points.len(), context)?;
        for (&point, id) in Slice::new(points, context).iter().zip(0..) {
            entries.push((point, id))?;
        }
        build(entries.as_mut(), 0);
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
    select(entries.as_mut(), len / 2, axis);
    let (left, right) = entries.split_at(len / 2);
    let left = || build(left, (axis + 1) % D);
    let right = || build(right.split_at(1).1, (axis + 1) % D);
    if len > 4096 {
        context.join(left, right)
    } else {
        (left(), right())
    };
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
