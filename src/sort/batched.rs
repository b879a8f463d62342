//! The default sort: p-batching in one dimension.
//!
//! Splitters come from a random prefix. Each item is written once to scratch, among its bucket,
//! and once more to its place, after the bucket has been sorted in small memory.

use core::cmp::Ordering;

use super::scatter::scatter;
use super::{finish, in_place, indirect, presorted, small};
use crate::backend::fork;
use crate::incremental::batched::splitters::Splitters;
use crate::incremental::{Side, Split, SplitRule};
use crate::primitives::distribute::max_buckets;
use crate::primitives::random::hash;
use crate::primitives::select::select;
use crate::{Backend, Error, SliceMut};

/// Above this, spreading over threads gains more than the second write of each item costs.
const MAX_SINGLE_TASK: usize = 1 << 14;

/// A bucket's share of the random prefix. One bucket in 20,000 is then three times the mean.
const PER_BUCKET: usize = 8;

/// How often a bucket may keep over half the items before the input counts as built against us.
const BAD_SAMPLES: u32 = 2;

pub(super) fn sort<const STABLE: bool, T: Send + Sync, C: Backend>(
    mut items: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    seed: u64,
) {
    if size_of::<T>() == 0 || presorted::settle(items.as_mut(), compare) {
        return;
    }
    let capacity = small::capacity::<STABLE, T>(items.memory());
    let sorted = if items.len() <= capacity.min(MAX_SINGLE_TASK) {
        small::sort::<STABLE, _, _>(items.as_mut(), compare)
    } else if capacity < 32 || items.len() > u32::MAX as usize {
        // Too few items fit small memory to make a bucket, but their indices do.
        indirect::sort(items.as_mut(), compare, seed)
    } else {
        let (context, worth) = (items.memory(), items.len() > fork::GRAIN);
        return fork::enter(context, worth, || {
            sort_large::<STABLE, _, _>(items, compare, seed, capacity, BAD_SAMPLES)
        });
    };
    if sorted.is_err() {
        in_place::sort::<STABLE, _, _>(items, compare);
    }
}

fn sort_large<const STABLE: bool, T: Send + Sync, C: Backend>(
    mut items: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    seed: u64,
    capacity: usize,
    bad_samples: u32,
) {
    let len = items.len();
    let Ok(buckets) = split::<STABLE, _, _>(items.as_mut(), compare, seed, capacity) else {
        return in_place::sort::<STABLE, _, _>(items, compare);
    };
    // The scratch is free by now, so the buckets that were too large add nothing to the peak.
    buckets.for_each(items, fork::GRAIN / 64, &|bucket, mut items| {
        if !buckets.is_unsorted(bucket, capacity) {
            return;
        }
        let seed = hash(seed, bucket as u64);
        if let Some(bad_samples) = bad_samples.checked_sub(u32::from(items.len() > len / 2)) {
            sort_large::<STABLE, _, _>(items, compare, seed, capacity, bad_samples);
        } else if !STABLE || indirect::sort(items.as_mut(), compare, seed).is_err() {
            in_place::sort::<STABLE, _, _>(items, compare);
        }
    });
}

/// Divides the items into buckets, and sorts those of up to `capacity` items.
fn split<const STABLE: bool, T: Send + Sync, C: Backend>(
    mut items: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    seed: u64,
    capacity: usize,
) -> Result<finish::Layout<C>, Error> {
    let (len, context) = (items.len(), items.memory());
    // Buckets of 4096 are the fastest, until there are so many that the scatter misses the cache.
    let fastest = (len / 4096).clamp(8, 1024);
    let buckets = fastest.max((len / capacity + 1) * 3).min(max_buckets(context));
    let shape = (buckets.next_power_of_two().ilog2(), PER_BUCKET);
    let view = items.as_slice();
    let rule = Median(&|a, b| indirect::order_at(view, a as usize, b as usize, compare).is_lt());
    let splitters = Splitters::settle(&rule, len, (), shape, seed, context)?.nodes;
    let (scattered, equal_buckets) = scatter(items.as_mut(), splitters.as_slice(), compare)?;
    finish::finish::<STABLE, _, _>(items, &scattered, equal_buckets, capacity, compare)
}

/// Splits at the median. Objects and splitters are indices, which also break ties.
///
/// The sample is small, so it can afford a `dyn` order, and every sort shares this code.
struct Median<'a>(&'a (dyn Fn(u32, u32) -> bool + Sync));

impl SplitRule for Median<'_> {
    type Object = u32;
    type Region = ();
    type Splitter = u32;

    fn object(&self, id: usize) -> u32 {
        id as u32
    }

    fn split<B: Backend>(
        &self,
        (): &(),
        mut batch: SliceMut<'_, u32, B>,
    ) -> Result<Option<Split<u32, ()>>, Error> {
        let median = (batch.len() - 1) / 2;
        select(batch.as_mut(), median, |&a, &b| self.0(a, b));
        Ok(Some(Split::new(*batch.get(median), (), ())))
    }

    fn side(&self, &splitter: &u32, &object: &u32) -> Side {
        Side::right_if(self.0(splitter, object))
    }
}
