//! Devillers's Delaunay hierarchy: each level triangulates a random sample of the one below.
//!
//! A search walks a few triangles in each, from the vertex that it found above. Only a fifteenth
//! of the updates write to any level but the lowest.

use super::insertion::Place;
use super::level::Level;
use super::put;
use crate::delaunay::Delaunay;
use crate::geometry::predicates::Xy;
use crate::parts::bulk::select;
use crate::primitives::random::{DEFAULT_SEED, hash};
use crate::{Array, Backend, Error};

/// A level has one in 2^4 of the vertices below it. The fuzzer has only small inputs.
const RATIO_BITS: u32 = if cfg!(fuzzing) { 1 } else { 4 };

/// The highest has a few dozen of the most points that there can be.
const LEVELS: usize = 7;

#[derive(Clone)]
pub(super) struct Hierarchy<C: Backend> {
    levels: [Level<C>; LEVELS],
    /// For each vertex of each level but the lowest, the same in the level below.
    below: [Array<u32, C>; LEVELS - 1],
}

/// The highest level that holds `point`. It follows from the coordinates, so it takes no memory.
#[inline]
fn height(point: Xy) -> usize {
    let word = point.iter().fold(DEFAULT_SEED, |word, x| hash(word, (x + 0.0).to_bits()));
    ((word.trailing_zeros() / RATIO_BITS) as usize).min(LEVELS - 1)
}

impl<C: Backend> Hierarchy<C> {
    pub(super) fn new(context: C) -> Self {
        Self {
            levels: core::array::from_fn(|_| Level::new(context)),
            below: core::array::from_fn(|_| Array::new(context)),
        }
    }

    /// The hierarchy over `fixed`, whose vertices keep their numbers.
    pub(super) fn over(mut fixed: Delaunay<C>) -> Result<Self, Error> {
        let context = fixed.links.memory();
        let mut hierarchy = Self::new(context);
        for level in 0..LEVELS {
            let order = &fixed.order;
            let rises = |&v: &u32| height(order.point(v)) > level && !order.is_duplicate(v);
            let sample = select(fixed.len(), context, &|at| Some(at as u32).filter(rises))?;
            let points = Array::tabulate(sample.len(), context, |at| order.point(*sample.get(at)))?;
            hierarchy.levels[level] = Level::adopt(fixed)?;
            if points.is_empty() {
                break;
            }
            fixed = Delaunay::new_in(points.as_slice().unreported(), context)?;
            let below = |vertex: usize| *sample.get(fixed.order.id(vertex as u32));
            hierarchy.below[level] = Array::tabulate(points.len(), context, below)?;
        }
        Ok(hierarchy)
    }

    /// The level that has every vertex.
    #[inline]
    pub(super) fn base(&self) -> &Level<C> {
        &self.levels[0]
    }

    /// A vertex of `level` that is close to `point`, if it has any.
    pub(super) fn start(&self, level: usize, point: Xy) -> u32 {
        let top = (level..LEVELS).rfind(|&top| self.levels[top].len > 0).unwrap_or(level);
        (level..top).rfold(self.levels[top].least, |start, lower| {
            *self.below[lower].get(self.levels[lower + 1].close_to(start, point) as usize)
        })
    }

    #[inline]
    pub(super) fn place(&self, level: usize, point: Xy) -> Place {
        self.levels[level].place(self.start(level, point), point)
    }

    /// Adds a vertex at a `point` whose `place` in the base is free, or changes nothing.
    pub(super) fn insert(&mut self, place: Place, point: Xy) -> Result<u32, Error> {
        let height = height(point);
        self.levels[..=height].iter_mut().try_for_each(Level::reserve)?;
        self.below[..height].iter_mut().try_for_each(|below| below.reserve(1))?;
        let vertex = self.levels[0].insert(place, point);
        (1..=height).fold(vertex, |lower, level| {
            let place = self.place(level, point);
            let upper = self.levels[level].insert(place, point);
            put(&mut self.below[level - 1], upper, lower);
            upper
        });
        Ok(vertex)
    }

    /// Removes a `vertex` of the base.
    pub(super) fn remove(&mut self, vertex: u32) {
        let point = *self.base().xy.get(vertex as usize);
        for level in (1..=height(point)).rev() {
            let Place::Taken(upper) = self.place(level, point) else {
                unreachable!("a vertex is in every level up to its height")
            };
            self.levels[level].remove(upper);
        }
        self.levels[0].remove(vertex);
    }
}
