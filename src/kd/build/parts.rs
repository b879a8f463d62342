//! A subtree's inner nodes, before it is known where in the whole tree they lie.

use core::mem::MaybeUninit;

use crate::backend::boxed::Boxed;
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::reading;
use crate::kd::packed::{LEAF, Node};
use crate::kd::plane::Plane;
use crate::kd::points::Table;
use crate::{Array, Backend, Error, Scalar, SliceMut};

pub(super) struct Parts<S, C: Backend> {
    piece: Piece<S, C>,
    points: usize,
    /// One of the points, if they are all the same.
    pile: Option<u32>,
}

enum Piece<S, C: Backend> {
    /// A finished bucket's nodes, in preorder, numbered from 0.
    Whole(Array<Node<S>, C>),
    /// A node above two pieces, as yet without children, and the number of nodes in all three.
    Joined(Boxed<(Node<S>, [Self; 2]), C>, usize),
}

impl<S: Scalar, C: Backend> Parts<S, C> {
    pub(super) fn whole(nodes: Array<Node<S>, C>, points: usize, pile: Option<u32>) -> Self {
        Self { piece: Piece::Whole(nodes), points, pile }
    }

    pub(super) fn join(
        mut plane: Plane<S>,
        [left, right]: [Self; 2],
        table: &dyn Table<S>,
        context: C,
    ) -> Result<Self, Error> {
        // A plane with nothing on one side divides nothing.
        if left.points == 0 || right.points == 0 {
            return Ok(if left.points == 0 { right } else { left });
        }
        let pile = left.pile.filter(|&a| right.pile.is_some_and(|b| table.same(a, b)));
        plane.pile = pile.is_some();
        let sizes = [left.piece.len(), right.piece.len()];
        let node = Node::new(plane, left.points, [LEAF; 2]);
        let joined = Boxed::new((node, [left.piece, right.piece]), context)?;
        let piece = Piece::Joined(joined, 1 + sizes[0] + sizes[1]);
        Ok(Self { piece, points: left.points + right.points, pile })
    }

    /// All the nodes, the root first.
    pub(super) fn flatten(self, order: Order, context: C) -> Result<Array<Node<S>, C>, Error> {
        if let Piece::Whole(nodes) = self.piece {
            return Ok(nodes);
        }
        let mut nodes = Array::uninit(self.piece.len(), context)?;
        let (top, rest) = Places(0, nodes.as_mut()).split_at(0);
        self.piece.write((order, 0), top, rest);
        // SAFETY: `write` fills all that it is given.
        Ok(unsafe { nodes.assume_init() })
    }
}

impl<S: Scalar, C: Backend> Piece<S, C> {
    fn len(&self) -> usize {
        match self {
            Self::Whole(nodes) => nodes.len(),
            Self::Joined(_, len) => *len,
        }
    }

    /// The joined nodes in its top `levels`.
    fn top_len(&self, levels: usize) -> usize {
        match self {
            Self::Joined(joined, _) if levels > 0 => {
                1 + joined.1.iter().map(|side| side.top_len(levels - 1)).sum::<usize>()
            }
            _ => 0,
        }
    }

    /// Writes the joined nodes of the top `levels`, which end a group, to `top`, and the others to
    /// `rest`. If there are none, the root begins a group.
    fn write<'a>(
        &self,
        (order, mut levels): (Order, usize),
        mut top: Places<'a, S, C>,
        mut rest: Places<'a, S, C>,
    ) {
        let (len, context) = (rest.1.len(), rest.1.memory());
        let joined = match self {
            Self::Joined(joined, _) => joined,
            Self::Whole(nodes) => {
                let moved = |child: u32| if child == LEAF { LEAF } else { child + rest.0 as u32 };
                for (place, &(mut node)) in rest.1.write(0..len).iter_mut().zip(nodes.read(0..len))
                {
                    node.children = { node.children }.map(moved);
                    place.write(node);
                }
                return;
            }
        };
        if levels == 0 {
            levels = order as usize;
            (top, rest) = rest.split_at(self.top_len(levels));
        }
        let (node, [left, right]) = reading(&context, &**joined);
        let (mut own, top) = top.split_at(1);
        let above = left.top_len(levels - 1);
        let (top, rest) = (top.split_at(above), rest.split_at(left.len() - above));
        let mut node = *node;
        node.children = [top.0.first().or(rest.0.first()), top.1.first().or(rest.1.first())]
            .map(|root| root.unwrap_or(LEAF));
        own.1.set(0, MaybeUninit::new(node));
        fork::join_if(
            context,
            len > GRAIN / 4,
            || left.write((order, levels - 1), top.0, rest.0),
            || right.write((order, levels - 1), top.1, rest.1),
        );
    }
}

/// How the nodes above the buckets are laid out. So many levels make a group, which is in preorder
/// and is followed by the subtrees below it.
#[derive(Clone, Copy, Debug)]
pub(in crate::kd) enum Order {
    /// Every subtree is one run, which a task that removes points can have to itself.
    Preorder = 1,
    /// A group fits a page of 4 KiB, so a search of a cold file reads few.
    Paged = 7,
}

/// Places for nodes, and the index of the first.
struct Places<'a, S, C>(usize, SliceMut<'a, MaybeUninit<Node<S>>, C>);

impl<S, C: Backend> Places<'_, S, C> {
    fn first(&self) -> Option<u32> {
        (!self.1.is_empty()).then_some(self.0 as u32)
    }

    fn split_at(self, mid: usize) -> (Self, Self) {
        let (left, right) = self.1.split_at(mid);
        (Self(self.0, left), Self(self.0 + mid, right))
    }
}
