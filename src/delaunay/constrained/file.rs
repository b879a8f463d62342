//! A constrained triangulation's file: that of a triangulation, and then its marks.

use super::ConstrainedDelaunay;
use super::marks::INSIDE;
use crate::delaunay::Delaunay;
use crate::storage::{self, Check, Kind, Sink, Source, Stored};
use crate::{Backend, Contents, Context, Error};

impl<C: Backend> ConstrainedDelaunay<C> {
    storage::methods_in_context!();
}

impl ConstrainedDelaunay<Context> {
    storage::methods_by_default!();
}

impl<C: Backend> Stored for ConstrainedDelaunay<C> {
    type Context = C;

    const CONTENTS: Contents = Kind::ConstrainedDelaunay.of([0; 3], 0);

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        self.inner.disassemble(sink);
        sink.array(&self.marks);
        sink.array(&self.left_out);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let inner = <Delaunay<C> as Stored>::assemble(source, context)?;
        let marks = source.exactly(inner.triangles().len(), context)?;
        Ok(Self { inner, marks, left_out: source.array(context)? })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        self.inner.check_but_for(check, &|edge| self.is_constrained(edge as usize))?;
        check.all(self.marks.as_slice(), "marks", |_, &marks| marks < 2 * INSIDE)?;
        check.ascending(self.left_out.as_slice(), "edges left out")
    }
}
