//! The queries of [`Delaunay`](crate::Delaunay), by handles.

use core::iter::{FusedIterator, successors};

use super::DynamicDelaunay;
use super::insertion::ANY_WAY;
use super::level::Level;
use crate::delaunay::mesh::HalfEdges;
use crate::delaunay::query::{Precision, View, blend, natural, nearest, weigh};
use crate::geometry::predicates::{INFINITE, Query};
use crate::{Backend, Handle, Point};

/// The first `len` of `items`, which has as many.
fn counted<T>(
    len: usize,
    mut items: impl Iterator<Item = T> + Clone,
) -> impl ExactSizeIterator<Item = T> + FusedIterator + Clone {
    (0..len).map(move |_| items.next().expect("the items were counted"))
}

impl<C: Backend> Level<C> {
    /// The vertices of the hull, or of the line, from the least on.
    fn hull(&self) -> impl Iterator<Item = u32> + Clone {
        let least = (self.len > 0).then_some(self.least);
        let edges = successors(least.and_then(|least| self.onward(least)), |&edge| {
            Some(self.along_hull(edge, 1))
        });
        let others = edges.map(|edge| self.mesh.target(edge)).take_while(|&v| v != self.least);
        least.into_iter().chain(others).take(self.len)
    }

    fn triangles(&self) -> impl ExactSizeIterator<Item = [u32; 3]> + FusedIterator + Clone {
        // By Euler's formula.
        let len = if self.is_flat { 0 } else { 2 * self.len - 2 - self.hull().count() };
        let all = (0..self.mesh.len() / 3).map(|triangle| self.mesh.corners(triangle));
        counted(len, all.filter(|corners| !corners.contains(&INFINITE)))
    }
}

