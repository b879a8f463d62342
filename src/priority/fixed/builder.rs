//! The options of a static priority search tree.

use super::PriorityTree;
use super::build::build;
use crate::backend::fork::{self, GRAIN};
use crate::{Backend, Context, Error, Slice, TreeKey};

/// Options for a [`PriorityTree`].
///
/// ```
/// use writelight::PriorityTree;
///
/// let builder = PriorityTree::builder().presorted(true);
/// assert_eq!(builder.build(&[(1, 9), (2, 3)])?.highest(..), Some(0));
/// assert_eq!(builder.build(&[(2, 3), (1, 9)]).unwrap_err().index(), Some(1));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct PriorityTreeBuilder {
    presorted: bool,
}

impl PriorityTreeBuilder {
    /// Declares that x ascends, so that any other input is refused rather than sorted. Sorted
    /// input skips the sort, and takes O(n) reads, whether or not it is declared.
    pub fn presorted(self, presorted: bool) -> Self {
        Self { presorted }
    }

    /// Builds the tree, at the cost of [`PriorityTree::new`].
    ///
    /// # Errors
    /// Those of [`PriorityTree::new`], and [`Error::Unsorted`] if a declared order is broken.
    pub fn build<X: TreeKey, Y: TreeKey>(
        self,
        pairs: &[(X, Y)],
    ) -> Result<PriorityTree<X, Y>, Error> {
        self.build_in(pairs, Context::default())
    }

    /// [`build`](Self::build), on the given back ends.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn build_in<X: TreeKey, Y: TreeKey, C: Backend>(
        self,
        pairs: &[(X, Y)],
        context: C,
    ) -> Result<PriorityTree<X, Y, C>, Error> {
        let build = || build(Slice::new(pairs, context), self.presorted, context);
        fork::enter(context, pairs.len() > GRAIN, build)
    }
}
