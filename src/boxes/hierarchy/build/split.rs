//! Dividing entries in small memory by the surface-area heuristic, over bins of their centres.

use super::entry::{AXES, Entry, Faces};
use crate::boxes::hierarchy::WIDTH;

const BINS: usize = 16;

/// What a box's sides count for beside its area. It ranks the splits of boxes that have no area.
const SIDES: f64 = 1e-6;

/// The bins of some entries: equal parts of the box around their centres.
pub(super) struct Bins {
    centres: Faces,
    /// The bins in a unit of each axis.
    scales: [f64; AXES],
}

/// A boundary between bins.
struct Cut {
    axis: usize,
    /// The bins before it.
    bins: usize,
}

impl Bins {
    #[inline]
    pub(super) fn new(entries: &[Entry]) -> Self {
        let mut centres = Faces::EMPTY;
        for entry in entries {
            centres.include(&Faces::at([0, 1, 2].map(|axis| entry.faces.centre(axis))));
        }
        Self { centres, scales: [0, 1, 2].map(|axis| BINS as f64 / centres.side(axis)) }
    }

    /// The axis along which the centres spread most.
    #[inline]
    pub(super) fn longest(&self) -> usize {
        let longer = |a, b| if self.centres.side(b) > self.centres.side(a) { b } else { a };
        (1..AXES).fold(0, longer)
    }

    #[inline]
    fn of(&self, entry: &Entry, axis: usize) -> usize {
        let bin = (entry.faces.centre(axis) - self.centres.low(axis)) * self.scales[axis];
        let last = (BINS - 1) as f64;
        // From 2^32 on, a float's whole part starts at its bit 20: faster than a saturating cast.
        ((if bin < last { bin } else { last } + (1u64 << 32) as f64).to_bits() >> 20) as usize
            % BINS
    }

    /// The cut that leaves each side `least` entries or more, for which the areas of the sides, each
    /// times the leaves that it takes, sum to the least.
    #[inline]
    fn cheapest(&self, entries: &[Entry], least: usize, dimensions: usize) -> Option<Cut> {
        let (mut boxes, mut counts) = ([[Faces::EMPTY; BINS]; AXES], [[0u32; BINS]; AXES]);
        for entry in entries {
            for axis in 0..AXES {
                let bin = self.of(entry, axis);
                boxes[axis][bin].include(&entry.faces);
                counts[axis][bin] += 1;
            }
        }
        // Areas are over a length, so that they neither overflow nor underflow.
        let unit = self.centres.side(self.longest()).recip();
        let (areas, sides) = if dimensions < AXES { (0.0, 1.0) } else { (unit, SIDES) };
        let cost = |faces: &Faces, len: u32| {
            let [x, y, z] = [0, 1, 2].map(|axis| faces.side(axis));
            let area = x * areas * (y + z) + y * areas * z + sides * (x + y + z);
            area * f64::from(len.div_ceil(WIDTH as u32))
        };
        let (mut best, mut lowest) = (None, f64::INFINITY);
        for axis in (0..AXES).filter(|&axis| self.scales[axis].is_finite()) {
            let (boxes, counts) = (&boxes[axis], &counts[axis]);
            let (mut after, mut all, mut len) = ([0.0; BINS], Faces::EMPTY, 0);
            for bin in (1..BINS).rev() {
                all.include(&boxes[bin]);
                len += counts[bin];
                after[bin] = cost(&all, len);
            }
            (all, len) = (Faces::EMPTY, 0);
            for bins in 1..BINS {
                all.include(&boxes[bins - 1]);
                len += counts[bins - 1];
                let sum = cost(&all, len) + after[bins];
                if sum < lowest && (least..=entries.len() - least).contains(&(len as usize)) {
                    (best, lowest) = (Some(Cut { axis, bins }), sum);
                }
            }
        }
        best
    }
}

/// Puts the `len` entries whose centres are least across `axis` first.
#[inline]
pub(super) fn select(entries: &mut [Entry], len: usize, axis: usize) {
    entries.select_nth_unstable_by(len, |a, b| a.compare(b, axis));
}

/// Divides more than a leaf of entries in two, and returns the length of the first part. Neither
/// part needs more than `height` more splits, if the whole needs no more than one beyond that.
#[inline]
pub(super) fn divide(entries: &mut [Entry], height: usize, dimensions: usize) -> usize {
    let (bins, len) = (Bins::new(entries), entries.len());
    let least = len.saturating_sub(WIDTH << height.min(24)).max(1);
    let Some(cut) = bins.cheapest(entries, least, dimensions) else {
        let mid = len.div_ceil(WIDTH) / 2 * WIDTH;
        select(entries, mid, bins.longest());
        return mid;
    };
    let mut mid = 0;
    // Swapping every entry is faster than a branch that cannot be predicted.
    for at in 0..len {
        let first = bins.of(&entries[at], cut.axis) < cut.bins;
        entries.swap(mid, at);
        mid += usize::from(first);
    }
    mid
}
