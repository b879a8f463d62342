//! The layout: a top tree, whose leaves lead to parts that one task each has built.

use core::ops::Range;

use crate::{Array, Backend, Scalar, Slice};

/// A tag from here on is an inner node's, plus its axis.
const INNER: u32 = 0xFFFF_0000;

/// The tag of a node that stands for a part's root.
const PART: u32 = u32::MAX;

/// Nodes lie in post-order, so that they are only ever appended: the right child comes just before
/// its parent, and the root last.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Node<S> {
    at: S,
    /// As bytes, so that no type of coordinate leaves padding.
    tag: [u8; 4],
    value: [u8; 4],
}

/// What a node says.
pub(super) enum Meaning<S> {
    Inner {
        at: S,
        axis: usize,
        left: usize,
    },
    /// A run of its part's ids.
    Leaf(Range<usize>),
    /// The root of the part with this number.
    Part(usize),
}

impl<S: Scalar> Node<S> {
    fn new(at: S, tag: u32, value: u32) -> Self {
        Self { at, tag: tag.to_ne_bytes(), value: value.to_ne_bytes() }
    }

    pub(super) fn inner(at: S, axis: u16, left: u32) -> Self {
        Self::new(at, INNER + u32::from(axis), left)
    }

    /// A leaf starts far below [`INNER`]: it is its part's only one, or the part is small.
    pub(super) fn leaf(ids: Range<usize>) -> Self {
        Self::new(S::zero(), ids.start as u32, ids.end as u32)
    }

    pub(super) fn part(number: usize) -> Self {
        Self::new(S::zero(), PART, number as u32)
    }

    #[inline]
    pub(super) fn meaning(self) -> Meaning<S> {
        let value = u32::from_ne_bytes(self.value) as usize;
        match u32::from_ne_bytes(self.tag) {
            tag @ INNER..PART => {
                Meaning::Inner { at: self.at, axis: (tag - INNER) as usize, left: value }
            }
            PART => Meaning::Part(value),
            start => Meaning::Leaf(start as usize..value),
        }
    }
}

#[derive(Clone)]
pub(super) struct Part<S, C: Backend> {
    pub(super) nodes: Array<Node<S>, C>,
    pub(super) ids: Array<u32, C>,
}

#[derive(Clone)]
pub(super) enum Parts<S, C: Backend> {
    /// As their tasks wrote them, since joining them would write them again. All are `Some`.
    Apart(Array<Option<Part<S, C>>, C>),
    /// End to end, as a file has them.
    Joined(Part<S, C>),
}

#[derive(Clone)]
pub(super) struct Nodes<S, C: Backend> {
    pub(super) top: Array<Node<S>, C>,
    /// For each part, and for the end, the nodes and the ids of the parts before it.
    pub(super) starts: Array<[u64; 2], C>,
    pub(super) parts: Parts<S, C>,
}

/// The nodes of a part, or of the top, up to the one that is meant; and the part's ids.
#[derive(Clone, Copy)]
pub(super) struct Link<'a, S, C: Backend> {
    pub(super) nodes: Slice<'a, Node<S>, C>,
    pub(super) ids: Slice<'a, u32, C>,
}

/// What a search sees of a node.
pub(super) enum Opened<'a, S, C: Backend> {
    Inner { axis: usize, at: S, children: [Link<'a, S, C>; 2] },
    Leaf(Slice<'a, u32, C>),
}

impl<S, C: Backend> Link<'_, S, C> {
    /// Hints that the node is soon to be read.
    #[inline]
    pub(super) fn prefetch(&self) {
        self.nodes.prefetch(self.nodes.len().wrapping_sub(1));
    }

    /// The children of an inner node.
    #[inline]
    pub(super) fn children(self, left: usize) -> [Self; 2] {
        let first = |len: usize| Self { nodes: self.nodes.slice(0..len), ids: self.ids };
        [first(left + 1), first(self.nodes.len() - 1)]
    }
}

impl<S: Scalar, C: Backend> Nodes<S, C> {
    pub(super) fn root(&self) -> Link<'_, S, C> {
        Link { nodes: self.top.as_slice(), ids: Slice::new(&[], self.top.memory()) }
    }

    /// The nodes and the ids of all the parts.
    pub(super) fn totals(&self) -> [u64; 2] {
        *self.starts.get(self.starts.len() - 1)
    }

    #[inline]
    pub(super) fn part(&self, number: usize) -> Link<'_, S, C> {
        match &self.parts {
            Parts::Apart(parts) => {
                let part = parts.get(number).as_ref().expect("a finished build has every part");
                Link { nodes: part.nodes.as_slice(), ids: part.ids.as_slice() }
            }
            Parts::Joined(all) => {
                let (start, end) = (self.starts.get(number), self.starts.get(number + 1));
                let run = |of: usize| start[of] as usize..end[of] as usize;
                Link { nodes: all.nodes.slice(run(0)), ids: all.ids.slice(run(1)) }
            }
        }
    }

    #[inline(always)]
    pub(super) fn open<'a>(&'a self, mut link: Link<'a, S, C>) -> Opened<'a, S, C> {
        loop {
            match link.nodes.get(link.nodes.len() - 1).meaning() {
                Meaning::Inner { at, axis, left } => {
                    return Opened::Inner { axis, at, children: link.children(left) };
                }
                Meaning::Leaf(ids) => return Opened::Leaf(link.ids.slice(ids)),
                Meaning::Part(number) => link = self.part(number),
            }
        }
    }
}
