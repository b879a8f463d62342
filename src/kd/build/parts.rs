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
    /// A finished bucket's nodes, in preorder. Like every piece's, they are numbered from 0.
    Whole(Array<Node<S>, C>),
    /// A node above two pieces, and the number of nodes in all three.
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
        let offset =
            |side: usize, offset: usize| if sizes[side] > 0 { offset as u32 } else { LEAF };
        let node = Node {
            plane,
            left_len: left.points as u32,
            children: [offset(0, 1), offset(1, 1 + sizes[0])],
        };
        let joined = Boxed::new((node, [left.piece, right.piece]), context)?;
        let piece = Piece::Joined(joined, 1 + sizes[0] + sizes[1]);
        Ok(Self { piece, points: left.points + right.points, pile })
    }

    /// All the nodes, in preorder.
    pub(super) fn flatten(self, context: C) -> Result<Array<Node<S>, C>, Error> {
        if let Piece::Whole(nodes) = self.piece {
            return Ok(nodes);
        }
        let mut nodes = Array::uninit(self.piece.len(), context)?;
        self.piece.write(0, nodes.as_mut());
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

    /// Writes the nodes, numbered from `first`.
    fn write(&self, first: usize, mut places: SliceMut<'_, MaybeUninit<Node<S>>, C>) {
        let moved = |node: &Node<S>| Node {
            children: node
                .children
                .map(|child| if child == LEAF { LEAF } else { child + first as u32 }),
            ..*node
        };
        let (len, context) = (places.len(), places.memory());
        match self {
            Self::Whole(nodes) => {
                for (place, node) in places.write(0..len).iter_mut().zip(nodes.read(0..len)) {
                    place.write(moved(node));
                }
            }
            Self::Joined(joined, _) => {
                let (node, [left, right]) = reading(&context, &**joined);
                places.set(0, MaybeUninit::new(moved(node)));
                let places = places.split_at(1).1.split_at(left.len());
                fork::join_if(
                    context,
                    len > GRAIN / 4,
                    || left.write(first + 1, places.0),
                    || right.write(first + 1 + left.len(), places.1),
                );
            }
        }
    }
}
