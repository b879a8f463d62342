//! The whole Voronoi diagram, cut to a box, as rings of shared corners.
//!
//! Both cells of a side name the same two corners, so the rings add up to the outline of the box.
//! If each is also a simple counter-clockwise polygon, they tile it. Rounding spoils a few, and
//! [`repair`] mends those in ways that keep the sum.

mod cells;
mod centres;
mod outline;
mod repair;
mod ring;
mod rings;

use core::fmt;
use core::iter::FusedIterator;

use self::cells::Cells;
use super::voronoi::{Walls, walls};
use crate::backend::fork::{self, GRAIN};
use crate::delaunay::Delaunay;
use crate::geometry::predicates::admitted;
use crate::{Array, Backend, Context, Error, Point};

/// The Voronoi cells of a [`Delaunay`] triangulation's points within a box, which they tile.
///
/// A side that is not on the box is in exactly two cells, once in each direction, and no cell
/// crosses or touches itself. That holds exactly, for the rounded corners. No two corners coincide.
///
/// ```
/// use writelight::Delaunay;
///
/// let diagram = Delaunay::new(&[[0, 0], [3, 1], [1, 4]])?.voronoi(&[-5, -5], &[5, 5])?;
/// // The three cells meet in one corner.
/// let in_all = |&corner: &usize| (0..3).all(|site| diagram.cell(site).any(|c| c == corner));
/// let centre = (0..diagram.corners().len()).find(in_all).unwrap();
/// assert_eq!(diagram.corners()[centre], [23.0 / 22.0, 41.0 / 22.0]);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct Voronoi<C: Backend = Context> {
    cells: Cells<C>,
    /// The vertex of each input index.
    vertices: Array<u32, C>,
}

impl<C: Backend> Voronoi<C> {
    /// The corners of all the cells, each once. The slice counts as read.
    pub fn corners(&self) -> &[[f64; 2]] {
        self.cells.corners.read(0..self.cells.corners.len())
    }

    /// The cell of point `index`, counter-clockwise, as indices into [`corners`](Self::corners).
    /// O(1) reads for each.
    ///
    /// A duplicate has its original's cell. There are no corners if `index` is out of bounds, or
    /// if the cell misses the box or rounds to nothing.
    ///
    /// ```
    /// let diagram = writelight::Delaunay::new(&[[1, 1], [3, 1]])?.voronoi(&[0, 0], &[9, 5])?;
    /// let cell: Vec<[f64; 2]> = diagram.cell(0).map(|corner| diagram.corners()[corner]).collect();
    /// assert!(cell.len() == 4 && cell.contains(&[2.0, 5.0]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn cell(
        &self,
        index: usize,
    ) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + FusedIterator + Clone {
        let vertex = if index < self.len() { *self.vertices.get(index) } else { u32::MAX };
        let ring = self.cells.ring(vertex as usize);
        ring.iter().map(|&corner| corner as usize).fuse()
    }

    /// The number of input points, each of which has a [`cell`](Self::cell).
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// Whether there were no points.
    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }
}

impl<C: Backend> fmt::Debug for Voronoi<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Voronoi")
            .field("len", &self.len())
            .field("corners", &self.cells.corners.len())
            .finish_non_exhaustive()
    }
}

impl<C: Backend> Delaunay<C> {
    /// The Voronoi diagram within the box from `low` to `high`, in parallel, with O(n) writes. It
    /// makes O(n) reads, and O(log n) more for each corner on the box.
    ///
    /// The box is taken as by [`voronoi_cell`](Self::voronoi_cell): if it has no area, every cell
    /// is empty. The corners are that method's too, but for those that rounding cannot keep apart.
    /// They are merged, so that (nearly) cocircular sites meet in one corner and their cells stay
    /// convex. A corner that is straight to within rounding, as opposite two sites a few ulps
    /// apart, may dent its cell by an ulp. One task mends the cells that rounding has spoilt.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    ///
    /// ```
    /// let square = writelight::Delaunay::new(&[[1, 1], [3, 1], [3, 3], [1, 3]])?;
    /// let diagram = square.voronoi(&[0, 0], &[4, 4])?;
    /// assert_eq!(diagram.corners().len(), 9);
    /// assert!((0..4).all(|site| diagram.cell(site).len() == 4));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn voronoi<P: Point<2>>(&self, low: &P, high: &P) -> Result<Voronoi<C>, Error> {
        self.diagram(walls(admitted(low), admitted(high), self.order.reach))
    }

    fn diagram(&self, walls: Option<Walls>) -> Result<Voronoi<C>, Error> {
        let (len, context) = (self.len(), self.links.memory());
        fork::enter(context, len > GRAIN, || {
            let cells = match walls.filter(|_| len > 0) {
                Some(walls) => rings::cells(self, walls)?,
                None => Cells { corners: Array::new(context), blocks: Array::new(context) },
            };
            let are_distinct = self.order.distinct == len;
            let vertex = |id| if are_distinct { self.order.vertex(id) } else { self.vertex(id) };
            let vertices = Array::tabulate(len, context, |id| vertex(id).unwrap_or(0))?;
            Ok(Voronoi { cells, vertices })
        })
    }
}
