//! Testing a block of items at once, in vector registers.

/// The items tested at once: a cache line of 4-byte keys, and a few vector instructions.
pub(crate) const LANES: usize = 16;

/// An array that starts a cache line. A vector that straddles two is slow to store and load again.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Aligned<T, const N: usize>(pub(crate) [T; N]);

impl<T, const N: usize> core::ops::Deref for Aligned<T, N> {
    type Target = [T; N];

    #[inline]
    fn deref(&self) -> &[T; N] {
        &self.0
    }
}

impl<T, const N: usize> core::ops::DerefMut for Aligned<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T; N] {
        &mut self.0
    }
}

/// Calls `work`, which must be `inline(always)`, as compiled for the widest vectors that the processor
/// has. That compiles it twice, so it is for plain memory only. No result depends on it.
#[inline(always)]
pub(crate) fn widest<A, B, R>(
    _memory: impl crate::Memory,
    (a, b): (A, B),
    work: impl FnOnce(A, B) -> R,
) -> R {
    #[inline(never)]
    fn portably<A, B, R>(a: A, b: B, work: impl FnOnce(A, B) -> R) -> R {
        work(a, b)
    }

    #[cfg(all(feature = "std", target_arch = "x86_64", not(target_feature = "avx2")))]
    if _memory.is_plain()
        && std::is_x86_feature_detected!("avx2")
        && std::is_x86_feature_detected!("popcnt")
    {
        #[target_feature(enable = "avx2,popcnt")]
        fn with_avx2<A, B, R>(a: A, b: B, work: impl FnOnce(A, B) -> R) -> R {
            work(a, b)
        }
        // SAFETY: the processor has these features.
        return unsafe { with_avx2(a, b, work) };
    }
    portably(a, b, work)
}

/// Bit `i` says whether `items[i]` passes `test`.
#[inline]
pub(crate) fn bits<T>(items: &[T; LANES], test: impl Fn(&T) -> bool) -> u32 {
    bits_by_lane(
        #[inline(always)]
        |lane| test(&items[lane]),
    )
}

/// Bit `i` is `test(i)`.
#[inline(always)]
pub(crate) fn bits_by_lane(test: impl Fn(usize) -> bool) -> u32 {
    let mut bytes = [0; LANES];
    for (lane, truth) in bytes.iter_mut().enumerate() {
        *truth = byte(test(lane));
    }
    pack(bytes)
}

/// For each lane, how many of `others` come `before` its item. `R` should be as wide as an item.
#[inline(always)]
pub(crate) fn ranks<T, R: Copy + From<bool> + core::ops::AddAssign>(
    others: impl Iterator<Item = T>,
    before: impl Fn(&T, usize) -> bool,
) -> [R; LANES] {
    let mut ranks = [R::from(false); LANES];
    for other in others {
        for (lane, rank) in ranks.iter_mut().enumerate() {
            *rank += R::from(before(&other, lane));
        }
    }
    ranks
}

/// The masks that `bits` gives for up to four `blocks`, side by side, the first lowest.
pub(crate) fn join<B>(blocks: &[B], bits: impl Fn(&B) -> u32) -> u64 {
    // A `fold` may be left out of line, and then without the vectors of `widest`.
    let mut mask = 0;
    for (at, block) in blocks.iter().enumerate() {
        mask |= u64::from(bits(block)) << (at * LANES);
    }
    mask
}

/// A truth value as vector comparisons give it.
#[inline]
pub(crate) fn byte(truth: bool) -> u8 {
    if truth { u8::MAX } else { 0 }
}

/// One bit of each [`byte`].
#[inline]
pub(crate) fn pack(bytes: [u8; LANES]) -> u32 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: SSE2 is enabled, and the load is of the array's sixteen bytes.
    return unsafe {
        use core::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
        _mm_movemask_epi8(_mm_loadu_si128(bytes.as_ptr().cast())) as u32
    };
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    return pack_portably(bytes);
}

/// Keeps a different bit of each of eight bytes, and adds the bytes up by a multiplication.
#[cfg(any(all(test, not(loom)), not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline]
fn pack_portably(bytes: [u8; LANES]) -> u32 {
    let half = |half: u64| (half & 0x8040_2010_0804_0201).wrapping_mul(u64::MAX / 255) >> 56;
    let bytes = u128::from_le_bytes(bytes);
    (half((bytes >> 64) as u64) << 8 | half(bytes as u64)) as u32
}

#[cfg(all(test, not(loom)))]
#[test]
fn every_mask_packs_alike_on_every_target() {
    for mask in 0..1u32 << LANES {
        let bytes = core::array::from_fn(|lane| (mask >> lane & 1) as u8 * u8::MAX);
        assert_eq!((pack(bytes), pack_portably(bytes)), (mask, mask));
    }
}
