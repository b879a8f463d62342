//! Batches of updates, and rebuilding by the parallel construction.

use alloc::vec::Vec;

use super::DynamicDelaunay;
use super::sites::Sites;
use crate::backend::fork::{self, GRAIN};
use crate::backend::uninit::tabulate_output;
use crate::delaunay::Delaunay;
use crate::delaunay::builder::MAX_POINTS;
use crate::delaunay::mesh::NONE;
use crate::delaunay::query::View;
use crate::geometry::predicates::{Xy, admit};
use crate::parts::bulk::select;
use crate::primitives::Permutation;
use crate::primitives::random::DEFAULT_SEED;
use crate::{Array, Backend, Error, Handle, Point, Slice};

/// Slots or vertices that are not worth a rebuild, however few points there are.
const IDLE: usize = 32;

/// `0..len` in an order in which updates change few triangles, whatever the points' own.
fn shuffled(len: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
    let order = Permutation::new(len, DEFAULT_SEED);
    (0..len).map(move |at| order.get(at))
}

/// The coordinates of `point(0)` to `point(len - 1)`, or the error of the first that is refused.
pub(super) fn admit_all<C: Backend>(
    len: usize,
    context: C,
    point: &(dyn Fn(usize) -> Result<Xy, Error> + Sync),
) -> Result<Array<Xy, C>, Error> {
    fork::try_for_blocks(context, 0..len, GRAIN, &|mut block| {
        block.try_for_each(|at| point(at).map(drop))
    })?;
    // The mesh's safety must not rest on a `Point` keeping its word.
    Array::tabulate(len, context, |at| point(at).unwrap_or([0.0; 2]))
}

impl<P: Point<2> + Send + Sync, C: Backend> DynamicDelaunay<P, C> {
    /// Adds clones of `points`, and returns their handles in order. If they are at least half as
    /// many as those here, all are triangulated anew, in parallel. Otherwise one task inserts them
    /// in random order.
    ///
    /// # Errors
    /// Those of [`Delaunay::new`]. None of the points has been added.
    pub fn insert_all(&mut self, points: &[P]) -> Result<Vec<Handle>, Error>
    where
        P: Clone,
    {
        let (len, context, first) = (points.len(), self.store.context(), self.store.slots());
        Error::check_len(self.len().saturating_add(len), MAX_POINTS)?;
        let (points, is_large) = (Slice::new(points, context), len > IDLE && 2 * len >= self.len());
        let fresh = admit_all(len, context, &|at| admit(points.get(at), at))?;
        let handle = |at: usize| self.store.handle((first + at) as u32);
        let handles = tabulate_output(len, GRAIN, context, handle)?;
        self.store.extend(len, |at| points.get(at).clone())?;
        let placed = self.update(|mesh| match is_large {
            true => mesh.rebuild(&|_| true, fresh.as_slice()),
            false => mesh.attach_all(fresh.as_slice()),
        });
        placed.inspect_err(|_| self.store.truncate(first)).map(|()| handles)
    }

    /// Drops the points of `handles`, and returns how many there were. If they are at least half of
    /// all, the rest are triangulated anew, in parallel. Otherwise one task removes them in random
    /// order.
    pub fn remove_all(&mut self, handles: &[Handle]) -> usize {
        let (before, handles) = (self.len(), Slice::new(handles, self.store.context()));
        let Ok(slots) = self.store.full_slots(handles) else {
            return handles.iter().filter_map(|&handle| self.remove(handle)).count();
        };
        self.update(|mesh| {
            let (gone, none) = (slots.as_slice(), Slice::new(&[], slots.memory()));
            let stays = |slot: u32| {
                let at = gone.partition_point(|&other| other < slot);
                at == gone.len() || *gone.get(at) != slot
            };
            if gone.len() <= IDLE || 2 * gone.len() < before || mesh.rebuild(&stays, none).is_err()
            {
                shuffled(gone.len()).for_each(|at| mesh.detach(*gone.get(at) as usize));
            }
        });
        self.store.discard(&slots);
        self.update(|mesh| mesh.tidy(slots.len()));
        slots.len()
    }

