//! The boxes that a subtree is built over. They stay in the user's objects until a leaf is written.

use super::entry::{Entry, Faces, Frame};
use crate::boxes::BoundingBox;
use crate::geometry::bounds::Bounds;
use crate::{Backend, Scalar, Slice};

/// The user's objects, without their type, so that one build serves them all.
pub(super) trait Objects<S, const D: usize>: Sync {
    fn cell(&self, id: usize) -> Bounds<S, D>;

    /// The same box as `frame` sees it.
    fn faces(&self, id: usize, frame: &Frame) -> Faces;

    fn prefetch(&self, id: usize);
}

impl<T: BoundingBox<D> + Sync, const D: usize, C: Backend> Objects<T::Scalar, D>
    for Slice<'_, T, C>
{
    #[inline]
    fn cell(&self, id: usize) -> Bounds<T::Scalar, D> {
        Bounds::new(self.get(id).corners())
    }

    fn faces(&self, id: usize, frame: &Frame) -> Faces {
        frame.project(&self.cell(id))
    }

    fn prefetch(&self, id: usize) {
        Slice::prefetch(self, id);
    }
}

/// The indices in an [`Input`] of a bucket's objects, each with its box if that was carried.
pub(super) type Members<'a, 'b, S, const D: usize> =
    &'a mut dyn Iterator<Item = (usize, Option<&'b Bounds<S, D>>)>;

/// Some of the objects, by index.
#[derive(Clone, Copy)]
pub(super) struct Input<'a, S, const D: usize, C: Backend> {
    pub(super) objects: &'a dyn Objects<S, D>,
    /// Without these, an index is an id.
    pub(super) ids: Option<Slice<'a, u32, C>>,
    /// Copies of the boxes, where fetching one by its id would cost a page.
    pub(super) boxes: Option<Slice<'a, Bounds<S, D>, C>>,
}

impl<S: Scalar, const D: usize, C: Backend> Input<'_, S, D, C> {
    #[inline]
    pub(super) fn id(&self, index: usize) -> u32 {
        self.ids.map_or(index as u32, |ids| *ids.get(index))
    }

    #[inline]
    pub(super) fn cell(&self, index: usize) -> Bounds<S, D> {
        match self.boxes {
            Some(boxes) => *boxes.get(index),
            None => self.objects.cell(self.id(index) as usize),
        }
    }

    /// The entry of the object at `index`, whose box may have been `carried`.
    #[inline]
    pub(super) fn entry(
        &self,
        index: usize,
        carried: Option<&Bounds<S, D>>,
        frame: &Frame,
    ) -> Entry {
        let faces = match carried.or_else(|| self.boxes.map(|boxes| boxes.get(index))) {
            Some(cell) => frame.project(cell),
            None => self.objects.faces(self.id(index) as usize, frame),
        };
        Entry { faces, index: index as u32 }
    }

    /// The objects before `mid`, and the others. They must have been listed.
    pub(super) fn split_at(&self, mid: usize) -> (Self, Self) {
        let ids = self.ids.expect("the root has depth to spare");
        let part = |run: core::ops::Range<usize>| Self {
            objects: self.objects,
            ids: Some(ids.slice(run.clone())),
            boxes: self.boxes.map(|boxes| boxes.slice(run)),
        };
        (part(0..mid), part(mid..ids.len()))
    }
}
