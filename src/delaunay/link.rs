//! Joins a list of triangles, as the paper's strategies give it, into a mesh.

use super::mesh::{Mesh, NONE};
use crate::backend::fork::GRAIN;
use crate::sort::unstable;
use crate::{Array, Backend, Error, Slice};

/// The mesh of `triangles`, whose corners are positions in `vertices`. It points the link of each
/// vertex at a half-edge out of it, along the hull if there is one.
pub(super) fn link<C: Backend>(
    triangles: Slice<'_, [u32; 3], C>,
    vertices: Slice<'_, u32, C>,
    links: &mut Array<u32, C>,
    context: C,
) -> Result<Mesh<C>, Error> {
    let corner = |edge: usize, ahead: usize| {
        *vertices.get(*triangles.field(edge / 3, |corners| &corners[(edge + ahead) % 3]) as usize)
    };
    // Origin, target and number. Sorted, the half-edges out of each vertex form a run.
    let len = 3 * triangles.len();
    let mut edges = Array::tabulate(len, context, |e| [corner(e, 0), corner(e, 1), e as u32])?;
    let key = |edge: &[u32; 3]| u64::from(edge[0]) << 32 | u64::from(edge[1]);
    unstable(edges.as_mut(), &|a: &[u32; 3], b: &[u32; 3]| key(a).cmp(&key(b)));
    let start =
        |vertex: usize| edges.as_slice().partition_point(|edge| (edge[0] as usize) < vertex) as u32;
    let starts = Array::tabulate(links.len() + 1, context, start)?;
    let out_of =
        |vertex: usize| edges.slice(*starts.get(vertex) as usize..*starts.get(vertex + 1) as usize);
    let find = |origin: u32, target: u32| {
        let run = out_of(origin as usize);
        let at = run.partition_point(|edge| edge[1] < target);
        if at < run.len() && run.get(at)[1] == target { run.get(at)[2] } else { NONE }
    };

    let field = |index: usize| match (index / 2, index % 2) {
        (edge, 0) => corner(edge, 2),
        (edge, _) => find(corner(edge, 1), corner(edge, 0)),
    };
    let fields = Array::tabulate(len.checked_mul(2).ok_or(Error::OutOfMemory)?, context, field)?;
    links.as_mut().for_blocks(GRAIN, &|range, mut block| {
        for (at, vertex) in range.enumerate() {
            let on_hull = |edge: &u32| *fields.get(2 * *edge as usize + 1) == NONE;
            if let Some(edge) = out_of(vertex).iter().map(|edge| edge[2]).max_by_key(on_hull) {
                block.set(at, edge);
            }
        }
    });
    Ok(Mesh { fields })
}
