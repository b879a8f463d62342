//! The three trees behind one trait, with their queries answered again from a plain list.
//!
//! Items and queries are made of numbers, which [`Key`] turns into keys in the same order. The
//! expected answers come from the numbers alone.

use std::fmt::Debug;
use std::ops::{Bound, Range, RangeInclusive};

use writelight::alpha::CriticalNode;
use writelight::{
    Alpha, Backend, DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree, Error, Handle,
    Interval, Monoid,
};

pub trait Key: PartialOrd + Clone + Debug + Send + Sync {
    fn of(number: u32) -> Self;
}

impl Key for i32 {
    fn of(number: u32) -> i32 {
        i32::MIN.wrapping_add_unsigned(number)
    }
}

impl Key for f64 {
    fn of(number: u32) -> f64 {
        match number {
            0 => f64::NEG_INFINITY,
            u32::MAX => f64::INFINITY,
            _ => (f64::from(number) - 5.0) / 4.0,
        }
    }
}

impl Key for String {
    fn of(number: u32) -> String {
        let digit = |place: u32| char::from(b'a' + (number >> (4 * place) & 15) as u8);
        (0..8).rev().map(digit).collect()
    }
}

pub trait Weight: Monoid + PartialEq + Debug + Send + Sync {
    fn of(numbers: [u32; 2]) -> Self;
}

impl Weight for () {
    fn of(_: [u32; 2]) {}
}

/// A sum, and a maximum, which has no inverse.
#[derive(Clone, Debug, PartialEq)]
pub struct SumAndMax(u32, u32);

impl Monoid for SumAndMax {
    fn identity() -> Self {
        Self(0, 0)
    }

    fn combine(&self, other: &Self) -> Self {
        Self(self.0.wrapping_add(other.0), self.1.max(other.1))
    }
}

impl Weight for SumAndMax {
    fn of([a, b]: [u32; 2]) -> Self {
        Self(a ^ b.rotate_left(7), (a ^ b).wrapping_mul(2_654_435_761))
    }
}

/// A query's range.
#[derive(Clone, Copy, Debug)]
pub struct Span(pub Bound<u32>, pub Bound<u32>);

impl Span {
    fn keys<K: Key>(self) -> (Bound<K>, Bound<K>) {
        (self.0.map(K::of), self.1.map(K::of))
    }

    /// Whether it meets `low..=high`, which are doubled so that there is room between numbers.
    fn meets(self, low: i64, high: i64) -> bool {
        let doubled = |bound: Bound<u32>, inwards: i64| match bound {
            Bound::Included(number) => 2 * i64::from(number),
            Bound::Excluded(number) => 2 * i64::from(number) + inwards,
            Bound::Unbounded => -inwards << 40,
        };
        doubled(self.0, 1).max(low) <= doubled(self.1, -1).min(high)
    }

    fn holds(self, number: u32) -> bool {
        self.meets(2 * i64::from(number), 2 * i64::from(number))
    }
}

/// An item of the plain list.
pub type Row = (Handle, [u32; 2]);

pub trait Subject<C>: Clone + Send {
    type Item: PartialEq + Debug;
    type Batch;

    fn new(alpha: Alpha, context: C) -> Self;
    fn item(numbers: [u32; 2]) -> Self::Item;
    fn insert(&mut self, numbers: [u32; 2]) -> Result<Handle, Error>;
    fn batch(numbers: &[[u32; 2]]) -> Self::Batch;
    fn insert_batch(&mut self, batch: &Self::Batch) -> Result<Vec<Handle>, Error>;
    fn insert_all(&mut self, numbers: &[[u32; 2]]) -> Result<Vec<Handle>, Error> {
        self.insert_batch(&Self::batch(numbers))
    }
    fn remove(&mut self, handle: Handle) -> Option<Self::Item>;
    fn remove_all(&mut self, handles: &[Handle]) -> usize;
    fn clear(&mut self);
    fn len(&self) -> usize;
    fn get(&self, handle: Handle) -> Option<&Self::Item>;
    fn items(&self) -> Vec<(Handle, &Self::Item)>;
    fn shape(&self) -> Vec<CriticalNode>;
    /// Checks every query on these ranges against `list`, and returns one of the answers as given.
    fn check_queries(&self, list: &[Row], x: Span, y: Span) -> Vec<Handle>;
}

macro_rules! shared_methods {
    (weighted) => {
        type Batch = (Vec<Self::Item>, Vec<W>);
        fn new(alpha: Alpha, context: C) -> Self {
            Self::weighted_in(alpha, context)
        }
        fn insert(&mut self, numbers: [u32; 2]) -> Result<Handle, Error> {
            self.insert_weighted(Self::item(numbers), W::of(numbers))
        }
        fn batch(numbers: &[[u32; 2]]) -> Self::Batch {
            numbers.iter().map(|&numbers| (Self::item(numbers), W::of(numbers))).unzip()
        }
        fn insert_batch(&mut self, batch: &Self::Batch) -> Result<Vec<Handle>, Error> {
            self.insert_all_weighted(&batch.0, &batch.1)
        }
        shared_methods!();
    };
    () => {
        fn remove(&mut self, handle: Handle) -> Option<Self::Item> {
            self.remove(handle)
        }
        fn remove_all(&mut self, handles: &[Handle]) -> usize {
            self.remove_all(handles)
        }
        fn clear(&mut self) {
            self.clear();
        }
        fn len(&self) -> usize {
            self.len()
        }
        fn get(&self, handle: Handle) -> Option<&Self::Item> {
            self.get(handle)
        }
        fn items(&self) -> Vec<(Handle, &Self::Item)> {
            self.iter().collect()
        }
        fn shape(&self) -> Vec<CriticalNode> {
            self.critical_nodes().collect()
        }
    };
}

