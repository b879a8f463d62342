//! Every k-d query by brute force over a plain list.

use std::fmt::Debug;

use writelight::{Backend, DynamicKdTree, Handle, KdForest, KdTree, Neighbor, Point, Scalar};

/// An exact squared distance, or the bits of a floating-point one: either orders as it should.
pub type Key = (u128, u128);

pub trait Measured: PartialOrd + Copy + Debug {
    /// The Euclidean key and distance.
    fn euclidean(a: &[Self], b: &[Self]) -> (Key, f64);
}

macro_rules! measured {
    (floats $($float:ty),*; integers $($integer:ty),*) => {
        $(impl Measured for $float {
            fn euclidean(a: &[Self], b: &[Self]) -> (Key, f64) {
                let square: f64 = a.iter().zip(b).map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum();
                ((0, square.to_bits().into()), square.sqrt())
            }
        })*
        $(impl Measured for $integer {
            fn euclidean(a: &[Self], b: &[Self]) -> (Key, f64) {
                let (mut high, mut low) = (0, 0);
                for (&a, &b) in a.iter().zip(b) {
                    let square = (i128::from(a) - i128::from(b)).unsigned_abs().pow(2);
                    (high, low) = (high + (square >> 64), low + u128::from(square as u64));
                }
                let key = (high + (low >> 64), u128::from(low as u64));
                (key, (key.0 as f64 * 2f64.powi(64) + key.1 as f64).sqrt())
            }
        })*
    };
}

measured!(floats f32, f64; integers u8, i32, i64, u64);

/// All the points with their distances, nearest first and ties by id.
pub fn ranked<I: Ord + Copy, S: Measured, const D: usize>(
    points: &[(I, [S; D])],
    query: &[S; D],
) -> Vec<(I, f64)> {
    let mut all: Vec<_> =
        points.iter().map(|(id, point)| (S::euclidean(point, query), *id)).collect();
    all.sort_unstable_by_key(|&((key, _), id)| (key, id));
    all.into_iter().map(|((_, distance), id)| (id, distance)).collect()
}

pub fn in_box<I: Ord + Copy, S: Measured, const D: usize>(
    points: &[(I, [S; D])],
    low: &[S; D],
    high: &[S; D],
) -> Vec<I> {
    let inside =
        |point: &[S; D]| (0..D).all(|axis| low[axis] <= point[axis] && point[axis] <= high[axis]);
    sorted(points.iter().filter(|(_, point)| inside(point)).map(|&(id, _)| id))
}

pub fn sorted<I: Ord>(ids: impl IntoIterator<Item = I>) -> Vec<I> {
    let mut ids: Vec<I> = ids.into_iter().collect();
    ids.sort_unstable();
    ids
}

pub fn assert_same<I: PartialEq + Debug + Copy>(found: &[Neighbor<I>], expected: &[(I, f64)]) {
    let ids: Vec<I> = found.iter().map(|neighbor| neighbor.id).collect();
    assert_eq!(ids, expected.iter().map(|&(id, _)| id).collect::<Vec<I>>());
    for (neighbor, (_, distance)) in found.iter().zip(expected) {
        assert!(
            (neighbor.distance - distance).abs() <= distance * 1e-15,
            "{neighbor:?}, not {distance}"
        );
    }
}

/// The queries of any k-d tree, so that the checks are compiled once for all of them.
pub trait Queries<I, S, const D: usize> {
    fn len(&self) -> usize;
    fn nearest(&self, query: &[S; D]) -> Option<Neighbor<I>>;
    fn nearest_k(&self, query: &[S; D], k: usize) -> Vec<Neighbor<I>>;
    /// The matches in the order of the walk, and nearest first.
    fn within(&self, query: &[S; D], radius: f64) -> (Vec<I>, Vec<Neighbor<I>>);
    /// The ids, and their number as counted apart.
    fn in_box(&self, low: &[S; D], high: &[S; D]) -> (Vec<I>, usize);
}

macro_rules! queries {
    ([$($generics:tt)*] $tree:ty, $id:ty) => {
        impl<S: Scalar, const D: usize, C: Backend, $($generics)*> Queries<$id, S, D> for $tree {
            fn len(&self) -> usize {
                self.len()
            }

            fn nearest(&self, query: &[S; D]) -> Option<Neighbor<$id>> {
                self.nearest(query)
            }

            fn nearest_k(&self, query: &[S; D], k: usize) -> Vec<Neighbor<$id>> {
                self.nearest_k(query, k)
            }

            fn within(&self, query: &[S; D], radius: f64) -> (Vec<$id>, Vec<Neighbor<$id>>) {
                let ids = self.within(query, radius).map(|neighbor| neighbor.id).collect();
                (ids, self.search(query).within(radius).nearest_k(usize::MAX))
            }

            fn in_box(&self, low: &[S; D], high: &[S; D]) -> (Vec<$id>, usize) {
                (self.in_box(low, high).collect(), self.count_in_box(low, high))
            }
        }
    };
}

queries!([] KdTree<S, D, C>, usize);
queries!([P: Point<D, Scalar = S> + Send + Sync] DynamicKdTree<P, D, C>, Handle);
queries!([P: Point<D, Scalar = S> + Send + Sync] KdForest<P, D, C>, Handle);

/// Checks the queries around `query`, and in the box between it and `corner`. `points` is the
/// tree's ids and points.
pub fn assert_queries<I: Ord + Copy + Debug, S: Measured, const D: usize>(
    tree: &dyn Queries<I, S, D>,
    points: &[(I, [S; D])],
    query: &[S; D],
    corner: &[S; D],
    k: usize,
) {
    assert_eq!(tree.len(), points.len());
    let all = ranked(points, query);
    let nearest = &all[..all.len().min(k)];
    assert_same(tree.nearest(query).as_slice(), &all[..all.len().min(1)]);
    assert_same(&tree.nearest_k(query, k), nearest);

    // The farthest of them lies exactly on the radius. Above 2^26 a root no longer tells
    // neighbouring whole squares apart, so this oracle cannot say where the boundary is.
    let radius = nearest.last().map_or(0.0, |&(_, distance)| distance).min(6e7);
    let inside = &all[..all.partition_point(|&(_, distance)| distance <= radius)];
    let (ids, neighbors) = tree.within(query, radius);
    assert_eq!(sorted(ids), sorted(inside.iter().map(|&(id, _)| id)));
    assert_same(&neighbors, inside);

    let (mut low, mut high) = (*query, *corner);
    for (low, high) in low.iter_mut().zip(&mut high).filter(|(low, high)| low > high) {
        std::mem::swap(low, high);
    }
    for (low, high) in [(&low, &high), (query, corner)] {
        let (expected, (ids, count)) = (in_box(points, low, high), tree.in_box(low, high));
        assert_eq!((count, sorted(ids)), (expected.len(), expected));
    }
}
