//! The top of the order: a k-d tree of a random sample, which cuts the plane into convex cells.

use core::hint::select_unpredictable;

use crate::backend::fork::join_if;
use crate::delaunay::copy;
use crate::geometry::predicates::{Xy, lexicographic};
use crate::primitives::random::hash;
use crate::primitives::select::select;
use crate::{Array, Backend, Error, SliceMut};

/// Sampled points per cell: the cells' sizes then deviate by a quarter.
const OVERSAMPLING: usize = 16;

/// Sends right the points that are at least `point`, by `axis` first and then by the other axis,
/// so that it divides even points that share a coordinate.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Splitter {
    /// The coordinate on `axis`, then the other.
    point: Xy,
    axis: u64,
}

/// A complete tree. The node that separates cell `c` from cell `c + 1` is at index `c`.
#[derive(Clone)]
pub(in crate::delaunay) struct Splitters<C: Backend> {
    pub(super) nodes: Array<Splitter, C>,
}

impl<C: Backend> Splitters<C> {
    /// Leaves the plane whole.
    pub(super) fn none(context: C) -> Self {
        Self { nodes: Array::new(context) }
    }

    /// Divides `point(0)` to `point(len - 1)` about evenly among `cells`, a power of two.
    pub(super) fn new(
        cells: usize,
        len: usize,
        point: &(dyn Fn(usize) -> Xy + Sync),
        seed: u64,
        context: C,
    ) -> Result<Self, Error> {
        if cells == 1 {
            return Ok(Self::none(context));
        }
        let blank = Splitter { point: [0.0; 2], axis: 0 };
        let mut nodes = Array::tabulate(cells - 1, context, |_| blank)?;
        let draw = |at: usize| point((hash(seed, at as u64) % len as u64) as usize);
        let mut sample = Array::tabulate(cells * OVERSAMPLING, context, draw)?;
        split(nodes.as_mut(), sample.as_mut());
        Ok(Self { nodes })
    }

    pub(super) fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self { nodes: copy(&self.nodes)? })
    }

    /// The cells of several points. They descend together, so that their reads overlap.
    #[inline(always)]
    pub(in crate::delaunay) fn cells<const N: usize>(&self, points: [Xy; N]) -> [usize; N] {
        let mut cells = [0; N];
        let mut half = self.nodes.len().div_ceil(2);
        while half > 0 {
            for (cell, point) in cells.iter_mut().zip(&points) {
                let node = self.nodes.get(*cell + half - 1);
                let key = point[node.axis as usize & 1];
                let mut right = key > node.point[0];
                if key == node.point[0] {
                    right = point[!node.axis as usize & 1] >= node.point[1];
                }
                *cell += select_unpredictable(right, half, 0);
            }
            half /= 2;
        }
        cells
    }

    /// The axis that separates `cell` from the cell before it.
    pub(in crate::delaunay) fn axis_before(&self, cell: usize) -> usize {
        *self.nodes.field(cell - 1, |node| &node.axis) as usize
    }
}

/// Fills `nodes` from `sample`.
fn split<C: Backend>(nodes: SliceMut<'_, Splitter, C>, mut sample: SliceMut<'_, Xy, C>) {
    if nodes.is_empty() {
        return;
    }
    // Pairs of points vote for the longer axis. Unlike a bounding box, that ignores outliers.
    let (len, votes) = (sample.len(), sample.len().min(256));
    let pick = |at: usize| sample.get(hash(len as u64, at as u64) as usize % len);
    let taller = |a: &Xy, b: &Xy| (a[1] - b[1]).abs() > (a[0] - b[0]).abs();
    let for_y = (0..votes).filter(|&vote| taller(pick(2 * vote), pick(2 * vote + 1))).count();
    let axis = usize::from(2 * for_y > votes);

    let key = |point: &Xy| [point[axis], point[1 - axis]];
    select(sample.as_mut(), len / 2, |a, b| lexicographic(key(a), key(b)).is_lt());
    let half = nodes.len() / 2;
    let (left, rest) = nodes.split_at(half);
    let (mut node, right) = rest.split_at(1);
    node.set(0, Splitter { point: key(sample.get(len / 2)), axis: axis as u64 });
    let (below, above) = sample.split_at(len / 2);
    join_if(below.memory(), len > 256, || split(left, below), || split(right, above));
}
