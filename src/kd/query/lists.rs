//! A list of results for each query of a batch.

use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::Range;

use crate::backend::{fork, small};
use crate::{Backend, Error, Slice, SliceMut};

/// The queries of one task.
pub(super) const QUERIES: usize = 64;

/// The `list` of each query, made in parallel, unless one fails. A panic leaks those made.
pub(super) fn lists<Q: Sync, T: Send, C: Backend>(
    queries: Slice<'_, Q, C>,
    list: &(dyn Fn(&Q) -> Result<Vec<T>, Error> + Sync),
) -> Result<Vec<Vec<T>>, Error> {
    let (len, context) = (queries.len(), queries.memory());
    let mut all = small::buffer(len)?;
    let fill = |block: Range<usize>, mut places: SliceMut<'_, MaybeUninit<Vec<T>>, C>| {
        let mut outcome = Ok(());
        for (place, index) in places.write(0..block.len()).iter_mut().zip(block) {
            let place = place.write(Vec::new());
            outcome = outcome.and_then(|()| list(queries.get(index))).map(|list| *place = list);
        }
        outcome
    };
    let outcome = fork::reduce_with(
        context,
        0..len,
        QUERIES,
        SliceMut::new(&mut all.spare_capacity_mut()[..len], context),
        &|places, range, mid| places.split_at(mid - range.start),
        &fill,
        &Result::and,
    );
    // SAFETY: the blocks cover the first `len` places, and each wrote all of its own.
    unsafe { all.set_len(len) };
    outcome.map(|()| all)
}
