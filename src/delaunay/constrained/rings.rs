//! Outlines as closed rings of points.

use alloc::vec::Vec;

use crate::delaunay::builder::MAX_POINTS;
use crate::geometry::predicates::{Xy, admit};
use crate::{Array, Backend, Error, Point, Slice};

/// Closed rings of points `P`, for [`ConstrainedDelaunay::from_rings`](super::ConstrainedDelaunay::from_rings).
///
/// Slices, arrays and `Vec`s of rings have it. With the feature `geo-types`, so do that crate's
/// `Polygon` and `MultiPolygon`, where each exterior comes before its holes.
///
/// ```
/// use writelight::{ConstrainedDelaunay, Rings};
///
/// struct Island {
///     shore: Vec<[i32; 2]>,
/// }
///
/// impl Rings<[i32; 2]> for Island {
///     fn each_ring(&self, visit: &mut dyn FnMut(&[[i32; 2]])) {
///         visit(&self.shore);
///     }
/// }
///
/// let island = Island { shore: vec![[0, 0], [4, 0], [1, 1], [0, 4]] };
/// assert_eq!(ConstrainedDelaunay::from_rings(&island)?.interior().count(), 2);
/// # Ok::<(), writelight::Error>(())
/// ```
pub trait Rings<P> {
    /// Calls `visit` with each ring, in order.
    fn each_ring(&self, visit: &mut dyn FnMut(&[P]));
}

impl<P, R: AsRef<[P]>> Rings<P> for [R] {
    fn each_ring(&self, visit: &mut dyn FnMut(&[P])) {
        self.iter().for_each(|ring| visit(ring.as_ref()));
    }
}

impl<P, R: AsRef<[P]>, const N: usize> Rings<P> for [R; N] {
    fn each_ring(&self, visit: &mut dyn FnMut(&[P])) {
        self[..].each_ring(visit);
    }
}

impl<P, R: AsRef<[P]>> Rings<P> for Vec<R> {
    fn each_ring(&self, visit: &mut dyn FnMut(&[P])) {
        self[..].each_ring(visit);
    }
}

#[cfg(feature = "geo-types")]
mod geo {
    use geo_types::{Coord, CoordNum, MultiPolygon, Polygon};

    use super::Rings;

    impl<S: CoordNum> Rings<Coord<S>> for Polygon<S> {
        fn each_ring(&self, visit: &mut dyn FnMut(&[Coord<S>])) {
            visit(&self.exterior().0);
            self.interiors().iter().for_each(|hole| visit(&hole.0));
        }
    }

    impl<S: CoordNum> Rings<Coord<S>> for MultiPolygon<S> {
        fn each_ring(&self, visit: &mut dyn FnMut(&[Coord<S>])) {
            self.0.iter().for_each(|polygon| polygon.each_ring(visit));
        }
    }
}

/// The points of all the rings, one ring after another.
pub(super) struct Outline<C: Backend> {
    pub(super) points: Array<Xy, C>,
    /// For each point, the one that follows it in its ring.
    pub(super) successors: Array<u32, C>,
}

impl<C: Backend> Outline<C> {
    pub(super) fn new<P: Point<2>>(
        rings: &(impl Rings<P> + ?Sized),
        context: C,
    ) -> Result<Self, Error> {
        let mut len = 0usize;
        rings.each_ring(&mut |ring| len = len.saturating_add(ring.len()));
        Error::check_len(len, MAX_POINTS)?;
        let points = Array::with_capacity(len, context)?;
        let mut outline = Self { points, successors: Array::with_capacity(len, context)? };
        let mut outcome = Ok(());
        rings.each_ring(&mut |ring| outcome = outcome.and_then(|()| outline.add(ring)));
        outcome.map(|()| outline)
    }

    fn add(&mut self, ring: &[impl Point<2>]) -> Result<(), Error> {
        let (start, len) = (self.points.len(), ring.len());
        for (point, index) in Slice::new(ring, self.points.memory()).iter().zip(start..) {
            self.points.push(admit(point, index)?)?;
        }
        let successor = |at: usize, _: &_| (start + if at + 1 < len { at + 1 } else { 0 }) as u32;
        self.successors.extend_mapped(ring, successor)
    }
}
