//! Packing a binary tree into groups, before it is known where in the whole they lie.
//!
//! A subtree hands up the lanes that are not yet in a group. Two siblings pool theirs if they fit
//! one group. Only links are kept meanwhile, so that each box is written once, in its place.

use core::mem::MaybeUninit;

use arrayvec::ArrayVec;

use crate::backend::boxed::Boxed;
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::reading;
use crate::boxes::hierarchy::{Link, WIDTH};
use crate::{Array, Backend, Error, Scalar, Slice, SliceMut};

/// So few lanes are cheaper to test in the group above than in one of their own.
const FEW: usize = 3;

/// Lanes for one group.
pub(super) struct Open(pub(super) ArrayVec<Link, WIDTH>);

impl Open {
    /// The one lane of a group, unless that is empty.
    #[inline]
    pub(super) fn of(link: Link) -> Self {
        Self((link.len() > 0).then_some(link).into_iter().collect())
    }
}

/// The groups of a subtree, children first. Links count inner lanes from its own first.
pub(super) struct Part<C: Backend> {
    halves: Option<Boxed<[Self; 2], C>>,
    /// Those that come after the halves'.
    groups: Array<Open, C>,
    /// In all.
    pub(super) lanes: usize,
}

impl<C: Backend> Part<C> {
    pub(super) fn with_capacity(groups: usize, context: C) -> Result<Self, Error> {
        Ok(Self { halves: None, groups: Array::with_capacity(groups, context)?, lanes: 0 })
    }

    /// The groups of one half, then those of the other.
    pub(super) fn join(halves: [Self; 2]) -> Result<Self, Error> {
        let (context, lanes) = (halves[0].groups.memory(), halves[0].lanes + halves[1].lanes);
        Ok(Self { halves: Some(Boxed::new(halves, context)?), groups: Array::new(context), lanes })
    }

    /// The groups that are to follow these.
    pub(super) fn sequel(&self) -> Self {
        Self { halves: None, groups: Array::new(self.groups.memory()), lanes: self.lanes }
    }

    /// Makes a group of the lanes, and leaves the one lane for that.
    pub(super) fn close(&mut self, open: &mut Open) -> Result<(), Error> {
        let link = Link::inner(self.lanes, open.0.len());
        self.lanes += link.len();
        self.groups.push(core::mem::replace(open, Open::of(link)))
    }

    /// The lanes of a node, from those of its children.
    pub(super) fn merge(&mut self, mut sides: [Open; 2]) -> Result<Open, Error> {
        if sides[0].0.len() + sides[1].0.len() > WIDTH {
            // The longer side has more than a few, and those of the other then fit beside it.
            for side in sides.iter_mut().filter(|side| side.0.len() > FEW) {
                self.close(side)?;
            }
        }
        let [mut left, right] = sides;
        left.0.extend(right.0);
        Ok(left)
    }

    /// Writes all of `faces` and `links`, which are those of the inner lanes from `first` on.
    pub(super) fn write<S: Scalar, const D: usize>(
        &self,
        first: usize,
        mut faces: SliceMut<'_, MaybeUninit<S>, C>,
        mut links: SliceMut<'_, MaybeUninit<Link>, C>,
        leaves: Slice<'_, S, C>,
    ) {
        let (context, mut done) = (leaves.memory(), 0);
        if let Some(halves) = &self.halves {
            let [left, right] = reading(&context, &**halves);
            done = left.lanes + right.lanes;
            let faces = faces.slice_mut(0..2 * D * done).split_at(2 * D * left.lanes);
            let links = links.slice_mut(0..done).split_at(left.lanes);
            fork::join_if(
                context,
                done > GRAIN / 8,
                || left.write::<S, D>(first, faces.0, links.0, leaves),
                || right.write::<S, D>(first + left.lanes, faces.1, links.1, leaves),
            );
        }
        // SAFETY: the halves have written all their lanes.
        unsafe { self.write_groups::<S, D>((first, done), faces, links, leaves) };
    }

    /// [`write`](Self::write) for the lanes after the first `done`, which are its own groups'.
    ///
    /// # Safety
    /// The faces of the first `done` have been written.
    pub(super) unsafe fn write_groups<S: Scalar, const D: usize>(
        &self,
        (first, mut done): (usize, usize),
        mut faces: SliceMut<'_, MaybeUninit<S>, C>,
        mut links: SliceMut<'_, MaybeUninit<Link>, C>,
        leaves: Slice<'_, S, C>,
    ) {
        for Open(group) in self.groups.as_slice().iter() {
            let len = group.len();
            let (before, mut rest) = faces.as_mut().split_at(2 * D * done);
            // SAFETY: by the caller's promise, and the earlier groups have written the rest.
            let before = unsafe { before.assume_init() };
            let (rows, places) = (rest.write(0..2 * D * len), links.write(done..done + len));
            for (lane, link) in group.iter().enumerate() {
                places[lane].write(link.moved(first));
                around::<S, D, C>(*link, [before.as_slice(), leaves], |row, face| {
                    rows[row * len + lane].write(face);
                });
            }
            done += len;
        }
        assert_eq!(done, links.len());
    }
}

/// Gives `put` each face of the box around a group, which is among the `inner` ones or the `leaves`.
#[inline]
pub(super) fn around<S: Scalar, const D: usize, C: Backend>(
    link: Link,
    [inner, leaves]: [Slice<'_, S, C>; 2],
    mut put: impl FnMut(usize, S),
) {
    let (array, len) = (if link.is_leaf() { leaves } else { inner }, link.len());
    let faces = array.read(2 * D * link.first()..2 * D * (link.first() + len));
    for axis in 0..D {
        let [lows, highs] = [0, 1].map(|side| faces[(2 * axis + side) * len..][..len].iter());
        put(2 * axis, lows.fold(S::max_value(), |low, &x| if x < low { x } else { low }));
        put(2 * axis + 1, highs.fold(S::min_value(), |high, &x| if x > high { x } else { high }));
    }
}
