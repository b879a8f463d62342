//! Sorting indices, and then moving each item to its place.

use core::cmp::Ordering;
use core::mem::MaybeUninit;

use super::plan::ByIndex;
use super::small::copy_all;
use crate::backend::erased::{Erased, erased};
use crate::backend::fork::GRAIN;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// Sorts stably. On an error no item has moved.
pub(super) fn sort<T: Send + Sync, C: Backend>(
    items: SliceMut<'_, T, C>,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    seed: u64,
) -> Result<(), Error> {
    erased(items.memory(), |context| {
        let view = items.as_slice();
        let order = order(view.len(), &|a, b| compare(view.get(a), view.get(b)), seed, context)?;
        // SAFETY: sorting permutes the indices, whatever the comparisons say.
        unsafe { permute(items, |place| *order.get(place)) }
    })
}

/// The indices `0..len` in stable sorted order.
#[inline(never)]
fn order<'a>(
    len: usize,
    by_index: ByIndex<'_>,
    seed: u64,
    context: Erased<'a>,
) -> Result<Array<usize, Erased<'a>>, Error> {
    let mut order = Array::tabulate(len, context, |index| index)?;
    let compare = |&a: &usize, &b: &usize| match a.cmp(&b) {
        Ordering::Equal => Ordering::Equal,
        tie => by_index(a, b).then(tie),
    };
    super::batched::sort::<false, _, _>(order.as_mut(), &compare, seed);
    Ok(order)
}

/// Moves the item at `source(i)` to `i`, through scratch. On an error no item has moved.
///
/// # Safety
/// `source` is a permutation of the indices.
pub(super) unsafe fn permute<T: Send + Sync, C: Backend>(
    items: SliceMut<'_, T, C>,
    source: impl Fn(usize) -> usize + Sync,
) -> Result<(), Error> {
    let grain = (GRAIN * 8 / size_of::<T>().max(8)).max(1);
    let mut sorted = Array::uninit(items.len(), items.memory())?;
    // SAFETY: the items stay as they are until `sorted` holds each once, and then `CopyBack` copies
    // all of it however the loop ends.
    let places = unsafe { items.into_uninit() };
    // From slice to slice, since an item may be too large for the stack.
    sorted.as_mut().for_blocks(grain, &|range, mut block| {
        for (slot, from) in block.write(0..range.len()).chunks_mut(1).zip(range.map(&source)) {
            copy_all(places.read(from..from + 1), slot);
        }
    });
    let mut guard = CopyBack { places, sorted: Some(sorted.as_slice()) };
    guard.places.as_mut().for_blocks(grain, &|range, mut places| {
        copy_all(sorted.read(range), places.write(0..places.len()));
    });
    guard.sorted = None;
    Ok(())
}

/// Completes the move if a back end panics in the middle of it.
struct CopyBack<'a, T, C: Backend> {
    places: SliceMut<'a, MaybeUninit<T>, C>,
    sorted: Option<Slice<'a, MaybeUninit<T>, C>>,
}

impl<T, C: Backend> Drop for CopyBack<'_, T, C> {
    fn drop(&mut self) {
        if let Some(sorted) = self.sorted {
            copy_all(sorted.read(0..sorted.len()), self.places.write(0..sorted.len()));
        }
    }
}
