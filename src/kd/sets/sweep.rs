//! Going through many points in parallel, those that lie close together one after another, so that
//! each search finds its part of the tree in cache.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use super::QUERIES;
use crate::backend::fork::{self, GRAIN};
use crate::backend::shared::Shared;
use crate::backend::small;
use crate::kd::packed::CACHED;
use crate::kd::points::Table;
use crate::kd::view::{Opened, View};
use crate::{Array, Backend, Error, Scalar, SliceMut};

/// Queries are grouped by subtrees of about this many points, which fit the nearest caches.
const GROUP: usize = 1024;

/// A batch's points, and their number.
pub(in crate::kd) type Batch<'a, S> = (&'a dyn Table<S>, usize);

/// What is done with a point, given its index.
pub(super) type Body<'a, S> = &'a (dyn Fn(usize, &[S]) -> Result<(), Error> + Sync);

/// Learns of an index that is soon to come. A few dozen come at once, since the stray accesses for
/// their results then wait for the page tables together.
pub(super) type Soon<'a> = &'a (dyn Fn(usize) + Sync);

/// Some numbered points.
///
/// # Safety
/// `run` gives its body no index twice, and if it succeeds has given each one below `len`.
pub(super) unsafe trait Sweep<S>: Sync {
    fn len(&self) -> usize;

    /// Runs `body` on each point, in parallel, and fails if that does.
    fn run(&self, soon: Soon<'_>, body: Body<'_, S>) -> Result<(), Error>;
}

/// `item` of each point, by index.
pub(super) fn map<S, R: Copy + Send + Sync, C: Backend>(
    points: &dyn Sweep<S>,
    context: C,
    item: impl Fn(&[S]) -> R + Sync,
) -> Result<Vec<R>, Error> {
    let mut items = small::buffer(points.len())?;
    let places = &mut items.spare_capacity_mut()[..points.len()];
    let places = Shared::new(SliceMut::new(places, context));
    points.run(&|index| places.prefetch(index..index + 1), &|index, point| {
        // SAFETY: no other task has this index.
        unsafe { places.set(index, MaybeUninit::new(item(point))) };
        Ok(())
    })?;
    // SAFETY: every index has been written.
    unsafe { items.set_len(points.len()) };
    Ok(items)
}

/// A batch, in the order of a tree's cells.
pub(super) struct Ordered<'a, S, C: Backend> {
    batch: Batch<'a, S>,
    /// Each index, with the path to its cell above it. Empty if the order given will do.
    order: Array<u64, C>,
}

impl<'a, S: Scalar, C: Backend> Ordered<'a, S, C> {
    pub(super) fn new<T: View<D, Scalar = S, Context = C>, const D: usize>(
        tree: &T,
        (points, len): Batch<'a, S>,
    ) -> Result<Self, Error> {
        Error::check_len(len, u32::MAX as usize)?;
        let mut order = Array::new(tree.context());
        // Fewer queries than groups would share nothing.
        if tree.most() > CACHED && len > tree.most() / GROUP {
            let levels = (tree.most() / GROUP).ilog2() + 1;
            let word = |index: usize| {
                let mut word = index as u64;
                points.lend(index as u32, &mut |point| word |= path(tree, point, levels));
                word
            };
            order = Array::tabulate_by(len, GRAIN / 4, tree.context(), word)?;
            crate::sort::words(order.as_mut());
        }
        Ok(Self { batch: (points, len), order })
    }

    /// The same points in the order given, for a pass that does not search.
    pub(super) fn as_given(&self) -> Self {
        Self { batch: self.batch, order: Array::new(self.order.memory()) }
    }

    #[inline]
    fn index(&self, at: usize) -> u32 {
        if self.order.is_empty() { at as u32 } else { *self.order.get(at) as u32 }
    }
}

/// The first `levels` turns on the way to `point`, at most 32, from the highest bit down.
#[inline]
fn path<T: View<D>, const D: usize>(tree: &T, point: &[T::Scalar], levels: u32) -> u64 {
    let (Some((mut link, _)), mut path) = (tree.root(0), 0) else { return 0 };
    for level in 0..levels.min(32) {
        let Opened::Inner(plane, child) = tree.open(link) else { break };
        let right = point[plane.axis()] > plane.split;
        (link, path) = (child(right), path | u64::from(right) << (63 - level));
    }
    path
}

// SAFETY: sorting keeps each word, and so each index, once. The blocks cover them.
unsafe impl<S: Scalar, C: Backend> Sweep<S> for Ordered<'_, S, C> {
    fn len(&self) -> usize {
        self.batch.1
    }

    fn run(&self, soon: Soon<'_>, body: Body<'_, S>) -> Result<(), Error> {
        let (points, len) = self.batch;
        fork::try_for_blocks(self.order.memory(), 0..len, QUERIES, &|mut block| {
            for at in block.clone().filter(|_| !self.order.is_empty()) {
                points.fetch_soon(self.index(at));
                soon(self.index(at) as usize);
            }
            block.try_for_each(|at| {
                let (index, mut outcome) = (self.index(at), Err(super::FICKLE));
                points.lend(index, &mut |point| outcome = body(index as usize, point));
                outcome
            })
        })
    }
}
