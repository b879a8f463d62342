//! The classic augmented trees, built from the top down.
//!
//! Each is sorted once, and then copies its items from parent to child at every level. The sort is
//! the library's, so the writes beyond ours are those of the construction alone. Their
//! pointers and scratch go uncounted, which is to their advantage.

use std::ops::{Range, RangeInclusive};

use writelight::{Array, Backend, Error, Slice, SliceMut, sort_unstable_by_in};

/// An item's two keys, and its id.
type Item<K> = (K, K, u32);

/// The input's items in order of their first keys, written once and then sorted.
fn sorted<T, K: PartialOrd + Copy + Send + Sync>(
    input: &[T],
    keys: impl Fn(&T) -> (K, K),
    context: impl Backend,
) -> Vec<Item<K>> {
    let numbered = Slice::new(input, context).iter().map(keys).zip(0..);
    let mut items: Vec<Item<K>> = numbered.map(|((a, b), id)| (a, b, id)).collect();
    SliceMut::new(&mut items, context).write(0..input.len());
    sort_unstable_by_in(&mut items, |a, b| a.0.partial_cmp(&b.0).expect("no NaN"), context);
    items
}

/// A copy of the items that `keep` accepts, written as one run.
fn keep<T: Copy, C: Backend>(
    items: Slice<'_, T, C>,
    keep: impl Fn(&T) -> bool,
    context: C,
) -> Result<Array<T, C>, Error> {
    let kept: Vec<T> = items.read(0..items.len()).iter().copied().filter(keep).collect();
    let mut copy = Array::with_capacity(kept.len(), context)?;
    copy.extend_from_slice(&kept).map(|()| copy)
}

/// Builds two subtrees of `len` items in all, in parallel if that is worth it.
fn both<T: Send>(
    len: usize,
    context: impl Backend,
    build: impl Fn(bool) -> Result<T, Error> + Sync,
) -> Result<[T; 2], Error> {
    let (left, right) = (|| build(false), || build(true));
    let (left, right) = if len > 4096 { context.join(left, right) } else { (left(), right()) };
    Ok([left?, right?])
}

/// A centred interval tree of half-open intervals that are not empty.
pub struct IntervalTree<C: Backend>(Option<Box<IntervalNode<C>>>);

struct IntervalNode<C: Backend> {
    key: i32,
    by_start: Array<Item<i32>, C>,
    by_end: Array<Item<i32>, C>,
    children: [IntervalTree<C>; 2],
}

impl<C: Backend> IntervalTree<C> {
    pub fn new(intervals: &[Range<i32>], context: C) -> Result<Self, Error> {
        let items = sorted(intervals, |interval| (interval.start, interval.end), context);
        Self::build(Slice::new(&items, context), context)
    }

    fn build(items: Slice<'_, Item<i32>, C>, context: C) -> Result<Self, Error> {
        if items.is_empty() {
            return Ok(Self(None));
        }
        let key = items.get(items.len() / 2).0;
        let children = both(items.len(), context, |right| {
            let beside = |item: &Item<i32>| if right { item.0 > key } else { item.1 <= key };
            Self::build(keep(items, beside, context)?.as_slice(), context)
        })?;
        let by_start = keep(items, |item| (item.0..item.1).contains(&key), context)?;
        let mut scratch = by_start.read(0..by_start.len()).to_vec();
        scratch.sort_unstable_by_key(|item| std::cmp::Reverse(item.1));
        let mut by_end = Array::with_capacity(scratch.len(), context)?;
        by_end.extend_from_slice(&scratch)?;
        Ok(Self(Some(Box::new(IntervalNode { key, by_start, by_end, children }))))
    }

    pub fn count_stab(&self, key: i32) -> usize {
        let Some(node) = &self.0 else { return 0 };
        let list = if key < node.key { &node.by_start } else { &node.by_end };
        let here = list.as_slice().iter().take_while(|item| (item.0..item.1).contains(&key));
        here.count() + node.children[usize::from(key >= node.key)].count_stab(key)
    }
}

