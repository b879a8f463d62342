//! The paper's incremental sort (section 4).

use crate::{Array, Backend, Error};

/// The stable sorting permutation of `0..len`.
pub(super) fn order<C: Backend>(
    len: usize,
    is_less: &(impl Fn(usize, usize) -> bool + Sync),
    _seed: u64,
    context: C,
) -> Result<Array<u32, C>, Error> {
    let mut order = Array::tabulate(len, context, |index| index as u32)?;
    super::stable(order.as_mut(), &|&a, &b| {
        is_less(b as usize, a as usize).cmp(&is_less(a as usize, b as usize))
    });
    Ok(order)
}
