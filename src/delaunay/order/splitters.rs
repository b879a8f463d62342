//! The top of the order: a k-d tree of a random sample, which cuts the plane into convex cells.

use core::hint::select_unpredictable;

use crate::backend::fork::join_if;
use crate::delaunay::copy;
use crate::geometry::predicates::{Xy, lexicographic, lift};
use crate::primitives::random::hash;
use crate::primitives::select::select;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// Sampled points per cell: the cells' sizes then deviate by a quarter.
const OVERSAMPLING: usize = 16;

/// A steeper pair of points is upright. Of evenly spread pairs, one in a hundred is.
const SLOPE: f64 = 64.0;

/// Sends right the points that are at least `point`, by `axis` first and then by [`across`] it, so
/// that it divides even points that share a position.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Splitter {
    point: Xy,
    axis: u64,
}

/// The position of a point on each axis, of which the last two are diagonal.
#[inline(always)]
fn positions([x, y]: Xy) -> [f64; 4] {
    [x, y, x - y, x + y]
}

#[inline(always)]
fn across(axis: usize) -> usize {
    !axis & 1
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
        let (mut cells, points) = ([0; N], points.map(positions));
        let mut half = self.nodes.len().div_ceil(2);
        while half > 0 {
            for (cell, point) in cells.iter_mut().zip(&points) {
                let node = self.nodes.get(*cell + half - 1);
                let key = point[node.axis as usize & 3];
                let mut right = key > node.point[0];
                if key == node.point[0] {
                    right = point[across(node.axis as usize)] >= node.point[1];
                }
                *cell += select_unpredictable(right, half, 0);
            }
            half /= 2;
        }
        cells
    }

    /// An axis, x or y, that crosses the cut between `cell` and the cell before it.
    pub(in crate::delaunay) fn axis_before(&self, cell: usize) -> usize {
        *self.nodes.field(cell - 1, |node| &node.axis) as usize & 1
    }
}

/// Pairs of points vote for it. Unlike a bounding box, that ignores outliers.
///
/// If many pairs are level and many upright, the points hug both axes, as log-uniform coordinates
/// do. A cut along either axis would then slice the points of that axis lengthwise.
fn longest_axis<C: Backend>(sample: Slice<'_, Xy, C>) -> usize {
    let (len, votes) = (sample.len(), sample.len().min(256));
    let pick = |at: usize| *sample.get(hash(len as u64, at as u64) as usize % len);
    let (mut taller, mut level, mut upright, mut rising) = (0, 0, 0, 0);
    for vote in 0..votes {
        let (a, b) = (pick(2 * vote), pick(2 * vote + 1));
        let [x, y, _] = lift(a, b);
        // A diagonal is of no use where it rounds a pair's difference away.
        let is_seen = positions(a)[2] != positions(b)[2];
        taller += usize::from(y.abs() > x.abs());
        level += usize::from(is_seen && x.abs() > SLOPE * y.abs());
        upright += usize::from(is_seen && y.abs() > SLOPE * x.abs());
        rising += usize::from((x > 0.0) == (y > 0.0));
    }
    if 8 * level.min(upright) >= votes {
        2 + usize::from(2 * rising > votes)
    } else {
        usize::from(2 * taller > votes)
    }
}

/// Fills `nodes` from `sample`.
fn split<C: Backend>(nodes: SliceMut<'_, Splitter, C>, mut sample: SliceMut<'_, Xy, C>) {
    if nodes.is_empty() {
        return;
    }
    let (len, axis) = (sample.len(), longest_axis(sample.as_slice()));
    let key = |point: &Xy| [positions(*point)[axis], point[across(axis)]];
    select(sample.as_mut(), len / 2, |a, b| lexicographic(key(a), key(b)).is_lt());
    let half = nodes.len() / 2;
    let (left, rest) = nodes.split_at(half);
    let (mut node, right) = rest.split_at(1);
    node.set(0, Splitter { point: key(sample.get(len / 2)), axis: axis as u64 });
    let (below, above) = sample.split_at(len / 2);
    join_if(below.memory(), len > 256, || split(left, below), || split(right, above));
}

#[cfg(all(test, not(loom)))]
#[test]
fn a_diagonal_is_chosen_only_where_it_tells_points_apart() {
    let axis = |point: fn(f64, usize) -> Xy| {
        let sample: [Xy; 256] = core::array::from_fn(|at| point(at as f64, at % 2));
        longest_axis(Slice::new(&sample, crate::Context::default()))
    };
    assert!(axis(|x, row| [x, [1e6, -1e6][row]]) >= 2);
    assert!(axis(|x, row| [x, [1e30, -1e30][row]]) < 2);
}
