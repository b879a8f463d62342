//! Packing a binary tree into groups, before it is known where in the whole they lie.
//!
//! A subtree hands up the lanes that are not yet in a group. Two siblings pool theirs if they fit
//! one group. Only links are kept meanwhile, so that each box is written once, in its place.

use core::mem::MaybeUninit;

use arrayvec::ArrayVec;

use super::leaves::room;
use crate::backend::boxed::Boxed;
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::reading;
use crate::boxes::hierarchy::{Link, WIDTH};
use crate::{Array, Backend, Error, Scalar, Slice, SliceMut};

/// So few lanes are cheaper to test in the group above than in one of their own.
const FEW: usize = 3;

/// Lanes for one group.
pub(super) struct Open(ArrayVec<Link, WIDTH>);

impl Open {
    /// The one lane of a group, unless that is empty.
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
    lanes: usize,
}

impl<C: Backend> Part<C> {
    pub(super) fn with_capacity(groups: usize, context: C) -> Result<Self, Error> {
        Ok(Self { halves: None, groups: Array::with_capacity(groups, context)?, lanes: 0 })
    }

    /// Makes a group of the lanes, and leaves the one lane for that.
    fn close(&mut self, open: &mut Open) -> Result<(), Error> {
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
    fn write<S: Scalar, const D: usize>(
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
        for Open(group) in self.groups.as_slice().iter() {
            let len = group.len();
            let (before, mut rest) = faces.as_mut().split_at(2 * D * done);
            // SAFETY: the halves and the earlier groups have written all these.
            let before = unsafe { before.assume_init() };
            let (rows, places) = (rest.write(0..2 * D * len), links.write(done..done + len));
            for (lane, link) in group.iter().enumerate() {
                places[lane].write(link.moved(first));
                let array = if link.is_leaf() { leaves } else { before.as_slice() };
                let child = array.read(2 * D * link.first()..2 * D * (link.first() + link.len()));
                for row in 0..2 * D {
                    let faces = &child[row * link.len()..][..link.len()];
                    rows[row * len + lane].write(outermost(faces, row % 2 == 1));
                }
            }
            done += len;
        }
        assert_eq!(done, links.len());
    }
}

/// The least of some `faces`, or the greatest if they are `high` ones.
#[inline]
fn outermost<S: Scalar>(faces: &[S], high: bool) -> S {
    let faces = faces.iter().copied();
    match high {
        true => faces.fold(S::min_value(), |most, face| if face > most { face } else { most }),
        false => faces.fold(S::max_value(), |least, face| if face < least { face } else { least }),
    }
}

pub(super) struct Subtree<C: Backend> {
    pub(super) part: Part<C>,
    pub(super) open: Open,
}

impl<C: Backend> Subtree<C> {
    pub(super) fn join([left, mut right]: [Self; 2]) -> Result<Self, Error> {
        let (context, before) = (left.part.groups.memory(), left.part.lanes);
        right.open.0.iter_mut().for_each(|link| *link = link.moved(before));
        let lanes = before + right.part.lanes;
        let halves = Some(Boxed::new([left.part, right.part], context)?);
        let mut part = Part { halves, groups: Array::new(context), lanes };
        Ok(Self { open: part.merge([left.open, right.open])?, part })
    }

    /// The root, and the faces and links of the inner lanes.
    #[expect(clippy::type_complexity)]
    pub(super) fn flatten<S: Scalar, const D: usize>(
        mut self,
        leaves: Slice<'_, S, C>,
    ) -> Result<(Link, Array<S, C>, Array<Link, C>), Error> {
        if self.open.0.len() > 1 {
            self.part.close(&mut self.open)?;
        }
        let (root, lanes) = (self.open.0.pop().unwrap_or(Link::leaf(0, 0)), self.part.lanes);
        let mut faces = room::<S, D, C>(lanes, leaves.memory())?;
        let mut links = Array::uninit(lanes, leaves.memory())?;
        self.part.write::<S, D>(0, faces.slice_mut(0..2 * D * lanes), links.as_mut(), leaves);
        // SAFETY: `write` fills all that it is given, and the zeros are the rest.
        Ok(unsafe { (root, faces.assume_init(), links.assume_init()) })
    }
}
