//! The order of points along a Hilbert curve that adapts to them.

use crate::geometry::predicates::{Xy, power_of_two};
use crate::{Backend, Slice, SliceMut};

/// The key of a point that coincides with the one before it. No other point keeps this key.
const REPEAT: u64 = u64::MAX << 32;

/// Four levels of the curve. From an orientation and four bits each of x and y, it gives the eight
/// bits of the key, and above them the next orientation.
static STEPS: [u16; 1024] = {
    let mut steps = [0; 1024];
    let mut entry = 0;
    while entry < 1024 {
        let (mut swap, mut flip, mut key) = (entry >> 8 & 1, entry >> 9, 0);
        let mut level = 4;
        while level > 0 {
            level -= 1;
            let (x, y) = (entry >> (4 + level) & 1 ^ flip, entry >> level & 1 ^ flip);
            let (x, y) = if swap == 1 { (y, x) } else { (x, y) };
            key = key << 2 | (3 * x) ^ y;
            // The curve enters and leaves by the two lower quadrants, which it therefore reflects.
            swap ^= 1 - y;
            flip ^= x & (1 - y);
        }
        steps[entry] = (flip << 9 | swap << 8 | key) as u16;
        entry += 1;
    }
    steps
};

/// The position along the curve of a cell in a grid of 2^16 by 2^16.
#[inline(always)]
fn hilbert(x: u32, y: u32) -> u32 {
    let (mut key, mut orientation) = (0, 0);
    for shift in [12, 8, 4, 0] {
        let step =
            u32::from(STEPS[(orientation | (x >> shift & 15) << 4 | y >> shift & 15) as usize]);
        (key, orientation) = (key << 8 | step & 255, step & 0x300);
    }
    key
}

/// The point that an entry stands for.
#[inline(always)]
pub(super) fn position(entry: u64) -> usize {
    entry as u32 as usize
}

/// Whether a sorted entry's point coincides with that of the entry before it.
#[inline(always)]
pub(super) fn repeats(entry: u64) -> bool {
    entry >= REPEAT
}

/// Sorts `entries`, whose low halves are ascending positions in `points`, along a curve through
/// their bounding square. Of coincident points, the lowest position comes first.
///
/// Points that share a grid cell are sorted again, along a curve of their own. That narrows the
/// square 2^16-fold, so the range of the coordinates bounds the recursion at 140 levels.
///
/// Returns the side of the square. Only an entry that [`repeats`] is left with its top bit set.
pub(super) fn sort<C: Backend>(mut entries: SliceMut<'_, u64, C>, points: Slice<'_, Xy, C>) -> f64 {
    let len = entries.len();
    let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
    for &entry in entries.read(0..len) {
        let point = points.get(position(entry));
        low = [0, 1].map(|axis| if point[axis] < low[axis] { point[axis] } else { low[axis] });
        high = [0, 1].map(|axis| if point[axis] > high[axis] { point[axis] } else { high[axis] });
    }
    if low == high {
        for (at, entry) in entries.write(0..len).iter_mut().enumerate() {
            *entry = position(*entry) as u64 | if at > 0 { REPEAT } else { 0 };
        }
        return 0.0;
    }
    // An offset that overflows saturates, into the last cell. A tiny side has no finite inverse.
    let side = f64::max(high[0] - low[0], high[1] - low[1]).min(f64::MAX);
    let boost = if side < power_of_two(-900) { power_of_two(200) } else { 1.0 };
    let scale = 65_535.0 / (side * boost);
    for entry in entries.write(0..len) {
        let point = points.get(position(*entry));
        let [x, y] = [0, 1].map(|axis| ((point[axis] - low[axis]) * boost * scale) as u32);
        *entry = u64::from(hilbert(x, y) >> 1) << 32 | position(*entry) as u64;
    }
    crate::sort::words(entries.as_mut());
    let mut start = 0;
    while start < len {
        let key = *entries.get(start) >> 32;
        let end = (start + 1..len).find(|&at| *entries.get(at) >> 32 != key).unwrap_or(len);
        if end - start > 1 {
            sort(entries.slice_mut(start..end), points);
        }
        start = end;
    }
    side
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn consecutive_keys_are_adjacent_cells() {
        for shift in [0, 6, 10] {
            let mut cells: Vec<[u32; 2]> = (0..4096).map(|at| [at / 64, at % 64]).collect();
            cells.sort_by_key(|&[x, y]| hilbert(x << shift, y << shift));
            let step = |a: [u32; 2], b: [u32; 2]| a[0].abs_diff(b[0]) + a[1].abs_diff(b[1]);
            assert!(cells.windows(2).all(|pair| step(pair[0], pair[1]) == 1));
        }
    }
}
