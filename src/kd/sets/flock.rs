//! The nearest neighbours of all the points of a leaf, in one descent.
//!
//! The points visit much the same cells, so each cell is tested against all of them at once, in vector
//! registers. A *mask* has a bit for each point that is still interested.

use alloc::vec::Vec;
use core::mem::replace;
use core::ops::Range;

use super::sweep::{Body, Soon, Sweep};
use crate::Error;
use crate::backend::{fork, small};
use crate::kd::MAX_LEAF;
use crate::kd::gauge::Gauge;
use crate::kd::packed::{Columns, Link};
use crate::kd::plane::Plane;
use crate::kd::query::candidates::Candidate;
use crate::kd::query::few::{FEW, Few, Part};
use crate::kd::query::radius::Radius;
use crate::kd::view::{Leaf, Opened, View, all, at_most, places};
use crate::kd::whole::Whole;
use crate::primitives::lanes::{Aligned, LANES, bits_by_lane, widest};

/// A task takes the leaves that start in a block of this many places.
const BLOCK: usize = 256;

/// Points keep together in a subtree of up to this size, though for some that is the far side first.
/// Parting costs a second visit, but without it they could work their way through a whole cluster.
const TOGETHER: usize = 256;

/// Each of a tree's points by its id, as its `k` nearest others in order.
pub(super) struct Flocks<'a, T, const D: usize, M> {
    tree: &'a T,
    metric: &'a M,
    k: usize,
}

impl<'a, T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape>> Flocks<'a, T, D, M> {
    /// `None` unless the candidates of a leaf are few, and fit in small memory.
    ///
    /// # Safety
    /// The leaves hold each id once.
    pub(super) unsafe fn new(tree: &'a T, metric: &'a M, k: usize) -> Option<Self> {
        let room = small::capacity::<Part<M::Key>>(tree.context()) / 2;
        let fits = (1..=FEW).contains(&k) && k.div_ceil(LANES) * MAX_LEAF <= room;
        fits.then_some(Self { tree, metric, k })
    }

    /// Runs `each` on the leaves below `link` that start at one of `places`.
    fn leaves(
        &self,
        link: Link,
        places: &Range<usize>,
        each: &mut dyn FnMut(Link) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if link.run().end <= places.start || places.end <= link.run().start {
            return Ok(());
        }
        match self.tree.packed().open(link) {
            Opened::Inner(_, child) => {
                self.leaves(child(false), places, each)?;
                self.leaves(child(true), places, each)
            }
            Opened::Leaf(_) if places.contains(&link.run().start) => each(link),
            Opened::Leaf(_) => Ok(()),
        }
    }
}

// SAFETY: the leaves hold each id once, and each leaf starts in one block.
unsafe impl<T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape> + Sync>
    Sweep<Candidate<M::Key>> for Flocks<'_, T, D, M>
{
    fn len(&self) -> usize {
        self.tree.most()
    }

    fn run(&self, soon: Soon<'_>, body: Body<'_, Candidate<M::Key>>) -> Result<(), Error> {
        let packed = self.tree.packed();
        fork::try_for_blocks(self.tree.context(), 0..self.len(), BLOCK, &|places| {
            let mut flock = Flock::new(self)?;
            self.leaves(packed.root(), &places, &mut |link| {
                let ids = packed.ids.read(link.run());
                ids.iter().for_each(|&id| soon(id as usize));
                flock.search(link)?;
                let mut best = [flock.worst(0); FEW];
                ids.iter().enumerate().try_for_each(|(at, &id)| {
                    let best = &mut best[..flock.lens[at].into()];
                    for (best, part) in best.chunks_mut(LANES).zip(&flock.kept[flock.parts(at)]) {
                        best.iter_mut().enumerate().for_each(|(at, best)| *best = part.get(at));
                    }
                    body(id as usize, best)
                })
            })
        })
    }
}

