//! Every query of the static trees against a scan of the input. The fuzz targets share it.

use std::fmt::Debug;
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use writelight::{Alpha, Backend, Interval, IntervalTree, Monoid, PriorityTree, RangeTree};

pub trait Key: PartialOrd + Clone + Debug + Send + Sync {}

impl<K: PartialOrd + Clone + Debug + Send + Sync> Key for K {}

pub type Bounds<K> = (Bound<K>, Bound<K>);

/// The range from `low` to `high`, with each end of the kind that `kinds` picks.
pub fn bounds<K>(kinds: u8, low: K, high: K) -> Bounds<K> {
    let bound = |kind, key| match kind {
        0 => Unbounded,
        1..4 => Excluded(key),
        _ => Included(key),
    };
    (bound(kinds & 7, low), bound(kinds >> 3 & 7, high))
}

/// A monoid with no inverse.
#[derive(Clone, Debug, PartialEq)]
struct Greatest(Option<usize>);

impl Monoid for Greatest {
    fn identity() -> Self {
        Self(None)
    }

    fn combine(&self, other: &Self) -> Self {
        Self(self.0.max(other.0))
    }
}

fn weights(len: usize) -> Vec<(usize, Greatest)> {
    (0..len).map(|id| (id + 1, Greatest(Some(id)))).collect()
}

fn total(ids: &[usize]) -> (usize, Greatest) {
    (ids.iter().sum::<usize>() + ids.len(), Greatest(ids.iter().copied().max()))
}

fn matching<T>(items: &[T], matches: impl Fn(&T) -> bool) -> Vec<usize> {
    (0..items.len()).filter(|&id| matches(&items[id])).collect()
}

/// Checks each way of consuming a query's iterator, and returns its ids in their own order.
fn listed<I: Iterator<Item = usize>>(query: impl Fn() -> I, expected: &[usize]) -> Vec<usize> {
    let (mut stepped, mut found) = (query(), Vec::new());
    loop {
        let ((least, most), left) = (stepped.size_hint(), expected.len() - found.len());
        assert!(least <= left && most.is_some_and(|most| left <= most));
        let Some(id) = stepped.next() else { break };
        found.push(id);
    }
    assert_eq!(stepped.next(), None);
    let mut folded = query();
    let mut again = Vec::from_iter(folded.next());
    folded.for_each(|id| again.push(id));
    assert_eq!(again, found);
    assert_eq!(query().skip(1).count(), expected.len().saturating_sub(1));
    again.sort_unstable();
    assert_eq!(again, expected);
    found
}

fn key<K>(bound: &Bound<K>) -> Option<&K> {
    match bound {
        Included(key) | Excluded(key) => Some(key),
        Unbounded => None,
    }
}

fn holds<I: Interval>(interval: &I, key: &I::Key) -> bool {
    let end = if I::INCLUDES_END { Included(interval.end()) } else { Excluded(interval.end()) };
    (Included(interval.start()), end).contains(key)
}

/// Whether the two meet in more than a key, or in one key that both hold.
fn overlaps<I: Interval>(interval: &I, range: &Bounds<I::Key>) -> bool {
    let (start, end) = (interval.start(), interval.end());
    // A bound that is NaN is chosen, and then fails both tests.
    let low = key(&range.0).map_or(start, |low| if low < start { start } else { low });
    let high = key(&range.1).map_or(end, |high| if high > end { end } else { high });
    low < high || low == high && holds(interval, low) && range.contains(low)
}

/// Checks an interval tree, and returns all that it listed.
pub fn check_intervals<I: Interval<Key: Key> + Sync>(
    intervals: &[I],
    queries: &[Bounds<I::Key>],
    context: impl Backend,
) -> Vec<usize> {
    let tree = IntervalTree::new_in(intervals, context).unwrap();
    let tree = tree.with_weights(&weights(intervals.len())).unwrap();
    assert_eq!((tree.len(), tree.is_empty()), (intervals.len(), intervals.is_empty()));
    let (mut answers, mut cursor) = (Vec::new(), tree.cursor());
    for range in queries {
        let expected = matching(intervals, |interval| overlaps(interval, range));
        assert!(cursor.overlapping(range.clone()).eq(tree.overlapping(range.clone())), "{range:?}");
        answers.extend(listed(|| tree.overlapping(range.clone()), &expected));
        assert_eq!(tree.count_overlapping(range.clone()), expected.len(), "{range:?}");
        assert_eq!(tree.any_overlapping(range.clone()), !expected.is_empty(), "{range:?}");
        assert_eq!(tree.sum_overlapping(range.clone()), total(&expected), "{range:?}");

        let Some(key) = key(&range.0) else { continue };
        let expected = matching(intervals, |interval| holds(interval, key));
        answers.extend(listed(|| tree.stab(key), &expected));
        assert_eq!(tree.count_stab(key), expected.len(), "{key:?}");
        assert_eq!(tree.any_stab(key), !expected.is_empty(), "{key:?}");
        assert_eq!(tree.sum_stab(key), total(&expected), "{key:?}");
    }
    answers
}

/// Checks a priority search tree, and returns all that it listed.
pub fn check_priority<X: Key, Y: Key>(
    pairs: &[(X, Y)],
    queries: &[(Bounds<X>, Bounds<Y>)],
    context: impl Backend,
) -> Vec<usize> {
    let tree = PriorityTree::new_in(pairs, context).unwrap();
    assert_eq!((tree.len(), tree.is_empty()), (pairs.len(), pairs.is_empty()));
    let mut answers = Vec::new();
    for (x, y) in queries {
        for y in [(y.0.clone(), Unbounded), y.clone()] {
            let expected = matching(pairs, |pair| x.contains(&pair.0) && y.contains(&pair.1));
            answers.extend(listed(|| tree.query(x.clone(), y.clone()), &expected));
            assert_eq!(tree.count(x.clone(), y), expected.len());
        }
        let higher = |best: usize, id: usize| if pairs[id].1 > pairs[best].1 { id } else { best };
        let highest = matching(pairs, |pair| x.contains(&pair.0)).into_iter().reduce(higher);
        assert_eq!(tree.highest(x.clone()), highest, "{x:?}");
    }
    answers
}

/// Checks a range tree, and returns all that it listed.
pub fn check_range<X: Key, Y: Key>(
    pairs: &[(X, Y)],
    queries: &[(Bounds<X>, Bounds<Y>)],
    alpha: usize,
    context: impl Backend,
) -> Vec<usize> {
    let tree = RangeTree::builder().alpha(Alpha::new(alpha).unwrap()).build_in(pairs, context);
    let tree = tree.unwrap().with_weights(&weights(pairs.len())).unwrap();
    assert_eq!((tree.len(), tree.is_empty()), (pairs.len(), pairs.is_empty()));
    let mut answers = Vec::new();
    for (x, y) in queries {
        let expected = matching(pairs, |pair| x.contains(&pair.0) && y.contains(&pair.1));
        answers.extend(listed(|| tree.query(x.clone(), y.clone()), &expected));
        assert_eq!(tree.count(x.clone(), y.clone()), expected.len(), "{x:?} {y:?}");
        assert_eq!(tree.sum(x.clone(), y.clone()), total(&expected), "{x:?} {y:?}");
    }
    answers
}
