//! The arrays of the leaves, each place of which is written once.

use core::mem::MaybeUninit;

use crate::boxes::hierarchy::{Link, WIDTH, faces_len};
use crate::geometry::bounds::Bounds;
use crate::{Array, Backend, Error, Scalar, SliceMut};

/// Ends the faces of so many `lanes`, for which there is room, with their zeros.
///
/// # Safety
/// Those faces have been written.
pub(super) unsafe fn seal<S: Scalar, const D: usize, C: Backend>(
    mut faces: Array<MaybeUninit<S>, C>,
    lanes: usize,
) -> Array<S, C> {
    let len = faces_len::<D>(lanes);
    faces.truncate(len);
    faces.write(len - WIDTH..len).fill(MaybeUninit::new(S::zero()));
    // SAFETY: by the caller's promise, and the zeros are the rest.
    unsafe { faces.assume_init() }
}

/// A subtree's run of the lanes. It is used up only by writing it as a leaf, or by dividing it.
#[must_use]
pub(super) struct Leaves<'a, S, const D: usize, C> {
    first: usize,
    faces: SliceMut<'a, MaybeUninit<S>, C>,
    ids: SliceMut<'a, MaybeUninit<u32>, C>,
}

impl<S: Scalar, const D: usize, C: Backend> Leaves<'_, S, D, C> {
    /// What `write` returns, with the faces and ids of the `len` objects that it wrote.
    ///
    /// # Safety
    /// Unless it fails, `write` uses up the run and every part that it divides it into.
    #[expect(clippy::type_complexity)]
    pub(super) unsafe fn fill<R>(
        len: usize,
        context: C,
        write: impl FnOnce(Leaves<'_, S, D, C>) -> Result<R, Error>,
    ) -> Result<(R, Array<S, C>, Array<u32, C>), Error> {
        let mut faces = Array::uninit(faces_len::<D>(len), context)?;
        let mut ids = Array::uninit(len, context)?;
        let all = Leaves { first: 0, faces: faces.slice_mut(0..2 * D * len), ids: ids.as_mut() };
        let result = write(all)?;
        // SAFETY: the leaves cover both arrays, and each leaf was filled.
        Ok(unsafe { (result, seal::<S, D, C>(faces, len), ids.assume_init()) })
    }

    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn context(&self) -> C {
        self.ids.memory()
    }

    pub(super) fn split_at(self, mid: usize) -> (Self, Self) {
        let (faces, ids) = (self.faces.split_at(2 * D * mid), self.ids.split_at(mid));
        (
            Self { first: self.first, faces: faces.0, ids: ids.0 },
            Self { first: self.first + mid, faces: faces.1, ids: ids.1 },
        )
    }

    /// Writes one leaf, with the id and the box of the `object` in each lane.
    // Out of line, so that no box is on the stack of the recursion.
    #[inline(never)]
    pub(super) fn write(mut self, object: impl Fn(usize) -> (u32, Bounds<S, D>)) -> Link {
        let len = self.len();
        let faces = self.faces.write(0..2 * D * len);
        for (lane, place) in self.ids.write(0..len).iter_mut().enumerate() {
            let (id, cell) = &object(lane);
            place.write(*id);
            for (row, &face) in cell.0.as_flattened().iter().enumerate() {
                faces[row * len + lane].write(face);
            }
        }
        Link::leaf(self.first, len)
    }
}
