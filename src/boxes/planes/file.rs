//! The k-d tree's part of a file.

use super::Planes;
use super::node::{Link, Meaning, Node, Nodes, Part, Parts};
use crate::boxes::MAX_DEPTH;
use crate::storage::write::Pieces;
use crate::storage::{Check, Sink, Source, ensure};
use crate::{Backend, Error, Scalar, Storable};

// SAFETY: it is a number of at most 8 bytes and then 8 bytes, which leaves no padding.
unsafe impl<S: Scalar + Storable> bytemuck::Zeroable for Node<S> {}
// SAFETY: likewise.
unsafe impl<S: Scalar + Storable> bytemuck::Pod for Node<S> {}

/// The two sections that the parts share.
const NODES: usize = 0;
const IDS: usize = 1;

impl<S: Scalar + Storable, C: Backend> Pieces for Nodes<S, C> {
    fn piece(&self, section: usize, index: usize) -> Option<&[u8]> {
        let Link { nodes, ids } = (index + 1 < self.starts.len()).then(|| self.part(index))?;
        Some(match section {
            NODES => bytemuck::cast_slice(nodes.read(0..nodes.len())),
            _ => bytemuck::cast_slice(ids.read(0..ids.len())),
        })
    }
}

impl<S: Scalar + Storable, const D: usize, C: Backend> Planes<S, D, C> {
    pub(in crate::boxes) fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.array(&self.boxes);
        sink.array(&self.nodes.top);
        sink.array(&self.nodes.starts);
        sink.pieces(&self.nodes, NODES);
        sink.pieces(&self.nodes, IDS);
    }

    pub(in crate::boxes) fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let (boxes, top) = (source.array(context)?, source.array(context)?);
        let starts = source.array(context)?;
        ensure(!starts.is_empty(), "lengths")?;
        let all = Part { nodes: source.array(context)?, ids: source.array(context)? };
        Ok(Self { boxes, nodes: Nodes { top, starts, parts: Parts::Joined(all) } })
    }

    pub(in crate::boxes) fn check(&self, check: Check) -> Result<(), Error> {
        let Nodes { top, starts, parts: Parts::Joined(all) } = &self.nodes else { return Ok(()) };
        check.ids(all.ids.as_slice(), self.len())?;
        check.all(starts.as_slice(), "parts", |at, start| match at.checked_sub(1) {
            Some(before) => starts.get(before).iter().zip(start).all(|(a, b)| a <= b),
            None => *start == [0; 2],
        })?;
        ensure(self.nodes.totals() == [all.nodes.len() as u64, all.ids.len() as u64], "parts")?;
        let mut left = [top.len() + all.nodes.len(), all.ids.len()];
        let root = self.visit(self.nodes.root(), (MAX_DEPTH, true), &mut left);
        ensure(root.is_some() && left == [0; 2], "nodes")
    }

    /// Takes a subtree's nodes and ids from those that are `left`, if it is sound and at most
    /// `height` high. So no query visits more than the file holds, whatever the links say.
    fn visit(
        &self,
        link: Link<'_, S, C>,
        (height, in_top): (usize, bool),
        left: &mut [usize; 2],
    ) -> Option<()> {
        left[NODES] = left[NODES].checked_sub(1)?;
        let index = link.nodes.len().checked_sub(1)?;
        match link.nodes.get(index).meaning() {
            Meaning::Inner { axis, left: child, .. } if axis < D && child < index => {
                let below = (height.checked_sub(1)?, in_top);
                link.children(child).into_iter().try_for_each(|link| self.visit(link, below, left))
            }
            Meaning::Leaf(ids) if ids.start <= ids.end && ids.end <= link.ids.len() => {
                left[IDS].checked_sub(ids.len()).map(|rest| left[IDS] = rest)
            }
            Meaning::Part(number) if in_top && number < self.nodes.starts.len() - 1 => {
                self.visit(self.nodes.part(number), (height, false), left)
            }
            _ => None,
        }
    }
}
