//! A box tree's file.

use super::hierarchy::Hierarchy;
use super::planes::Planes;
use super::tree::{BoxTree, Layout};
use crate::geometry::point::check_dimension;
use crate::storage::{self, Check, Kind, Sink, Source, Stored, code};
use crate::{Backend, Contents, Context, Error, Scalar, Storable};

/// The values of the first parameter.
const HIERARCHY: u64 = 0;
const PLANES: u64 = 1;

impl<S: Scalar + Storable, const D: usize, C: Backend> BoxTree<S, D, C> {
    storage::methods_in_context!();
}

impl<S: Scalar + Storable, const D: usize> BoxTree<S, D, Context> {
    storage::methods_by_default!();
}

impl<S: Scalar + Storable, const D: usize, C: Backend> Stored for BoxTree<S, D, C> {
    type Context = C;

    const CONTENTS: Contents = Kind::BoxTree.of([code::<S>(), 0, 0], D);

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.array(&self.bounds);
        match &self.layout {
            Layout::Hierarchy(tree) => {
                sink.parameter(HIERARCHY);
                tree.disassemble(sink);
            }
            Layout::Planes(tree) => {
                sink.parameter(PLANES);
                tree.disassemble(sink);
            }
        }
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        check_dimension::<D>()?;
        let bounds = source.exactly(1, context)?;
        let layout = match source.parameter(PLANES)? {
            HIERARCHY => Layout::Hierarchy(Hierarchy::assemble(source, context)?),
            _ => Layout::Planes(Planes::assemble(source, context)?),
        };
        Ok(Self { bounds, layout })
    }

    /// Faces and planes need no check: they only choose which of the nodes a query visits.
    fn check(&self, check: Check) -> Result<(), Error> {
        match &self.layout {
            Layout::Hierarchy(tree) => tree.check(check),
            Layout::Planes(tree) => tree.check(check),
        }
    }
}
