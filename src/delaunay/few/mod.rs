//! So few points that they are triangulated whole in small memory, and the result is written once.
//!
//! They are taken outwards from their middle, so each lies outside the hull so far and need not be
//! located. Where rounding spoils that order, or it proves slow, the general build takes over.

mod outwards;
mod sweep;

use alloc::vec::Vec;

use self::outwards::{Extent, deepest, order_twins, sift, sorted_keys};
use self::sweep::Failure::{Stuck, TowardsHub};
use super::Delaunay;
use super::mesh::Mesh;
use super::order::{CELL, Order};
use crate::backend::small;
use crate::geometry::predicates::{Xy, admit, turn};
use crate::{Array, Backend, Error, Point, Slice};

/// The small memory that a point takes, with its key and its six half-edges.
const SCRATCH: usize = size_of::<(Xy, u64, Vertex, [[u32; 2]; 6])>();

/// The most sweeps. The second starts at the hub, unless the curve coils around that.
const SWEEPS: usize = 3;

#[derive(Clone, Copy, Default)]
struct Vertex {
    xy: Xy,
    id: u32,
    /// As in [`Delaunay`]. During the sweep, the half-edge along the hull.
    link: u32,
    /// Its neighbours on the hull.
    before: u16,
    after: u16,
    /// Vertex `i` names the last vertex that was put in the `i`-th sector around the centre.
    sector: u16,
    /// Vertex `i` names the vertex of id `i`.
    inverse: u16,
}

struct Few {
    /// The distinct ones, and then the duplicates.
    vertices: Vec<Vertex>,
    distinct: usize,
    least: u32,
    reach: Xy,
    /// The apex and the twin of each.
    half_edges: Vec<[u32; 2]>,
}

/// The triangulation of `points`, if they are few and the sweep suits them.
pub(super) fn build<C: Backend>(
    points: Slice<'_, impl Point<2>, C>,
) -> Result<Option<Delaunay<C>>, Error> {
    let (len, context) = (points.len(), points.memory());
    if len == 0 || len > CELL.min(small::bytes(context) / SCRATCH) {
        return Ok(None);
    }
    let mut xy = small::filled(len, [0.0; 2])?;
    for (id, (xy, point)) in xy.iter_mut().zip(points.read(0..len)).enumerate() {
        *xy = admit(point, id)?;
    }
    Few::new(&xy)?.map(|few| few.store(context)).transpose()
}

impl Few {
    fn new(points: &[Xy]) -> Result<Option<Self>, Error> {
        let (from, extent) = (points[0], Extent::of(points));
        let to = points.iter().copied().find(|&xy| xy != from).unwrap_or(from);
        let is_flat = extent.low[0] == extent.high[0]
            || points.iter().all(|&xy| xy == to || turn(to, xy, from) == 0.0);
        // Collinear points are taken from their least.
        let falls = to[0] != from[0] && (to[0] > from[0]) != (to[1] > from[1]);
        let end = [extent.low[0], if falls { extent.high[1] } else { extent.low[1] }];
        let mut centre = if is_flat { end } else { extent.middle(points) };
        let reach = [0, 1].map(|axis| extent.low[axis].abs().max(extent.high[axis].abs()));

        // Each sweep starts nearer the hub that the one before ran towards.
        for _ in 0..SWEEPS {
            let mut keys = sorted_keys(points, centre)?;
            if !is_flat {
                order_twins(&mut keys, points, centre);
            }
            let (mut vertices, distinct) = sift(&keys, points)?;
            let originals = &mut vertices[..distinct];
            let mut half_edges = small::buffer(if is_flat { 0 } else { 6 * distinct })?;
            let outcome = match is_flat {
                true => originals.is_sorted_by(|a, b| a.xy < b.xy).then_some(0).ok_or(Stuck),
                false => sweep::triangulate(originals, centre, &mut half_edges),
            };
            match outcome {
                Ok(least) => {
                    return Ok(Some(Self { vertices, distinct, least, reach, half_edges }));
                }
                Err(TowardsHub(arc)) => centre = deepest(points, arc),
                Err(Stuck) => break,
            }
        }
        Ok(None)
    }

    fn store<C: Backend>(&self, context: C) -> Result<Delaunay<C>, Error> {
        let (all, is_flat) = (&self.vertices[..], self.half_edges.is_empty());
        let column = |vertices: &[Vertex], field: fn(usize, &Vertex) -> u32| {
            let mut column = Array::with_capacity(vertices.len(), context)?;
            column.extend_mapped(vertices, field).map(|()| column)
        };
        let mut xy = Array::with_capacity(all.len(), context)?;
        let mut fields = Array::with_capacity(2 * self.half_edges.len(), context)?;
        xy.extend_mapped(all, |_, vertex| vertex.xy)?;
        fields.extend_from_slice(self.half_edges.as_flattened())?;
        let ids = column(all, |_, vertex| vertex.id)?;
        let inverse = column(all, |_, vertex| vertex.inverse.into())?;
        Ok(Delaunay {
            order: Order::whole(
                xy,
                [ids, inverse],
                (self.distinct, self.least, self.reach),
                is_flat,
            )?,
            links: column(all, |_, vertex| vertex.link)?,
            mesh: Mesh { fields },
            line: column(&all[..if is_flat { self.distinct } else { 0 }], |at, _| at as u32)?,
        })
    }
}
