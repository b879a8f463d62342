//! The box tree's options.

use super::build::build;
use super::cell::BoundingBox;
use super::tree::BoxTree;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::check_dimension;
use crate::primitives::random::DEFAULT_SEED;
use crate::{Array, Backend, Context, Error, Slice};

/// The options of a [`BoxTree`]. They change its shape, and no answer but for its order.
///
/// ```
/// use writelight::BoxTree;
///
/// let tiles: Vec<_> = (0..900).map(|i| ([i % 30, i / 30], [i % 30 + 1, i / 30 + 1])).collect();
/// let exact = BoxTree::builder().p(tiles.len()).build(&tiles)?;
/// let sampled = BoxTree::builder().seed(7).build(&tiles)?;
/// assert!(sampled.expected_cost() < 1.1 * exact.expected_cost());
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct BoxTreeBuilder {
    p: Option<usize>,
    seed: u64,
}

impl Default for BoxTreeBuilder {
    fn default() -> Self {
        Self { p: None, seed: DEFAULT_SEED }
    }
}

impl BoxTreeBuilder {
    /// A cell is split once more than `p` objects have reached it. The default is log₂² n.
    ///
    /// The number of objects, or more, gives the exact heuristic: every split sees every object in
    /// its cell, at O(D n) writes for each level whose cells do not fit small memory. With the
    /// default small memory, that is fewer writes than the default's up to some 16,000 objects.
    pub fn p(self, p: usize) -> Self {
        Self { p: Some(p), ..self }
    }

    /// Seeds the order in which the objects arrive.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// [`BoxTree::new`] with these options.
    ///
    /// # Errors
    /// The same, and [`Error::InvalidParameter`] if p is 0.
    pub fn build<T: BoundingBox<D> + Sync, const D: usize>(
        self,
        objects: &[T],
    ) -> Result<BoxTree<T::Scalar, D>, Error> {
        self.build_in(objects, Context::default())
    }

    /// [`build`](Self::build) on the given back ends.
    ///
    /// # Errors
    /// The same.
    pub fn build_in<T: BoundingBox<D> + Sync, const D: usize, C: Backend>(
        self,
        objects: &[T],
        context: C,
    ) -> Result<BoxTree<T::Scalar, D, C>, Error> {
        check_dimension::<D>()?;
        let (len, objects) = (objects.len(), Slice::new(objects, context));
        Error::check_len(len, u32::MAX as usize)?;
        let boxes = Array::tabulate(len, context, |id| Bounds::new(objects.get(id).corners()))?;
        let bounds = Bounds::around(len, context, &|block| {
            let mut all = Bounds::empty();
            for index in block {
                let cell = boxes.get(index);
                cell.check(index)?;
                all.include(cell);
            }
            Ok(all)
        })?;
        let p = self.p.unwrap_or(((len.max(2) - 1).ilog2() as usize + 1).pow(2));
        Ok(BoxTree { nodes: build(boxes.as_slice(), bounds.get(0), p, self.seed)?, boxes, bounds })
    }
}
