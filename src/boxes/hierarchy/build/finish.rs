//! Finishing a bucket in small memory, so that only its leaves and links are written.

use alloc::vec::Vec;

use super::entry::{AXES, Entry, Frame};
use super::input::{Input, Members};
use super::leaves::Leaves;
use super::parts::{Open, Part};
use super::split::divide;
use super::top::Subtree;
use crate::backend::small;
use crate::boxes::MAX_DEPTH;
use crate::boxes::hierarchy::WIDTH;
use crate::geometry::bounds::Bounds;
use crate::{Backend, Error, Scalar};

/// How many objects ahead the gather prefetches.
const LOOKAHEAD: usize = 16;

/// The most objects that are finished in small memory.
pub(super) fn capacity(context: impl Backend) -> usize {
    // The cap keeps a bucket's span short, and its costs finite.
    small::capacity::<(Entry, [usize; 2])>(context).min(1 << 16)
}

/// The subtree at `depth` over `members`, of which there are as many as `leaves` has room for.
#[inline(never)]
pub(super) fn finish<S: Scalar, const D: usize, C: Backend>(
    input: &Input<'_, S, D, C>,
    members: Members<'_, '_, S, D>,
    depth: usize,
    leaves: Leaves<'_, S, D, C>,
) -> Result<Subtree<C>, Error> {
    let (len, context) = (leaves.len(), leaves.context());
    // A leaf seldom has under four objects, nor a group under four lanes.
    let part = Part::with_capacity(len / 16, context)?;
    let mut finisher = Finisher { input, members: small::buffer(len)?, part };
    members.for_each(|member| finisher.members.push(member));
    let mut entries = small::buffer(len)?;
    if len > 0 {
        let frame = Frame::new(len, &|at| finisher.cell(at));
        entries.extend((0..len).map(|at| {
            if let Some(&(index, None)) = finisher.members.get(at + LOOKAHEAD) {
                input.objects.prefetch(input.id(index) as usize);
            }
            finisher.entry(at, &frame)
        }));
    }
    let open = finisher.grow(&mut entries, depth, leaves)?;
    Subtree::new(finisher.part, &open, context)
}

struct Finisher<'a, S, const D: usize, C: Backend> {
    input: &'a Input<'a, S, D, C>,
    /// An entry's index is its place here.
    members: Vec<(usize, Option<&'a Bounds<S, D>>)>,
    part: Part<C>,
}

impl<S: Scalar, const D: usize, C: Backend> Finisher<'_, S, D, C> {
    #[inline]
    fn cell(&self, at: usize) -> Bounds<S, D> {
        let (index, carried) = self.members[at];
        carried.map_or_else(|| self.input.cell(index), |cell| *cell)
    }

    #[inline]
    fn entry(&self, at: usize, frame: &Frame) -> Entry {
        let (index, carried) = self.members[at];
        Entry { index: at as u32, ..self.input.entry(index, carried, frame) }
    }

    fn grow(
        &mut self,
        entries: &mut [Entry],
        depth: usize,
        leaves: Leaves<'_, S, D, C>,
    ) -> Result<Open, Error> {
        if entries.len() <= WIDTH {
            return Ok(Open::of(leaves.write(|lane| {
                let at = entries[lane].index as usize;
                (self.input.id(self.members[at].0), self.cell(at))
            })));
        }
        if D > AXES && depth.is_multiple_of(AXES) {
            self.reframe(entries);
        }
        let mid = divide(entries, MAX_DEPTH - depth - 1, D.min(AXES));
        let (entries, leaves) = (entries.split_at_mut(mid), leaves.split_at(mid));
        let left = self.grow(entries.0, depth + 1, leaves.0)?;
        let right = self.grow(entries.1, depth + 1, leaves.1)?;
        self.part.merge([left, right])
    }

    /// Turns to the axes along which `entries` now spread most.
    #[inline(never)]
    fn reframe(&self, entries: &mut [Entry]) {
        let frame = Frame::new(entries.len(), &|at| self.cell(entries[at].index as usize));
        entries.iter_mut().for_each(|entry| *entry = self.entry(entry.index as usize, &frame));
    }
}
