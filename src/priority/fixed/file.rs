//! The static priority search tree's file. The tree's shape follows from its length, so no key can
//! lead a query astray.

use super::PriorityTree;
use crate::parts::post_sorted::LANES;
use crate::storage::{self, Check, Kind, Sink, Source, Stored, key};
use crate::{Backend, Contents, Context, Error, Storable};

impl<X: Storable, Y: Storable, C: Backend> PriorityTree<X, Y, C> {
    storage::methods_in_context!();
}

impl<X: Storable, Y: Storable> PriorityTree<X, Y, Context> {
    storage::methods_by_default!();
}

impl<X: Storable, Y: Storable, C: Backend> Stored for PriorityTree<X, Y, C> {
    type Context = C;

    const CONTENTS: Contents = Kind::PriorityTree.of([key::<X>(), key::<Y>(), 0], 0);

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.array(&self.ids);
        sink.array(&self.xs);
        sink.array(&self.ys);
        sink.array(&self.splitters);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let ids = source.array(context)?;
        let len = ids.len();
        let (xs, ys) = (source.exactly(len, context)?, source.exactly(len, context)?);
        Ok(Self { ids, xs, ys, splitters: source.exactly(len.div_ceil(LANES), context)? })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        check.ids(self.ids.as_slice(), self.len())
    }
}
