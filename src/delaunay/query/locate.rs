//! The triangle that contains a point, interpolation in it, and the nearest vertex.

use core::cmp::Ordering;

use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, NONE};
use crate::delaunay::order::Order;
use crate::geometry::predicates::{Xy, admit, area, compare_distances};
use crate::{Backend, Point};

impl<C: Backend> Delaunay<C> {
    /// The position in [`triangles`](Self::triangles) of a triangle that contains `point`, its
    /// boundary included. It is `None` outside the hull, or for a refused
    /// [coordinate](Self#coordinates).
    ///
    /// It makes O(log n) reads to find a vertex close by, and walks from there: a few triangles
    /// if they are well shaped, and O(n) at worst. It writes nothing.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [3, 1], [6, 0], [3, -1]])?;
    /// let corners = mesh.triangle(mesh.locate(&[5.0, 0.1]).unwrap()).unwrap();
    /// assert!(corners.contains(&2));
    /// assert_eq!(mesh.locate(&[7, 0]), None);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn locate(&self, point: &impl Point<2>) -> Option<usize> {
        self.containing(admit(point, 0).ok()?).map(|triangle| triangle as usize)
    }

    /// The corners of the triangle that [`locate`](Self::locate) finds, at its cost, each with its
    /// barycentric weight. The weights are not negative, and sum to 1 but for rounding.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [4, 0], [0, 4]])?;
    /// let mut weights = mesh.barycentric(&[1, 2]).unwrap();
    /// weights.sort_by_key(|&(index, _)| index);
    /// assert_eq!(weights, [(0, 0.25), (1, 0.25), (2, 0.5)]);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn barycentric(&self, point: &impl Point<2>) -> Option<[(usize, f64); 3]> {
        let point = admit(point, 0).ok()?;
        let corners = self.mesh.corners(self.containing(point)?);
        let [a, b, c] = corners.map(|vertex| self.order.point(vertex));
        let areas = [area(b, c, point), area(c, a, point), area(a, b, point)];
        let total: f64 = areas.iter().sum();
        Some([0, 1, 2].map(|at| (self.order.id(corners[at]), areas[at].abs() / total)))
    }

    /// Interpolates linearly, at `point`, the `value` that each input index has. It costs what
    /// [`locate`](Self::locate) does, and is `None` where that is.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let (mesh, heights) = (Delaunay::new(&[[0, 0], [4, 0], [0, 4]])?, [0.0, 8.0, 20.0]);
    /// assert_eq!(mesh.interpolate(&[1, 2], |index| heights[index]), Some(12.0));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn interpolate(
        &self,
        point: &impl Point<2>,
        mut value: impl FnMut(usize) -> f64,
    ) -> Option<f64> {
        let weights = self.barycentric(point)?.into_iter().filter(|&(_, weight)| weight > 0.0);
        Some(weights.map(|(index, weight)| weight * value(index)).sum())
    }

    /// The index of the point nearest to `point`, exactly; of several, the lowest. It is `None` if
    /// there are no points, or for a refused [coordinate](Self#coordinates).
    ///
    /// It makes O(log n) reads to find a vertex close by, and then moves to ever nearer
    /// neighbours: a few inside a well-shaped mesh, and O(n) at worst. It writes nothing.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [4, 0], [0, 4]])?;
    /// assert_eq!([mesh.nearest_vertex(&[3, 1]), mesh.nearest_vertex(&[9, 9])], [Some(1), Some(1)]);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn nearest_vertex(&self, point: &impl Point<2>) -> Option<usize> {
        let point = admit(point, 0).ok().filter(|_| !self.is_empty())?;
        let compare =
            |a: &u32, b: &u32| compare_distances(point, self.order.point(*a), self.order.point(*b));
        let mut nearest =
            if self.line.is_empty() { self.close_to(point) } else { self.along_line(compare) };
        // In a Delaunay triangulation, every vertex but the nearest has a nearer neighbour.
        while let Some(neighbor) = self.around(nearest).min_by(compare) {
            match compare(&neighbor, &nearest) {
                Ordering::Less => nearest = neighbor,
                Ordering::Equal => return Some(self.lowest_tied(nearest, compare)),
                Ordering::Greater => break,
            }
        }
        Some(self.order.id(nearest))
    }

    /// A vertex close to `point`, of which there must be one.
    fn close_to(&self, point: Xy) -> u32 {
        let [cell] = self.order.splitters.cells([point]);
        let starts = Order::<C>::sample(self.order.cells.get(cell).vertices());
        self.order.closest(starts, point).unwrap_or(self.order.least)
    }

    fn containing(&self, point: Xy) -> Option<u32> {
        if self.mesh.len() == 0 {
            return None;
        }
        let start = *self.links.get(self.close_to(point) as usize);
        let cross =
            |edge: u32, _| Some(self.mesh.twin(edge)).filter(|&twin| twin != NONE).ok_or(());
        let edge = self.mesh.walk(start, point, |vertex| self.order.point(vertex), cross);
        edge.ok().map(|edge| edge / 3)
    }

    /// The nearest of collinear vertices, whose distances fall and then rise along the line.
    fn along_line(&self, compare: impl Fn(&u32, &u32) -> Ordering) -> u32 {
        let (mut low, mut high) = (0, self.line.len() - 1);
        while low < high {
            let mid = low.midpoint(high);
            let falls = compare(self.line.get(mid + 1), self.line.get(mid)).is_lt();
            (low, high) = if falls { (mid + 1, high) } else { (low, mid) };
        }
        *self.line.get(low)
    }

    /// The lowest index of the vertices that are as near as the nearest, `start`. They lie on an
    /// empty circle, so each has an edge to the next around it.
    fn lowest_tied(&self, start: u32, compare: impl Fn(&u32, &u32) -> Ordering) -> usize {
        let following = |&vertex: &u32| {
            let tied = self.around(vertex).filter(|other| compare(other, &start).is_eq());
            let turn = |ends: [u32; 3]| ends.map(|end| self.order.point(end));
            let rightmost = tied.reduce(|best, other| {
                let [a, b, c] = turn([vertex, best, other]);
                if area(a, b, c) < 0.0 { other } else { best }
            });
            rightmost.filter(|&next| next != start)
        };
        let ring = core::iter::successors(Some(start), following);
        ring.map(|vertex| self.order.id(vertex)).fold(usize::MAX, usize::min)
    }
}
