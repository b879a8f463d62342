//! The static range tree's file.

use arrayvec::ArrayVec;

use super::build::{LEAF_SHIFT, root_height};
use super::guide::Guide;
use super::{Core, RangeTree, Ranks};
use crate::parts::post_sorted::{Directory, Weights};
use crate::storage::{self, Check, Kind, Sink, Source, Stored, code, ensure, key, plain_data};
use crate::{Backend, Contents, Context, Error, Monoid, Storable};

// SAFETY: it is two `u32`s in C's layout.
plain_data!(unsafe Ranks);

impl<X: Storable, Y: Storable, W: Storable + Monoid, C: Backend> RangeTree<X, Y, W, C> {
    storage::methods_in_context!();
}

impl<X: Storable, Y: Storable, W: Storable + Monoid> RangeTree<X, Y, W, Context> {
    storage::methods_by_default!();
}

impl<X: Storable, Y: Storable, W: Storable + Monoid, C: Backend> Stored for RangeTree<X, Y, W, C> {
    type Context = C;

    const CONTENTS: Contents = Kind::RangeTree.of([key::<X>(), key::<Y>(), code::<W>()], 0);

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        let Core { xs, ys, ids, shifts, slots, guide } = &self.core;
        sink.parameter(shifts.iter().map(|shift| 1 << shift).sum());
        xs.disassemble(sink);
        ys.disassemble(sink);
        sink.array(ids);
        sink.array(slots);
        guide.disassemble(sink);
        self.weights.disassemble(sink);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let levels = source.parameter((1 << 33) - 1)?;
        let (xs, ys) =
            (Directory::assemble(source, context)?, Directory::assemble(source, context)?);
        let len = xs.keys().len();
        ensure(ys.keys().len() == len, "lengths")?;
        let root = root_height(len) + LEAF_SHIFT;
        ensure(levels.trailing_zeros() == LEAF_SHIFT && levels.ilog2() == root, "levels")?;
        let shifts: ArrayVec<u8, 32> =
            (0..33).rev().filter(|shift| levels >> shift & 1 == 1).collect();
        let ids = source.exactly(len, context)?;
        let slots = source.exactly(len.saturating_mul(shifts.len()), context)?;
        let guide = Guide::assemble(source, &shifts, context)?;
        let weights = Weights::assemble(source, len, slots.len(), context)?;
        Ok(Self { core: Core { xs, ys, ids, shifts, slots, guide }, weights })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        let (Core { xs, ys, ids, shifts, slots, guide }, len) = (&self.core, self.len());
        xs.check(check)?;
        ys.check(check)?;
        check.ids(ids.as_slice(), len)?;
        for (level, &shift) in shifts.iter().enumerate() {
            let points = slots.slice(level * len..(level + 1) * len);
            let node = |rank: usize| rank as u64 >> shift;
            check.all(points, "lists", |at, &Ranks { x, y }| {
                let ascends = at == 0 || node(at - 1) != node(at) || points.get(at - 1).y < y;
                (x.max(y) as usize) < len && node(x as usize) == node(at) && ascends
            })?;
            guide.check(check, level, shift, points)?;
        }
        Ok(())
    }
}
