//! Which segments cross an earlier one, once it is known that some do.
//!
//! The answer is that of inserting them one by one, but that order can take quadratic time. So a
//! whole run of them is tried in random order, and is taken back and halved if two cross. Taking
//! back only clears marks: the edges stay, and are found there the next time. What is left of the
//! mesh in the end is no longer Delaunay.

use core::ops::Range;

use super::cavity::Cavity;
use super::region::{Heading, Region, Segment, Stop};
use crate::backend::erased::Erased;
use crate::backend::fork::GRAIN;
use crate::primitives::Permutation;
use crate::{Array, Error, Slice, SliceMut};

pub(super) struct Crossings<'a, 'b> {
    mesh: &'b mut Region<'a>,
    segments: Slice<'a, Segment, Erased<'a>>,
    cavity: Cavity<Erased<'a>>,
    /// The pieces that the run on trial has added.
    added: Array<Segment, Erased<'a>>,
    seed: u64,
}

impl<'a, 'b> Crossings<'a, 'b> {
    #[inline]
    pub(super) fn new(
        mesh: &'b mut Region<'a>,
        segments: Slice<'a, Segment, Erased<'a>>,
        seed: u64,
    ) -> Result<Self, Error> {
        let (cavity, added) =
            (Cavity::new(usize::MAX, seed, segments.memory())?, Array::new(segments.memory()));
        Ok(Self { mesh, segments, cavity, added, seed })
    }

    /// Tells `found`, in order, of each segment that crosses an earlier one that was kept.
    #[inline]
    pub(super) fn each(
        &mut self,
        found: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.clear();
        self.halve(0..self.segments.len(), found)
    }

    /// The error for the first segment that crosses an earlier one, and the first that it crosses.
    #[inline]
    pub(super) fn first(&mut self) -> Result<(), Error> {
        let index = match self.each(&mut |index| Err(Error::Crossing { index, earlier: 0 })) {
            Err(Error::Crossing { index, .. }) => index,
            other => return other,
        };
        // The earlier ones do not cross one another, so the first to fail now crosses this one.
        self.clear();
        self.attempt(index..index + 1)?;
        self.halve(0..index, &mut |earlier| Err(Error::Crossing { index, earlier }))
    }

    #[inline]
    fn clear(&mut self) {
        let clear = |block: Range<usize>, mut marks: SliceMut<'_, u8, _>| {
            marks.write(0..block.len()).fill(0);
        };
        self.mesh.marks.as_mut().for_blocks(8 * GRAIN, &clear);
    }

    /// Keeps what can be kept of `run`, which holds a crossing.
    #[inline]
    fn halve(
        &mut self,
        run: Range<usize>,
        found: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if run.len() == 1 {
            return found(run.start);
        }
        let mid = run.start + run.len() / 2;
        let is_clear = self.attempt(run.start..mid)?;
        if !is_clear {
            self.halve(run.start..mid, found)?;
        }
        if is_clear || !self.attempt(mid..run.end)? {
            self.halve(mid..run.end, found)
        } else {
            Ok(())
        }
    }

    /// Keeps all of `run` or none of it, and says which.
    #[inline]
    fn attempt(&mut self, run: Range<usize>) -> Result<bool, Error> {
        self.added.truncate(0);
        let order = Permutation::new(run.len(), self.seed);
        for at in 0..run.len() {
            let mut segment = *self.segments.get(run.start + order.get(at));
            while segment[0] != segment[1] {
                match self.cavity.insert_piece(self.mesh, &mut segment) {
                    Ok(piece) => self.added.extend_from_slice(piece.as_slice())?,
                    Err(Stop::Crossing) => {
                        self.take_back();
                        return Ok(false);
                    }
                    Err(_) => return Err(Error::OutOfMemory),
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn take_back(&mut self) {
        while let Some(mut piece) = self.added.pop() {
            let Ok(Heading::Along(edge, _)) = self.mesh.heading(&mut piece, usize::MAX) else {
                unreachable!("a piece that is kept stays in the mesh");
            };
            self.mesh.change_mark(edge, |_| 0).expect("nothing is foreign to the whole mesh");
        }
    }
}
