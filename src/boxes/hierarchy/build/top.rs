//! The top of the hierarchy.
//!
//! The top splitters halve the objects, and so cut through clusters and join distant ones. Once the
//! groups below them have their boxes, they are forgotten, and those groups are divided anew.

use super::entry::{AXES, Entry, Frame};
use super::finish::capacity;
use super::leaves::seal;
use super::parts::{Open, Part, around};
use super::split::divide;
use crate::backend::small;
use crate::boxes::hierarchy::{Link, WIDTH, faces_len};
use crate::geometry::bounds::Bounds;
use crate::{Array, Backend, Error, Scalar, Slice};

/// The depth that is kept for the new top. The splitters start from there.
pub(super) const TOP: usize = 16;

/// The most levels of splitters that are forgotten. One task divides what is below them.
const MAX_LEVELS: u32 = 8;

pub(super) struct Subtree<C: Backend> {
    part: Part<C>,
    /// The lanes that are in no group yet. Below the forgotten levels, they fit one.
    lanes: Array<Link, C>,
}

impl<C: Backend> Subtree<C> {
    pub(super) fn new(part: Part<C>, open: &Open, context: C) -> Result<Self, Error> {
        let mut lanes = Array::new(context);
        lanes.reserve_exact(open.0.len())?;
        lanes.extend_from_slice(&open.0).map(|()| Self { part, lanes })
    }

    /// The subtree of a splitter at `depth`.
    pub(super) fn join([left, right]: [Self; 2], depth: usize) -> Result<Self, Error> {
        let (context, offsets) = (left.lanes.memory(), [0, left.part.lanes]);
        let (mut part, sides) = (Part::join([left.part, right.part])?, [left.lanes, right.lanes]);
        let side = |at: usize| sides[at].as_slice().iter().map(move |link| link.moved(offsets[at]));
        if depth - TOP >= (capacity(context) / WIDTH).ilog2().min(MAX_LEVELS) as usize {
            let open = part.merge([0, 1].map(|at| Open(side(at).collect())))?;
            return Self::new(part, &open, context);
        }
        let mut lanes = Array::with_capacity(sides[0].len() + sides[1].len(), context)?;
        side(0).chain(side(1)).try_for_each(|link| lanes.push(link))?;
        Ok(Self { part, lanes })
    }

    /// The root, and the faces and links of the inner lanes.
    #[expect(clippy::type_complexity)]
    pub(super) fn flatten<S: Scalar, const D: usize>(
        self,
        leaves: Slice<'_, S, C>,
    ) -> Result<(Link, Array<S, C>, Array<Link, C>), Error> {
        let (context, below, len) = (leaves.memory(), self.part.lanes, self.lanes.len());
        // Every group of the top but the root has four lanes or more.
        let most = below + len + len / 3;
        let mut faces = Array::uninit(faces_len::<D>(most), context)?;
        let mut links = Array::uninit(most, context)?;
        let (mut written, places) = (faces.slice_mut(0..2 * D * below), links.slice_mut(0..below));
        self.part.write::<S, D>(0, written.as_mut(), places, leaves);
        // SAFETY: `write` fills all that it is given.
        let inner = unsafe { written.assume_init() };
        let (root, top) = self.regroup::<S, D>([inner.as_slice(), leaves])?;
        links.truncate(top.lanes);
        // SAFETY: the faces below are written, and the top's groups fill both arrays from there.
        unsafe {
            top.write_groups::<S, D>((0, below), faces.as_mut(), links.as_mut(), leaves);
            Ok((root, seal::<S, D, C>(faces, top.lanes), links.assume_init()))
        }
    }

    /// The root and the groups above the lanes, whose own groups are among these `faces`.
    #[inline(never)]
    fn regroup<S: Scalar, const D: usize>(
        &self,
        faces: [Slice<'_, S, C>; 2],
    ) -> Result<(Link, Part<C>), Error> {
        let (len, mut top) = (self.lanes.len(), self.part.sequel());
        if len < 2 {
            return Ok((self.lanes.as_slice().iter().next().map_or(Link::leaf(0, 0), |&l| l), top));
        }
        let cell = |at: usize| {
            let mut cell = Bounds::<S, D>::empty();
            around::<S, D, C>(*self.lanes.get(at), faces, |row, face| {
                cell.0[row / 2][row % 2] = face
            });
            cell
        };
        let (frame, mut entries) = (Frame::new(len, &cell), small::buffer(len)?);
        entries
            .extend((0..len).map(|at| Entry { faces: frame.project(&cell(at)), index: at as u32 }));
        let mut open = self.grow(&mut entries, (TOP - 1, D.min(AXES)), &mut top)?;
        top.close(&mut open).map(|()| (open.0[0], top))
    }

    /// Packs the lanes of `entries` below at most `height` splits.
    fn grow(
        &self,
        entries: &mut [Entry],
        (height, dimensions): (usize, usize),
        top: &mut Part<C>,
    ) -> Result<Open, Error> {
        if entries.len() <= WIDTH {
            return Ok(Open(
                entries.iter().map(|entry| *self.lanes.get(entry.index as usize)).collect(),
            ));
        }
        let mid = divide(entries, height - 1, dimensions);
        let (left, right) = entries.split_at_mut(mid);
        let left = self.grow(left, (height - 1, dimensions), top)?;
        let right = self.grow(right, (height - 1, dimensions), top)?;
        top.merge([left, right])
    }
}
