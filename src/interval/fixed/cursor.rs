//! Queries that start their search where the last one ended.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeBounds;

use super::query::Place;
use super::{Core, IntervalTree};
use crate::{Backend, Context};

/// Answers the queries of an [`IntervalTree`] faster when each starts near the one before, as in a
/// sweep or a sorted file. Any order gives the tree's own answers, within its bounds.
///
/// ```
/// let exons = writelight::IntervalTree::new(&[10..20, 15..40, 50..60])?;
/// let mut cursor = exons.cursor();
/// let depths = [12, 17, 45].map(|base| cursor.stab(&base).count());
/// assert_eq!(depths, [1, 2, 0]);
/// assert!(cursor.overlapping(45..55).eq([2]));
/// # Ok::<(), writelight::Error>(())
/// ```
pub struct IntervalCursor<'a, K, C: Backend = Context> {
    core: &'a Core<K, C>,
    last: Place<K>,
}

impl<K, W, C: Backend> IntervalTree<K, W, C> {
    /// A cursor, for queries in ascending order. It allocates nothing.
    pub fn cursor(&self) -> IntervalCursor<'_, K, C> {
        IntervalCursor { core: &self.core, last: Place { block: 0, gap: None } }
    }
}

impl<'a, K: PartialOrd + Clone, C: Backend> IntervalCursor<'a, K, C> {
    /// As [`IntervalTree::stab`].
    #[inline]
    pub fn stab(&mut self, key: &K) -> impl FusedIterator<Item = usize> + use<'a, K, C> {
        self.core.hits(self.core.runs_from(Some(&mut self.last), &(key..=key)))
    }

    /// As [`IntervalTree::overlapping`].
    #[inline]
    pub fn overlapping<R: RangeBounds<K>>(
        &mut self,
        range: R,
    ) -> impl FusedIterator<Item = usize> + use<'a, K, C, R> {
        self.core.hits(self.core.runs_from(Some(&mut self.last), &range))
    }
}

impl<K: Clone, C: Backend> Clone for IntervalCursor<'_, K, C> {
    fn clone(&self) -> Self {
        Self { core: self.core, last: self.last.clone() }
    }
}

impl<K, C: Backend> fmt::Debug for IntervalCursor<'_, K, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IntervalCursor").finish_non_exhaustive()
    }
}
