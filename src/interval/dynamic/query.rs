//! Stabbing and overlap queries.
//!
//! An interval that starts inside the query is found in its leaf. One that starts before it is
//! found where it is held: by its end at a node left of the query, and by its start at a node on
//! the path to the query's low end. A leaf also finds those that it holds, or that nobody does.

use core::iter::FusedIterator;
use core::ops::RangeBounds;

use super::DynamicIntervalTree;
use super::crossing::{Held, Record, crosses};
use crate::alpha::walk::{Lie, Listing, Scan, Walk};
use crate::alpha::{Entry, NodeRef};
use crate::backend::memory::reading;
use crate::parts::keys::{Window, is_nan, reaches};
use crate::parts::treap::{Cursor, Treap};
use crate::{Backend, Handle, Interval, Monoid};

/// A query's keys. A stab has a type of its own, so that its scans test no kinds of bound.
trait Probe<K> {
    fn starts_after(&self, key: &K) -> bool;
    fn ends_before(&self, key: &K) -> bool;
    fn starts_after_end(&self, end: &K, includes_end: bool) -> bool;
}

struct Stab<K>(K);

impl<K: PartialOrd + Clone> Stab<K> {
    fn new(key: &K) -> Option<Self> {
        (!is_nan(key)).then(|| Self(key.clone()))
    }
}

impl<K: PartialOrd> Probe<K> for Stab<K> {
    fn starts_after(&self, key: &K) -> bool {
        *key < self.0
    }

    fn ends_before(&self, key: &K) -> bool {
        self.0 < *key
    }

    fn starts_after_end(&self, end: &K, includes_end: bool) -> bool {
        !reaches(end, includes_end, &self.0)
    }
}

impl<K: PartialOrd> Probe<K> for Window<K> {
    fn starts_after(&self, key: &K) -> bool {
        Window::starts_after(self, key)
    }

    fn ends_before(&self, key: &K) -> bool {
        Window::ends_before(self, key)
    }

    fn starts_after_end(&self, end: &K, includes_end: bool) -> bool {
        Window::starts_after_end(self, end, includes_end)
    }
}

type Node<'a, I, W, C> = NodeRef<'a, Record<I, W>, Held<I, W, C>, C>;

