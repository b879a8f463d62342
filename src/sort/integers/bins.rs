//! Sorting a few thousand integers by where they lie in their range.
//!
//! The splitters have evened out the keys' distribution, so a counting sort into about as many bins
//! as keys leaves each key within a few places of its own. One pass of insertion does the rest.

use super::Word;
use super::scale::Scale;
use crate::backend::small;

/// A bin of twice as many keys is divided again, which bounds the steps of an insertion. A power of
/// two, so that the union of the counts' bits tells whether there is such a bin.
const CROWD: usize = 16;

/// The keys that show where the others lie, and whether they are skewed.
const SAMPLE: usize = 32;

/// With fewer bins among the sample, as for under 30 distinct keys, comparisons are faster.
const MIN_BINS: u32 = 20;

/// Sorts with `room` bytes of small memory. It changes nothing if that is too little or is refused,
/// or if comparisons would be faster.
pub(super) fn sort<W: Word>(keys: &mut [W], sign: W, room: usize) -> Option<()> {
    let len = usize::from(u16::try_from(keys.len()).ok()?);
    let bins = (room.checked_sub(size_of_val(keys))? / size_of::<u16>()).min(2 * len);
    let scale = (bins >= len).then(|| survey(keys, sign, bins))??;
    let (mut binned, mut counts) =
        (small::filled(len, W::zero()).ok()?, small::filled(bins, 0).ok()?);
    let flip = |keys: &mut [W]| {
        if !sign.is_zero() {
            keys.iter_mut().for_each(|key| *key = *key ^ sign);
        }
    };
    flip(keys);
    spread(keys, &mut binned, scale, &mut counts);
    insert(&binned, keys);
    flip(keys);
    Some(())
}

/// Up to `bins` over the range of a sample, which an outlier seldom stretches. There are none if
/// many keys would share a few bins, as the sample does.
fn survey<W: Word>(keys: &[W], sign: W, bins: usize) -> Option<Scale> {
    let step = keys.len() / SAMPLE;
    let sample: [W; SAMPLE] = core::array::from_fn(|at| keys[at * step + step / 2] ^ sign);
    let (low, high) = bounds(&sample);
    let margin = (high - low) / 8;
    let scale = Scale::new(low.saturating_sub(margin), high.saturating_add(margin), bins);
    let mut seen = [0u64; 16];
    // Modulo a prime, evenly spaced bins stay apart.
    for bit in sample.map(|key| scale.cell(key) % 1021) {
        seen[bit / 64] |= 1 << (bit % 64);
    }
    (seen.iter().map(|bits| bits.count_ones()).sum::<u32>() >= MIN_BINS).then_some(scale)
}

fn bounds<W: Word>(keys: &[W]) -> (u64, u64) {
    keys.iter().fold((u64::MAX, 0), |(low, high), &key| (low.min(key.into()), high.max(key.into())))
}

/// A counting sort of `keys`, which are spent, into `binned`. No crowd is left but of equal keys.
fn spread<W: Word>(keys: &mut [W], binned: &mut [W], scale: Scale, counts: &mut [u16]) {
    let next = &mut counts[..scale.cells()];
    next.fill(0);
    keys.iter().for_each(|&key| next[scale.cell(key)] += 1);
    let (mut sum, mut any) = (0, 0);
    for count in &mut *next {
        any |= *count;
        sum += core::mem::replace(count, sum);
    }
    for &key in &*keys {
        let next = &mut next[scale.cell(key)];
        binned[usize::from(*next)] = key;
        *next += 1;
    }
    if usize::from(any) >= 2 * CROWD {
        thin(binned, keys, scale, counts);
    }
}

/// Divides each crowded bin again over its own range, which takes four bits or more off that.
fn thin<W: Word>(binned: &mut [W], spare: &mut [W], scale: Scale, counts: &mut [u16]) {
    let (mut done, mut at) = (0, 0);
    while let Some(&far) = binned.get(at + CROWD) {
        let bin = scale.cell(far);
        if scale.cell(binned[at]) != bin {
            at += CROWD;
            continue;
        }
        let start = done + binned[done..at].partition_point(|&key| scale.cell(key) < bin);
        at += binned[at..].partition_point(|&key| scale.cell(key) == bin);
        let (crowd, spare) = (&mut binned[start..at], &mut spare[..at - start]);
        if crowd.iter().any(|&key| key != far) {
            let (low, high) = bounds(crowd);
            spare.copy_from_slice(crowd);
            spread(spare, crowd, Scale::new(low, high, counts.len().min(2 * crowd.len())), counts);
        }
        done = at;
    }
}

/// Insertion sort from `binned` to `keys`. The two greatest keys so far stay in registers, so that a
/// key that goes back only that far takes no branch.
fn insert<W: Word>(binned: &[W], keys: &mut [W]) {
    let (mut top, mut second) = (binned[0].max(binned[1]), binned[0].min(binned[1]));
    let mut third = W::zero();
    for (mut place, &key) in binned[2..].iter().enumerate() {
        let lesser = key.min(top);
        top = key.max(top);
        let key = lesser.min(second);
        second = lesser.max(second);
        if key < third {
            while place > 0 && key < keys[place - 1] {
                keys[place] = keys[place - 1];
                place -= 1;
            }
        } else {
            third = key;
        }
        keys[place] = key;
    }
    keys[binned.len() - 2..].copy_from_slice(&[second, top]);
}
