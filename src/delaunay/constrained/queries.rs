//! What the edges add to a triangulation's answers, and those of [`Delaunay`] that stay right.

use core::iter::FusedIterator;

use super::ConstrainedDelaunay;
use super::marks::{self, INSIDE, KEPT};
#[cfg(doc)]
use crate::Delaunay;
use crate::{Backend, Point};

impl<C: Backend> ConstrainedDelaunay<C> {
    /// Whether one of [`half_edges`](Self::half_edges) is a piece of an edge that was given, in one
    /// read. Twins agree. It is false if there is no such half-edge.
    ///
    /// ```
    /// use writelight::ConstrainedDelaunay;
    ///
    /// // The edge runs through point 3, so it has two pieces. They are on the hull.
    /// let mesh = ConstrainedDelaunay::new(&[[0, 0], [4, 0], [2, 3], [2, 0]], &[[0, 1]])?;
    /// assert_eq!((0..mesh.half_edges().len()).filter(|&edge| mesh.is_constrained(edge)).count(), 2);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn is_constrained(&self, half_edge: usize) -> bool {
        marks::of(self.marks_of(half_edge / 3), (half_edge % 3) as u32) & KEPT != 0
    }

    /// Those of [`triangles`](Self::triangles) that are inside closed rings, by the even-odd rule.
    /// O(1) reads for each triangle of the mesh.
    ///
    /// An edge counts as often as it was given, so a border that two rings share is crossed twice.
    /// Edges that close no ring, such as a breakline, change nothing: a triangle is inside if the
    /// way to it from outside that crosses the fewest edges crosses an odd number, where edges that
    /// lie on one another cancel in pairs.
    ///
    /// ```
    /// use writelight::ConstrainedDelaunay;
    ///
    /// let neighbours = [[[0, 0], [4, 2], [0, 4]], [[0, 0], [0, 4], [-4, 2]]];
    /// assert_eq!(ConstrainedDelaunay::from_rings(&neighbours)?.interior().count(), 2);
    /// let twice = [neighbours[0], neighbours[0]];
    /// assert_eq!(ConstrainedDelaunay::from_rings(&twice)?.interior().count(), 0);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn interior(&self) -> impl FusedIterator<Item = [usize; 3]> + Clone {
        let inside = (0..self.marks.len()).filter(|&triangle| self.is_interior(triangle));
        inside.filter_map(|triangle| self.triangle(triangle))
    }

    /// Whether the triangle at position `triangle` of [`triangles`](Self::triangles) is in the
    /// [`interior`](Self::interior), in one read. It is false if there is no such triangle.
    ///
    /// ```
    /// let mesh = writelight::ConstrainedDelaunay::from_rings(&[[[0, 0], [9, 0], [2, 2], [0, 9]]])?;
    /// let holds = |point| mesh.locate(&point).is_some_and(|triangle| mesh.is_interior(triangle));
    /// assert_eq!([[1, 2], [3, 3], [9, 9]].map(holds), [true, false, false]);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn is_interior(&self, triangle: usize) -> bool {
        self.marks_of(triangle) & INSIDE != 0
    }

    /// The indices of the edges that were
    /// [left out](super::ConstrainedDelaunayBuilder::leave_out_crossings), ascending.
    pub fn left_out(&self) -> impl ExactSizeIterator<Item = usize> + FusedIterator + Clone {
        (0..self.left_out.len()).map(|at| *self.left_out.get(at) as usize)
    }

    fn marks_of(&self, triangle: usize) -> u8 {
        if triangle < self.marks.len() { *self.marks.get(triangle) } else { 0 }
    }

    /// The number of input points, duplicates included.
    pub fn len(&self) -> usize {
        self.inner.len()
    }

    /// Whether there were no points.
    pub fn is_empty(&self) -> bool {
        self.inner.is_empty()
    }

    /// The coordinates of point `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<[f64; 2]> {
        self.inner.get(index)
    }

    /// All the triangles, inside the rings or not, as [`Delaunay::triangles`].
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [usize; 3]> + FusedIterator + Clone {
        self.inner.triangles()
    }

    /// One triangle, as [`Delaunay::triangle`].
    pub fn triangle(&self, triangle: usize) -> Option<[usize; 3]> {
        self.inner.triangle(triangle)
    }

    /// The twin of each half-edge, as [`Delaunay::half_edges`].
    pub fn half_edges(
        &self,
    ) -> impl ExactSizeIterator<Item = Option<usize>> + FusedIterator + Clone {
        self.inner.half_edges()
    }

    /// The twin of one half-edge, as [`Delaunay::twin`].
    pub fn twin(&self, half_edge: usize) -> Option<usize> {
        self.inner.twin(half_edge)
    }

    /// Every edge of the mesh once, constrained or not, as [`Delaunay::edges`].
    pub fn edges(&self) -> impl FusedIterator<Item = [usize; 2]> + Clone {
        self.inner.edges()
    }

    /// The points that share an edge with point `index`, as [`Delaunay::neighbors`].
    pub fn neighbors(&self, index: usize) -> impl FusedIterator<Item = usize> + Clone {
        self.inner.neighbors(index)
    }

    /// The points on the convex hull, as [`Delaunay::hull`].
    pub fn hull(&self) -> impl ExactSizeIterator<Item = usize> + FusedIterator + Clone {
        self.inner.hull()
    }

    /// Each point that coincides with an earlier one, as [`Delaunay::duplicates`].
    pub fn duplicates(&self) -> impl FusedIterator<Item = (usize, usize)> + Clone {
        self.inner.duplicates()
    }

    /// The index that the triangles use for point `index`, as [`Delaunay::original`].
    pub fn original(&self, index: usize) -> Option<usize> {
        self.inner.original(index)
    }

    /// A triangle that contains `point`, inside the rings or not, as [`Delaunay::locate`].
    pub fn locate(&self, point: &impl Point<2>) -> Option<usize> {
        self.inner.locate(point)
    }

    /// The corners of that triangle with their weights, as [`Delaunay::barycentric`].
    pub fn barycentric(&self, point: &impl Point<2>) -> Option<[(usize, f64); 3]> {
        self.inner.barycentric(point)
    }

    /// Interpolates linearly in that triangle, as [`Delaunay::interpolate`]. So no value reaches
    /// across an edge that was given.
    ///
    /// ```
    /// use writelight::ConstrainedDelaunay;
    ///
    /// let (points, heights) = ([[0, 0], [4, -1], [8, 0], [4, 1]], [9.0, 0.0, 9.0, 0.0]);
    /// let ridge = ConstrainedDelaunay::new(&points, &[[0, 2]])?;
    /// assert_eq!(ridge.interpolate(&[4, 0], |index| heights[index]), Some(9.0));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn interpolate(
        &self,
        point: &impl Point<2>,
        value: impl FnMut(usize) -> f64,
    ) -> Option<f64> {
        self.inner.interpolate(point, value)
    }
}
