//! Sorting integers of which most repeat a few keys. Those are counted, the *strays* among them
//! are sorted apart, and then each place is written once.

use core::ops::Range;

use super::table::Table;
use super::{Bytes, Width};
use crate::backend::erased::Erased;
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::is_paged;
use crate::backend::small;
use crate::primitives::random::{DEFAULT_SEED, hash};
use crate::primitives::scan;
use crate::{Array, Error, Slice};

/// The keys of one task.
const CHUNK: usize = if cfg!(fuzzing) { 128 } else { 8 * GRAIN };

/// The most keys that are counted. The tasks' counts then take a sixty-fourth of a write for each key.
const MAX_COUNTED: usize = 1024;

/// Fewer keys do not repay a try that fails.
const MIN_LEN: usize = if cfg!(fuzzing) { 512 } else { 2048 };

/// The bytes of input that pay for a stray. It takes five more words of writes than a counted key,
/// so if the sample is right, the total stays within the two for each key that the other sorts write.
const PER_STRAY: usize = 40;

type Words<'a> = Array<u64, Erased<'a>>;

/// Sorts the keys in `bytes`. If too many are strays or memory is refused, it changes nothing.
#[inline(never)]
pub(super) fn sort(bytes: Bytes<'_, '_>, width: &dyn Width, sign: u64) -> Option<()> {
    let (len, context) = (bytes.len() / width.bytes(), bytes.memory());
    if len < MIN_LEN {
        return None;
    }
    let most = (len / 32).min(small::bytes(context) / 128).min(MAX_COUNTED);
    let common = Keys { bytes: bytes.as_slice(), width, sign, most }.common(len)?;
    fork::enter(context, len > CHUNK, || {
        let keys = Keys { bytes: bytes.as_slice(), width, sign, most };
        let count = |chunk| keys.count(fork::block(chunk, CHUNK, len), common.as_slice());
        let tallies = fork::try_map(len.div_ceil(CHUNK), 1, context, count).ok()?;
        let (runs, strays) = merge(tallies, common.as_slice(), sign).ok()?;
        let order = Order { runs: runs.as_slice(), strays: strays.as_slice(), width, sign };
        Output { bytes, order, done: false }.write();
        Some(())
    })
}

/// The input, of which `most` distinct keys are counted.
struct Keys<'a, 'c> {
    bytes: Slice<'a, u8, Erased<'c>>,
    width: &'a dyn Width,
    sign: u64,
    most: usize,
}

/// What one task finds. The strays have their sign bits flipped.
struct Tally<'c> {
    counts: Array<u32, Erased<'c>>,
    strays: Words<'c>,
}

impl<'c> Keys<'_, 'c> {
    /// Counts up to `most` keys, and returns the strays among them.
    fn add<'t>(&self, keys: Range<usize>, table: &'t mut Table) -> &'t [u64] {
        let size = self.width.bytes();
        self.width.count(self.bytes.read(keys.start * size..keys.end * size), table)
    }

    /// The keys to count, unless too many others seem to be among all `len`. A sample misses about
    /// the share of the input that it holds only once.
    fn common(&self, len: usize) -> Option<Words<'c>> {
        let (most, context) = (self.most, self.bytes.memory());
        // Most inputs fail on their first keys.
        let mut table = Table::new(most, &[]).ok()?;
        self.add(0..most, &mut table);
        if table.singles() > most * 3 / 4 {
            return None;
        }
        drop(table);

        let (mut table, mut strays) = (Table::new(most, &[]).ok()?, 0);
        let run = most.min(if is_paged(context) { 64 } else { 8 });
        let draws = 4 * most / run;
        for draw in 0..draws {
            let stride = len / draws;
            let at = draw * stride + hash(DEFAULT_SEED, draw as u64) as usize % (stride - run);
            strays += self.add(at..at + run, &mut table).len();
            if strays > most {
                return None;
            }
        }
        let is_worth = (strays + table.singles()) * PER_STRAY <= draws * run * self.width.bytes();
        let mut common = Array::new(context);
        is_worth.then(|| common.extend_mapped(table.entries(), |_, entry| entry.0).ok())??;
        Some(common)
    }

    /// It gives up, as if for lack of memory, at twice the strays that are worth it.
    fn count(
        &self,
        keys: Range<usize>,
        common: Slice<'_, u64, Erased<'c>>,
    ) -> Result<Tally<'c>, Error> {
        let context = self.bytes.memory();
        let mut table = Table::new(self.most, common.read(0..common.len()))?;
        let (mut counts, mut strays) = (Array::new(context), Array::new(context));
        for start in keys.clone().step_by(self.most) {
            let found = self.add(start..keys.end.min(start + self.most), &mut table);
            let allowed =
                256 + 2 * (start + self.most - keys.start) * self.width.bytes() / PER_STRAY;
            if strays.len() + found.len() > allowed {
                return Err(Error::OutOfMemory);
            }
            strays.extend_mapped(found, |_, key| key ^ self.sign)?;
        }
        counts.extend_mapped(table.entries(), |_, entry| entry.1)?;
        Ok(Tally { counts, strays })
    }
}

