//! Which triangles are inside: those that it takes an odd number of crossings to reach.
//!
//! Each task floods a block of triangles, in small memory, into *patches* that no odd edge divides.
//! A search through the far smaller graph of the patches then finds the fewest crossings from
//! outside to each. Taking the fewest makes a path go round an edge that closes no ring.

use core::hint::select_unpredictable;

use super::marks::{self, INSIDE, ODD};
use crate::backend::erased::Erased;
use crate::backend::fork::{self, GRAIN};
use crate::backend::small;
use crate::delaunay::mesh::NONE;
use crate::primitives::expand::{Sink, expand};
use crate::primitives::scan::scan;
use crate::{Array, Error, Slice, SliceMut, sort};

/// A triangle that the flood has not reached, or a patch that the search has not.
const UNSEEN: u16 = u16::MAX;

/// The patch that is outside the hull.
const OUTSIDE: u64 = 0;

/// The patches of every block.
struct Patches<'a> {
    /// The triangles in a block are 2 to this power.
    shift: u32,
    /// The patch of each triangle, among those of its block.
    labels: Array<u16, Erased<'a>>,
    /// For each block, and for the end, the number of patches before it.
    starts: Array<usize, Erased<'a>>,
}

/// Adds [`INSIDE`] to the `marks` of the triangles that are.
#[inline]
pub(super) fn mark<'a>(
    fields: Slice<'_, u32, Erased<'a>>,
    marks: SliceMut<'_, u8, Erased<'a>>,
) -> Result<(), Error> {
    let patches = Patches::new(fields, marks.as_slice())?;
    let list = |block: usize, sink: &mut Sink<u64, Erased<'a>>| {
        patches.list_borders(block, fields, marks.as_slice(), sink);
    };
    let mut borders = expand(patches.starts.len() - 1, 1, marks.memory(), list)?;
    sort::words(borders.as_mut());
    let parities = search(borders.as_slice(), 1 + patches.starts.get(patches.starts.len() - 1))?;
    marks.for_blocks(1 << patches.shift, &|block, mut marks| {
        let first = 1 + patches.starts.get(block.start >> patches.shift);
        let labels = patches.labels.read(block);
        marks.read(0..labels.len());
        for (marks, &label) in marks.write(0..labels.len()).iter_mut().zip(labels) {
            *marks |= INSIDE * *parities.get(first + usize::from(label)) as u8;
        }
    });
    Ok(())
}

impl<'a> Patches<'a> {
    #[inline]
    fn new(
        fields: Slice<'_, u32, Erased<'a>>,
        marks: Slice<'_, u8, Erased<'a>>,
    ) -> Result<Self, Error> {
        let (len, context) = (marks.len(), marks.memory());
        let most = if cfg!(fuzzing) { 16 } else { (small::bytes(context) / 8).min(1 << 15) };
        let shift = (len / 64).max(GRAIN).min(most).ilog2();
        let blocks = len.div_ceil(1 << shift);
        let mut labels = Array::tabulate(len, context, |_| UNSEEN)?;
        let mut counts = Array::tabulate(blocks, context, |_| 0)?;
        fork::reduce_with(
            context,
            0..blocks,
            1,
            (labels.as_mut(), counts.as_mut()),
            &|(labels, counts), blocks, mid| {
                let left = mid - blocks.start;
                let (labels, counts) = (labels.split_at(left << shift), counts.split_at(left));
                ((labels.0, counts.0), (labels.1, counts.1))
            },
            &|blocks, (labels, mut counts)| {
                flood(blocks.start << shift, fields, marks, labels)
                    .map(|count| counts.set(0, count))
            },
            &Result::and,
        )?;
        let starts = scan(blocks, GRAIN, context, |block| *counts.get(block))?;
        Ok(Self { shift, labels, starts })
    }

    #[inline]
    fn of(&self, triangle: usize) -> u64 {
        (1 + self.starts.get(triangle >> self.shift) + usize::from(*self.labels.get(triangle)))
            as u64
    }

