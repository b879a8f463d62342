//! Checking a static tree's input.

use core::cmp::Ordering;
use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::{Backend, Error, Slice};

/// Ids are `u32`.
const MAX_LEN: usize = u32::MAX as usize;

/// What one reading of a valid input shows.
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    /// No key is less than the one before.
    pub(crate) sorted: bool,
    /// Every item can match a query.
    pub(crate) all_kept: bool,
}

impl Survey {
    /// What holds of keys in no known order.
    pub(crate) const UNSORTED: Self = Self { sorted: false, all_kept: true };
}

/// Checks every item, and the order of their keys if they are `presorted`, without writing.
///
/// `check(item, index)` says whether a valid item is to be kept.
pub(crate) fn survey<T: Sync, K: PartialOrd, C: Backend>(
    items: Slice<'_, T, C>,
    presorted: bool,
    context: C,
    key: impl Fn(&T) -> &K + Sync,
    check: impl Fn(&T, usize) -> Result<bool, Error> + Sync,
) -> Result<Survey, Error> {
    Error::check_len(items.len(), MAX_LEN)?;
    let survey_block = |range: Range<usize>| {
        let mut survey = Survey { sorted: true, all_kept: true };
        if range.is_empty() {
            return Ok(survey);
        }
        let mut previous = items.get(range.start.saturating_sub(1));
        for (index, item) in range.clone().zip(items.read(range)) {
            survey.all_kept &= check(item, index)?;
            survey.sorted &= key(item).partial_cmp(key(previous)) != Some(Ordering::Less);
            if presorted && !survey.sorted {
                return Err(Error::Unsorted { index });
            }
            previous = item;
        }
        Ok(survey)
    };
    fork::reduce(context, 0..items.len(), GRAIN, &survey_block, &|left, right| {
        let (left, right): (Survey, Survey) = (left?, right?);
        Ok(Survey { sorted: left.sorted & right.sorted, all_kept: left.all_kept & right.all_kept })
    })
}
