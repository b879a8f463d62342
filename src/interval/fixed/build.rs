//! The post-sorted construction (section 7.2): sort once, then write each array once.

use super::Core;
use super::lists::{Crossings, Lists};
use crate::parts::keys::{check_interval, is_empty};
use crate::parts::post_sorted::{Directory, Parts, Ranked, gather, rank, survey};
use crate::{Backend, Error, Interval, Slice};

/// Intervals, by their starts.
struct ByStart;

impl<I: Interval<Key: Send + Sync>> Parts<I> for ByStart {
    type Key = I::Key;
    type Value = I::Key;

    fn key(interval: &I) -> &I::Key {
        interval.start()
    }

    fn value(interval: &I) -> &I::Key {
        interval.end()
    }

    fn is_kept(interval: &I) -> bool {
        !is_empty(interval)
    }
}

impl<K: PartialOrd + Clone + Send + Sync, C: Backend> Core<K, C> {
    pub(super) fn build<I: Interval<Key = K> + Sync>(
        intervals: Slice<'_, I, C>,
        presorted: bool,
        context: C,
    ) -> Result<Self, Error> {
        let check = |interval: &I, id| check_interval(interval, id).map(|()| !is_empty(interval));
        let survey = survey(intervals, presorted, context, I::start, check)?;
        let (len, includes_end) = (intervals.len(), I::INCLUDES_END);
        // Without `ids`, every interval's position is its id.
        let ((starts, ends), ids) = if survey.sorted && survey.all_kept {
            (gather::<ByStart, _, _>(intervals, None)?, None)
        } else {
            let Ranked { keys, values, ids } = rank::<ByStart, _, _>(intervals, survey)?;
            ((keys, values), Some(ids))
        };
        let starts = Directory::new(starts)?;
        let crossings =
            Crossings { boundaries: starts.firsts(), ends: ends.as_slice(), includes_end };
        let (lists, slots) = Lists::build(&crossings, ids, ends.memory())?;
        Ok(Self { len, includes_end, starts, ends, lists, slots })
    }
}
