//! Mergesort.

use std::cmp::Ordering;

use writelight::{Array, Backend, Error, SliceMut};

/// Top-down mergesort between two buffers: one write per item for the copy, one for the runs that
/// fit the small memory, and one for each level of merges.
pub fn mergesort<T: Copy + Send, C: Backend>(
    items: &mut [T],
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    context: C,
) -> Result<(), Error> {
    let (len, fits) = (items.len(), size_of_val(items) <= context.small_memory());
    let mut items = SliceMut::new(items, context);
    if fits {
        items.read(0..len);
        items.write(0..len).sort_by(compare);
        return Ok(());
    }
    let mut copy = Array::with_capacity(len, context)?;
    copy.extend_from_slice(items.read(0..len))?;
    sort_into(copy.as_mut(), items, compare, context);
    Ok(())
}

/// Leaves the items, which both slices hold, sorted in `target`.
fn sort_into<T: Copy + Send, C: Backend>(
    mut source: SliceMut<'_, T, C>,
    mut target: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    context: C,
) {
    let (len, mid) = (source.len(), source.len() / 2);
    if len * size_of::<T>() <= context.small_memory() {
        target.read(0..len);
        return target.write(0..len).sort_by(compare);
    }
    let (sources, targets) = (source.as_mut().split_at(mid), target.as_mut().split_at(mid));
    context.join(
        || sort_into(targets.0, sources.0, compare, context),
        || sort_into(targets.1, sources.1, compare, context),
    );

    // A merge reads and writes each item once.
    let (mut left, mut right) = source.read(0..len).split_at(mid);
    for slot in target.write(0..len) {
        let take_right =
            left.is_empty() || right.first().is_some_and(|x| compare(x, &left[0]).is_lt());
        let run = if take_right { &mut right } else { &mut left };
        (*slot, *run) = (run[0], &run[1..]);
    }
}