impl<P, C: Backend> DynamicDelaunay<P, C> {
    /// The triangles, each counter-clockwise, in an order that depends on the updates so far. O(n)
    /// reads in all, and O(1) for each point of the hull before the first.
    ///
    /// ```
    /// let mut mesh = writelight::DynamicDelaunay::new();
    /// let [a, b, c] = mesh.insert_all(&[[0, 0], [1, 0], [0, 1]])?[..] else { unreachable!() };
    /// assert!([[a, b, c], [b, c, a], [c, a, b]].contains(&mesh.triangles().next().unwrap()));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [Handle; 3]> + FusedIterator + Clone {
        self.base().triangles().map(|corners| corners.map(|vertex| self.sites.owner(vertex)))
    }

    /// Every edge once, as the handles of its ends. O(n) reads in all.
    pub fn edges(&self) -> impl FusedIterator<Item = [Handle; 2]> + Clone {
        let mesh = &self.base().mesh;
        let ends = (0..mesh.len()).map(|edge| [mesh.origin(edge), mesh.target(edge)]);
        let once = ends.filter(|&[origin, target]| origin < target && target != INFINITE);
        once.map(|ends| ends.map(|vertex| self.sites.owner(vertex)))
    }

    /// The points that share an edge with that of `handle`, as by
    /// [`Delaunay::neighbors`](crate::Delaunay::neighbors). A stale handle has none. O(1) reads for each.
    ///
    /// ```
    /// let mut mesh = writelight::DynamicDelaunay::new();
    /// let all = mesh.insert_all(&[[0, 0], [4, 0], [0, 4], [1, 1]])?;
    /// assert!(mesh.neighbors(all[0]).eq([all[1], all[3], all[2]]));
    /// assert!(mesh.hull().eq([all[0], all[1], all[2]]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn neighbors(&self, handle: Handle) -> impl FusedIterator<Item = Handle> + Clone {
        let base = self.base();
        let start =
            self.vertex(handle).and_then(|vertex| base.onward(vertex).or(base.link(vertex)));
        let targets = base.spokes(start).map(|edge| base.mesh.target(edge));
        targets.filter(|&target| target != INFINITE).map(|vertex| self.sites.owner(vertex)).fuse()
    }

    /// The points on the boundary, as by [`Delaunay::hull`](crate::Delaunay::hull). They are counted
    /// first, in O(1) reads for each.
    pub fn hull(&self) -> impl ExactSizeIterator<Item = Handle> + FusedIterator + Clone {
        let hull = self.base().hull();
        counted(hull.clone().count(), hull).map(|vertex| self.sites.owner(vertex))
    }

    /// The oldest point that coincides with that of `handle`, which is the one that the triangles
    /// use. It is `None` if the handle is stale.
    pub fn original(&self, handle: Handle) -> Option<Handle> {
        self.vertex(handle).map(|vertex| self.sites.owner(vertex))
    }

    /// The corners of a triangle that contains `point`, its boundary included. It is `None` outside
    /// the hull and for NaN. O(log n) expected reads.
    ///
    /// ```
    /// let mut mesh = writelight::DynamicDelaunay::new();
    /// let all = mesh.insert_all(&[[0, 0], [3, 1], [6, 0], [3, -1]])?;
    /// assert!(mesh.locate(&[5.0, 0.1]).unwrap().contains(&all[2]));
    /// assert_eq!((mesh.locate(&[7, 0]), mesh.nearest_vertex(&[7, 0])), (None, Some(all[2])));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn locate(&self, point: &impl Point<2>) -> Option<[Handle; 3]> {
        let edge = self.walk_to(&Query::new(point)?)?.ok()?;
        Some(self.base().corners_at(edge).map(|vertex| self.sites.owner(vertex)))
    }

    /// The point nearest to `point`, exactly; of several, the oldest. It is `None` if there are no
    /// points, or `point` holds NaN or an infinity. O(log n) expected reads.
    pub fn nearest_vertex(&self, point: &impl Point<2>) -> Option<Handle> {
        let (base, point) = (self.base(), Query::new(point).filter(|_| self.base().len > 0)?);
        let start = self.sites.hierarchy.start(0, point.xy);
        nearest(base, start, &point).map(|vertex| self.sites.owner(vertex)).min()
    }

    /// As [`Delaunay::barycentric`](crate::Delaunay::barycentric), at the cost of
    /// [`locate`](Self::locate).
    pub fn barycentric(&self, point: &impl Point<2>) -> Option<[(Handle, f64); 3]> {
        let query = Query::new(point)?;
        let weights = weigh(self.base(), self.walk_to(&query)?, &query, Precision::of(point))?;
        Some(weights.map(|(vertex, weight)| (self.sites.owner(vertex), weight)))
    }

    /// Interpolates linearly, at `point`, the `value` that each handle has, as
    /// [`Delaunay::interpolate`](crate::Delaunay::interpolate) does.
    ///
    /// ```
    /// let mut mesh = writelight::DynamicDelaunay::new();
    /// mesh.insert_all(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// let height = |handle| 2.0 * mesh.get(handle).unwrap()[0];
    /// assert_eq!(mesh.interpolate(&[1, 2], height), Some(2.0));
    /// assert!((mesh.interpolate_natural(&[1, 2], height).unwrap() - 2.0).abs() < 1e-12);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn interpolate(
        &self,
        point: &impl Point<2>,
        value: impl FnMut(Handle) -> f64,
    ) -> Option<f64> {
        Some(blend(self.barycentric(point)?, value))
    }

    /// As [`Delaunay::natural_neighbors`](crate::Delaunay::natural_neighbors).
    pub fn natural_neighbors<Q: Point<2>>(
        &self,
        point: &Q,
    ) -> Option<impl FusedIterator<Item = (Handle, f64)> + Clone + use<'_, Q, P, C>> {
        let query = Query::new(point)?;
        let weights = natural(self.base(), self.walk_to(&query)?, query, Precision::of(point))?;
        Some(weights.map(|(vertex, weight)| (self.sites.owner(vertex), weight)))
    }

    /// As [`Delaunay::interpolate_natural`](crate::Delaunay::interpolate_natural).
    pub fn interpolate_natural(
        &self,
        point: &impl Point<2>,
        value: impl FnMut(Handle) -> f64,
    ) -> Option<f64> {
        Some(blend(self.natural_neighbors(point)?, value))
    }

    fn base(&self) -> &Level<C> {
        self.assert_whole();
        self.sites.hierarchy.base()
    }

    fn vertex(&self, handle: Handle) -> Option<u32> {
        self.assert_whole();
        self.store.find(handle).map(|(slot, _)| *self.homes.get(slot as usize))
    }

    /// A half-edge of a triangle that contains `point`, or else one of the hull that it is beyond.
    /// `None` if there are no triangles.
    fn walk_to(&self, point: &Query) -> Option<Result<u32, u32>> {
        let base = Some(self.base()).filter(|base| !base.is_flat)?;
        let start = self.sites.hierarchy.start(0, point.xy);
        let edge = base.walk(ANY_WAY, start, |a, b| point.turn(a, b))?;
        Some(if base.mesh.apex(edge) == INFINITE { Err(base.mesh.twin(edge)) } else { Ok(edge) })
    }
}
