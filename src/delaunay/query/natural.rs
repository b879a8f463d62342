//! Natural neighbours, and Sibson's weights.
//!
//! The neighbours are the corners of the cavity that inserting the point would make. A cavity has
//! no vertex inside it, so turning about each corner in turn goes round it, with no stack.

use core::iter::FusedIterator;

use arrayvec::ArrayVec;

use super::View;
use super::boundary::Precision;
use super::stolen::{Area, Piece};
use super::weights::{blend, weigh};
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, first, next};
use crate::geometry::predicates::{Query, power_of_two};
use crate::{Backend, Point};

/// The neighbours whose areas are remembered from finding the total. Others' are computed again.
const REMEMBERED: usize = 12;

/// The greatest share of the total that floats may leave in doubt.
const DOUBT: f64 = power_of_two(-41);

/// The corners of a cavity, counter-clockwise, each with the area that its cell would lose.
struct Losses<'a, V> {
    view: &'a V,
    point: Query,
    is_exact: bool,
    /// The side of the cavity that ends at the next corner, and the one that began the tour.
    side: Option<u32>,
    start: u32,
}

impl<V> Clone for Losses<'_, V> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, V: View> Losses<'a, V> {
    /// For a `point` in the triangle of `edge` that is neither a vertex nor on the hull.
    fn new(view: &'a V, point: Query, mut edge: u32) -> Self {
        let losses = Self { view, point, is_exact: point.rest.is_some(), side: None, start: edge };
        while let Some(twin) = losses.within(edge) {
            edge = next(twin);
        }
        Self { side: Some(edge), start: edge, ..losses }
    }

    /// The twin of `edge`, if its triangle is in the cavity.
    fn within(&self, edge: u32) -> Option<u32> {
        let corners = |twin: u32| self.view.corners_at(twin).map(|vertex| self.view.point(vertex));
        self.view.across(edge).filter(|&twin| self.point.in_circle(corners(twin)))
    }
}

impl<V: View> Iterator for Losses<'_, V> {
    type Item = (u32, Area);

    fn next(&mut self) -> Option<Self::Item> {
        let (side, mesh, xy) = (self.side?, self.view.mesh(), |vertex| self.view.point(vertex));
        let (vertex, first) = (mesh.target(side), xy(mesh.origin(side)));
        let (mut spoke, mut area) = (next(side), Area::default());
        let (site, mut before, mut neighbor) = (xy(vertex), first, xy(mesh.apex(side)));
        loop {
            let twin = self.within(spoke);
            let after = twin.map(|twin| xy(mesh.apex(twin)));
            let piece = Piece { site, query: &self.point, first, neighbor, before, after };
            area = area.plus(if self.is_exact { piece.exactly() } else { piece.roughly() });
            let Some((twin, after)) = twin.zip(after) else { break };
            (spoke, before, neighbor) = (next(twin), neighbor, after);
        }
        self.side = Some(spoke).filter(|&side| side != self.start);
        Some((vertex, area))
    }
}

/// The first few losses, the rest, and the total.
type Survey<'a, V> = (ArrayVec<(u32, Area), REMEMBERED>, Losses<'a, V>, Area);

fn survey<V: View>(losses: Losses<'_, V>) -> Survey<'_, V> {
    let (view, point, mut rest) = (losses.view, losses.point.xy, losses.clone());
    let known: ArrayVec<_, REMEMBERED> = rest.by_ref().take(REMEMBERED).collect();
    // A far neighbour's weight is tiny, but in a linear field its value is huge.
    let (mut total, mut moment, mut moment_doubt) = (Area::default(), 0.0, 0.0);
    for (vertex, area) in known.iter().copied().chain(rest.clone()) {
        let [x, y] = view.point(vertex);
        let distance = (x - point[0]).abs() + (y - point[1]).abs();
        total = total.plus(area);
        moment += distance * area.value;
        moment_doubt += distance * area.doubt;
    }
    let is_sure = total.doubt < DOUBT * total.value && moment_doubt < 8.0 * DOUBT * moment;
    if losses.is_exact || is_sure {
        return (known, rest, total);
    }
    survey(Losses { is_exact: true, ..losses })
}

/// The natural neighbours of `point` with their weights, from where a walk to it ended.
pub(in crate::delaunay) fn natural<V: View>(
    view: &V,
    end: Result<u32, u32>,
    point: Query,
    precision: Precision,
) -> Option<impl FusedIterator<Item = (u32, f64)> + Clone + use<'_, V>> {
    // At a vertex or on the hull, the weights are the barycentric ones, which are their limit.
    let is_limit = |edge: u32| {
        let [a, b] = [view.mesh().origin(edge), view.mesh().target(edge)].map(|v| view.point(v));
        point.turn(a, b) == 0.0
            && (view.across(edge).is_none() || point.rest.is_none() && point.xy == a)
    };
    let (linear, sibson) = match end {
        Ok(edge) if !(first(edge)..first(edge) + 3).any(is_limit) => {
            (None, Some(survey(Losses::new(view, point, edge))))
        }
        _ => (Some(weigh(view, end, &point, precision)?), None),
    };
    let sibson = sibson.map(|(known, rest, total)| {
        known.into_iter().chain(rest).map(move |(vertex, area)| (vertex, area.share_of(total)))
    });
    let weights = sibson.into_iter().flatten().chain(linear.into_iter().flatten());
    Some(weights.filter(|&(_, weight)| weight > 0.0).fuse())
}

impl<C: Backend> Delaunay<C> {
    /// The natural neighbours of `point`, counter-clockwise, each with its Sibson weight: the share
    /// of the Voronoi cell that `point` would have which it would take from that neighbour's.
    ///
    /// The weights are positive, sum to 1, reproduce a linear field, and are each right to 10^-12.
    /// At a vertex there is only that vertex, and on the hull only the ends of the edge. It is
    /// `None` where [`barycentric`](Self::barycentric) is, and so forgives the same rounding. After
    /// [`locate`](Self::locate) it makes O(1) reads for each neighbour, and allocates nothing.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [4, 0], [4, 4], [0, 4]])?;
    /// let mut weights: Vec<(usize, f64)> = mesh.natural_neighbors(&[2, 2]).unwrap().collect();
    /// weights.sort_by_key(|&(index, _)| index);
    /// assert_eq!(weights, [(0, 0.25), (1, 0.25), (2, 0.25), (3, 0.25)]);
    /// assert!(mesh.natural_neighbors(&[5, 2]).is_none());
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn natural_neighbors<P: Point<2>>(
        &self,
        point: &P,
    ) -> Option<impl FusedIterator<Item = (usize, f64)> + Clone + use<'_, P, C>> {
        let query = Query::new(point)?;
        let weights = natural(self, self.walk_to(&query)?, query, Precision::of(point))?;
        Some(weights.map(|(vertex, weight)| (self.order.id(vertex), weight)))
    }

    /// Interpolates, at `point`, the `value` that each input index has, by the weights of
    /// [`natural_neighbors`](Self::natural_neighbors). Unlike [`interpolate`](Self::interpolate),
    /// it has no creases: its slope is continuous inside the hull, except at the vertices.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [4, 0], [4, 4], [0, 4]])?;
    /// let heights = [8.0, 0.0, 8.0, 0.0];
    /// assert_eq!(mesh.interpolate_natural(&[2, 2], |index| heights[index]), Some(4.0));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn interpolate_natural(
        &self,
        point: &impl Point<2>,
        value: impl FnMut(usize) -> f64,
    ) -> Option<f64> {
        Some(blend(self.natural_neighbors(point)?, value))
    }
}
