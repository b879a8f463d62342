//! Distribution into buckets, with one write for each item.
//!
//! Each task labels a chunk of the items in small memory and scatters it, by label, within the
//! chunk's own part of the output. A bucket is then one piece of every chunk, and is put together
//! by whoever reads it. So items are labelled once, and no task waits for a global count.

use core::mem::MaybeUninit;
use core::ops::Range;

use crate::backend::memory::is_paged;
use crate::backend::{fork, prefetch, small};
use crate::{Array, Backend, Error, Memory, Slice, SliceMut};

/// How many pieces ahead of its reader a bucket is prefetched.
const LOOKAHEAD: usize = 6;

/// The items that a chunk gives a bucket on average. Long pieces keep the offsets small beside the
/// values and span whole lines; short ones shorten the span.
const PIECE: usize = 32;

/// The items to be distributed, numbered from 0.
pub(crate) trait Source: Sync {
    /// What is stored for an item. It is never dropped.
    type Value: Send + Sync;

    /// The bytes that are written for an item.
    fn bytes(&self) -> usize {
        size_of::<Self::Value>()
    }

    /// Gives each of `items` its bucket.
    fn label(&self, items: Range<usize>, labels: &mut [u16]);

    /// A value for each of `items`.
    fn values(&self, items: Range<usize>) -> impl Iterator<Item = Self::Value>;

    /// Learns that the `i`-th of `items` went to slot `items.start + offsets[i]`.
    fn placed(&self, _items: Range<usize>, _offsets: &[u16]) {}
}

/// Gives each of a run of ids its bucket.
type LabelIds<'a> = dyn Fn(&[u32], &mut [u16]) + Sync + 'a;

/// Ids that are to be distributed.
pub(crate) struct Labelled<'a, C> {
    pub(crate) ids: Slice<'a, u32, C>,
    pub(crate) label: &'a LabelIds<'a>,
}

impl<C: Backend> Source for Labelled<'_, C> {
    type Value = u32;

    fn label(&self, items: Range<usize>, labels: &mut [u16]) {
        (self.label)(self.ids.read(items), labels);
    }

    fn values(&self, items: Range<usize>) -> impl Iterator<Item = u32> {
        self.ids.read(items).iter().copied()
    }
}

/// Values grouped by bucket, in their first order within each.
pub(crate) struct Distribution<T, C: Backend> {
    slots: Array<MaybeUninit<T>, C>,
    /// For each chunk, the `buckets + 1` offsets at which its pieces start and end.
    offsets: Array<MaybeUninit<u16>, C>,
    buckets: usize,
    chunk: usize,
}

/// The longest chunk whose offsets fit `u16` and whose labels fill half the small memory.
fn max_chunk(memory: impl Memory) -> usize {
    1 << (small::bytes(memory) / 4).ilog2().min(15)
}

/// The most buckets that leave a piece eight items on average. Twice as many still fit.
pub(crate) fn max_buckets(memory: impl Memory) -> usize {
    max_chunk(memory) / 8
}

impl<T: Send + Sync, C: Backend> Distribution<T, C> {
    /// Distributes `len` items among `buckets`.
    pub(crate) fn new(
        source: &impl Source<Value = T>,
        len: usize,
        buckets: usize,
        context: C,
    ) -> Result<Self, Error> {
        let least = if fork::is_one_task(len) { fork::GRAIN } else { 2048 };
        // A bucket's reader keeps a page of every chunk in cache, so then they are as few as fit.
        let paged =
            if is_paged(context) { small::bytes(context) / source.bytes().max(1) } else { 0 };
        let chunk = (PIECE * buckets).max(least).max(paged).min(max_chunk(context));
        let chunks = len.div_ceil(chunk).max(1);
        let mut slots = Array::uninit(len, context)?;
        let mut offsets = Array::uninit(chunks * (buckets + 1), context)?;
        fork::reduce_with(
            context,
            0..chunks,
            1,
            (slots.as_mut(), offsets.as_mut()),
            &|(slots, offsets), chunks, mid| {
                let slots = slots.split_at((mid - chunks.start) * chunk);
                let offsets = offsets.split_at((mid - chunks.start) * (buckets + 1));
                ((slots.0, offsets.0), (slots.1, offsets.1))
            },
            &|chunks, (slots, offsets)| {
                scatter(source, fork::block(chunks.start, chunk, len), slots, offsets)
            },
            &Result::and,
        )?;
        Ok(Self { slots, offsets, buckets, chunk })
    }

    pub(crate) fn buckets(&self) -> usize {
        self.buckets
    }

