//! Counts by key, in small memory.

use alloc::vec::Vec;

use crate::Error;
use crate::backend::small;

/// A longer search of the table means keys that were chosen to collide.
const MAX_PROBES: usize = 8;

/// It is so sparse that a search seldom takes a second step.
pub(super) struct Table {
    /// Indices of entries, or `u16::MAX`.
    slots: Vec<u16>,
    entries: Vec<(u64, u32)>,
    /// The most entries.
    room: usize,
    /// The keys of the last addition that have no entry.
    strays: Vec<u64>,
}

impl Table {
    /// A table that is added to `most` keys at a time. It counts only `keys`, which are those of
    /// another such table in order, or if there are none the first `most` that it meets.
    pub(super) fn new(most: usize, keys: &[u64]) -> Result<Self, Error> {
        let slots = small::filled((16 * most).next_power_of_two(), u16::MAX)?;
        let room = if keys.is_empty() { most } else { keys.len() };
        let mut table =
            Self { slots, entries: small::buffer(room)?, room, strays: small::buffer(most)? };
        table.add(keys.iter().copied());
        table.entries.iter_mut().for_each(|entry| entry.1 = 0);
        Ok(table)
    }

    /// The keys and their counts, in the order that they came.
    pub(super) fn entries(&self) -> &[(u64, u32)] {
        &self.entries
    }

    /// The number of keys that came once.
    pub(super) fn singles(&self) -> usize {
        self.entries.iter().filter(|entry| entry.1 == 1).count()
    }

    /// Counts `keys`, and returns those that have no entry.
    #[inline]
    pub(super) fn add(&mut self, keys: impl Iterator<Item = u64>) -> &[u64] {
        let Self { slots, entries, room, strays } = self;
        let slots = &mut slots[..];
        let shift = (slots.len() as u64 - 1).leading_zeros();
        strays.clear();
        for key in keys {
            let first = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
            match entries.get_mut(usize::from(slots[first])) {
                Some(entry) if entry.0 == key => entry.1 += 1,
                _ => strays.extend(search(slots, entries, *room, first, key)),
            }
        }
        strays
    }
}

/// Counts `key` if it has an entry or can be given one, and else returns it.
#[cold]
fn search(
    slots: &mut [u16],
    entries: &mut Vec<(u64, u32)>,
    room: usize,
    first: usize,
    key: u64,
) -> Option<u64> {
    for probe in first..first + MAX_PROBES {
        let (slot, len) = (&mut slots[probe & (slots.len() - 1)], entries.len());
        match entries.get_mut(usize::from(*slot)) {
            Some(entry) if entry.0 == key => entry.1 += 1,
            Some(_) => continue,
            None if len == room => break,
            None => {
                *slot = len as u16;
                entries.push((key, 1));
            }
        }
        return None;
    }
    Some(key)
}
