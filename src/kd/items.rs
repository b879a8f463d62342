//! What the two changing trees share: they own their points, in a store.

use alloc::vec::Vec;

use super::plane::Entry;
use super::points::{Ids, Points, bounds_of, bounds_of_run, coordinate};
use crate::backend::fork::{self, GRAIN};
use crate::backend::uninit::tabulate_output;
use crate::geometry::bounds::Bounds;
use crate::parts::store::{Compaction, Store};
use crate::{Backend, Error, Handle, Point, Slice};

/// Emptied slots that are not worth a rebuild, however few points are left.
const IDLE_SLOTS: usize = 32;

/// The points of a store by their slots, or by those that they will have after a compaction.
pub(super) struct Stored<'a, P, C: Backend>(
    pub(super) &'a Store<P, C>,
    pub(super) Option<&'a Compaction<P, C>>,
);

impl<P, C: Backend> Stored<'_, P, C> {
    #[inline]
    fn item(&self, slot: u32) -> &P {
        self.0.item(self.1.map_or(slot, |plan| plan.old_slot(slot)))
    }
}

impl<P: Point<D> + Sync, C: Backend, const D: usize> Points<P::Scalar, D> for Stored<'_, P, C> {
    #[inline]
    fn point(&self, slot: u32) -> [P::Scalar; D] {
        self.item(slot).coordinates()
    }

    #[inline]
    fn coordinate(&self, slot: u32, axis: usize) -> P::Scalar {
        coordinate(self.item(slot), axis)
    }

    #[inline(always)]
    fn prefetch(&self, slot: u32) {
        if self.1.is_none() {
            self.0.prefetch(slot);
        }
    }
}

/// The entry of a handle, unless it is stale.
pub(super) fn find<P: Point<D>, C: Backend, const D: usize>(
    store: &Store<P, C>,
    handle: Handle,
) -> Option<Entry<P::Scalar, D>> {
    store.find(handle).map(|(id, point)| Entry { point: point.coordinates(), id })
}

/// Validates a batch and appends it to the store, or leaves that as it is. `bounds` grow around it.
pub(super) fn push_all<P: Point<D> + Clone + Send + Sync, C: Backend, const D: usize>(
    store: &mut Store<P, C>,
    points: Slice<'_, P, C>,
    bounds: &mut Bounds<P::Scalar, D>,
) -> Result<Vec<Handle>, Error> {
    let (len, context, first) = (points.len(), points.memory(), store.slots());
    fork::enter(context, len > GRAIN, || {
        store.check_room(len)?;
        if len > GRAIN {
            bounds.include(bounds_of(&points, (Ids::From(0), len), context)?.get(0));
        } else {
            admit_all(bounds, points)?;
        }
        let handles = tabulate_output(len, GRAIN, context, |at| store.handle((first + at) as u32))?;
        store.extend(len, |at| points.get(at).clone())?;
        Ok(handles)
    })
}

/// For a batch too short to be worth the writes of [`bounds_of`].
#[inline(never)]
fn admit_all<P: Point<D> + Sync, C: Backend, const D: usize>(
    bounds: &mut Bounds<P::Scalar, D>,
    points: Slice<'_, P, C>,
) -> Result<(), Error> {
    bounds_of_run(&points, Ids::<C>::From(0), 0..points.len()).map(|run| bounds.include(&run))
}

/// Runs `update`, and `repair` if that panics. A repair must not ask for any point's coordinates.
pub(super) fn repairing<T, R>(
    tree: &mut T,
    update: impl FnOnce(&mut T) -> R,
    repair: impl FnOnce(&mut T),
) -> R {
    struct Guard<'a, T, F: FnOnce(&mut T)>(&'a mut T, Option<F>);

    impl<T, F: FnOnce(&mut T)> Drop for Guard<'_, T, F> {
        fn drop(&mut self) {
            if let Some(repair) = self.1.take() {
                repair(self.0);
            }
        }
    }

    let mut guard = Guard(tree, Some(repair));
    let result = update(guard.0);
    guard.1 = None;
    result
}

/// When removals are worth a rebuild of everything.
#[derive(Clone, Copy, Default)]
pub(super) struct Upkeep {
    /// The emptied slots to wait for after a rebuild that found no memory.
    patience: usize,
}

impl Upkeep {
    /// Whether a third of the slots are empty. If so, the next try waits until there are half as
    /// many again, unless this is reset by a rebuild that succeeds.
    pub(super) fn is_due<P, C: Backend>(&mut self, store: &Store<P, C>) -> bool {
        let empty = store.slots() - store.len();
        let due = empty > (store.len() / 2).max(IDLE_SLOTS).max(self.patience);
        if due {
            self.patience = empty + empty / 2;
        }
        due
    }
}

/// The options in the serde form of either tree, so that each reads the other's.
#[cfg(feature = "serde")]
impl super::KdTreeBuilder {
    pub(super) fn to_form(self, tight: bool) -> [i64; 3] {
        [i64::from(self.split == super::KdSplit::Cycling), self.seed as i64, i64::from(tight)]
    }

    pub(super) fn from_form([split, seed, tight]: [i64; 3]) -> Result<(Self, bool), Error> {
        let split = match (split, tight) {
            (0, 0 | 1) => super::KdSplit::LongestSide,
            (1, 0 | 1) => super::KdSplit::Cycling,
            _ => return Err(Error::Damaged { part: "options" }),
        };
        Ok((Self::default().split(split).seed(seed as u64), tight == 1))
    }
}

/// The methods that both trees have alike, given `store`, `upkeep`, `take`, `unlink` and `rebuild`.
macro_rules! item_methods {
    () => {
        /// Takes out the point of `handle`; `None` if the handle is stale. Amortised O(log n) reads,
        /// and O(1) writes beside O(log n) for each leaf that empties.
        pub fn remove(&mut self, handle: Handle) -> Option<P> {
            let (point, _alone) = (self.take(handle)?, Alone::begin());
            self.tidy();
            Some(point)
        }

        /// Drops the points of `handles`, in parallel, and returns how many there were.
        pub fn remove_all(&mut self, handles: &[Handle]) -> usize {
            let (before, handles) = (self.len(), Slice::new(handles, self.store.context()));
            let slots = self.store.full_slots(handles);
            match slots.and_then(|slots| self.unlink(&slots).map(|()| slots)) {
                Ok(slots) => self.store.discard(&slots),
                Err(_) => handles.iter().for_each(|&handle| drop(self.take(handle))),
            }
            self.tidy();
            before - self.len()
        }

        /// The number of points.
        pub fn len(&self) -> usize {
            self.store.len()
        }

        /// Whether there are no points.
        pub fn is_empty(&self) -> bool {
            self.len() == 0
        }

        /// The point of `handle`, unless it has been removed. O(log n) reads, and mostly O(1).
        pub fn get(&self, handle: Handle) -> Option<&P> {
            self.store.find(handle).map(|(_, point)| point)
        }

        /// The points with their handles, oldest first.
        pub fn iter(
            &self,
        ) -> impl ExactSizeIterator<Item = (Handle, &P)> + core::iter::FusedIterator {
            self.store.iter()
        }

        /// Rebuilds everything if a third of the points have been removed. Without memory for
        /// that, the tree stays as it is.
        fn tidy(&mut self) {
            if self.is_empty() {
                self.clear();
            } else if self.upkeep.is_due(&self.store) {
                let _ = self.rebuild();
            }
        }
    };
}
pub(super) use item_methods;
