//! The static interval tree's file.

use super::lists::Lists;
use super::{Core, IntervalTree};
use crate::parts::post_sorted::{Directory, Weights};
use crate::storage::{self, Check, Kind, Sink, Source, Stored, code, ensure, key};
use crate::{Backend, Contents, Context, Error, Monoid, Storable};

impl<K: Storable, W: Storable + Monoid, C: Backend> IntervalTree<K, W, C> {
    storage::methods_in_context!();
}

impl<K: Storable, W: Storable + Monoid> IntervalTree<K, W, Context> {
    storage::methods_by_default!();
}

impl<K: Storable, W: Storable + Monoid, C: Backend> Stored for IntervalTree<K, W, C> {
    type Context = C;

    const CONTENTS: Contents = Kind::IntervalTree.of([key::<K>(), code::<W>(), 0], 0);

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        let Core { len, includes_end, starts, ends, lists, slots } = &self.core;
        sink.parameter(*len as u64);
        sink.parameter(u64::from(*includes_end));
        starts.disassemble(sink);
        sink.array(ends);
        lists.disassemble(sink);
        sink.array(slots);
        self.weights.disassemble(sink);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let len = source.parameter(u32::MAX.into())? as usize;
        let includes_end = source.parameter(1)? == 1;
        let starts = Directory::assemble(source, context)?;
        let kept = starts.keys().len();
        ensure(kept <= len, "lengths")?;
        let ends = source.exactly(kept, context)?;
        let lists = Lists::assemble(source, starts.firsts().len(), context)?;
        let slots = source.exactly(kept.saturating_add(2 * lists.positions.len()), context)?;
        let weights = Weights::assemble(source, len, slots.len(), context)?;
        Ok(Self { core: Core { len, includes_end, starts, ends, lists, slots }, weights })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        self.core.starts.check(check)?;
        self.core.lists.check(check)?;
        check.ids(self.core.slots.as_slice(), self.core.len)
    }
}

impl<K: Storable, C: Backend> Lists<K, C> {
    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.array(&self.offsets);
        sink.array(&self.positions);
        sink.array(&self.ends);
        sink.array(&self.heights);
        sink.array(&self.farthest);
    }

    fn assemble(source: &mut Source<'_>, boundaries: usize, context: C) -> Result<Self, Error> {
        let width = super::lists::width(boundaries);
        let (offsets, positions) = (source.exactly(width + 1, context)?, source.array(context)?);
        let ends = source.exactly(positions.len(), context)?;
        let heights = source.exactly(boundaries, context)?;
        let farthest = source.exactly(boundaries, context)?;
        Ok(Self { width, offsets, positions, ends, heights, farthest })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        check.ascending(self.offsets.as_slice(), "offsets")?;
        ensure(*self.offsets.get(self.width) as usize == self.positions.len(), "offsets")?;
        // Nothing crosses the first boundary, and no list is above the root.
        let limit = |boundary: usize| if boundary == 0 { 1 } else { self.width };
        check.all(self.heights.as_slice(), "heights", |at, &bits| (bits as usize) < limit(at))
    }
}
