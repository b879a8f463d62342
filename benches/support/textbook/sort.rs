//! Mergesort.

use writelight::{Array, Backend, Error, SliceMut};

/// Top-down mergesort between two buffers: one write per item and level.
pub fn mergesort<T: Copy + Send, C: Backend>(
    items: &mut [T],
    is_less: &(impl Fn(&T, &T) -> bool + Sync),
    context: C,
) -> Result<(), Error> {
    let items = SliceMut::new(items, context);
    let mut copy = Array::with_capacity(items.len(), context)?;
    copy.extend_from_slice(items.read(0..items.len()))?;
    sort_into(copy.as_mut(), items, is_less, context);
    Ok(())
}

/// Leaves the items, which both slices hold, sorted in `target`.
fn sort_into<T: Copy + Send, C: Backend>(
    mut source: SliceMut<'_, T, C>,
    mut target: SliceMut<'_, T, C>,
    is_less: &(impl Fn(&T, &T) -> bool + Sync),
    context: C,
) {
    let (len, mid) = (source.len(), source.len() / 2);
    if len < 2 {
        return;
    }
    let (sources, targets) = (source.as_mut().split_at(mid), target.as_mut().split_at(mid));
    let left = || sort_into(targets.0, sources.0, is_less, context);
    let right = || sort_into(targets.1, sources.1, is_less, context);
    if len > 4096 {
        context.join(left, right)
    } else {
        (left(), right())
    };

    // A merge reads and writes each item once.
    let (mut left, mut right) = source.read(0..len).split_at(mid);
    for slot in target.write(0..len) {
        let take_right = left.is_empty() || right.first().is_some_and(|x| is_less(x, &left[0]));
        let run = if take_right { &mut right } else { &mut left };
        (*slot, *run) = (run[0], &run[1..]);
    }
}