/// The search of one leaf after another.
struct Flock<'a, T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape>> {
    tree: &'a T,
    metric: &'a M,
    /// The largest key that matches.
    limit: M::Key,
    /// The leaf, and its first place.
    own: Columns<'a, T::Number, T::Backend>,
    first: usize,
    /// For each point, the key and the slot that a candidate must beat.
    reach: [M::Key; MAX_LEAF],
    slots: [u32; MAX_LEAF],
    /// Each point's candidates, in `stride` parts, and their number.
    kept: Vec<Part<M::Key>>,
    stride: usize,
    lens: [u8; MAX_LEAF],
    few: Few<M::Key>,
    /// The low and the high corner of the current cell, and a point.
    scratch: Vec<T::Number>,
    keys: Aligned<M::Key, MAX_LEAF>,
}

impl<'a, T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape>> Flock<'a, T, D, M> {
    fn new(&Flocks { tree, metric, k }: &Flocks<'a, T, D, M>) -> Result<Self, Error> {
        let limit = Radius::INFINITE.limit(metric).expect("it is not negative");
        let mut scratch = small::buffer(3 * tree.width())?;
        for side in [0, 1, 0] {
            scratch.extend(tree.packed().faces().iter().map(|faces| faces[side]));
        }
        Ok(Self {
            tree,
            metric,
            limit,
            own: tree.packed().first_leaf(tree.packed().root()),
            first: 0,
            reach: [limit; MAX_LEAF],
            slots: [u32::MAX; MAX_LEAF],
            kept: Vec::new(),
            stride: k.div_ceil(LANES),
            lens: [0; MAX_LEAF],
            few: Few::new(k, limit),
            scratch,
            keys: Aligned([limit; MAX_LEAF]),
        })
    }

    fn search(&mut self, leaf: Link) -> Result<(), Error> {
        if self.kept.len() < leaf.len() * self.stride {
            self.kept = Vec::new();
            self.kept = small::filled(leaf.len() * self.stride, Part::new(self.limit))?;
        }
        (self.own, self.first) = (self.tree.packed().first_leaf(leaf), leaf.run().start);
        (self.reach, self.slots) = ([self.limit; MAX_LEAF], [u32::MAX; MAX_LEAF]);
        self.lens = [0; MAX_LEAF];
        self.scan(self.own, self.first, all(leaf.len()));
        self.visit(self.tree.packed().root(), all(leaf.len()));
        Ok(())
    }

    /// Searches below `link`, whose cell is the current one.
    fn visit(&mut self, link: Link, mask: u64) {
        let (plane, child) = match self.tree.packed().open(link) {
            Opened::Inner(plane, _) if plane.pile => {
                self.pile(link, mask);
                return;
            }
            Opened::Inner(plane, child) => (plane, child),
            Opened::Leaf(_) if link.run().start == self.first => return,
            Opened::Leaf(leaf) => return self.scan(leaf, link.run().start, mask),
        };
        let is_right = |at: usize| self.own.coordinate(at, plane.axis()) > plane.split;
        let rights = if link.run().contains(&self.first) {
            mask * u64::from(child(true).run().start <= self.first)
        } else if link.len() <= TOGETHER {
            mask * u64::from(is_right(mask.trailing_zeros() as usize))
        } else {
            places(mask).fold(0, |rights, at| rights | u64::from(is_right(at)) << at)
        };
        for (right, mask) in [(false, mask & !rights), (true, mask), (false, rights)] {
            if mask != 0 {
                self.enter(&plane, right, child(right), mask);
            }
        }
    }

    /// Visits the `right` side of `plane`, or the left, with those of `mask` that reach it.
    #[inline]
    fn enter(&mut self, plane: &Plane<T::Number>, right: bool, link: Link, mut mask: u64) {
        let face = usize::from(!right) * self.tree.width() + plane.axis();
        let before = replace(&mut self.scratch[face], plane.split);
        if !link.run().contains(&self.first) {
            mask &= widest(
                self.tree.context(),
                (&mut *self, ()),
                #[inline(always)]
                |flock, ()| flock.near(),
            );
        }
        if mask != 0 {
            self.visit(link, mask);
        }
        self.scratch[face] = before;
    }

