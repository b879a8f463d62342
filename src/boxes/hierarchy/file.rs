//! The hierarchy's part of a file.

use super::{Hierarchy, Link, WIDTH, faces_len};
use crate::boxes::MAX_DEPTH;
use crate::storage::{Check, Sink, Source, ensure, plain_data};
use crate::{Backend, Error, Scalar, Storable};

// SAFETY: it is a `u64`.
plain_data!(unsafe Link);

impl<S: Scalar + Storable, const D: usize, C: Backend> Hierarchy<S, D, C> {
    pub(in crate::boxes) fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.parameter(self.root.0);
        sink.array(&self.links);
        sink.array(&self.inner);
        sink.array(&self.ids);
        sink.array(&self.leaves);
    }

    pub(in crate::boxes) fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let (root, links) = (Link(source.parameter(u64::MAX)?), source.array(context)?);
        let inner = source.exactly(faces_len::<D>(links.len()), context)?;
        let ids = source.array(context)?;
        let leaves = source.exactly(faces_len::<D>(ids.len()), context)?;
        Ok(Self { root, inner, links, leaves, ids })
    }

    pub(in crate::boxes) fn check(&self, check: Check) -> Result<(), Error> {
        check.ids(self.ids.as_slice(), self.len())?;
        let mut left = [self.links.len(), self.ids.len()];
        let root = self.visit(self.root, MAX_DEPTH, &mut left);
        ensure(root.is_some() && left == [0; 2], "groups")
    }

    /// Takes a subtree's lanes from those that are `left`, inner and in leaves, if it is sound and
    /// at most `height` high. So no query visits more than the file holds, whatever the links say.
    fn visit(&self, link: Link, height: usize, left: &mut [usize; 2]) -> Option<()> {
        let (kind, len) = (usize::from(link.is_leaf()), link.len());
        let lanes = [self.links.len(), self.ids.len()][kind];
        if len > WIDTH || link.0 / Link::LANE + len as u64 > lanes as u64 {
            return None;
        }
        left[kind] = left[kind].checked_sub(len)?;
        if link.is_leaf() {
            return Some(());
        }
        let (height, links) =
            (height.checked_sub(1)?, self.links.read(link.first()..link.first() + len));
        links.iter().try_for_each(|&link| self.visit(link, height, left))
    }
}
