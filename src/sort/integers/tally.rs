//! Sorting integers of which few are distinct: they are counted, and then each is written once.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Bytes, Width};
use crate::backend::erased::Erased;
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::is_paged;
use crate::backend::small;
use crate::primitives::random::{DEFAULT_SEED, hash};
use crate::{Array, Slice};

/// The keys of one task.
const CHUNK: usize = if cfg!(fuzzing) { 128 } else { 8 * GRAIN };

/// The most distinct keys. The tasks' counts then take an eighth of a write for each key.
const MAX_DISTINCT: usize = 1024;

/// Fewer keys do not repay a try that fails.
const MIN_LEN: usize = if cfg!(fuzzing) { 512 } else { 2048 };

/// A longer search of the table means keys that were chosen to collide.
const MAX_PROBES: usize = 8;

/// Distinct keys, and how often each came.
type Counts<'a> = Array<(u64, usize), Erased<'a>>;

/// Sorts the keys in `bytes`. If too many are distinct or memory is refused, it changes nothing.
#[inline(never)]
pub(super) fn sort(bytes: Bytes<'_, '_>, width: &dyn Width, sign: u64) -> Option<()> {
    let (len, context) = (bytes.len() / width.bytes(), bytes.memory());
    if len < MIN_LEN {
        return None;
    }
    let most = (len / 32).min(small::bytes(context) / 128).min(MAX_DISTINCT);
    let keys = Keys { bytes: bytes.as_slice(), width, most };
    // Most inputs fail within the first keys. Those may be alike only among themselves, so a long
    // input is sampled too.
    let sample = 2 * most;
    keys.forecast(len, &|table| keys.count(0..sample, table))?;
    if len > 4 * CHUNK && !is_paged(context) {
        let draw = |table: &mut Table, draw| {
            let at = hash(DEFAULT_SEED, draw as u64) as usize % len;
            keys.count(at..at + 1, table)
        };
        keys.forecast(len, &|table| (0..sample).try_for_each(|at| draw(table, at)))?;
    }
    fork::enter(context, len > CHUNK, || {
        let counts = Keys { bytes: bytes.as_slice(), width, most }.count_all(len)?;
        let runs = runs(counts, sign)?;
        Output { bytes, runs: runs.as_slice(), width, done: false }.write();
        Some(())
    })
}

/// The input, which may have `most` distinct keys.
struct Keys<'a, 'c> {
    bytes: Slice<'a, u8, Erased<'c>>,
    width: &'a dyn Width,
    most: usize,
}

impl<'c> Keys<'_, 'c> {
    fn count(&self, keys: Range<usize>, table: &mut Table) -> Option<()> {
        let size = self.width.bytes();
        self.width.count(self.bytes.read(keys.start * size..keys.end * size), table)
    }

    /// Whether few enough of all `len` keys seem distinct, by a sample of `2 * most`. Each doubling
    /// of it adds about the share of keys that it holds once, less that of those it holds twice.
    fn forecast(&self, len: usize, sample: &dyn Fn(&mut Table) -> Option<()>) -> Option<()> {
        let mut table = Table::new(self.most)?;
        sample(&mut table)?;
        let seen = table.entries.len();
        let times = |count| table.entries.iter().filter(|entry| entry.1 == count).count();
        let tail = times(1).saturating_sub(times(2));
        let double =
            |keys: usize, _| Some(keys + keys * tail / seen).filter(|&keys| keys <= self.most);
        (0..(len / (2 * self.most)).ilog2()).try_fold(seen, double).map(drop)
    }

    fn count_all(&self, len: usize) -> Option<Counts<'c>> {
        let context = self.bytes.memory();
        let counts = |add: &dyn Fn(&mut Table) -> Option<()>| {
            let (mut table, mut counts) = (Table::new(self.most)?, Array::new(context));
            add(&mut table)?;
            counts.extend_from_slice(&table.entries).ok().map(|()| counts)
        };
        let merge = |left: Option<Counts<'c>>, right: Option<Counts<'c>>| {
            let both = [left?, right?];
            counts(&|table| {
                both.iter().try_for_each(|part| table.add(part.read(0..part.len()).iter().copied()))
            })
        };
        let chunk = |keys: Range<usize>| counts(&|table| self.count(keys.clone(), table));
        fork::reduce(context, 0..len, CHUNK, &chunk, &merge)
    }
}

