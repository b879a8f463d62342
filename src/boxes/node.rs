//! The layout: a top tree, whose leaves lead to parts that one task each has built.

use core::ops::Range;

use crate::{Array, Backend, Slice};

/// Nodes lie in post-order, so that they are only ever appended: the right child comes just before
/// its parent, and the root last.
#[derive(Clone, Copy)]
pub(super) enum Node<S> {
    Inner {
        at: S,
        axis: u16,
        left: u32,
    },
    /// A run of its part's ids.
    Leaf {
        start: u32,
        end: u32,
    },
    /// The root of the part with this number.
    Part(u32),
}

#[derive(Clone)]
pub(super) struct Part<S, C: Backend> {
    pub(super) nodes: Array<Node<S>, C>,
    pub(super) ids: Array<u32, C>,
}

#[derive(Clone)]
pub(super) struct Nodes<S, C: Backend> {
    pub(super) top: Part<S, C>,
    /// All are `Some`.
    pub(super) parts: Array<Option<Part<S, C>>, C>,
}

/// A node's place.
#[derive(Clone, Copy)]
pub(super) struct Link<'a, S, C: Backend> {
    part: &'a Part<S, C>,
    index: usize,
}

/// What a search sees of a node.
pub(super) enum Opened<'a, S, C: Backend> {
    Inner { axis: usize, at: S, children: [Link<'a, S, C>; 2] },
    Leaf(Slice<'a, u32, C>),
}

impl<S, C: Backend> Part<S, C> {
    fn root(&self) -> Link<'_, S, C> {
        Link { part: self, index: self.nodes.len() - 1 }
    }
}

impl<S: Copy, C: Backend> Nodes<S, C> {
    pub(super) fn root(&self) -> Link<'_, S, C> {
        self.top.root()
    }

    #[inline]
    pub(super) fn open<'a>(&'a self, mut link: Link<'a, S, C>) -> Opened<'a, S, C> {
        loop {
            let Link { part, index } = link;
            match *part.nodes.get(index) {
                Node::Inner { at, axis, left } => {
                    let children = [left as usize, index - 1].map(|index| Link { part, index });
                    return Opened::Inner { axis: axis.into(), at, children };
                }
                Node::Leaf { start, end } => {
                    return Opened::Leaf(part.ids.slice(start as usize..end as usize));
                }
                Node::Part(number) => {
                    let part = self.parts.get(number as usize).as_ref();
                    link = part.expect("a finished build has every part").root();
                }
            }
        }
    }
}

impl<S> Node<S> {
    pub(super) fn leaf(ids: Range<usize>) -> Self {
        Self::Leaf { start: ids.start as u32, end: ids.end as u32 }
    }
}