/// A counted key, with its sign bit flipped. Its run is the strays since the key before, and then
/// its own copies.
#[derive(Clone, Copy, Default)]
struct Run {
    key: u64,
    /// The keys up to the end of the run.
    end: usize,
    /// The strays among those.
    strays: usize,
}

/// The runs in order, between an empty one and one of the last strays; and the strays in order.
fn merge<'c>(
    tallies: Array<Option<Tally<'c>>, Erased<'c>>,
    common: Slice<'_, u64, Erased<'c>>,
    sign: u64,
) -> Result<(Array<Run, Erased<'c>>, Words<'c>), Error> {
    let (chunks, context) = (tallies.len(), common.memory());
    let tally = |chunk: usize| tallies.get(chunk).as_ref().expect("every chunk is counted");
    let starts = scan(chunks, GRAIN, context, |chunk| tally(chunk).strays.len())?;
    let mut strays = Array::tabulate(*starts.get(chunks), context, |at| {
        let chunk = starts.as_slice().partition_point(|&start| start <= at) - 1;
        *tally(chunk).strays.get(at - starts.get(chunk))
    })?;
    let counts = Array::tabulate_by(common.len(), GRAIN.div_ceil(chunks), context, |at| {
        (0..chunks).map(|chunk| *tally(chunk).counts.get(at) as usize).sum::<usize>()
    })?;
    drop(tallies);
    crate::sort::words(strays.as_mut());

    let mut sorted = small::buffer::<(u64, usize)>(common.len())?;
    for (key, &count) in common.iter().map(|key| key ^ sign).zip(counts.as_slice().iter()) {
        sorted.insert(sorted.partition_point(|other| other.0 < key), (key, count));
    }
    let (mut runs, mut counted) = (Array::with_capacity(sorted.len() + 2, context)?, 0);
    runs.push(Run::default())?;
    for (key, count) in sorted {
        let strays = strays.as_slice().partition_point(|&stray| stray < key);
        counted += count;
        runs.push(Run { key, end: counted + strays, strays })?;
    }
    runs.push(Run { key: 0, end: counted + strays.len(), strays: strays.len() })?;
    Ok((runs, strays))
}

/// The sorted order, in brief.
#[derive(Clone, Copy)]
struct Order<'a> {
    runs: Slice<'a, Run, Erased<'a>>,
    strays: Slice<'a, u64, Erased<'a>>,
    width: &'a dyn Width,
    sign: u64,
}

impl Order<'_> {
    /// Writes the part that begins at byte `start`.
    fn fill(&self, mut block: Bytes<'_, '_>, start: usize) {
        let size = self.width.bytes();
        let (first, last) = (start / size, (start + block.len()) / size);
        let (mut index, mut at) = (self.runs.partition_point(|run| run.end <= first), first);
        while at < last {
            let (before, run) = (self.runs.get(index - 1), self.runs.get(index));
            let stray = before.strays + (at - before.end);
            let (end, keys) = if stray < run.strays {
                let len = (run.strays - stray).min(last - at);
                (at + len, self.strays.read(stray..stray + len))
            } else {
                index += 1;
                (run.end.min(last), core::slice::from_ref(&run.key))
            };
            self.width.fill(
                block.write((at - first) * size..(end - first) * size),
                keys,
                self.sign,
            );
            at = end;
        }
    }
}

/// The keys' places. If a back end panics while they are written, dropping this completes them.
struct Output<'a, 'c> {
    bytes: Bytes<'a, 'c>,
    order: Order<'a>,
    done: bool,
}

impl Output<'_, '_> {
    fn write(mut self) {
        let order = self.order;
        let body = |range: Range<usize>, block: Bytes<'_, '_>| order.fill(block, range.start);
        self.bytes.as_mut().for_blocks(CHUNK * order.width.bytes(), &body);
        self.done = true;
    }
}

impl Drop for Output<'_, '_> {
    fn drop(&mut self) {
        if !self.done {
            self.order.fill(self.bytes.as_mut(), 0);
        }
    }
}
