//! The sort's second write: each bucket is sorted in small memory and put in its place.

use core::cmp::Ordering;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::integers::Integers;
use super::scatter::Copies;
use super::{in_place, small};
use crate::backend::fork;
use crate::backend::shared::Shared;
use crate::backend::small::bytes;
use crate::{Array, Backend, Error, SliceMut};

/// Where the buckets lie in the sorted order.
pub(super) struct Layout<C: Backend> {
    starts: Array<usize, C>,
    equal_buckets: bool,
}

impl<C: Backend> Layout<C> {
    fn buckets(&self) -> usize {
        self.starts.len() - 1
    }

    fn range(&self, bucket: usize) -> Range<usize> {
        *self.starts.get(bucket)..*self.starts.get(bucket + 1)
    }

    fn is_all_equal(&self, bucket: usize) -> bool {
        self.equal_buckets && bucket % 2 == 1
    }

    /// Whether [`finish`] left the bucket to be sorted.
    pub(super) fn is_unsorted(&self, bucket: usize, capacity: usize) -> bool {
        self.range(bucket).len() > capacity && !self.is_all_equal(bucket)
    }

    /// Runs `body` on each bucket's part of `items`, `grain` buckets to a task.
    pub(super) fn for_each<T: Send>(
        &self,
        items: SliceMut<'_, T, C>,
        grain: usize,
        body: &(dyn Fn(usize, SliceMut<'_, T, C>) + Sync),
    ) {
        fork::reduce_with(
            self.starts.memory(),
            0..self.buckets(),
            grain,
            items,
            &|items, buckets, mid| {
                items.split_at(self.starts.get(mid) - self.starts.get(buckets.start))
            },
            &|buckets, mut rest| {
                for bucket in buckets {
                    let items;
                    (items, rest) = rest.split_at(self.range(bucket).len());
                    body(bucket, items);
                }
            },
            &|(), ()| (),
        );
    }
}

/// Overwrites the items with their `copies`, which must be up to date, bucket by bucket. Buckets of
/// up to `capacity` items are sorted on the way.
pub(super) fn finish<const STABLE: bool, T: Send + Sync, C: Backend>(
    items: SliceMut<'_, T, C>,
    copies: &Copies<T, C>,
    equal_buckets: bool,
    capacity: usize,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) -> Result<Layout<C>, Error> {
    let layout = Layout { starts: copies.starts()?, equal_buckets };
    let done = Array::tabulate(layout.buckets(), items.memory(), |_| false)?;
    // SAFETY: `Unfinished` leaves every item in the slice once, however the loop ends.
    let places = unsafe { items.into_uninit() };
    let mut state = Unfinished { places, copies, layout: &layout, done };
    let done = Shared::new(state.done.as_mut());
    layout.for_each(state.places.as_mut(), 1, &|bucket, mut places| {
        // SAFETY: one task has the bucket.
        let mut done = unsafe { done.slice_mut(bucket..bucket + 1) };
        let done = done.field_mut(0, |done| done);
        let len = places.len();
        let to_sort = len <= capacity && !layout.is_all_equal(bucket);
        let memory = places.memory();
        // Integers take a buffer of their own, and the cache would not keep two.
        let direct = Integers::of(compare, len).filter(|_| memory.is_plain());
        if to_sort
            && direct.is_none()
            && let Ok(mut scratch) = small::scratch::<STABLE, T>(len, len)
        {
            let scratch = scratch.spare_capacity_mut();
            gather(copies, bucket, scratch);
            let places = places.write(0..len);
            *done = true;
            // SAFETY: `scratch` holds the bucket's items, and from here on the only live copies.
            unsafe { small::sort_into::<STABLE, _>(scratch, places, compare, memory) };
        } else {
            gather(copies, bucket, places.write(0..len));
            *done = true;
            if to_sort {
                // SAFETY: the places hold the bucket's items now.
                let mut items = unsafe { places.assume_init() };
                let sorted = direct.is_some_and(|keys| {
                    keys.sort(items.write(0..len), bytes(memory))
                        || small::sort::<STABLE, _, _>(items.as_mut(), compare).is_ok()
                });
                if !sorted {
                    in_place::sort::<STABLE, _, _>(items, compare);
                }
            }
        }
    });
    // Every bucket is done, so there is nothing to look for.
    state.done.truncate(0);
    drop(state);
    Ok(layout)
}

/// Puts the copies in `bucket` together at the start of `target`.
fn gather<T: Send + Sync, C: Backend>(
    copies: &Copies<T, C>,
    bucket: usize,
    mut target: &mut [MaybeUninit<T>],
) {
    for piece in copies.pieces(bucket) {
        let part;
        (part, target) = target.split_at_mut(piece.len());
        small::copy_all(piece, part);
    }
}

/// On a panic, puts each bucket that no task has taken over in its place, unsorted.
struct Unfinished<'a, T: Send + Sync, C: Backend> {
    places: SliceMut<'a, MaybeUninit<T>, C>,
    copies: &'a Copies<T, C>,
    layout: &'a Layout<C>,
    done: Array<bool, C>,
}

impl<T: Send + Sync, C: Backend> Drop for Unfinished<'_, T, C> {
    fn drop(&mut self) {
        for bucket in (0..self.done.len()).filter(|&bucket| !self.done.get(bucket)) {
            gather(self.copies, bucket, self.places.write(self.layout.range(bucket)));
        }
    }
}
