//! Descending two trees at once, to the pairs of their points that lie within a limit.

use alloc::vec::Vec;
use core::mem::replace;
use core::ops::Range;

use crate::Error;
use crate::backend::small;
use crate::kd::MAX_LEAF;
use crate::kd::gauge::Gauge;
use crate::kd::packed::{Columns, Link};
use crate::kd::plane::Plane;
use crate::kd::view::{Opened, View, all, at_most, places};
use crate::kd::whole::Whole;
use crate::primitives::lanes::{Aligned, widest};

/// Takes the pairs, by the places of their points in the two trees.
pub(super) trait Sink<K> {
    /// Those of the point at `place` with the `hits` of the leaf from `first` on, which has `keys`.
    fn some(&mut self, place: usize, first: usize, hits: u64, keys: &[K; MAX_LEAF]);

    /// Takes so many pairs by their number alone, if it can.
    fn unseen(&mut self, _pairs: u64) -> bool {
        false
    }
}

/// Which of the pairs within the limit are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    All,
    /// Of a tree with itself, those whose places ascend. That skips half of the work.
    PlacesAscend,
    /// Of a tree with itself, those whose ids ascend.
    IdsAscend,
}

/// One task's descent. It finds the pairs whose first point lies at some places of the first tree.
pub(super) struct Tandem<'a, T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape>> {
    trees: [&'a T; 2],
    wanted: Wanted,
    places: Range<usize>,
    metric: &'a M,
    limit: M::Key,
    /// The low and the high corner of the first tree's cell, those of the second's, and a point.
    scratch: Vec<T::Number>,
    keys: Aligned<M::Key, MAX_LEAF>,
    sink: &'a mut dyn Sink<M::Key>,
}

