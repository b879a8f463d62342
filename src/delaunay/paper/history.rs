//! Every triangle ever made, with its links to the others.

use core::mem::MaybeUninit;

use super::conflicts::Conflicts;
use crate::geometry::predicates::INFINITE;
use crate::{Array, Backend, Error, PriorityCell, Slice, SliceMut};

/// The most triangles whose half-edges can be numbered.
const MAX_TRIANGLES: usize = u32::MAX as usize / 3;

/// A history seldom has more than six triangles for each point.
pub(super) const MAX_POINTS: usize = MAX_TRIANGLES / 7;

/// The triangles that have no parents: a finite one and its three ghosts.
pub(super) const SOURCES: u32 = 4;

/// Half-edge `3t + i` runs from corner `i` of triangle `t` to the next corner.
pub(super) type HalfEdge = u32;

/// A triangle fills one cache line.
#[repr(align(64))]
pub(super) struct Triangle {
    /// Counter-clockwise. Edge 0 is the *base*, on which it was made, and the last corner is the
    /// point that made it. The other two edges are that point's *spokes*.
    pub(super) corners: [u32; 3],
    /// The triangle that it replaced at its base, and the one across its base: `t` and `t_o`.
    pub(super) parents: [u32; 2],
    /// For each edge, the first triangle that was made on it after this one.
    pub(super) children: [PriorityCell; 3],
    /// For each edge, the complement of the opposite half-edge, so that the newest wins.
    twins: [PriorityCell; 3],
    pub(super) conflicts: Conflicts,
}

impl Triangle {
    /// The triangle that replaces that of `edge`, whose twin is `across`.
    #[inline]
    pub(super) fn new(
        corners: [u32; 3],
        [edge, across]: [HalfEdge; 2],
        conflicts: Conflicts,
    ) -> Self {
        let twins =
            [PriorityCell::holding(complement(across)), PriorityCell::new(), PriorityCell::new()];
        Self {
            corners,
            parents: [edge / 3, across / 3],
            children: Default::default(),
            twins,
            conflicts,
        }
    }
}

/// Reverses the order of half-edges, and is its own inverse.
#[inline]
fn complement(edge: HalfEdge) -> u32 {
    u32::MAX - 1 - edge
}

/// A read-only view of the triangles, through which their links can still be written.
#[derive(Clone, Copy)]
pub(super) struct Triangles<'a, C: Backend> {
    /// All of them hold values.
    slots: Slice<'a, MaybeUninit<Triangle>, C>,
    context: C,
}

impl<'a, C: Backend> Triangles<'a, C> {
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    pub(super) fn field<F>(&self, triangle: u32, part: impl FnOnce(&Triangle) -> &F) -> &'a F {
        // SAFETY: the view covers only slots that hold values.
        self.slots.field(triangle as usize, |slot| part(unsafe { slot.assume_init_ref() }))
    }

    /// Hints that `triangle` is about to be read.
    #[inline(always)]
    pub(super) fn prefetch(&self, triangle: u32) {
        self.slots.prefetch(triangle as usize);
    }

    #[inline(always)]
    pub(super) fn corners(&self, triangle: u32) -> [u32; 3] {
        *self.field(triangle, |triangle| &triangle.corners)
    }

    /// The earliest point that encroaches on `triangle`: min E(t).
    #[inline(always)]
    pub(super) fn earliest(&self, triangle: u32) -> Option<u32> {
        self.field(triangle, |triangle| &triangle.conflicts.earliest).get()
    }

    /// Where `edge` starts and ends.
    #[inline]
    pub(super) fn ends(&self, edge: HalfEdge) -> [u32; 2] {
        let (corners, side) = (self.corners(edge / 3), edge as usize % 3);
        [corners[side], corners[(side + 1) % 3]]
    }

    /// The opposite half-edge, once the triangle on that side exists.
    #[inline]
    pub(super) fn twin(&self, edge: HalfEdge) -> Option<HalfEdge> {
        self.twin_cell(edge).get().map(complement)
    }

    /// Makes two half-edges each other's twins.
    #[inline]
    pub(super) fn link(&self, a: HalfEdge, b: HalfEdge) {
        self.set_twin(a, b);
        self.set_twin(b, a);
    }

    /// Gives `edge` a twin that is newer than the one it had.
    #[inline]
    fn set_twin(&self, edge: HalfEdge, twin: HalfEdge) {
        self.twin_cell(edge).write(complement(twin), self.context);
    }

    /// Joins `child`, which replaces the triangle of `edge`, to its parents: in the tracing
    /// structure unless they have earlier children there, and in the mesh.
    #[inline]
    pub(super) fn adopt(&self, [edge, across]: [HalfEdge; 2], child: u32) {
        for half in [edge, across] {
            let cell = self.field(half / 3, |triangle| &triangle.children[half as usize % 3]);
            cell.write(child, self.context);
        }
        self.set_twin(across, 3 * child);
    }

    #[inline]
    fn twin_cell(&self, edge: HalfEdge) -> &'a PriorityCell {
        self.field(edge / 3, |triangle| &triangle.twins[edge as usize % 3])
    }
}

