//! The box tree's options.

use super::cell::BoundingBox;
use super::hierarchy::Hierarchy;
use super::planes::Planes;
use super::tree::{BoxTree, Layout};
use crate::backend::fork::{self, GRAIN};
use crate::geometry::bounds::Bounds;
use crate::geometry::point::check_dimension;
use crate::primitives::random::DEFAULT_SEED;
use crate::{Array, Backend, Context, Error, Scalar, Slice};

/// Which tree is built over the boxes. Both give the same hits and overlaps, and both have files.
///
/// ```
/// use writelight::{BoxStrategy, BoxTree};
///
/// let planks: Vec<_> = (0..99).map(|i| ([i, i % 9], [i + 20, i % 9])).collect();
/// assert_eq!(BoxTree::new(&planks)?.references(), 99);
/// assert!(BoxTree::builder().strategy(BoxStrategy::Planes).build(&planks)?.references() > 99);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BoxStrategy {
    /// A hierarchy of boxes, up to eight to a node, which lists each object once. Its top splits
    /// come from a random batch, and the rest are made in small memory.
    #[default]
    Hierarchy,
    /// The paper's k-d tree, each plane chosen from a random batch of the objects in its cell.
    ///
    /// An object that straddles a plane is listed on both sides. On every input, n objects are
    /// listed at most 16n times, or 8n by the exact heuristic. Leaves are at most 64 planes deep.
    /// Where these bounds bind, as among long boxes that cross in all directions, leaves grow and
    /// queries slow down.
    ///
    /// The build makes O(D n log n) reads, and O(D n) writes if planes divide the objects about
    /// evenly. Each of O(log n) rounds has the depth of tracing 4,096 objects and sweeping O(p). If
    /// the batches prove so unlike the rest that over 16n references might result, it starts again
    /// with the exact heuristic. It fetches boxes in random order, so where memory moves in pages,
    /// as on `Disk`, it is for inputs that fit the cache.
    Planes,
}

/// The options of a [`BoxTree`]. They change its shape, and no answer but for its order.
///
/// ```
/// use writelight::BoxTree;
///
/// let tiles: Vec<_> = (0..900).map(|i| ([i % 30, i / 30], [i % 30 + 1, i / 30 + 1])).collect();
/// let exact = BoxTree::builder().p(tiles.len()).build(&tiles)?;
/// let sampled = BoxTree::builder().p(100).seed(7).build(&tiles)?;
/// assert!(sampled.expected_cost() < 1.1 * exact.expected_cost());
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct BoxTreeBuilder {
    strategy: BoxStrategy,
    p: Option<usize>,
    seed: u64,
}

impl Default for BoxTreeBuilder {
    fn default() -> Self {
        Self { strategy: BoxStrategy::default(), p: None, seed: DEFAULT_SEED }
    }
}

impl BoxTreeBuilder {
    /// Chooses the tree. The hierarchy has no use for [`p`](Self::p), and ignores an earlier one.
    pub fn strategy(self, strategy: BoxStrategy) -> Self {
        Self { strategy, ..self }
    }

    /// Chooses [`BoxStrategy::Planes`], in which a cell is split once more than `p` objects have
    /// reached it. That strategy's default is log₂² n.
    ///
    /// The number of objects, or more, gives the exact heuristic: every split sees every object in
    /// its cell, at O(D n) writes for each level whose cells do not fit small memory. With the
    /// default small memory, that is fewer writes than log₂² n makes up to some 16,000 objects.
    pub fn p(self, p: usize) -> Self {
        Self { strategy: BoxStrategy::Planes, p: Some(p), ..self }
    }

    /// Seeds the order in which the objects arrive.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// [`BoxTree::new`] with these options.
    ///
    /// # Errors
    /// The same, and [`Error::InvalidParameter`] if the planes' p is 0.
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
        if self.strategy == BoxStrategy::Hierarchy {
            return self.build_hierarchy(objects, context);
        }
        let (len, objects) = (admit::<D>(objects.len())?, Slice::new(objects, context));
        let boxes = Array::tabulate(len, context, |id| Bounds::new(objects.get(id).corners()))?;
        let bounds = around(len, context, |id| *boxes.get(id))?;
        let layout = Layout::Planes(Planes::new(boxes, bounds.get(0), self.p, self.seed)?);
        Ok(BoxTree { bounds, layout })
    }

    /// [`build_in`](Self::build_in) by the default strategy, without compiling the other.
    pub(super) fn build_hierarchy<T: BoundingBox<D> + Sync, const D: usize, C: Backend>(
        self,
        objects: &[T],
        context: C,
    ) -> Result<BoxTree<T::Scalar, D, C>, Error> {
        let (len, objects) = (admit::<D>(objects.len())?, Slice::new(objects, context));
        fork::enter(context, len > GRAIN / 2, || {
            let bounds = around(len, context, |id| Bounds::new(objects.get(id).corners()))?;
            Ok(BoxTree { bounds, layout: Layout::Hierarchy(Hierarchy::new(objects, self.seed)?) })
        })
    }
}

/// `len`, if a tree can hold so many boxes of this dimension.
fn admit<const D: usize>(len: usize) -> Result<usize, Error> {
    check_dimension::<D>()?;
    Error::check_len(len, u32::MAX as usize).map(|()| len)
}

/// The box around `len` boxes, unless one is refused.
fn around<S: Scalar, const D: usize, C: Backend>(
    len: usize,
    context: C,
    cell: impl Fn(usize) -> Bounds<S, D> + Sync,
) -> Result<Array<Bounds<S, D>, C>, Error> {
    Bounds::around(len, context, &|block| {
        let mut all = Bounds::empty();
        for index in block {
            let cell = &cell(index);
            cell.check(index)?;
            all.include(cell);
        }
        Ok(all)
    })
}