    /// For each bucket, and for the end, the number of values before it.
    pub(crate) fn starts(&self) -> Result<Array<usize, C>, Error> {
        let start = |bucket| (0..self.chunks()).map(|chunk| self.offset(chunk, bucket)).sum();
        let grain = (fork::GRAIN / self.chunks()).max(1);
        Array::tabulate_by(self.buckets + 1, grain, self.slots.memory(), start)
    }

    /// Reads the pieces of `bucket`, in order.
    #[inline]
    pub(crate) fn pieces(&self, bucket: usize) -> impl Iterator<Item = &[T]> {
        self.runs(bucket, |_| ()).map(|(_, _, piece)| piece)
    }

    /// [`pieces`](Self::pieces), each after the first item of its chunk and its slots. `ahead`
    /// learns of slots that are soon to be read.
    #[inline]
    pub(super) fn runs(
        &self,
        bucket: usize,
        ahead: impl Fn(usize),
    ) -> impl Iterator<Item = (usize, Range<usize>, &[T])> {
        let place = move |chunk, bucket| chunk * self.chunk + self.offset(chunk, bucket);
        (0..self.chunks()).map(move |chunk| {
            if chunk + LOOKAHEAD < self.chunks() {
                let row = (chunk + 2 * LOOKAHEAD) * (self.buckets + 1);
                self.offsets.as_slice().prefetch(row + bucket);
                let slot = place(chunk + LOOKAHEAD, bucket);
                self.slots.as_slice().prefetch_from(slot);
                ahead(slot);
            }
            let slots = place(chunk, bucket)..place(chunk, bucket + 1);
            let piece = core::ptr::from_ref(self.slots.read(slots.clone()));
            // SAFETY: `scatter` wrote every slot.
            (chunk * self.chunk, slots, unsafe { &*(piece as *const [T]) })
        })
    }

    /// Overwrites the value in a slot that [`Source::placed`] named.
    pub(crate) fn replace(&mut self, slot: usize, value: T) {
        self.slots.set(slot, MaybeUninit::new(value));
    }

    fn chunks(&self) -> usize {
        self.slots.len().div_ceil(self.chunk).max(1)
    }

    #[inline]
    fn offset(&self, chunk: usize, bucket: usize) -> usize {
        // SAFETY: `scatter` wrote every offset.
        unsafe { self.offsets.get(chunk * (self.buckets + 1) + bucket).assume_init() }.into()
    }
}

/// A counting sort of one chunk, which writes each of `slots` and `offsets` once.
fn scatter<S: Source, C: Backend>(
    source: &S,
    items: Range<usize>,
    mut slots: SliceMut<'_, MaybeUninit<S::Value>, C>,
    mut offsets: SliceMut<'_, MaybeUninit<u16>, C>,
) -> Result<(), Error> {
    let mut labels = small::filled(items.len(), 0u16)?;
    let mut next = small::filled(offsets.len(), 0u16)?;
    if offsets.len() > 2 {
        source.label(items.clone(), &mut labels);
    }
    let target = (slots.as_mut_ptr().cast_const().cast(), size_of::<S::Value>());
    labels_to_places(&mut labels, &mut next, offsets.write(0..offsets.len()), target);
    let mut values = source.values(items.clone());
    for &place in &labels {
        slots.set(place.into(), MaybeUninit::new(values.next().expect("a value for each item")));
    }
    source.placed(items, &labels);
    Ok(())
}

/// Replaces each label by a place of its own among its bucket's, and writes where each bucket
/// starts. `next` is as long as `offsets`, and zero.
fn labels_to_places(
    labels: &mut [u16],
    next: &mut [u16],
    offsets: &mut [MaybeUninit<u16>],
    (slots, slot_size): (*const u8, usize),
) {
    if let [start, end] = offsets {
        // With one bucket, each count would only wait for the last.
        (*start, *end) = (MaybeUninit::new(0), MaybeUninit::new(labels.len() as u16));
        return labels.iter_mut().enumerate().for_each(|(at, place)| *place = at as u16);
    }
    let counts = &mut next[..offsets.len() - 1];
    // Stores that miss the cache wait for one another, so the slots are fetched meanwhile.
    let line = (64 / slot_size.max(1)).max(1);
    for (index, labels) in labels.chunks(line).enumerate() {
        prefetch(slots.wrapping_add(index * line * slot_size));
        labels.iter().for_each(|&label| counts[usize::from(label)] += 1);
    }
    let mut sum = 0;
    for (next, offset) in next.iter_mut().zip(offsets) {
        offset.write(sum);
        sum += core::mem::replace(next, sum);
    }
    for label in labels {
        let next = &mut next[usize::from(*label)];
        (*label, *next) = (*next, *next + 1);
    }
}