/// A place where a query has answers.
enum Piece<'a, I, W, C>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
    C: Backend,
{
    /// A leaf, with its parent's fence.
    Leaf(Node<'a, I, W, C>, Option<&'a I::Key>),
    /// A subtree all of whose intervals start inside the query.
    Inside(Node<'a, I, W, C>),
    /// The held intervals of a node left of the query, by end.
    Ends(&'a Treap<I::Key, W, C>),
    /// The held intervals of a node on the path to the query's low end, by start.
    Starts(&'a Treap<I::Key, W, C>),
}

/// The piece that a listing is working through.
enum Source<S, T, K> {
    None,
    Leaf(S, Option<K>),
    Ends(T),
    Starts(T),
}

impl<I, W, C> DynamicIntervalTree<I, W, C>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
    C: Backend,
{
    /// The intervals that hold `key`, in no stated order.
    ///
    /// O(α log<sub>α</sub> n + k) reads for k results, and one search of each inner tree that has
    /// any. It writes and allocates nothing.
    ///
    /// ```
    /// let mut tree = writelight::DynamicIntervalTree::new();
    /// let handles = tree.insert_all(&[1..4, 4..9])?;
    /// assert!(tree.stab(&4).eq([handles[1]]));
    /// assert_eq!((tree.count_stab(&3), tree.any_stab(&9)), (1, false));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn stab<'a>(
        &'a self,
        key: &I::Key,
    ) -> impl FusedIterator<Item = Handle> + use<'a, I, W, C> {
        self.list(Stab::new(key))
    }

    /// The intervals that share a key with `range`, in no stated order, at the cost of a
    /// [`stab`](Self::stab).
    ///
    /// Keys are only compared, so there is taken to be room between any two. The range
    /// `(Excluded(4), Unbounded)` overlaps `0..5`, although no integer lies in both.
    ///
    /// ```
    /// use std::ops::Bound::{Excluded, Unbounded};
    ///
    /// let mut tree = writelight::DynamicIntervalTree::new();
    /// let handles = tree.insert_all(&[1..4, 4..9])?;
    /// assert!(tree.overlapping(..4).eq([handles[0]]));
    /// assert_eq!((tree.count_overlapping(3..=4), tree.any_overlapping(9..)), (2, false));
    /// assert!(tree.overlapping((Excluded(8), Unbounded)).eq([handles[1]]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn overlapping(
        &self,
        range: impl RangeBounds<I::Key>,
    ) -> impl FusedIterator<Item = Handle> {
        self.list(Window::new(&range))
    }

    /// Whether any interval holds `key`: a [`stab`](Self::stab) that stops at the first.
    pub fn any_stab(&self, key: &I::Key) -> bool {
        self.stab(key).next().is_some()
    }

    /// Whether any interval is [`overlapping`](Self::overlapping) `range`. It stops at the first.
    pub fn any_overlapping(&self, range: impl RangeBounds<I::Key>) -> bool {
        self.overlapping(range).next().is_some()
    }

    /// The number of intervals that a [`stab`](Self::stab) finds, without listing them:
    /// O(α log<sub>α</sub> n log n) expected reads, and no writes.
    pub fn count_stab(&self, key: &I::Key) -> usize {
        self.total(Stab::new(key), 0, |total, count, _| total + count as usize)
    }

    /// The number of intervals [`overlapping`](Self::overlapping) `range`, at the cost of
    /// [`count_stab`](Self::count_stab).
    pub fn count_overlapping(&self, range: impl RangeBounds<I::Key>) -> usize {
        self.total(Window::new(&range), 0, |total, count, _| total + count as usize)
    }

    /// The total weight of the intervals that hold `key`, at the cost of
    /// [`count_stab`](Self::count_stab). See [`weighted`](DynamicIntervalTree::weighted).
    pub fn sum_stab(&self, key: &I::Key) -> W {
        self.total(Stab::new(key), W::identity(), |total, _, sum| total.combine(sum))
    }

    /// The total weight of the intervals that overlap `range`, at the cost of
    /// [`count_stab`](Self::count_stab). See [`weighted`](DynamicIntervalTree::weighted).
    pub fn sum_overlapping(&self, range: impl RangeBounds<I::Key>) -> W {
        self.total(Window::new(&range), W::identity(), |total, _, sum| total.combine(sum))
    }

    #[inline(always)]
    fn list(&self, probe: Option<impl Probe<I::Key>>) -> impl FusedIterator<Item = Handle> {
        let mut walk = Walk::new(self.tree.root());
        let mut source: Source<Scan<'_, _, C>, Cursor<'_, _, W, C>, _> = Source::None;
        let next = move || {
            let probe = probe.as_ref()?;
            loop {
                let found = match &mut source {
                    Source::None => None,
                    Source::Leaf(scan, outer) => {
                        scan.next(|entry| Self::finds(probe, *outer, entry))
                    }
                    Source::Ends(ends) => ends.next().map(|end| end.1),
                    Source::Starts(starts) => starts
                        .next()
                        .filter(|start| probe.starts_after(start.0))
                        .map(|start| start.1),
                };
                if found.is_some() {
                    return found;
                }
                match Self::next_piece(&mut walk, probe)? {
                    Piece::Leaf(leaf, outer) => source = Source::Leaf(Scan::new(leaf), outer),
                    Piece::Inside(node) => {
                        walk.open((node, Lie::INSIDE), false, |_| false, |_| false);
                        source = Source::Leaf(Scan::new(node), None);
                    }
                    Piece::Ends(ends) => {
                        let before = |end: &I::Key| probe.starts_after_end(end, I::INCLUDES_END);
                        source = Source::Ends(ends.seek(before));
                    }
                    Piece::Starts(starts) => source = Source::Starts(starts.seek(|_| false)),
                }
            }
        };
        Listing { next, at_most: self.len() }
    }

    fn total<R: Clone>(
        &self,
        probe: Option<impl Probe<I::Key>>,
        mut total: R,
        add: impl Fn(R, u32, &W) -> R,
    ) -> R {
        let (Some(probe), mut walk) = (probe, Walk::new(self.tree.root())) else { return total };
        while let Some(piece) = Self::next_piece(&mut walk, &probe) {
            total = match piece {
                Piece::Leaf(leaf, outer) => (leaf.entries())
                    .filter(|entry| Self::finds(&probe, outer, entry))
                    .fold(total, |total, entry| add(total, 1, &entry.value().1)),
                Piece::Inside(node) => add(total, node.len() as u32, node.field(|own| &own.total)),
                Piece::Ends(ends) => {
                    let before = |end: &I::Key| probe.starts_after_end(end, I::INCLUDES_END);
                    ends.fold(before, |_| false, total, &add)
                }
                Piece::Starts(starts) => {
                    starts.fold(|_| false, |start| !probe.starts_after(start), total, &add)
                }
            };
        }
        total
    }

    /// Whether a leaf whose parent's fence is `outer` reports `entry`.
    #[inline(always)]
    fn finds(
        probe: &impl Probe<I::Key>,
        outer: Option<&I::Key>,
        entry: &Entry<Record<I, W>>,
    ) -> bool {
        let (start, end) = (entry.key(), &entry.value().0);
        let found_above = crosses::<I>(end, outer) && probe.starts_after(start);
        !probe.ends_before(start) & !probe.starts_after_end(end, I::INCLUDES_END) & !found_above
    }

    #[inline(always)]
    fn next_piece<'a>(
        walk: &mut Walk<'a, Record<I, W>, Held<I, W, C>, C>,
        probe: &impl Probe<I::Key>,
    ) -> Option<Piece<'a, I, W, C>> {
        loop {
            let (node, lie) = walk.next(|node| {
                let reach = node.field(|own| &own.reach).as_ref();
                reach.is_some_and(|reach| !probe.starts_after_end(reach, I::INCLUDES_END))
            })?;
            let (context, inner) = (node.context(), node.unobserved().inner());
            if node.is_empty() {
                continue;
            } else if lie == Lie::INSIDE {
                return Some(Piece::Inside(node));
            } else if node.is_leaf() {
                let outer =
                    walk.parent().and_then(|parent| reading(&context, &parent.fence).as_ref());
                return Some(Piece::Leaf(node, outer));
            }
            walk.open(
                (node, lie),
                true,
                |key| probe.starts_after(key),
                |key| probe.ends_before(key),
            );
            let Some(inner) = inner else { continue };
            if lie == Lie::Before {
                return Some(Piece::Ends(&inner.by_end));
            }
            let least_start = reading(&context, &inner.least_start).as_ref();
            if least_start.is_some_and(|start| probe.starts_after(start)) {
                return Some(Piece::Starts(&inner.by_start));
            }
        }
    }
}
