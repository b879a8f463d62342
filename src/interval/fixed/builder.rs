//! The options of a static interval tree.

use super::{Core, IntervalTree};
use crate::backend::fork::{self, GRAIN};
use crate::parts::post_sorted::Weights;
use crate::{Backend, Context, Error, Interval, Slice};

/// Options for an [`IntervalTree`].
///
/// ```
/// use writelight::IntervalTree;
///
/// let builder = IntervalTree::builder().presorted(true);
/// assert_eq!(builder.build(&[1..9, 2..3])?.count_stab(&2), 2);
/// assert_eq!(builder.build(&[2..3, 1..9]).unwrap_err().index(), Some(1));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct IntervalTreeBuilder {
    presorted: bool,
}

impl IntervalTreeBuilder {
    /// Declares that the starts ascend, so that any other input is refused rather than sorted.
    /// Sorted input skips the sort whether or not it is declared.
    pub fn presorted(self, presorted: bool) -> Self {
        Self { presorted }
    }

    /// Builds the tree, at the cost of [`IntervalTree::new`].
    ///
    /// # Errors
    /// Those of [`IntervalTree::new`], and [`Error::Unsorted`] if a declared order is broken.
    pub fn build<I>(self, intervals: &[I]) -> Result<IntervalTree<I::Key>, Error>
    where
        I: Interval<Key: Send + Sync> + Sync,
    {
        self.build_in(intervals, Context::default())
    }

    /// [`build`](Self::build), on the given back ends.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn build_in<I, C: Backend>(
        self,
        intervals: &[I],
        context: C,
    ) -> Result<IntervalTree<I::Key, (), C>, Error>
    where
        I: Interval<Key: Send + Sync> + Sync,
    {
        let build = || Core::build(Slice::new(intervals, context), self.presorted, context);
        let core = fork::enter(context, intervals.len() > GRAIN, build)?;
        Ok(IntervalTree { core, weights: Weights::none(context) })
    }
}
