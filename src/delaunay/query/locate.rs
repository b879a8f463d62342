//! The triangle that contains a point, and the nearest vertex.

use core::cell::Cell;
use core::cmp::Ordering;

use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, NONE};
use crate::delaunay::order::Order;
use crate::geometry::predicates::{Query, Xy, turn};
use crate::{Backend, Point};

/// After this many steps a walk goes straight. The quicker one can cycle among constrained edges.
const FREE_STEPS: u32 = 64;

impl<C: Backend> Delaunay<C> {
    /// The position in [`triangles`](Self::triangles) of a triangle that contains `point`, its
    /// boundary included. It is `None` outside the hull, by however little, and for NaN.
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
        self.walk_to(&Query::new(point)?)?.ok().map(|edge| edge as usize / 3)
    }

    /// The index of the point nearest to `point`, exactly; of several, the lowest. It is `None` if
    /// there are no points, or `point` holds NaN or an infinity.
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
        let point = Query::new(point).filter(|_| !self.is_empty())?;
        let compare =
            |a: &u32, b: &u32| point.compare_distances(self.order.point(*a), self.order.point(*b));
        let start =
            if self.line.is_empty() { self.close_to(point.xy) } else { self.along_line(compare) };
        super::nearest(self, start, &point).map(|vertex| self.order.id(vertex)).min()
    }

    /// A vertex close to `point`, of which there must be one.
    fn close_to(&self, point: Xy) -> u32 {
        let [cell] = self.order.splitters.cells([point]);
        let starts = Order::<C>::sample(self.order.cells.get(cell).vertices());
        self.order.closest(starts, point).unwrap_or(self.order.least)
    }

    /// A half-edge of a triangle that contains `point`, or else one of the hull that it is beyond.
    /// `None` if there are no triangles.
    pub(super) fn walk_to(&self, point: &Query) -> Option<Result<u32, u32>> {
        if self.mesh.len() == 0 {
            return None;
        }
        let start = *self.links.get(self.close_to(point.xy) as usize);
        if point.rest.is_some() {
            return Some(self.walk_straight(start, point));
        }
        let steps = Cell::new(0);
        let cross = |edge: u32, _| {
            steps.set(steps.get() + 1);
            self.cross(edge).ok().filter(|_| steps.get() < FREE_STEPS).ok_or(edge)
        };
        let (xy, rounded) = (|vertex: u32| self.order.point(vertex), point.xy);
        Some(match self.mesh.walk(start, |a, b| turn(a, b, rounded), xy, cross) {
            Err(edge) if steps.get() == FREE_STEPS => self.walk_straight(edge, point),
            end => end,
        })
    }

    #[inline(never)]
    fn walk_straight(&self, start: u32, point: &Query) -> Result<u32, u32> {
        let (xy, cross) = (|vertex: u32| self.order.point(vertex), |edge, _| self.cross(edge));
        self.mesh.walk_by::<true, _>(start, |a, b| point.turn(a, b), xy, cross)
    }

    /// The twin of `edge`, or else `edge` if it is on the hull.
    #[inline]
    fn cross(&self, edge: u32) -> Result<u32, u32> {
        Some(self.mesh.twin(edge)).filter(|&twin| twin != NONE).ok_or(edge)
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
}
