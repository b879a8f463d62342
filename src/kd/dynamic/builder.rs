//! The dynamic tree's options.

use super::DynamicKdTree;
use super::node::Node;
use crate::geometry::bounds::Bounds;
use crate::kd::items::Upkeep;
use crate::parts::store::Store;
use crate::{Backend, Context, KdSplit, KdTreeBuilder, Point};

/// How much heavier one child may be than the other. See [`DynamicKdTreeBuilder`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KdBalance {
    /// By a constant factor: a height of O(log n), which is all that nearest neighbours need.
    #[default]
    Loose,
    /// By 1 + O(1 / log n): a height of log₂ n + O(1), and so box queries as fast as a static
    /// tree's, for log n times the rebuilding.
    Tight,
}

/// The options of a [`DynamicKdTree`].
///
/// ```
/// use writelight::{DynamicKdTree, KdBalance, KdSplit};
///
/// let mut tree = DynamicKdTree::builder().balance(KdBalance::Tight).split(KdSplit::Cycling).build();
/// for i in 0..1000 {
///     tree.insert([i, i])?;
/// }
/// assert!(tree.height() <= 7);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct DynamicKdTreeBuilder {
    pub(super) balance: KdBalance,
    pub(super) construction: KdTreeBuilder,
}

impl DynamicKdTreeBuilder {
    /// Chooses the tolerance.
    pub fn balance(self, balance: KdBalance) -> Self {
        Self { balance, ..self }
    }

    /// Chooses the split rule.
    pub fn split(self, split: KdSplit) -> Self {
        Self { construction: self.construction.split(split), ..self }
    }

    /// Seeds the random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { construction: self.construction.seed(seed), ..self }
    }

    /// An empty tree with these options.
    pub fn build<P: Point<D>, const D: usize>(self) -> DynamicKdTree<P, D> {
        self.build_in(Context::default())
    }

    /// [`build`](Self::build) on the given back ends.
    pub fn build_in<P: Point<D>, const D: usize, C: Backend>(
        self,
        context: C,
    ) -> DynamicKdTree<P, D, C> {
        DynamicKdTree {
            store: Store::new(context),
            root: Node::empty(context),
            placed: 0,
            bounds: Bounds::empty(),
            upkeep: Upkeep::default(),
            options: self,
            context,
        }
    }
}