    fn detach(&mut self, slot: usize) {
        self.sites.detach(self.store.handle(slot as u32), *self.homes.get(slot));
    }

    /// Attaches the slots that have no home, whose coordinates are `fresh`, or none of them.
    fn attach_all(&mut self, fresh: Slice<'_, Xy, C>) -> Result<(), Error> {
        let (first, order) = (self.homes.len(), shuffled(fresh.len()));
        self.homes.extend_with(fresh.len(), |_| NONE)?;
        for (done, at) in order.clone().enumerate() {
            match self.sites.attach(self.store.handle((first + at) as u32), *fresh.get(at)) {
                Ok(vertex) => self.homes.set(first + at, vertex),
                Err(error) => {
                    order.take(done).rev().for_each(|at| self.detach(first + at));
                    self.homes.truncate(first);
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// Triangulates the full slots that `stay`, or changes nothing. Those that have no home yet
    /// have the coordinates `fresh`.
    pub(super) fn rebuild(
        &mut self,
        stays: &(dyn Fn(u32) -> bool + Sync),
        fresh: Slice<'_, Xy, C>,
    ) -> Result<(), Error> {
        let (Self { store, homes, sites, .. }, context) = (&*self, fresh.memory());
        let is_kept = |&slot: &u32| store.get(slot).is_some() && stays(slot);
        (self.homes, self.sites) = fork::enter(context, store.slots() > GRAIN, || {
            let slots = select(store.slots(), context, &|slot| Some(slot as u32).filter(is_kept))?;
            let point = |slot: usize| match slot.checked_sub(homes.len()) {
                Some(at) => *fresh.get(at),
                None => sites.hierarchy.base().point(*homes.get(slot)),
            };
            let points =
                Array::tabulate(slots.len(), context, |id| point(*slots.get(id) as usize))?;
            let fixed = Delaunay::new_in(points.as_slice().unreported(), context)?;
            drop(points);
            let homes = homes_of(&fixed, slots.as_slice(), store.slots())?;
            Ok::<_, Error>((homes, Sites::adopt(fixed, &|id| store.handle(*slots.get(id)))?))
        })?;
        Ok(())
    }

    /// After some points were `removed`: closes the gaps in the store if half of it is empty, and
    /// rebuilds the mesh if three quarters of it are. Without memory for that, all stays as it is.
    #[inline]
    pub(super) fn tidy(&mut self, removed: usize) {
        self.patience = self.patience.saturating_sub(removed);
        let (len, has_gaps) = (self.len(), self.store.slots() > 2 * self.len() + IDLE);
        let is_sparse = self.sites.capacity() > 4 * len + IDLE;
        if len == 0 {
            self.clear();
        } else if (has_gaps || is_sparse) && self.patience == 0 && self.shrink(is_sparse).is_err() {
            self.patience = len / 2;
        }
    }

    #[inline(never)]
    fn shrink(&mut self, is_sparse: bool) -> Result<(), Error> {
        let (plan, context) = (self.store.plan_compaction()?, self.store.context());
        let home = |slot: usize| *self.homes.get(plan.old_slot(slot as u32) as usize);
        self.homes = Array::tabulate(self.len(), context, home)?;
        self.store.compact(plan);
        if is_sparse { self.rebuild(&|_| true, Slice::new(&[], context)) } else { Ok(()) }
    }
}

/// The vertex of each of `len` slots, where the points of `fixed` are those of `slots`.
fn homes_of<C: Backend>(
    fixed: &Delaunay<C>,
    slots: Slice<'_, u32, C>,
    len: usize,
) -> Result<Array<u32, C>, Error> {
    // An empty slot gets its successor's vertex, which nothing reads.
    let id = |slot: usize| match slots.len() == len {
        true => slot,
        false => slots.partition_point(|&other| (other as usize) < slot),
    };
    Array::tabulate(len, slots.memory(), |slot| fixed.vertex(id(slot)).unwrap_or(NONE))
}
