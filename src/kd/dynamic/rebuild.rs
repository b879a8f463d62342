//! Building a subtree anew.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::builder::KdBalance;
use super::bulk::Share;
use super::node::{FILL, Kind, Node};
use super::update::Updater;
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::{reading, writing};
use crate::backend::small;
use crate::kd::items::Stored;
use crate::kd::packed::Packed;
use crate::kd::plane::Entry;
use crate::kd::points::{Ids, is_wide};
use crate::primitives::expand::reduce_parts;
use crate::primitives::random::hash;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, Point, Scalar, Slice, SliceMut};

/// The leaves whose ids one task gathers.
const GATHERED: usize = 128;

impl<P: Point<D> + Sync, const D: usize, C: Backend> Updater<'_, P, D, C> {
    /// Replaces `node` by a subtree of its points and the `arrivals`, or changes nothing.
    pub(super) fn rebuild(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        arrivals: Option<Share<'_, C>>,
        depth: usize,
    ) -> Result<(), Error> {
        let ids = node.gather(arrivals, self.context)?;
        let ids = (Ids::Listed(ids.as_slice()), ids.len());
        *writing(&self.context, node) = self.subtree(&Stored(self.store, None), ids, depth)?;
        Ok(())
    }

    /// How many of a build's entries fill the small memory.
    pub(super) fn room(&self) -> usize {
        match is_wide::<P::Scalar, D>() {
            true => small::capacity::<Entry<P::Scalar, 1>>(self.context),
            false => small::capacity::<Entry<P::Scalar, D>>(self.context),
        }
    }

    /// A balanced subtree, by the p-batched construction.
    pub(super) fn subtree(
        &self,
        points: &Stored<'_, P, C>,
        (ids, len): (Ids<'_, C>, usize),
        depth: usize,
    ) -> Result<Node<P::Scalar, D, C>, Error> {
        let (construction, context) = (self.options.construction, self.context);
        // A fresh seed each time, or an unlucky sample would be drawn again and again.
        let mut options =
            construction.leaf_size(FILL).seed(hash(construction.seed, self.store.slots() as u64));
        if self.options.balance == KdBalance::Tight {
            let room = self.room();
            // The tuned construction's samples are too small for this tolerance.
            let p = (room / 5).clamp(self.log_n().pow(2), self.log_n().pow(3));
            options = options.p(if len <= room { len.max(1) } else { p });
        }
        let build = |options| Packed::subtree::<true>(&options, points, (ids, len), depth, context);
        let mut packed = build(options)?;
        // Searches rely on the height, so an input built against the sample gets exact medians.
        if packed.height() > 2 * (len / FILL + 1).ilog2() as usize + 2 {
            packed = build(options.p(len))?;
        }
        Node::from_packed(&packed, packed.root(), context)
    }
}

impl<S: Scalar, const D: usize, C: Backend> Node<S, D, C> {
    /// The ids of all the points below, and then the `arrivals`, in parallel.
    fn gather(&self, arrivals: Option<Share<'_, C>>, context: C) -> Result<Array<u32, C>, Error> {
        let leaves = self.leaves(context);
        let runs = leaves.div_ceil(GATHERED);
        let run = |part| fork::block(part, GATHERED, leaves);
        // A part is a run of leaves, or a group of the arrivals.
        let group = |part: usize| Some(arrivals.as_ref()?.group(part.checked_sub(runs)?));
        let size = |part| {
            let mut size = 0;
            match group(part) {
                Some(group) => size = group.len(),
                None => self.for_leaves(run(part), context, &mut |leaf| size += leaf.len()),
            }
            size
        };
        let parts = runs + arrivals.as_ref().map_or(0, |share| share.groups.len());
        let starts = scan(parts, GRAIN / GATHERED / 4, context, size)?;
        let mut ids = Array::uninit(*starts.get(parts), context)?;
        let fill = |part, mut places: SliceMut<'_, MaybeUninit<u32>, C>| {
            let mut places = places.write(0..places.len()).iter_mut();
            let mut put = |id| _ = places.next().map(|place| place.write(id));
            match group(part) {
                Some(group) => group.slots().for_each(put),
                None => self.for_leaves(run(part), context, &mut |leaf| {
                    (0..leaf.len()).for_each(|at| put(*leaf.field(at, |entry| &entry.id)));
                }),
            }
            assert_eq!(places.len(), 0, "a part has as many ids as were counted");
        };
        reduce_parts(ids.as_mut(), starts.as_slice(), context, &fill, &|(), ()| ());
        // SAFETY: the parts cover the array, and each has checked that it filled its places.
        Ok(unsafe { ids.assume_init() })
    }

    /// Visits the leaves below whose ranks, from the left, are in `run`.
    fn for_leaves(
        &self,
        run: Range<usize>,
        context: C,
        visit: &mut impl FnMut(Slice<'_, Entry<S, D>, C>),
    ) {
        match &reading(&context, self).0 {
            Kind::Leaf(entries) => visit(entries.as_slice()),
            Kind::Inner(inner) => {
                let mid = *reading(&context, &inner.leaves[0]) as usize;
                if run.start < mid {
                    inner.children[0].for_leaves(run.start..run.end.min(mid), context, visit);
                }
                if run.end > mid {
                    let run = run.start.saturating_sub(mid)..run.end - mid;
                    inner.children[1].for_leaves(run, context, visit);
                }
            }
        }
    }
}
