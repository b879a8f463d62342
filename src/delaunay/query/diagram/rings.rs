//! The ring of each cell, from the triangles around its site.

use core::iter::{repeat, successors};
use core::ops::Range;

use super::cells::{BLOCK, Block, Cells, blocks};
use super::centres::{Centres, OUTSIDE};
use super::outline::{Stop, trace};
use super::repair::repair;
use crate::backend::erased::{Erased, erased};
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, previous};
use crate::delaunay::query::View;
use crate::delaunay::query::voronoi::{Cell, Walls};
use crate::geometry::predicates::{Xy, lexicographic};
use crate::primitives::expand::{Sink, expand};
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, SliceMut};

/// A block whose corners on the walls have no numbers yet. They are listed beside it in order, and
/// [`OUTSIDE`] holds their places.
type Draft<C> = (Block<C>, Array<Xy, C>);

struct Rings<'a, C: Backend> {
    mesh: &'a Delaunay<C>,
    centres: Centres<C>,
    walls: Walls,
}

/// The cells of a `mesh` that has points.
pub(super) fn cells<C: Backend>(mesh: &Delaunay<C>, walls: Walls) -> Result<Cells<C>, Error> {
    let cells = Rings { mesh, centres: Centres::new(mesh, &walls)?, walls }.cells()?;
    let spoilt = cells.spoilt(mesh.len())?;
    if spoilt.is_empty() {
        return Ok(cells);
    }
    repair(cells, spoilt, mesh.order.xy.as_slice(), walls)
}

impl<C: Backend> Rings<'_, C> {
    fn cells(self) -> Result<Cells<C>, Error> {
        let context = self.mesh.links.memory();
        let mut drafts = blocks(self.mesh.len(), context, |vertices| self.draft(vertices))?;
        let mut on_walls = expand(drafts.len(), 16, context, |at, sink: &mut Sink<Xy, C>| {
            let own = drafts.get(at).iter().flat_map(|(_, own)| own.as_slice().iter());
            own.for_each(|&xy| sink.push(xy));
        })?;
        erased(context, |context| sort(on_walls.as_mut().via(context)));
        let first = |at| Some(*on_walls.get(at)).filter(|xy| at == 0 || xy != on_walls.get(at - 1));
        let on_walls = filter(on_walls.len(), context, first)?;

        drafts.as_mut().for_blocks(1, &|_, mut draft| {
            let Some((Block { rings, .. }, own)) = &mut draft.write(0..1)[0] else { return };
            let mut place = 0;
            for xy in own.as_slice().iter() {
                place +=
                    rings.slice(place..rings.len()).iter().take_while(|&&at| at < OUTSIDE).count();
                let rank = on_walls.as_slice().partition_point(|other| other < xy);
                rings.set(place, (self.centres.len + rank) as u32);
            }
        });
        let mut blocks = Array::with_capacity(drafts.len(), context)?;
        for draft in drafts.write(0..drafts.len()) {
            blocks.push(draft.take().map(|(block, _)| block))?;
        }
        Ok(Cells { corners: self.centres.corners(on_walls.as_slice())?, blocks })
    }

    fn draft(&self, vertices: Range<usize>) -> Result<Draft<C>, Error> {
        let (mesh, context) = (self.mesh, self.mesh.links.memory());
        let (mut stops, mut on_walls) = (Array::new(context), Array::new(context));
        // A cell has six corners on average, and most blocks outside the box have none at all.
        let room = 25 * vertices.len() / 4 + 4;
        let block = Block::new(vertices, Array::new(context), |vertex, rings| {
            if mesh.order.is_duplicate(vertex) || self.append_unclipped(vertex, rings, room)? {
                return Ok(());
            }
            self.trace(vertex, &mut stops)?;
            stops.as_slice().iter().try_for_each(|&stop| match stop {
                Stop::Inner(number) => rings.push(number),
                Stop::OnWall(xy) => on_walls.push(xy).and_then(|()| rings.push(OUTSIDE)),
            })
        })?;
        Ok((block, on_walls))
    }

    /// Appends the ring of `vertex` if its cell is all inside the box, or all beyond one wall, and
    /// says whether it is. The first to be appended makes `room`.
    #[inline]
    fn append_unclipped(
        &self,
        vertex: u32,
        rings: &mut Array<u32, C>,
        room: usize,
    ) -> Result<bool, Error> {
        let (mesh, before) = (self.mesh, rings.len());
        // The build leaves the triangles in much the same order as the vertices, but too loosely
        // for the hardware to notice.
        let ahead = vertex as usize + BLOCK / 4;
        mesh.mesh.fields.as_slice().prefetch(ahead.wrapping_mul(12));
        self.centres.prefetch(2 * ahead);

        let start = *mesh.links.get(vertex as usize);
        let Some(back) = mesh.line.is_empty().then(|| mesh.across(start)).flatten() else {
            return Ok(false);
        };
        let (mut edge, mut last) = (start, self.centres.number(back));
        let (mut is_inside, mut common) = (last < OUTSIDE, last);
        if is_inside && rings.capacity() == 0 {
            rings.reserve_exact(room)?;
        }
        loop {
            let number = self.centres.number(edge);
            (is_inside, common) = (is_inside & (number < OUTSIDE), common & number);
            if is_inside && number != last {
                rings.push(number)?;
            }
            (edge, last) = (mesh.mesh.twin(previous(edge)), number);
            if edge == start {
                break;
            }
        }
        if !is_inside {
            rings.truncate(before);
        }
        Ok(is_inside || common > OUTSIDE)
    }

    #[inline(never)]
    fn trace(&self, vertex: u32, stops: &mut Array<Stop, C>) -> Result<(), Error> {
        let mesh = self.mesh;
        let start = mesh.line.is_empty().then(|| *mesh.links.get(vertex as usize));
        let spokes = successors(start, |&edge| mesh.across(previous(edge)));
        let numbers = spokes.map(|edge| self.centres.number(edge)).chain(repeat(OUTSIDE));
        let neighbors = mesh.around(vertex).map(|other| mesh.point(other));
        trace(&Cell { site: mesh.point(vertex), walls: self.walls }, neighbors.zip(numbers), stops)
    }
}

#[inline]
fn sort(points: SliceMut<'_, Xy, Erased<'_>>) {
    crate::sort::unstable(points, &|&a, &b| lexicographic(a, b));
}
