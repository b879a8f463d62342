//! The rings of a diagram, in blocks. Each block is written by one task, which therefore need not
//! go round its cells twice, first to count.

use core::ops::Range;

use super::ring::is_convex;
use crate::backend::fork;
use crate::geometry::predicates::Xy;
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Slice};

/// The vertices in a block.
pub(super) const BLOCK: usize = 1024;

/// The rings of consecutive vertices.
#[derive(Clone)]
pub(super) struct Block<C: Backend> {
    /// Where each starts in `rings`, and where the last ends.
    starts: Array<u32, C>,
    pub(super) rings: Array<u32, C>,
}

impl<C: Backend> Block<C> {
    /// Has `append` add the ring of each of `vertices` to `rings`.
    #[inline]
    pub(super) fn new(
        vertices: Range<usize>,
        mut rings: Array<u32, C>,
        mut append: impl FnMut(u32, &mut Array<u32, C>) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut starts = Array::with_capacity(vertices.len() + 1, rings.memory())?;
        starts.push(0)?;
        for vertex in vertices {
            append(vertex as u32, &mut rings)?;
            starts.push(rings.len() as u32)?;
        }
        Ok(Self { starts, rings })
    }

    #[inline]
    fn ring(&self, at: usize) -> Slice<'_, u32, C> {
        let bounds = self.starts.read(at..at + 2);
        self.rings.slice(bounds[0] as usize..bounds[1] as usize)
    }
}

/// The blocks that `make` gives for `len` vertices, in parallel. None is missing.
pub(super) fn blocks<T: Send, C: Backend>(
    len: usize,
    context: C,
    make: impl Fn(Range<usize>) -> Result<T, Error> + Sync,
) -> Result<Array<Option<T>, C>, Error> {
    fork::try_map(len.div_ceil(BLOCK), 1, context, |at| make(fork::block(at, BLOCK, len)))
}

/// A ring of corners for each vertex.
#[derive(Clone)]
pub(super) struct Cells<C: Backend> {
    pub(super) corners: Array<Xy, C>,
    pub(super) blocks: Array<Option<Block<C>>, C>,
}

impl<C: Backend> Cells<C> {
    /// It is empty if there is no block for `vertex`.
    #[inline]
    pub(super) fn ring(&self, vertex: usize) -> Slice<'_, u32, C> {
        let block = (vertex / BLOCK < self.blocks.len()).then(|| self.blocks.get(vertex / BLOCK));
        match block.and_then(Option::as_ref) {
            Some(block) => block.ring(vertex % BLOCK),
            None => Slice::new(&[], self.corners.memory()),
        }
    }

    /// Those of the first `len` vertices whose rings are neither empty nor strictly convex.
    pub(super) fn spoilt(&self, len: usize) -> Result<Array<u32, C>, Error> {
        let corners = self.corners.as_slice();
        let corner = |&corner: &u32| *corners.get(corner as usize);
        filter(len, corners.memory(), |vertex| {
            (!is_convex(self.ring(vertex).iter().map(corner))).then_some(vertex as u32)
        })
    }
}
