//! The options of a static range tree.

use super::{Core, RangeTree};
use crate::backend::fork::{self, GRAIN};
use crate::parts::post_sorted::Weights;
use crate::{Alpha, Backend, Context, Error, Slice, TreeKey};

/// Options for a [`RangeTree`].
///
/// ```
/// use writelight::{Alpha, RangeTree};
///
/// let builder = RangeTree::builder().alpha(Alpha::new(4)?).presorted(true);
/// assert_eq!(builder.build(&[(1, 9), (2, 3)])?.count(.., ..5), 1);
/// assert_eq!(builder.build(&[(2, 3), (1, 9)]).unwrap_err().index(), Some(1));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct RangeTreeBuilder {
    alpha: Alpha,
    presorted: bool,
}

impl RangeTreeBuilder {
    /// A greater α makes a smaller tree in fewer writes, whose large queries read more. The default
    /// is 16.
    pub fn alpha(self, alpha: Alpha) -> Self {
        Self { alpha, ..self }
    }

    /// Declares that x ascends, so that any other input is refused rather than sorted by x. Sorted
    /// input skips that sort whether or not it is declared.
    pub fn presorted(self, presorted: bool) -> Self {
        Self { presorted, ..self }
    }

    /// Builds the tree, at the cost of [`RangeTree::new`].
    ///
    /// # Errors
    /// Those of [`RangeTree::new`], and [`Error::Unsorted`] if a declared order is broken.
    pub fn build<X: TreeKey, Y: TreeKey>(self, pairs: &[(X, Y)]) -> Result<RangeTree<X, Y>, Error> {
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
    ) -> Result<RangeTree<X, Y, (), C>, Error> {
        let build = || Core::build(Slice::new(pairs, context), self.alpha, self.presorted, context);
        let core = fork::enter(context, pairs.len() > GRAIN, build)?;
        Ok(RangeTree { core, weights: Weights::none(context) })
    }
}