/// The triangles, in an array that grows by many at once without being cleared first.
pub(super) struct History<C: Backend> {
    /// The first `len` hold values.
    slots: Array<MaybeUninit<Triangle>, C>,
    len: usize,
}

impl<C: Backend> History<C> {
    /// The counter-clockwise triangle `a`, `b`, `c` and its ghosts, with room for `points` points.
    pub(super) fn new([a, b, c]: [u32; 3], points: usize, context: C) -> Result<Self, Error> {
        let mut slots = Array::uninit(6 * points + points / 16 + SOURCES as usize, context)?;
        let sources = [[a, b, c], [b, a, INFINITE], [c, b, INFINITE], [a, c, INFINITE]];
        for (index, corners) in sources.into_iter().enumerate() {
            slots.set(index, MaybeUninit::new(Triangle::new(corners, [0; 2], Conflicts::NONE)));
        }
        let history = Self { slots, len: sources.len() };
        for (edge, twin) in [(0, 3), (1, 6), (2, 9), (4, 11), (7, 5), (10, 8)] {
            history.triangles().link(edge, twin);
        }
        Ok(history)
    }

    pub(super) fn triangles(&self) -> Triangles<'_, C> {
        Triangles { slots: self.slots.slice(0..self.len), context: self.slots.memory() }
    }

    /// Gives each triangle the conflicts that `conflicts` has for it, if any.
    pub(super) fn assign(&mut self, conflicts: impl Fn(usize) -> Option<Conflicts> + Sync) {
        self.slots.slice_mut(0..self.len).for_blocks(256, &|range, mut block| {
            for (offset, new) in range.map(&conflicts).enumerate() {
                if let Some(new) = new {
                    // SAFETY: the block lies within the first `len` slots.
                    *block.field_mut(offset, |slot| unsafe {
                        &mut slot.assume_init_mut().conflicts
                    }) = new;
                }
            }
        });
    }

    /// Appends the `count` triangles that `make` writes, given the old ones.
    ///
    /// # Safety
    /// If `make` succeeds, it has written all of the slots that it was lent.
    pub(super) unsafe fn append<R>(
        &mut self,
        count: usize,
        make: impl FnOnce(Triangles<'_, C>, SliceMut<'_, MaybeUninit<Triangle>, C>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let (len, context) = (self.len + count, self.slots.memory());
        if len > MAX_TRIANGLES {
            return Err(Error::TooManyItems { limit: MAX_POINTS });
        }
        if len > self.slots.len() {
            self.grow(len + len / 4)?;
        }
        let (old, new) = self.slots.slice_mut(0..len).split_at(self.len);
        let result = make(Triangles { slots: old.as_slice(), context }, new)?;
        self.len = len;
        Ok(result)
    }

    #[cold]
    fn grow(&mut self, capacity: usize) -> Result<(), Error> {
        let mut slots = Array::uninit(capacity, self.slots.memory())?;
        slots.slice_mut(0..self.len).for_blocks(256, &|range, mut block| {
            for (new, old) in block.write(0..range.len()).iter_mut().zip(self.slots.read(range)) {
                // SAFETY: the old slot holds a value, and is freed without being read again.
                new.write(unsafe { old.assume_init_read() });
            }
        });
        self.slots = slots;
        Ok(())
    }
}
