//! A table that starts the search of an inner list close to its goal.

use core::ops::Range;

use super::Ranks;
use crate::backend::fork::GRAIN;
use crate::parts::post_sorted::leading;
use crate::storage::{Check, Sink, Source, ensure};
use crate::{Array, Backend, Error, Slice};

/// A list has a bin for every `1 << BIN_SHIFT` points of a full node.
const BIN_SHIFT: u8 = 4;

/// For each list below the root, where each of some equal bins of the ranks of y begins in it.
///
/// A binary search of a long list misses the cache at most of its steps. If x and y are unrelated
/// a bin holds few points; at worst it holds the whole list, and nothing is lost.
#[derive(Clone)]
pub(super) struct Guide<C: Backend> {
    /// Places within a level: level by level, node by node, and then the level's end.
    starts: Array<u32, C>,
    /// Every rank is below `1 << root_shift`.
    root_shift: u8,
}

impl<C: Backend> Guide<C> {
    pub(super) fn new(
        slots: Slice<'_, Ranks, C>,
        len: usize,
        shifts: &[u8],
        context: C,
    ) -> Result<Self, Error> {
        let mut guide = Self { starts: Array::new(context), root_shift: shifts[0] };
        let (stride, root_shift) = (guide.stride(), shifts[0]);
        guide.starts = Array::tabulate((shifts.len() - 1) * stride, context, |_| len as u32)?;
        for (level, &shift) in shifts.iter().enumerate().skip(1) {
            let points = slots.slice(level * len..(level + 1) * len);
            let starts = guide.starts.slice_mut((level - 1) * stride..level * stride);
            starts.for_blocks(GRAIN >> BIN_SHIFT, &|bins, mut starts| {
                let bin_of = |p: &Ranks| bin(root_shift, shift, p.x as usize, p.y as usize);
                let mut place = points.partition_point(|point| bin_of(point) < bins.start);
                for (start, bin) in starts.write(0..bins.len()).iter_mut().zip(bins) {
                    place += leading(points, place..len, |point| bin_of(point) < bin);
                    *start = place as u32;
                }
            });
        }
        Ok(guide)
    }

    pub(super) fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.array(&self.starts);
    }

    pub(super) fn assemble(
        source: &mut Source<'_>,
        shifts: &[u8],
        context: C,
    ) -> Result<Self, Error> {
        let guide = Self { starts: source.array(context)?, root_shift: shifts[0] };
        ensure(guide.starts.len() == (shifts.len() - 1) * guide.stride(), "lengths").map(|()| guide)
    }

    /// Checks the bins of `level`, whose `points` are in order.
    pub(super) fn check(
        &self,
        check: Check,
        level: usize,
        shift: u8,
        points: Slice<'_, Ranks, C>,
    ) -> Result<(), Error> {
        let starts = level.saturating_sub(1) * self.stride()..level * self.stride();
        let bin_of = |p: &Ranks| bin(self.root_shift, shift, p.x as usize, p.y as usize);
        check.all(self.starts.slice(starts), "guide", |bin, &start| {
            let start = start as usize;
            start <= points.len()
                && (start == 0 || bin_of(points.get(start - 1)) < bin)
                && (start == points.len() || bin_of(points.get(start)) >= bin)
        })
    }

    fn stride(&self) -> usize {
        (1 << (self.root_shift - BIN_SHIFT)) + 1
    }

    /// The places on `level` of the bin that rank `y` falls in, in the node that holds rank `x`.
    #[inline]
    pub(super) fn places(&self, level: usize, shift: u8, x: usize, y: usize) -> Range<usize> {
        let index = (level - 1) * self.stride() + bin(self.root_shift, shift, x, y);
        let starts = self.starts.read(index..index + 2);
        starts[0] as usize..starts[1] as usize
    }
}

/// The bin of a point on the level of `shift`. Bins ascend along a level.
#[inline]
fn bin(root_shift: u8, shift: u8, x: usize, y: usize) -> usize {
    (x >> shift << (shift - BIN_SHIFT)) + (y >> (root_shift - shift + BIN_SHIFT))
}
