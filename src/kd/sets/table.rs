//! Rows of neighbours in one allocation.

use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::{fmt, iter};

use super::FICKLE;
use super::sweep::Sweep;
use crate::backend::memory::{reading, writing};
use crate::backend::shared::Shared;
use crate::backend::small;
use crate::{Backend, Error, Neighbor, SliceMut};

/// A row of neighbours for each of many points, in one flat table of 16 bytes for each neighbour.
///
/// ```
/// let tree = writelight::KdTree::new(&[[0, 0], [3, 4], [3, 5]])?;
/// let graph = tree.all_nearest_k(1)?;
/// assert_eq!((graph.row(0)[0].id, graph.row(0)[0].distance), (1, 5.0));
/// assert!(graph.iter().map(|row| row[0].id).eq([1, 2, 1]));
/// assert_eq!((graph.len(), graph.as_slice().len()), (3, 3));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct NeighborTable<I = usize> {
    neighbors: Vec<Neighbor<I>>,
    shape: Shape,
}

/// Where the rows lie.
#[derive(Clone)]
pub(super) enum Shape {
    /// So many rows, each of this length.
    Even(usize, usize),
    /// The end of each. They ascend.
    Ragged(Vec<usize>),
}

impl Shape {
    /// Rows of these lengths.
    pub(super) fn ragged(mut lens: Vec<usize>, context: impl Backend) -> Result<Self, Error> {
        let mut end = 0usize;
        reading(&context, lens.as_slice());
        for len in writing(&context, lens.as_mut_slice()) {
            end = end.checked_add(*len).ok_or(Error::OutOfMemory)?;
            *len = end;
        }
        Ok(Self::Ragged(lens))
    }

    fn rows(&self) -> usize {
        match self {
            Self::Even(rows, _) => *rows,
            Self::Ragged(ends) => ends.len(),
        }
    }

    fn total(&self) -> Option<usize> {
        match self {
            Self::Even(rows, len) => rows.checked_mul(*len),
            Self::Ragged(ends) => Some(ends.last().map_or(0, |&end| end)),
        }
    }

    #[inline]
    fn range(&self, row: usize) -> Range<usize> {
        assert!(row < self.rows(), "no such row");
        match self {
            Self::Even(_, len) => row * len..(row + 1) * len,
            Self::Ragged(ends) => row.checked_sub(1).map_or(0, |above| ends[above])..ends[row],
        }
    }
}

/// The places of a row, which are written in order.
pub(super) struct Row<'a, I> {
    places: &'a mut [MaybeUninit<Neighbor<I>>],
    pushed: usize,
}

impl<I> Row<'_, I> {
    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    /// Writes the next place, if there is one.
    #[inline]
    pub(super) fn push(&mut self, neighbor: Neighbor<I>) {
        if let Some(place) = self.places.get_mut(self.pushed) {
            place.write(neighbor);
            self.pushed += 1;
        }
    }
}

/// Writes the row of a point, given its index.
pub(super) type Fill<'a, S, I> =
    &'a (dyn Fn(usize, &[S], &mut Row<'_, I>) -> Result<(), Error> + Sync);

impl<I: Copy + Send + Sync> NeighborTable<I> {
    /// A row for each of `points`, or [`FICKLE`] if `fill` leaves one short.
    pub(super) fn new<S>(
        points: &dyn Sweep<S>,
        shape: Shape,
        context: impl Backend,
        fill: Fill<'_, S, I>,
    ) -> Result<Self, Error> {
        assert_eq!(points.len(), shape.rows());
        let total = shape.total().ok_or(Error::OutOfMemory)?;
        let mut neighbors = small::buffer(total)?;
        let all = Shared::new(SliceMut::new(&mut neighbors.spare_capacity_mut()[..total], context));
        points.run(&|index| all.prefetch(shape.range(index)), &|index, point| {
            // SAFETY: the rows are disjoint, and no other task has this index.
            let mut places = unsafe { all.slice_mut(shape.range(index)) };
            let mut row = Row { places: places.write(0..places.len()), pushed: 0 };
            fill(index, point, &mut row)?;
            if row.pushed == row.len() { Ok(()) } else { Err(FICKLE) }
        })?;
        // SAFETY: the rows cover the table, and each has been written whole.
        unsafe { neighbors.set_len(total) };
        Ok(Self { neighbors, shape })
    }
}

impl<I> NeighborTable<I> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.shape.rows()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The neighbours of point `index`: nearest first, ties by id.
    ///
    /// # Panics
    /// Unless `index` is below `len()`.
    #[inline]
    pub fn row(&self, index: usize) -> &[Neighbor<I>] {
        &self.neighbors[self.shape.range(index)]
    }

    /// The rows, in order.
    pub fn iter(&self) -> Rows<'_, I> {
        Rows(self, 0..self.len())
    }

    /// All the rows, end to end.
    pub fn as_slice(&self) -> &[Neighbor<I>] {
        &self.neighbors
    }
}

/// The rows of a [`NeighborTable`].
#[derive(Clone, Debug)]
pub struct Rows<'a, I>(&'a NeighborTable<I>, Range<usize>);

impl<'a, I> Iterator for Rows<'a, I> {
    type Item = &'a [Neighbor<I>];

    fn next(&mut self) -> Option<Self::Item> {
        self.1.next().map(|index| self.0.row(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.1.size_hint()
    }
}

impl<I> ExactSizeIterator for Rows<'_, I> {}

impl<I> iter::FusedIterator for Rows<'_, I> {}

impl<'a, I> IntoIterator for &'a NeighborTable<I> {
    type Item = &'a [Neighbor<I>];
    type IntoIter = Rows<'a, I>;

    fn into_iter(self) -> Rows<'a, I> {
        self.iter()
    }
}

impl<I: PartialEq> PartialEq for NeighborTable<I> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other)
    }
}

impl<I: fmt::Debug> fmt::Debug for NeighborTable<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}
