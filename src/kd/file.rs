//! The file of the static k-d trees, which is the same whether or not the type knows the width.

use super::packed::{LEAF, MAX_POINTS, Node, Packed};
use super::view::ANY;
use super::{KdTree, MAX_HEIGHT, MAX_LEAF, MatrixKdTree};
use crate::geometry::point::{check_width, is_in_range};
use crate::storage::{self, ANY_DIMENSION, Check, Kind, Sink, Source, Stored, code, ensure};
use crate::{Array, Backend, Contents, Context, Error, Scalar, Storable};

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
        self.packed.disassemble(sink);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        Ok(Self { packed: Packed::assemble(source, context)? })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        self.packed.check(check)
    }
}

impl<S: Scalar + Storable, C: Backend> MatrixKdTree<S, C> {
    storage::methods_in_context!();
}

impl<S: Scalar + Storable> MatrixKdTree<S, Context> {
    storage::methods_by_default!();
}

impl<S: Scalar + Storable, C: Backend> Stored for MatrixKdTree<S, C> {
    type Context = C;

    const CONTENTS: Contents = Kind::KdTree.of([code::<S>(), 0, 0], ANY_DIMENSION);

    #[cfg(feature = "std")]
    fn contents(&self) -> Contents {
        Kind::KdTree.of([code::<S>(), 0, 0], self.columns())
    }

    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        self.packed.disassemble(sink);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        ensure(check_width(source.dimension()).is_ok(), "dimension")?;
        Ok(Self { packed: Packed::<S, ANY, C>::assemble(source, context)? })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        self.packed.check(check)
    }
}

impl<S: Scalar + Storable, const D: usize, C: Backend> Packed<S, D, C> {
    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>) {
        sink.array(&self.bounds);
        sink.array(&self.nodes);
        sink.array(&self.ids);
        sink.array(&self.coordinates);
    }

    fn assemble(source: &mut Source<'_>, context: C) -> Result<Self, Error> {
        let width = source.dimension();
        check_width(width)?;
        let (bounds, nodes) = (source.exactly(width, context)?, source.array(context)?);
        let ids = source.array(context)?;
        ensure(ids.len() <= MAX_POINTS, "lengths")?;
        let coordinates = source.exactly(ids.len().saturating_mul(width), context)?;
        Ok(Self { bounds, nodes, ids, coordinates, may_repeat: true })
    }

    fn check(&self, check: Check) -> Result<(), Error> {
        check.ids(self.ids.as_slice(), self.ids.len())?;
        check.all(self.coordinates.as_slice(), "points", |_, &x| is_in_range(x))?;
        let is_bounded = self.faces().as_flattened().iter().all(|&x| is_in_range(x));
        ensure(self.ids.is_empty() || is_bounded, "bounds")?;
        self.check_nodes()
    }
}

impl<S: Scalar, const D: usize, C: Backend> Packed<S, D, C> {
    /// Checks that the leaves hold each id below the number of points just once. That takes a bit
    /// for each, so a file's check, which may not allocate, cannot do it.
    pub(super) fn check_permutation(&self) -> Result<(), Error> {
        if !self.may_repeat {
            return Ok(());
        }
        let len = self.ids.len();
        let mut seen = Array::tabulate(len.div_ceil(64), self.ids.memory(), |_| 0u64)?;
        for &id in self.ids.read(0..len) {
            let (word, bit) = (id as usize / 64, 1 << (id % 64));
            ensure((id as usize) < len && seen.get(word) & bit == 0, "ids")?;
            *seen.field_mut(word, |word| word) |= bit;
        }
        self.check_nodes()
    }

    fn check_nodes(&self) -> Result<(), Error> {
        let root = if self.nodes.is_empty() { LEAF } else { 0 };
        ensure(
            self.nodes_below(root, self.ids.len(), MAX_HEIGHT) == Some(self.nodes.len()),
            "nodes",
        )
    }

    /// The inner nodes of a subtree of `len` points, if it is sound and at most `height` high. Each
    /// divides its points in two, so there are fewer than `len` to visit, whatever the links say.
    fn nodes_below(&self, root: u32, len: usize, height: usize) -> Option<usize> {
        if root == LEAF {
            return (len <= MAX_LEAF).then_some(0);
        }
        let node = ((root as usize) < self.nodes.len()).then(|| self.nodes.get(root as usize))?;
        let (plane, left_len, [left, right]) =
            (node.plane(), node.left_len as usize, node.children);
        let is_sound =
            plane.axis() < self.width() && is_in_range(plane.split) && (1..len).contains(&left_len);
        let height = height.checked_sub(1).filter(|_| is_sound && node.pile <= 1)?;
        let left = self.nodes_below(left, left_len, height)?;
        Some(1 + left + self.nodes_below(right, len - left_len, height)?)
    }
}
