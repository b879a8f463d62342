//! The arrays of a tree's points, each place of which is written once.

use core::mem::MaybeUninit;

use crate::kd::plane::Entry;
use crate::kd::rule::Divider;
use crate::{Array, Backend, Error, Scalar, SliceMut};

/// A subtree's run of the points. It is used up only by writing it as a leaf, or by dividing it.
#[must_use]
pub(super) struct Output<'a, S, C> {
    width: usize,
    coordinates: SliceMut<'a, MaybeUninit<S>, C>,
    ids: SliceMut<'a, MaybeUninit<u32>, C>,
}

impl<S: Scalar, C: Backend> Output<'_, S, C> {
    /// What `write` returns, with the coordinates and ids of the `len` points that it wrote.
    ///
    /// # Safety
    /// Unless it fails, `write` uses up the output and every part that it divides it into.
    #[expect(clippy::type_complexity)]
    pub(super) unsafe fn fill<R>(
        len: usize,
        width: usize,
        context: C,
        write: impl FnOnce(Output<'_, S, C>) -> Result<R, Error>,
    ) -> Result<(R, Array<S, C>, Array<u32, C>), Error> {
        let mut coordinates =
            Array::uninit(len.checked_mul(width).ok_or(Error::OutOfMemory)?, context)?;
        let mut ids = Array::uninit(len, context)?;
        let result = write(Output { width, coordinates: coordinates.as_mut(), ids: ids.as_mut() })?;
        // SAFETY: the leaves cover both arrays, and `write_leaf` filled each.
        Ok(unsafe { (result, coordinates.assume_init(), ids.assume_init()) })
    }

    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn context(&self) -> C {
        self.ids.memory()
    }

    pub(super) fn split_at(self, mid: usize) -> (Self, Self) {
        let width = self.width;
        let (coordinates, ids) = (self.coordinates.split_at(mid * width), self.ids.split_at(mid));
        (
            Self { width, coordinates: coordinates.0, ids: ids.0 },
            Self { width, coordinates: coordinates.1, ids: ids.1 },
        )
    }

    pub(super) fn write_leaf<const K: usize>(
        mut self,
        entries: &[Entry<S, K>],
        divider: &Divider<'_, S, K>,
    ) {
        let (len, width) = (self.len(), self.width);
        assert_eq!((entries.len(), divider.table.width()), (len, width));
        let places = self.coordinates.write(0..len * width);
        if divider.is_keyed() {
            for (at, entry) in entries.iter().enumerate() {
                divider.table.lend(entry.id, &mut |point| {
                    (0..width).for_each(|axis| _ = places[axis * len + at].write(point[axis]));
                });
            }
        } else {
            for (axis, column) in places.chunks_mut(len.max(1)).enumerate() {
                for (place, entry) in column.iter_mut().zip(entries) {
                    place.write(entry.point[axis]);
                }
            }
        }
        for (place, entry) in self.ids.write(0..len).iter_mut().zip(entries) {
            place.write(entry.id);
        }
    }
}
