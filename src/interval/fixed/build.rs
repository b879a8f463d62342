//! The post-sorted construction (section 7.2): sort once, then write each array once.

use core::cmp::Ordering;

use super::Core;
use super::lists::{Crossings, Lists};
use crate::geometry::interval::{check_interval, compare, is_empty};
use crate::primitives::bulk::tabulate;
use crate::primitives::filter::filter;
use crate::primitives::flat::{Directory, survey};
use crate::sort;
use crate::{Array, Backend, Error, Interval, Slice};

/// How many slots ahead of its use an id is prefetched.
const LOOKAHEAD: usize = 64;

/// An interval on its way through the sort.
struct Record<K> {
    start: K,
    end: K,
    id: u32,
}

impl<K: PartialOrd> Record<K> {
    #[inline(always)]
    fn by_start(&self, other: &Self) -> Ordering {
        compare(&self.start, &other.start)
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
        let len = intervals.len();
        if survey.sorted && survey.all_kept {
            let starts = Directory::new(len, context, |i| intervals.field(i, I::start).clone())?;
            let ends = Array::tabulate(len, context, |i| intervals.field(i, I::end).clone())?;
            return Self::from_sorted(len, I::INCLUDES_END, starts, ends, None);
        }

        let record = |interval: &I, id: usize| Record {
            start: interval.start().clone(),
            end: interval.end().clone(),
            id: id as u32,
        };
        let mut records = if survey.all_kept {
            Array::tabulate(len, context, |id| record(intervals.get(id), id))?
        } else {
            filter(len, context, |id| {
                let interval = intervals.get(id);
                (!is_empty(interval)).then(|| record(interval, id))
            })?
        };
        if !survey.sorted {
            // Stable, or the order of the answers would depend on the size of small memory.
            sort::stable(records.as_mut(), &Record::by_start);
        }
        let kept = records.len();
        let starts = Directory::new(kept, context, |i| records.field(i, |r| &r.start).clone())?;
        let ends = Array::tabulate(kept, context, |i| records.field(i, |r| &r.end).clone())?;
        let ids = Array::tabulate(kept, context, |i| *records.field(i, |r| &r.id))?;
        // Freed before the lists are made, so that the peak does not grow with their length.
        drop(records);
        Self::from_sorted(len, I::INCLUDES_END, starts, ends, Some(ids))
    }

    /// Finishes the tree. Without `ids`, every interval's position is its id.
    fn from_sorted(
        len: usize,
        includes_end: bool,
        starts: Directory<K, C>,
        ends: Array<K, C>,
        ids: Option<Array<u32, C>>,
    ) -> Result<Self, Error> {
        let (kept, context) = (ends.len(), ends.memory());
        let boundaries = starts.firsts();
        let crossings = Crossings { boundaries, ends: ends.as_slice(), includes_end };
        let depths = crossings.by_depth(context)?;
        let listed = depths.total();
        let total = kept + 2 * listed;
        let mut slots = match ids {
            Some(ids) if listed == 0 => ids,
            Some(ids) => tabulate(kept, total, context, move |position| *ids.get(position))?,
            None => tabulate(kept, total, context, |position| position as u32)?,
        };

        let (lists, by_end) = Lists::build(&crossings, &depths, context)?;
        let position = |entry: usize| match entry.checked_sub(listed) {
            None => *lists.positions.get(entry) as usize,
            Some(entry) => *by_end.field(entry, |(_, position)| position) as usize,
        };
        slots.extend_from_itself(2 * listed, |ids, entry| {
            // A list's ids lie too far apart for the processor to fetch them ahead by itself.
            ids.prefetch(position((entry + LOOKAHEAD).min(2 * listed - 1)));
            *ids.get(position(entry))
        })?;
        Ok(Self { len, includes_end, starts, ends, lists, slots })
    }
}