    /// Gives `sink` a word for each way into a patch of `block`, and few twice. It holds the patch
    /// that the way comes from, this patch, and whether it crosses an odd edge.
    #[inline]
    fn list_borders(
        &self,
        block: usize,
        fields: Slice<'_, u32, Erased<'_>>,
        marks: Slice<'_, u8, Erased<'_>>,
        sink: &mut Sink<u64, Erased<'a>>,
    ) {
        let triangles = fork::block(block, 1 << self.shift, marks.len());
        let all = fields.read(6 * triangles.start..6 * triangles.end).as_chunks::<6>().0;
        let mut recent = [0; 256];
        for ((triangle, fields), &marks) in
            triangles.clone().zip(all).zip(marks.read(triangles.clone()))
        {
            let mut closed = closed_sides(fields, marks, triangles.start, triangles.len());
            while closed != 0 {
                let side = closed.trailing_zeros() / 2;
                closed &= closed - 1;
                let twin = fields[2 * side as usize + 1];
                let from = if twin == NONE { OUTSIDE } else { self.of(twin as usize / 3) };
                let is_odd = marks::of(marks, side) & ODD != 0;
                let border = from << 32 | self.of(triangle) << 1 | u64::from(is_odd);
                let seen = &mut recent[(border.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
                if core::mem::replace(seen, border) != border {
                    sink.push(border);
                }
            }
        }
    }
}

/// The bit [`ODD`] of each side of a triangle that is odd, or leads out of the `len` from `start`.
#[inline]
fn closed_sides(fields: &[u32; 6], marks: u8, start: usize, len: usize) -> u8 {
    (0..3).fold(0, |closed, side| {
        let leaves = fields[2 * side as usize + 1].wrapping_sub(3 * start as u32) >= 3 * len as u32;
        closed | marks & marks::at(side, ODD) | marks::at(side, ODD * u8::from(leaves))
    })
}

/// Labels the triangles from `start` on by patch, and counts the patches.
#[inline]
fn flood(
    start: usize,
    fields: Slice<'_, u32, Erased<'_>>,
    marks: Slice<'_, u8, Erased<'_>>,
    mut output: SliceMut<'_, u16, Erased<'_>>,
) -> Result<usize, Error> {
    let len = output.len();
    let fields = fields.read(6 * start..6 * (start + len)).as_chunks::<6>().0;
    let marks = marks.read(start..start + len);
    let (mut labels, mut queue) = (small::filled(len, UNSEEN)?, small::filled(len + 1, 0u16)?);
    let (mut head, mut tail, mut count) = (0, 0, 0);
    for seed in 0..len {
        if labels[seed] != UNSEEN {
            continue;
        }
        (labels[seed], queue[tail]) = (count, seed as u16);
        tail += 1;
        while head < tail {
            let triangle = usize::from(queue[head]);
            let closed = closed_sides(&fields[triangle], marks[triangle], start, len);
            // Whether a neighbour is new is a coin toss, so nothing branches on it. What is behind
            // an open side has this label if it has any.
            for side in 0..3 {
                let behind =
                    (fields[triangle][2 * side as usize + 1] as usize / 3).wrapping_sub(start);
                let other = select_unpredictable(marks::of(closed, side) == 0, behind, triangle);
                queue[tail] = other as u16;
                tail += usize::from(core::mem::replace(&mut labels[other], count) == UNSEEN);
            }
            head += 1;
        }
        count += 1;
    }
    output.write(0..len).copy_from_slice(&labels);
    Ok(count.into())
}

/// For each of the `patches`, 1 if the fewest odd edges between it and the outside are odd, else 0.
#[inline]
fn search<'a>(
    borders: Slice<'_, u64, Erased<'a>>,
    patches: usize,
) -> Result<Array<u16, Erased<'a>>, Error> {
    let context = borders.memory();
    let mut parities = Array::tabulate(patches, context, |_| UNSEEN)?;
    let start = |patch: usize| borders.partition_point(|border| border >> 32 < patch as u64);
    let starts = Array::tabulate_by(patches + 1, 256, context, start)?;
    // The patches that may be as deep as the search is, and those that may be one deeper.
    let (mut layers, mut parity) = ([Array::new(context), Array::new(context)], 0);
    layers[0].push(OUTSIDE as u32)?;
    while !layers[0].is_empty() {
        while let Some(patch) = layers[0].pop().map(|patch| patch as usize) {
            if *parities.get(patch) == UNSEEN {
                parities.set(patch, parity);
                for &border in borders.read(*starts.get(patch)..*starts.get(patch + 1)) {
                    layers[border as usize & 1].push(border as u32 >> 1)?;
                }
            }
        }
        layers.reverse();
        parity ^= 1;
    }
    Ok(parities)
}
