//! Pairs the two triangles at each new edge, which may be made in different steps.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::history::{HalfEdge, Triangles};
use super::points::Points;
use crate::backend::fork;
use crate::backend::sync::{AtomicU32, Ordering::Relaxed};
use crate::primitives::random::hash;
use crate::{Array, Backend, Error};

/// The triangles of one task.
const GRAIN: usize = if cfg!(loom) { 2 } else { 32 };

/// A point has six spokes in expectation.
const SLOTS_PER_POINT: usize = 16;

/// The probes near a point's own slots, before a spoke is sent elsewhere. A point can have any
/// number of spokes.
const NEAR_PROBES: usize = 3;

const EMPTY: u32 = u32::MAX;

/// A hash table for one round, in which the first half of a spoke waits for the second.
///
/// Slots only ever fill, so both halves pass over the same ones and meet at the same one. Which
/// of them waits depends on the schedule, and the links that result do not.
pub(super) struct Spokes<'a, C: Backend> {
    slots: Array<AtomicU32, C>,
    /// The slots for each point of the whole input.
    spacing: f64,
    /// The round's first triangle.
    start: usize,
    points: Points<'a, C>,
}

impl<'a, C: Backend> Spokes<'a, C> {
    /// A table for about `expected` points, whose triangles are numbered from `start`.
    pub(super) fn new(start: usize, expected: usize, points: Points<'a, C>) -> Result<Self, Error> {
        let len = expected.saturating_mul(SLOTS_PER_POINT);
        let slots = Array::tabulate(len, points.context, |_| AtomicU32::new(EMPTY))?;
        Ok(Self { slots, spacing: len as f64 / points.xy.len() as f64, start, points })
    }

    /// Links each spoke of the triangles from `first` on to its other half, if that exists.
    pub(super) fn link(
        &mut self,
        triangles: Triangles<'_, C>,
        mut first: usize,
    ) -> Result<(), Error> {
        // At worst every half waits. By the end of the round, only half of them have.
        let most_filled = 2 * (triangles.len() - self.start);
        if most_filled + self.slots.len() / 8 >= self.slots.len() {
            *self = Self::new(self.start, most_filled.div_ceil(SLOTS_PER_POINT / 2), self.points)?;
            first = self.start;
        }
        fork::for_blocks(self.points.context, first..triangles.len(), GRAIN, &|block| {
            self.link_block(block, triangles);
        });
        Ok(())
    }

    /// Kept out of line, so that its buffer is no part of the frames of the loop that forks.
    #[inline(never)]
    fn link_block(&self, block: Range<usize>, triangles: Triangles<'_, C>) {
        // Slots and the halves that wait in them lie all over memory, and are fetched together.
        let mut halves = ArrayVec::<Half, { 2 * GRAIN }>::new();
        for edge in block.flat_map(|triangle| [1, 2].map(|side| 3 * triangle as u32 + side)) {
            // A new table takes only the halves that are still alone.
            if triangles.twin(edge).is_none() {
                let half = self.half(edge, triangles.ends(edge));
                self.slots.as_slice().prefetch(half.home);
                halves.push(half);
            }
        }
        for half in &halves {
            let waiting = self.slots.get(half.home).load(Relaxed);
            triangles.prefetch(if waiting == EMPTY { half.edge } else { waiting } / 3);
        }
        halves.iter().for_each(|half| self.meet(half, triangles));
    }

    /// A point's spokes are at home among its own slots, which follow the spatial order.
    #[inline]
    fn half(&self, edge: HalfEdge, [from, to]: [u32; 2]) -> Half {
        let (apex, rim) = if edge % 3 == 1 { (to, from) } else { (from, to) };
        let key = hash(self.points.seed, u64::from(apex) << 32 | u64::from(rim));
        let own = (f64::from(apex) * self.spacing) as usize;
        let home = (own + key as usize % SLOTS_PER_POINT).min(self.slots.len() - 1);
        Half { edge, ends: [from, to], home, away: (key >> 32) as u32 }
    }

    /// Links `half` to the other half if that is waiting, and otherwise leaves it to wait.
    #[inline]
    fn meet(&self, half: &Half, triangles: Triangles<'_, C>) {
        let (len, [from, to]) = (self.slots.len(), half.ends);
        let away = ((u128::from(half.away) * len as u128) >> 32) as usize;
        for index in (half.home..len).take(NEAR_PROBES).chain(away..len).chain(0..away) {
            let slot = self.slots.get(index);
            let mut waiting = slot.load(Relaxed);
            if waiting == EMPTY {
                self.points.context.write(core::ptr::from_ref(slot).addr(), size_of::<u32>());
                match slot.compare_exchange(EMPTY, half.edge, Relaxed, Relaxed) {
                    Ok(_) => return,
                    Err(other) => waiting = other,
                }
            }
            if triangles.ends(waiting) == [to, from] {
                return triangles.link(half.edge, waiting);
            }
        }
        unreachable!("the table has room for every half");
    }
}

/// One half of a spoke, and where both halves look for each other.
struct Half {
    edge: HalfEdge,
    ends: [u32; 2],
    home: usize,
    /// As a fraction of the table.
    away: u32,
}
