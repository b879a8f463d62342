//! From the history to the mesh that every strategy ends in.

use super::history::{HalfEdge, Triangles};
use crate::backend::fork;
use crate::delaunay::mesh::{Mesh, NONE};
use crate::geometry::predicates::INFINITE;
use crate::primitives::filter::filter;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, PriorityCell, Slice};

/// The triangles or vertices of one task.
const GRAIN: usize = 512;

/// Ranks an inner half-edge after those of the hull. The mesh has fewer half-edges than this.
const INNER: u32 = 1 << 31;

/// The finite triangles that no point has destroyed, numbered in the order of the history.
struct Survivors<C: Backend> {
    /// A bit for each triangle of the history.
    bits: Array<u64, C>,
    /// The set bits before each word.
    before: Array<usize, C>,
}

impl<C: Backend> Survivors<C> {
    fn new(triangles: Triangles<'_, C>, context: C) -> Result<Self, Error> {
        let survives =
            |t: u32| triangles.earliest(t).is_none() && !triangles.corners(t).contains(&INFINITE);
        let bits = Array::tabulate_by(triangles.len().div_ceil(64), GRAIN / 64, context, |word| {
            let block = fork::block(word, 64, triangles.len());
            block.fold(0, |bits, t| bits | u64::from(survives(t as u32)) << (t % 64))
        })?;
        let before = scan(bits.len(), GRAIN, context, |word| bits.get(word).count_ones() as usize)?;
        Ok(Self { bits, before })
    }

    fn contains(&self, triangle: usize) -> bool {
        self.bits.get(triangle / 64) >> (triangle % 64) & 1 == 1
    }

    /// The mesh's number for `edge`, if its triangle survives.
    fn renumber(&self, edge: HalfEdge) -> Option<u32> {
        let triangle = edge as usize / 3;
        self.contains(triangle).then(|| {
            let earlier = self.bits.get(triangle / 64) & ((1 << (triangle % 64)) - 1);
            3 * (*self.before.get(triangle / 64) as u32 + earlier.count_ones()) + edge % 3
        })
    }
}

/// The mesh of the surviving triangles, whose corners are positions in `vertices`. It points the
/// link of each vertex at a half-edge out of it, along the hull if there is one.
pub(super) fn mesh<C: Backend>(
    triangles: Triangles<'_, C>,
    vertices: Slice<'_, u32, C>,
    links: &mut Array<u32, C>,
    context: C,
) -> Result<Mesh<C>, Error> {
    let survivors = Survivors::new(triangles, context)?;
    let kept = filter(triangles.len(), context, |t| survivors.contains(t).then_some(t as u32))?;
    let outgoing = Array::tabulate(links.len(), context, |_| PriorityCell::new())?;
    let fields = Array::tabulate(6 * kept.len(), context, |field| {
        let (triangle, side) = (*kept.get(field / 6), field / 2 % 3);
        let corner = |at: usize| *triangles.field(triangle, |triangle| &triangle.corners[at % 3]);
        let vertex = |at: usize| *vertices.get(corner(at) as usize);
        if field % 2 == 0 {
            return vertex(side + 2);
        }
        let twin = triangles.twin(3 * triangle + side as u32).and_then(|t| survivors.renumber(t));
        let rank = (field / 2) as u32 | twin.map_or(0, |_| INNER);
        outgoing.get(vertex(side) as usize).write(rank, context);
        twin.unwrap_or(NONE)
    })?;
    links.as_mut().for_blocks(GRAIN, &|range, mut block| {
        for (at, vertex) in range.enumerate() {
            if let Some(rank) = outgoing.get(vertex).get() {
                block.set(at, rank & !INNER);
            }
        }
    });
    Ok(Mesh { fields })
}