/// Puts the keys in order, each with the number of keys up to its last.
fn runs(mut counts: Counts<'_>, sign: u64) -> Option<Counts<'_>> {
    let mut runs = small::buffer::<(u64, usize)>(counts.len()).ok()?;
    for &run in counts.read(0..counts.len()) {
        runs.insert(runs.partition_point(|other| other.0 ^ sign < run.0 ^ sign), run);
    }
    let mut end = 0;
    for (at, (key, count)) in runs.into_iter().enumerate() {
        end += count;
        counts.set(at, (key, end));
    }
    Some(counts)
}

type Runs<'a> = Slice<'a, (u64, usize), Erased<'a>>;

/// Writes the part of the sorted order that begins at byte `start`.
fn fill(mut block: Bytes<'_, '_>, start: usize, runs: Runs<'_>, width: &dyn Width) {
    let (mut run, mut at) = (runs.partition_point(|run| run.1 * width.bytes() <= start), 0);
    while at < block.len() {
        let &(key, end) = runs.get(run);
        let end = block.len().min(end * width.bytes() - start);
        width.fill(block.write(at..end), key);
        (run, at) = (run + 1, end);
    }
}

/// The keys' places. If a back end panics while they are written, dropping this completes them.
struct Output<'a, 'c> {
    bytes: Bytes<'a, 'c>,
    runs: Runs<'a>,
    width: &'a dyn Width,
    done: bool,
}

impl Output<'_, '_> {
    fn write(mut self) {
        let (runs, width) = (self.runs, self.width);
        let body =
            |range: Range<usize>, block: Bytes<'_, '_>| fill(block, range.start, runs, width);
        self.bytes.as_mut().for_blocks(CHUNK * width.bytes(), &body);
        self.done = true;
    }
}

impl Drop for Output<'_, '_> {
    fn drop(&mut self) {
        if !self.done {
            fill(self.bytes.as_mut(), 0, self.runs, self.width);
        }
    }
}

/// Counts by key, in small memory. It is so sparse that a search seldom takes a second step.
pub(super) struct Table {
    /// Indices of entries, or `u16::MAX`.
    slots: Vec<u16>,
    entries: Vec<(u64, usize)>,
}

impl Table {
    fn new(most: usize) -> Option<Self> {
        let slots = small::filled((16 * most).next_power_of_two(), u16::MAX).ok()?;
        Some(Self { slots, entries: small::buffer(most).ok()? })
    }

    /// Adds to each key's count, until the table is full.
    #[inline]
    pub(super) fn add(&mut self, counts: impl Iterator<Item = (u64, usize)>) -> Option<()> {
        let slots = &mut self.slots[..];
        let shift = (slots.len() as u64 - 1).leading_zeros();
        for (key, count) in counts {
            let first = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
            match self.entries.get_mut(usize::from(slots[first])) {
                Some(entry) if entry.0 == key => entry.1 += count,
                _ => search(slots, &mut self.entries, first, key, count)?,
            }
        }
        Some(())
    }
}

#[cold]
fn search(
    slots: &mut [u16],
    entries: &mut Vec<(u64, usize)>,
    first: usize,
    key: u64,
    count: usize,
) -> Option<()> {
    for probe in first..first + MAX_PROBES {
        let slot = &mut slots[probe & (slots.len() - 1)];
        match entries.get_mut(usize::from(*slot)) {
            Some(entry) if entry.0 == key => entry.1 += count,
            Some(_) => continue,
            None => {
                *slot = entries.len() as u16;
                (entries.len() < entries.capacity()).then(|| entries.push((key, count)))?;
            }
        }
        return Some(());
    }
    None
}
