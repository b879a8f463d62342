//! The static k-d tree's file.

use super::packed::{LEAF, MAX_POINTS, Node, Packed};
use super::{KdTree, MAX_HEIGHT, MAX_LEAF};
use crate::geometry::point::{check_dimension, is_in_range};
use crate::storage::{self, Check, Kind, Sink, Source, Stored, code, ensure};
use crate::{Backend, Contents, Context, Error, Scalar, Storable};

// SAFETY: it is packed numbers.
unsafe impl<S: Storable> bytemuck::Zeroable for Node<S> {}
// SAFETY: likewise.
unsafe impl<S: Storable> bytemuck::Pod for Node<S> {}

impl<S: Scalar + Storable, const D: usize, C: Backend> KdTree<S, D, C> {
    storage::methods_in_context!();
}

impl<S: Scalar + Storable, const D: usize> KdTree<S, D, Context> {
    storage::methods_by_default!();
}

impl<S: Scalar + Storable, const D: usize, C: Backend> Stored for KdTree<S, D, C> {
    type Context = C;

    const CONTENTS: Contents = Kind::KdTree.of([code::<S>(), 0, 0], D);

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        let Packed { bounds, nodes, ids, coordinates } = &self.packed;
        sink.array(bounds);
        sink.array(nodes);
        sink.array(ids);
        sink.array(coordinates);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        check_dimension::<D>()?;
        let (bounds, nodes) = (source.exactly(1, context)?, source.array(context)?);
        let ids = source.array(context)?;
        ensure(ids.len() <= MAX_POINTS, "lengths")?;
        let coordinates = source.exactly(ids.len().saturating_mul(D), context)?;
        Ok(Self { packed: Packed { bounds, nodes, ids, coordinates } })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        let (Packed { bounds, nodes, ids, coordinates }, len) = (&self.packed, self.len());
        check.ids(ids.as_slice(), len)?;
        check.all(coordinates.as_slice(), "points", |_, &x| is_in_range(x))?;
        ensure(
            len == 0 || bounds.get(0).0.as_flattened().iter().all(|&x| is_in_range(x)),
            "bounds",
        )?;
        let root = if nodes.is_empty() { LEAF } else { 0 };
        ensure(self.packed.nodes_below(root, len, MAX_HEIGHT) == Some(nodes.len()), "nodes")
    }
}

impl<S: Scalar, const D: usize, C: Backend> Packed<S, D, C> {
    /// The inner nodes of a subtree of `len` points, if it is sound and at most `height` high. Each
    /// divides its points in two, so there are fewer than `len` to visit, whatever the links say.
    fn nodes_below(&self, root: u32, len: usize, height: usize) -> Option<usize> {
        if root == LEAF {
            return (len <= MAX_LEAF).then_some(0);
        }
        let node = ((root as usize) < self.nodes.len()).then(|| self.nodes.get(root as usize))?;
        let (plane, left_len, [left, right]) =
            (node.plane(), node.left_len as usize, node.children);
        let is_sound = plane.axis() < D && is_in_range(plane.split) && (1..len).contains(&left_len);
        let height = height.checked_sub(1).filter(|_| is_sound && node.pile <= 1)?;
        let left = self.nodes_below(left, left_len, height)?;
        Some(1 + left + self.nodes_below(right, len - left_len, height)?)
    }
}
