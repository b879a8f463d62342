//! The default sort: p-batching in one dimension.
//!
//! Splitters come from a random prefix. Each item is written once to scratch, among its bucket,
//! and once more to its place, after the bucket has been sorted in small memory.

use core::cmp::Ordering;

use super::integers::Integers;
use super::plan::Plan;
use super::scatter::scatter;
use super::{finish, in_place, indirect, presorted, small};
use crate::backend::erased::erased;
use crate::backend::fork;
use crate::backend::small::bytes;
use crate::primitives::random::hash;
use crate::{Backend, Error, SliceMut};

/// Above this, spreading over threads gains more than the second write of each item costs.
const MAX_SINGLE_TASK: usize = 1 << 14;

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
    if let Some(keys) = Integers::of(compare, items.len()) {
        // As many integers as fit the cache are sorted sooner by one task than by several.
        let (all, memory) = (0..items.len(), items.memory());
        if keys.tally(items.as_mut())
            || memory.is_plain() && keys.sort(items.write(all), bytes(memory))
        {
            return;
        }
    }
    let capacity = small::capacity::<STABLE, T>(items.memory());
    let sorted = if items.len() <= capacity.min(MAX_SINGLE_TASK) {
        small::sort::<STABLE, _, _>(items.as_mut(), compare)
    } else if const { size_of::<T>() > 32 } && capacity < 32 {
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
        } else if const { !STABLE } || indirect::sort(items.as_mut(), compare, seed).is_err() {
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
    let (copies, equal_buckets) = erased(context, |context| {
        let view = items.as_slice();
        let order = |a, b| compare(view.get(a), view.get(b));
        let mut plan = Plan::new(len, capacity, &order, seed, context)?;
        Ok((scatter(items.as_mut(), &mut plan, compare)?, plan.has_equal_buckets()))
    })?;
    finish::finish::<STABLE, _, _>(items, &copies, equal_buckets, capacity, compare)
}
