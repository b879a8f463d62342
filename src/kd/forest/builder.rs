//! The forest's options.

use super::KdForest;
use crate::geometry::bounds::Bounds;
use crate::kd::items::Upkeep;
use crate::parts::store::Store;
use crate::{Array, Backend, Context, KdSplit, KdTreeBuilder, Point};

/// The options of a [`KdForest`].
///
/// ```
/// use writelight::{KdForest, KdSplit};
///
/// let mut forest = KdForest::builder().split(KdSplit::Cycling).build();
/// forest.insert([1, 2])?;
/// assert_eq!(forest.count_in_box(&[0, 0], &[2, 2]), 1);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct KdForestBuilder(pub(super) KdTreeBuilder);

impl KdForestBuilder {
    /// Chooses the split rule.
    pub fn split(self, split: KdSplit) -> Self {
        Self(self.0.split(split))
    }

    /// Seeds the random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self(self.0.seed(seed))
    }

    /// An empty forest with these options.
    pub fn build<P: Point<D>, const D: usize>(self) -> KdForest<P, D> {
        self.build_in(Context::default())
    }

    /// [`build`](Self::build) on the given back ends.
    pub fn build_in<P: Point<D>, const D: usize, C: Backend>(
        self,
        context: C,
    ) -> KdForest<P, D, C> {
        KdForest {
            store: Store::new(context),
            trees: Array::new(context),
            loose: Bounds::empty(),
            upkeep: Upkeep::default(),
            options: self.0,
        }
    }
}