/// Checks that `found` lists the rows that `match`, and returns their number and weight.
fn check_listing<W: Weight>(
    found: &[Handle],
    list: &[Row],
    matches: &dyn Fn([u32; 2]) -> bool,
) -> (usize, W) {
    let expected: Vec<&Row> = list.iter().filter(|row| matches(row.1)).collect();
    let mut found = found.to_vec();
    found.sort_unstable();
    assert_eq!(found, expected.iter().map(|row| row.0).collect::<Vec<_>>());
    (found.len(), expected.iter().fold(W::identity(), |sum, row| sum.combine(&W::of(row.1))))
}

fn listed(handles: &mut dyn Iterator<Item = Handle>) -> Vec<Handle> {
    let most = handles.size_hint().1.unwrap();
    let found: Vec<Handle> = handles.collect();
    assert!(found.len() <= most && handles.next().is_none());
    found
}

pub trait Ends: Interval<Key: Key> + Clone + PartialEq + Debug + Send + Sync {
    fn between(start: Self::Key, end: Self::Key) -> Self;
}

impl<K: Key> Ends for Range<K> {
    fn between(start: K, end: K) -> Self {
        start..end
    }
}

impl<K: Key> Ends for RangeInclusive<K> {
    fn between(start: K, end: K) -> Self {
        start..=end
    }
}

/// The numbers are a start and a length.
impl<I: Ends, W: Weight, C: Backend> Subject<C> for DynamicIntervalTree<I, W, C> {
    type Item = I;
    shared_methods!(weighted);

    fn item([start, len]: [u32; 2]) -> I {
        I::between(Key::of(start), Key::of(start.saturating_add(len)))
    }

    fn check_queries(&self, list: &[Row], x: Span, _: Span) -> Vec<Handle> {
        let meets = |span: Span, [start, len]: [u32; 2]| {
            let end = 2 * i64::from(start.saturating_add(len)) - i64::from(!I::INCLUDES_END);
            span.meets(2 * i64::from(start), end)
        };
        if let Bound::Included(at) | Bound::Excluded(at) = x.0 {
            let (key, point) = (Key::of(at), Span(Bound::Included(at), Bound::Included(at)));
            let found = listed(&mut self.stab(&key));
            let total = check_listing(&found, list, &|numbers| meets(point, numbers));
            assert_eq!((self.count_stab(&key), self.sum_stab(&key)), total);
            assert_eq!(self.any_stab(&key), total.0 > 0);
        }
        let found = listed(&mut self.overlapping(x.keys::<I::Key>()));
        let total = check_listing(&found, list, &|numbers| meets(x, numbers));
        assert_eq!(
            (self.count_overlapping(x.keys::<I::Key>()), self.sum_overlapping(x.keys::<I::Key>())),
            total
        );
        assert_eq!(self.any_overlapping(x.keys::<I::Key>()), total.0 > 0);
        found
    }
}

impl<X: Key, Y: Key, C: Backend> Subject<C> for DynamicPriorityTree<X, Y, C> {
    type Item = (X, Y);
    type Batch = Vec<(X, Y)>;
    shared_methods!();

    fn new(alpha: Alpha, context: C) -> Self {
        Self::new_in(alpha, context)
    }

    fn item([x, y]: [u32; 2]) -> (X, Y) {
        (X::of(x), Y::of(y))
    }

    fn insert(&mut self, numbers: [u32; 2]) -> Result<Handle, Error> {
        self.insert(Self::item(numbers))
    }

    fn batch(numbers: &[[u32; 2]]) -> Vec<(X, Y)> {
        numbers.iter().copied().map(Self::item).collect()
    }

    fn insert_batch(&mut self, batch: &Vec<(X, Y)>) -> Result<Vec<Handle>, Error> {
        self.insert_all(batch)
    }

    fn check_queries(&self, list: &[Row], x: Span, y: Span) -> Vec<Handle> {
        let in_x = list.iter().filter(|row| x.holds(row.1[0]));
        let highest = in_x.min_by_key(|row| (std::cmp::Reverse(row.1[1]), row.0));
        assert_eq!(self.highest(x.keys::<X>()), highest.map(|row| row.0));
        let found = listed(&mut self.query(x.keys::<X>(), y.keys::<Y>()));
        let (count, ()) = check_listing(&found, list, &|[a, b]| x.holds(a) && y.holds(b));
        assert_eq!(self.count(x.keys::<X>(), y.keys::<Y>()), count);
        found
    }
}

impl<X: Key, Y: Key, W: Weight, C: Backend> Subject<C> for DynamicRangeTree<X, Y, W, C> {
    type Item = (X, Y);
    shared_methods!(weighted);

    fn item([x, y]: [u32; 2]) -> (X, Y) {
        (X::of(x), Y::of(y))
    }

    fn check_queries(&self, list: &[Row], x: Span, y: Span) -> Vec<Handle> {
        let found = listed(&mut self.query(x.keys::<X>(), y.keys::<Y>()));
        let total = check_listing(&found, list, &|[a, b]| x.holds(a) && y.holds(b));
        assert_eq!(
            (self.count(x.keys::<X>(), y.keys::<Y>()), self.sum(x.keys::<X>(), y.keys::<Y>())),
            total
        );
        found
    }
}