impl<'a, T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape>> Tandem<'a, T, D, M> {
    pub(super) fn run(
        (trees, wanted): ([&'a T; 2], Wanted),
        places: Range<usize>,
        (metric, limit): (&'a M, M::Key),
        sink: &'a mut dyn Sink<M::Key>,
    ) -> Result<(), Error> {
        let [a, b] = trees.map(T::packed);
        let mut scratch = small::buffer(5 * a.width())?;
        for (tree, side) in [(a, 0), (a, 1), (b, 0), (b, 1), (a, 0)] {
            scratch.extend(tree.faces().iter().map(|faces| faces[side]));
        }
        let keys = Aligned([limit; MAX_LEAF]);
        Self { trees, wanted, places, metric, limit, scratch, keys, sink }
            .visit([a.root(), b.root()]);
        Ok(())
    }

    fn visit(&mut self, [a, b]: [Link; 2]) {
        let own = a.run().start.max(self.places.start)..a.run().end.min(self.places.end);
        if own.is_empty() || (self.wanted == Wanted::PlacesAscend && b.run().end <= own.start + 1) {
            return;
        }
        // Between leaves, testing each point against the cell costs no more.
        let is_last = a.is_leaf() && b.is_leaf();
        let range = if is_last { None } else { self.metric.between(self.cell(0), self.cell(1)) };
        if let Some([least, most]) = range
            && (least > self.limit || most <= self.limit && self.takes_unseen(&own, b.run()))
        {
            return;
        }
        let opened = (self.trees[0].packed().open(a), self.trees[1].packed().open(b));
        let piles = [opened.0.is_pile(), opened.1.is_pile()];
        if piles == [true; 2] && (!self.reaches([a, b]) || self.takes_unseen(&own, b.run())) {
            return;
        }
        // A pile waits for the other side to become one. Otherwise the first tree narrows to the
        // task's places, and then the larger side is split.
        let is_second = match piles {
            [first, second] if first != second => first,
            _ => own.len() == a.len() && b.len() > a.len(),
        };
        match opened {
            (Opened::Leaf(leaf), Opened::Leaf(other)) => widest(
                self.trees[0].context(),
                (self, (leaf, a.run().start, other, b.run(), own)),
                #[inline(always)]
                |tandem, (leaf, first, other, others, own)| {
                    tandem.compare((leaf, first), (other, others), own);
                },
            ),
            (Opened::Leaf(leaf), Opened::Inner(plane, child)) => {
                // A metric that cannot bound two cells can still bound each point and a cell.
                if range.is_some() || self.any_near(&leaf, a.len()) {
                    self.split(1, plane, [false, true].map(|right| [a, child(right)]));
                }
            }
            (_, Opened::Inner(plane, child)) if range.is_some() && is_second => {
                self.split(1, plane, [false, true].map(|right| [a, child(right)]));
            }
            (Opened::Inner(plane, child), _) => {
                self.split(0, plane, [false, true].map(|right| [child(right), b]));
            }
        }
    }

    /// Whether the points of two piles are within the limit.
    #[cold]
    #[inline(never)]
    fn reaches(&mut self, piles: [Link; 2]) -> bool {
        let [leaf, other] = [0, 1].map(|tree| self.trees[tree].packed().first_leaf(piles[tree]));
        let point = 4 * self.width()..5 * self.width();
        leaf.copy(0, &mut self.scratch[point.clone()]);
        self.metric.keys(&self.scratch[point], &other, &mut self.keys);
        self.keys[0] <= self.limit
    }

    /// Visits the pairs of subtrees on the left and on the right of a plane of one `tree`.
    #[inline]
    fn split(&mut self, tree: usize, plane: Plane<T::Number>, sides: [[Link; 2]; 2]) {
        for (corner, links) in [2 * tree + 1, 2 * tree].into_iter().zip(sides) {
            let face = corner * self.width() + plane.axis();
            let before = replace(&mut self.scratch[face], plane.split);
            self.visit(links);
            self.scratch[face] = before;
        }
    }

    fn takes_unseen(&mut self, own: &Range<usize>, others: Range<usize>) -> bool {
        let after = |place: usize| (others.start.max(place + 1)..others.end).len() as u64;
        match self.wanted {
            Wanted::IdsAscend => false,
            Wanted::PlacesAscend if others.start < own.end => {
                self.sink.unseen(own.clone().map(after).sum())
            }
            _ => self.sink.unseen(own.len() as u64 * others.len() as u64),
        }
    }

    /// Compares the `own` points of a leaf, which starts at `first`, with those of another.
    #[inline(always)]
    fn compare(
        &mut self,
        (leaf, first): (Columns<'_, T::Number, T::Backend>, usize),
        (other, others): (Columns<'_, T::Number, T::Backend>, Range<usize>),
        own: Range<usize>,
    ) {
        let near = self.near(&leaf, own.end - first) & !all(own.start - first);
        if near == 0 {
            return;
        }
        let (ids, mut other_ids) = (&self.trees[0].packed().ids, Aligned([0; MAX_LEAF]));
        if self.wanted == Wanted::IdsAscend {
            other_ids[..others.len()].copy_from_slice(ids.read(others.clone()));
        }
        let point = 4 * self.width()..5 * self.width();
        let point = &mut self.scratch[point];
        for at in places(near) {
            leaf.copy(at, point);
            self.metric.keys(point, &other, &mut self.keys);
            let mut hits = at_most(&self.keys, others.len(), self.limit);
            if self.wanted == Wanted::IdsAscend {
                hits &= !at_most(&other_ids, others.len(), *ids.get(first + at));
            } else if self.wanted == Wanted::PlacesAscend && first == others.start {
                hits &= !all(at + 1);
            }
            self.sink.some(first + at, others.start, hits, &self.keys);
        }
    }

    /// Out of line, since a metric may hold a point, and the descent recurses.
    #[inline(never)]
    fn any_near(&mut self, leaf: &Columns<'_, T::Number, T::Backend>, len: usize) -> bool {
        self.near(leaf, len) != 0
    }

    /// Those of the first `len` points of `leaf` that reach the second tree's cell.
    #[inline(always)]
    fn near(&mut self, leaf: &Columns<'_, T::Number, T::Backend>, len: usize) -> u64 {
        let (low, high) = self.scratch[2 * self.width()..4 * self.width()].split_at(self.width());
        self.metric.cell_keys([low, high], leaf, &mut self.keys);
        at_most(&self.keys, len, self.limit)
    }

    #[inline]
    fn cell(&self, tree: usize) -> [&[T::Number]; 2] {
        let corner = |index: usize| &self.scratch[index * self.width()..][..self.width()];
        [corner(2 * tree), corner(2 * tree + 1)]
    }

    #[inline]
    fn width(&self) -> usize {
        self.trees[0].packed().width()
    }
}