/// A heap on y whose nodes divide the other points at their median x.
pub struct PriorityTree<C: Backend>(Option<Box<PriorityNode<C>>>);

struct PriorityNode<C: Backend> {
    /// The highest point and the splitter.
    own: Array<(Item<f64>, f64), C>,
    children: [PriorityTree<C>; 2],
}

impl<C: Backend> PriorityTree<C> {
    pub fn new(pairs: &[(f64, f64)], context: C) -> Result<Self, Error> {
        Self::build(Slice::new(&sorted(pairs, |&pair| pair, context), context), context)
    }

    fn build(items: Slice<'_, Item<f64>, C>, context: C) -> Result<Self, Error> {
        let Some(&highest) = items.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Ok(Self(None));
        };
        let rest = keep(items, |item| item.2 != highest.2, context)?;
        let (len, mid) = (rest.len(), rest.len() / 2);
        let mut own = Array::with_capacity(1, context)?;
        own.push((highest, if len == 0 { highest.0 } else { rest.get(mid).0 }))?;
        let half = |right| rest.slice(if right { mid..len } else { 0..mid });
        let children = both(len, context, |right| Self::build(half(right), context))?;
        Ok(Self(Some(Box::new(PriorityNode { own, children }))))
    }

    pub fn count(&self, x: &RangeInclusive<f64>, y: f64) -> usize {
        let Some(node) = &self.0 else { return 0 };
        let (point, splitter) = node.own.get(0);
        if point.1 < y {
            return 0;
        }
        let meets = [x.start() <= splitter, splitter <= x.end()];
        let below = node.children.iter().zip(meets).filter(|(_, meets)| *meets);
        usize::from(x.contains(&point.0)) + below.map(|(tree, _)| tree.count(x, y)).sum::<usize>()
    }
}

/// A search tree on x whose every node lists its points by y.
pub struct RangeTree<C: Backend> {
    xs: RangeInclusive<f64>,
    /// Each point's y and rank of x.
    by_y: Array<(f64, u32), C>,
    children: Option<Box<[Self; 2]>>,
}

impl<C: Backend> RangeTree<C> {
    /// The tree of at least one pair.
    pub fn new(pairs: &[(f64, f64)], context: C) -> Result<Self, Error> {
        let by_x = sorted(pairs, |&pair| pair, context);
        let by_x = Slice::new(&by_x, context);
        let mut by_y: Vec<(f64, u32)> = by_x.iter().map(|item| item.1).zip(0..).collect();
        SliceMut::new(&mut by_y, context).write(0..pairs.len());
        sort_unstable_by_in(&mut by_y, |a, b| a.0.total_cmp(&b.0), context);
        Self::build(by_x, 0..pairs.len(), Slice::new(&by_y, context), context)
    }

    fn build(
        by_x: Slice<'_, Item<f64>, C>,
        ranks: Range<usize>,
        parent: Slice<'_, (f64, u32), C>,
        context: C,
    ) -> Result<Self, Error> {
        let by_y = keep(parent, |point| ranks.contains(&(point.1 as usize)), context)?;
        let mid = ranks.start + ranks.len() / 2;
        let half = |right| if right { mid..ranks.end } else { ranks.start..mid };
        let child = |right| Self::build(by_x, half(right), by_y.as_slice(), context);
        let children = (ranks.len() > 1).then(|| both(ranks.len(), context, child)).transpose()?;
        let xs = by_x.get(ranks.start).0..=by_x.get(ranks.end - 1).0;
        Ok(Self { xs, by_y, children: children.map(Box::new) })
    }

    pub fn count(&self, x: &RangeInclusive<f64>, y: &RangeInclusive<f64>) -> usize {
        if x.contains(self.xs.start()) && x.contains(self.xs.end()) {
            let list = self.by_y.as_slice();
            list.partition_point(|p| p.0 <= *y.end()) - list.partition_point(|p| p.0 < *y.start())
        } else if x.end() < self.xs.start() || self.xs.end() < x.start() {
            0
        } else {
            self.children.iter().flat_map(|both| both.iter()).map(|tree| tree.count(x, y)).sum()
        }
    }
}
