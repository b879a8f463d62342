//! Asking Linux for huge pages under large arrays.
//!
//! With 4 KiB pages, a large build spends up to a fifth of its time on page faults and page tables.

use super::memory::Memory;

/// The least block that is advised. The C library maps one so large by itself, so the advice ends
/// when it is freed and does not reach the program's other data.
const LEAST: usize = 32 << 20;

const HUGE_PAGE: usize = 2 << 20;

/// Hints that `block` is about to be written whole. How any `memory` but the plain one is paged is
/// left to its owner.
#[inline(always)]
pub(super) fn advise<T>(block: &mut [T], memory: impl Memory) {
    let (start, bytes) = (block.as_mut_ptr().cast::<u8>(), size_of_val(block));
    if bytes >= LEAST && memory.is_plain() {
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let (start, bytes) = (start.wrapping_add(skipped), bytes - skipped);
        // SAFETY: the pages lie within the block, and this advice changes no byte of them. It is
        // only a hint, so a refusal needs no answer.
        unsafe { libc::madvise(start.cast(), bytes - bytes % HUGE_PAGE, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use std::{fs, path::Path};

    use super::*;
    use crate::{Array, Limited, Plain};

    /// Whether the kernel lists the mapping of `address` as advised.
    fn is_advised(address: usize) -> bool {
        let maps = fs::read_to_string("/proc/self/smaps").unwrap();
        let holds = |line: &str| {
            let (start, end) = line.split(' ').next()?.split_once('-')?;
            let [start, end] = [start, end].map(|hex| usize::from_str_radix(hex, 16).ok());
            Some((start?..end?).contains(&address))
        };
        let mut lines = maps.lines().skip_while(|line| holds(line) != Some(true));
        lines.find(|line| line.starts_with("VmFlags")).unwrap().contains(" hg")
    }

    #[test]
    fn only_a_large_array_is_advised() {
        let supported = Path::new("/sys/kernel/mm/transparent_hugepage").exists();
        for (len, expected) in [(LEAST - 1, false), (LEAST, supported)] {
            let mut array = Array::<u8>::with_capacity(len, Plain).unwrap();
            assert_eq!(is_advised(array.as_mut().as_mut_ptr().addr() + len / 2), expected);
        }
    }

    #[test]
    fn another_memory_is_not_advised() {
        let mut array = Array::<u8, _>::with_capacity(LEAST, Limited::new(Plain, 4096)).unwrap();
        assert!(!is_advised(array.as_mut().as_mut_ptr().addr() + LEAST / 2));
    }
}
