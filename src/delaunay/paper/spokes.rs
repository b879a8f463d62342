//! Pairs the two triangles at each new edge, which may be made in different steps.

use super::history::{HalfEdge, Triangles};
use super::points::Points;
use crate::backend::fork;
use crate::backend::sync::{AtomicU32, Ordering::Relaxed};
use crate::primitives::random::hash;
use crate::{Array, Backend, Error};

/// The triangles of one task.
const GRAIN: usize = if cfg!(loom) { 2 } else { 128 };

/// A point has six spokes in expectation.
const SLOTS_PER_POINT: usize = 16;

/// The probes near a point's own slots, before a spoke is sent elsewhere. A point can have any
/// number of spokes.
const NEAR_PROBES: u64 = 3;

const EMPTY: u32 = u32::MAX;

/// A hash table for one round, in which the first half of a spoke waits for the second.
///
/// Slots only ever fill, so both halves pass over the same ones and meet at the same one. Which
/// of them waits depends on the schedule, and the links that result do not.
pub(super) struct Spokes<'a, C: Backend> {
    slots: Array<AtomicU32, C>,
    /// The round's first triangle.
    start: usize,
    points: Points<'a, C>,
}

impl<'a, C: Backend> Spokes<'a, C> {
    /// A table for about `expected` points, whose triangles are numbered from `start`.
    pub(super) fn new(start: usize, expected: usize, points: Points<'a, C>) -> Result<Self, Error> {
        let len = expected.saturating_mul(SLOTS_PER_POINT);
        let slots = Array::tabulate(len, points.context, |_| AtomicU32::new(EMPTY))?;
        Ok(Self { slots, start, points })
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
        // A new table takes only the halves that are still alone.
        let link = |triangle: usize| {
            for edge in [1, 2].map(|side| 3 * triangle as u32 + side) {
                if triangles.twin(edge).is_none() {
                    self.meet(edge, triangles);
                }
            }
        };
        fork::for_blocks(self.points.context, first..triangles.len(), GRAIN, &|block| {
            block.for_each(link);
        });
        Ok(())
    }

    /// Links `edge` to its other half if that is waiting, and otherwise leaves it to wait.
    #[inline]
    fn meet(&self, edge: HalfEdge, triangles: Triangles<'_, C>) {
        let [from, to] = triangles.ends(edge);
        let (apex, rim) = if edge % 3 == 1 { (to, from) } else { (from, to) };
        let key = hash(self.points.seed, u64::from(apex) << 32 | u64::from(rim));
        let len = self.slots.len();
        let home = (u64::from(apex) * len as u64 / self.points.xy.len() as u64) as usize;
        let near =
            (0..NEAR_PROBES).map(|probe| home + (key >> (8 * probe)) as usize % SLOTS_PER_POINT);
        for index in near.chain(key.rotate_left(32) as usize % len..) {
            let slot = self.slots.get(index % len);
            let mut waiting = slot.load(Relaxed);
            if waiting == EMPTY {
                self.points.context.write(core::ptr::from_ref(slot).addr(), size_of::<u32>());
                match slot.compare_exchange(EMPTY, edge, Relaxed, Relaxed) {
                    Ok(_) => return,
                    Err(other) => waiting = other,
                }
            }
            if triangles.ends(waiting) == [to, from] {
                return triangles.link(edge, waiting);
            }
        }
    }
}
