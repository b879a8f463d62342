//! The order's part of a file.

use super::Order;
use super::cell::{Cell, DUPLICATE, ROUNDS};
use super::splitters::{Splitter, Splitters};
use crate::delaunay::builder::MAX_POINTS;
use crate::storage::{Check, Sink, Source, ensure, plain_data};
use crate::{Backend, Error};

// SAFETY: both are numbers of one size in C's layout.
plain_data!(unsafe Cell, Splitter);

impl<C: Backend> Order<C> {
    pub(in crate::delaunay) fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.parameter(self.distinct as u64);
        sink.parameter(self.least.into());
        self.reach.iter().for_each(|reach| sink.parameter(reach.to_bits()));
        sink.array(&self.cells);
        sink.array(&self.splitters.nodes);
        sink.array(&self.xy);
        sink.array(&self.ids);
        sink.array(&self.vertices);
    }

    pub(in crate::delaunay) fn assemble(
        source: &mut Source<'_>,
        context: C,
    ) -> Result<Self, Error> {
        let distinct = source.parameter(MAX_POINTS as u64)? as usize;
        let least = source.parameter(MAX_POINTS as u64)? as u32;
        let mut reach = || source.parameter(f64::MAX.to_bits()).map(f64::from_bits);
        let (reach, cells) = ([reach()?, reach()?], source.array(context)?);
        ensure(cells.len().count_ones() <= 1, "lengths")?;
        let splitters =
            Splitters { nodes: source.exactly(cells.len().saturating_sub(1), context)? };
        let xy = source.array(context)?;
        ensure((distinct..=MAX_POINTS).contains(&xy.len()), "lengths")?;
        let (ids, vertices) =
            (source.exactly(xy.len(), context)?, source.exactly(xy.len(), context)?);
        Ok(Self { xy, ids, vertices, splitters, cells, distinct, least, reach })
    }

    pub(in crate::delaunay) fn check(&self, check: Check) -> Result<(), Error> {
        let (len, [across, up]) = (self.xy.len(), self.reach);
        check
            .all(self.xy.as_slice(), "points", |_, [x, y]| (x.abs() <= across) & (y.abs() <= up))?;
        check.all(self.ids.as_slice(), "ids", |vertex, id| {
            self.vertex((id & !DUPLICATE) as usize) == Some(vertex as u32)
        })?;
        let originals = self.ids.read(0..len).iter().filter(|&id| id & DUPLICATE == 0).count();
        ensure(originals == self.distinct && (len == 0 || self.is_original(self.least)), "ids")?;
        // In order first, so that no vertex is then read twice.
        let cells = self.cells.as_slice();
        check.all(cells, "cells", |at, cell| {
            cell.bounds.is_sorted()
                && (at == 0 || cells.get(at - 1).bounds[ROUNDS] <= cell.bounds[0])
        })?;
        check.all(cells, "cells", |_, cell| cell.vertices().all(|vertex| self.is_original(vertex)))
    }

    /// Whether there is such a vertex, and it is not a duplicate.
    pub(in crate::delaunay) fn is_original(&self, vertex: u32) -> bool {
        (vertex as usize) < self.ids.len() && !self.is_duplicate(vertex)
    }
}