    /// Scans identical points by ascending id, and returns those of `mask` that could take the next.
    #[cold]
    fn pile(&mut self, link: Link, mask: u64) -> u64 {
        match self.tree.packed().open(link) {
            _ if mask == 0 => 0,
            Opened::Inner(_, child) => {
                let mask = self.pile(child(false), mask);
                self.pile(child(true), mask)
            }
            Opened::Leaf(_) if link.run().start == self.first => mask,
            Opened::Leaf(leaf) => self.scan_pile(leaf, link.run().start, mask),
        }
    }

    /// Out of line, since a metric may hold a point, and the descent recurses.
    #[inline(never)]
    fn scan_pile(
        &mut self,
        leaf: Columns<'_, T::Number, T::Backend>,
        first: usize,
        mask: u64,
    ) -> u64 {
        let slot = *self.tree.packed().ids.get(first);
        places(mask).fold(0, |takers, at| {
            self.scan(leaf, first, 1 << at);
            takers | u64::from(Candidate { key: self.keys[0], slot }.beats(&self.worst(at))) << at
        })
    }

    /// The points that reach the current cell, and some beyond the end of the leaf.
    #[inline(always)]
    fn near(&mut self) -> u64 {
        let (low, high) = self.scratch[..2 * self.tree.width()].split_at(self.tree.width());
        self.metric.cell_keys([low, high], &self.own, &mut self.keys);
        let (keys, reach, mut mask) =
            (self.keys.as_chunks::<LANES>().0, self.reach.as_chunks::<LANES>().0, 0);
        for block in 0..Leaf::<_, D>::len(&self.own).div_ceil(LANES) {
            let near = bits_by_lane(|lane| keys[block][lane] <= reach[block][lane]);
            mask |= u64::from(near) << (block * LANES);
        }
        mask
    }

    /// Offers `leaf`, which starts at the place `first`, to the points of `mask`.
    #[inline]
    fn scan(&mut self, leaf: Columns<'_, T::Number, T::Backend>, first: usize, mask: u64) {
        widest(
            self.tree.context(),
            (self, (leaf, first, mask)),
            #[inline(always)]
            |flock, (leaf, first, mask)| {
                let is_own = first == flock.first;
                for at in places(mask) {
                    flock.offer(&leaf, at, u64::from(is_own) << at);
                }
            },
        );
    }

    #[inline(always)]
    fn offer(&mut self, leaf: &impl Leaf<T::Number, D>, at: usize, skipped: u64) {
        let width = self.tree.width();
        let point = &mut self.scratch[2 * width..3 * width];
        self.own.copy(at, point);
        self.metric.keys(point, leaf, &mut self.keys);
        let hits = at_most(&self.keys, leaf.len(), self.reach[at]) & !skipped;
        if hits != 0 {
            let parts = self.parts(at);
            let parts = &mut self.kept[parts];
            let candidate = |at| Some(Candidate { key: self.keys[at], slot: leaf.slot(at)? });
            self.few.resume(parts, self.lens[at].into());
            if let Some(worst) = self.few.add_all(places(hits).filter_map(candidate)) {
                (self.reach[at], self.slots[at]) = (worst.key, worst.slot);
            }
            self.lens[at] = self.few.set_aside(parts) as u8;
        }
    }

    #[inline]
    fn worst(&self, at: usize) -> Candidate<M::Key> {
        Candidate { key: self.reach[at], slot: self.slots[at] }
    }

    #[inline]
    fn parts(&self, at: usize) -> Range<usize> {
        at * self.stride..(at + 1) * self.stride
    }
}
