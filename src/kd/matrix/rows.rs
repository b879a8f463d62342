//! The rows of a flat slice, as points.

use core::ops::Range;

use crate::backend::fork::{self, GRAIN};
use crate::geometry::bounds::stretch;
use crate::geometry::point::{check_range, check_width};
use crate::kd::points::{Points, Table};
use crate::{Array, Backend, Error, Scalar, Slice};

pub(in crate::kd) struct Rows<'a, S, C> {
    values: Slice<'a, S, C>,
    width: usize,
}

impl<'a, S: Scalar, C: Backend> Rows<'a, S, C> {
    pub(in crate::kd) fn new(values: &'a [S], width: usize, context: C) -> Result<Self, Error> {
        if check_width(width).is_err() {
            return Err(Error::InvalidParameter { name: "columns", expected: "1 to 65535" });
        } else if !values.len().is_multiple_of(width) {
            let (name, expected) = ("the number of values", "a multiple of the number of columns");
            return Err(Error::InvalidParameter { name, expected });
        }
        Ok(Self { values: Slice::new(values, context), width })
    }

    pub(super) fn len(&self) -> usize {
        self.values.len() / self.width
    }

    /// The rows, and their number.
    pub(in crate::kd) fn batch(&self) -> (&dyn Table<S>, usize) {
        (self, self.len())
    }

    #[inline]
    fn row(&self, index: usize) -> &[S] {
        self.values.read(index * self.width..(index + 1) * self.width)
    }

    /// The least and the greatest of each column, or the first row that is refused.
    pub(super) fn bounds(&self) -> Result<Array<[S; 2], C>, Error> {
        let (width, context) = (self.width, self.values.memory());
        let block = |rows: Range<usize>| {
            let mut bounds = Array::with_capacity(width, context)?;
            (0..width).try_for_each(|_| bounds.push([S::max_value(), S::min_value()]))?;
            let faces = bounds.write(0..width);
            for (index, row) in rows.map(|index| (index, self.row(index))) {
                check_range(row, index)?;
                stretch(faces, row);
            }
            Ok(bounds)
        };
        fork::reduce(
            context,
            0..self.len(),
            (8 * GRAIN / width).max(256),
            &block,
            &|left, right| {
                let (mut left, right): (Array<[S; 2], C>, _) = (left?, right?);
                left.read(0..width);
                for (faces, other) in left.write(0..width).chunks_mut(1).zip(right.read(0..width)) {
                    other.chunks(1).for_each(|face| stretch(faces, face));
                }
                Ok(left)
            },
        )
    }
}

impl<S: Scalar, C: Backend> Table<S> for Rows<'_, S, C> {
    fn width(&self) -> usize {
        self.width
    }

    #[inline]
    fn coordinate(&self, id: u32, axis: usize) -> S {
        *self.values.get(id as usize * self.width + axis)
    }

    fn lend(&self, id: u32, borrower: &mut dyn FnMut(&[S])) {
        borrower(self.row(id as usize));
    }

    #[inline]
    fn fetch_soon(&self, id: u32) {
        self.values.prefetch(id as usize * self.width);
        self.values.prefetch((id as usize + 1) * self.width - 1);
    }
}

/// Rows of up to `K` columns, with zeros after them.
impl<S: Scalar, const K: usize, C: Backend> Points<S, K> for Rows<'_, S, C> {
    #[inline]
    fn point(&self, id: u32) -> [S; K] {
        let row = self.row(id as usize);
        core::array::from_fn(|axis| row.get(axis).copied().unwrap_or(S::zero()))
    }

    fn coordinate(&self, id: u32, axis: usize) -> S {
        Table::coordinate(self, id, axis)
    }

    #[inline]
    fn prefetch(&self, id: u32) {
        self.fetch_soon(id);
    }
}
