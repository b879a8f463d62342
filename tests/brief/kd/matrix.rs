//! The tree whose width is known only at run time.

use writelight::{
    Chebyshev, Error, Euclidean, KdSplit, KdTree, MatrixKdTree, Neighbor, NeighborBuffer, Periodic,
};

use super::oracle::{Queries, assert_queries};
use super::oracle_of_sets::{answers, expected};
use crate::common::{Random, Rig, TestContext, for_each_context, on_small_stack};

type Matrix<'a> = MatrixKdTree<f64, TestContext<'a>>;

impl<const D: usize> Queries<usize, f64, D> for Matrix<'_> {
    fn len(&self) -> usize {
        self.len()
    }

    fn nearest(&self, query: &[f64; D]) -> Option<Neighbor> {
        assert_eq!(self.nearest_batch(query).unwrap(), [self.nearest(query)]);
        self.nearest(query)
    }

    fn nearest_k(&self, query: &[f64; D], k: usize) -> Vec<Neighbor> {
        let found = self.nearest_k(query, k);
        assert_eq!(self.nearest_k_into(query, k, &mut NeighborBuffer::new()).unwrap(), found);
        assert_eq!(self.nearest_k_batch(query, k).unwrap()[0], found);
        found
    }

    fn within(&self, query: &[f64; D], radius: f64) -> (Vec<usize>, Vec<Neighbor>) {
        let ids = self.within(query, radius).map(|neighbor| neighbor.id).collect();
        (ids, self.within_batch(query, radius).unwrap().remove(0))
    }

    fn in_box(&self, low: &[f64; D], high: &[f64; D]) -> (Vec<usize>, usize) {
        (self.in_box(low, high).collect(), self.count_in_box(low, high))
    }
}

/// Tenths, which vary along the first two axes and the last two. A fifth are one pile.
fn points<const D: usize>(len: usize, seed: u64) -> Vec<[f64; D]> {
    let (mut random, mut points) = (Random::new(seed), vec![[0.7; D]; len]);
    for (_, point) in points.iter_mut().enumerate().filter(|(at, _)| at % 5 > 0) {
        for axis in [0, 1 % D, D - 1, D.saturating_sub(2)] {
            point[axis] = random.below(30) as f64 / 10.0;
        }
    }
    points
}

fn assert_width<const D: usize>(len: usize) {
    let (all, others) = (points::<D>(len, 1), points::<D>(6, 2));
    let listed: Vec<_> = all.iter().copied().enumerate().collect();
    let periodic = Periodic::new([3.0; D]).unwrap();
    let flat = expected([&all, &others], &Euclidean, 4, 0.5);
    let wrapped = expected([&all, &others], &periodic, 4, 0.5);
    let mut options =
        [KdTree::builder().split(KdSplit::Cycling).p(9), KdTree::builder()].into_iter().cycle();
    for_each_context(|context| {
        let options = options.next().unwrap().leaf_size(3);
        let build =
            |points: &[[f64; D]]| options.build_matrix_in(points.as_flattened(), D, context);
        let (tree, second) = (build(&all).unwrap(), build(&others).unwrap());
        assert_queries(&tree, &listed, &others[1], &others[2], 40);
        assert_queries(&tree, &listed, &others[0], &others[3], 5);
        let (batch, lengths) = (others.as_flattened(), vec![3.0; D]);
        let periodic = Periodic::new(&lengths[..]).unwrap();
        answers!(tree, (second, others, batch), Euclidean, 4, 0.5).assert_are(&flat);
        answers!(tree, (second, others, batch), periodic, 4, 0.5).assert_are(&wrapped);
    });
}

#[test]
fn widths_on_both_sides_of_every_threshold_match_brute_force() {
    assert_width::<1>(150);
    assert_width::<4>(150);
    assert_width::<5>(150);
    assert_width::<33>(70);
}

#[test]
fn the_stack_does_not_grow_with_the_width() {
    for (len, width) in [(20, 4096), (5, 65_535)] {
        let values: Vec<f64> = (0..len * width).map(|at| (at / width) as f64).collect();
        let (rig, row) = (Rig::default(), &values[3 * width..4 * width]);
        on_small_stack(|| {
            let options = KdTree::builder().leaf_size(2);
            let tree = options.build_matrix_in(&values, width, rig.sequential()).unwrap();
            let step = (width as f64).sqrt();
            assert!(tree.nearest_k(row, 3).iter().map(|found| found.id).eq([3, 2, 4]));
            assert_eq!((tree.within(row, step).count(), tree.count_in_box(row, row)), (3, 1));
            assert_eq!(tree.search(row).metric(Chebyshev).nearest_k(2)[1].distance, 1.0);
            assert_eq!(tree.all_nearest_k(1).unwrap().row(3)[0].id, 2);
            assert_eq!(tree.pairs_within(step).unwrap().len(), len - 1);
        });
    }
}

#[test]
fn either_tree_reads_the_others_file() {
    let (rig, all) = (Rig::default(), points::<2>(9000, 1));
    let tree = KdTree::builder().build_in(&all, rig.parallel()).unwrap();
    let matrix = KdTree::builder().build_matrix_in(all.as_flattened(), 2, rig.parallel()).unwrap();
    let (mut of_tree, mut of_matrix) = (Vec::new(), Vec::new());
    tree.write_to(&mut of_tree).and(matrix.write_to(&mut of_matrix)).unwrap();
    let expected = tree.nearest_k(&[1.0, 2.0], 50);
    let matrix = Matrix::read_from_in(&of_tree[..], rig.parallel()).unwrap();
    assert_eq!((matrix.columns(), matrix.nearest_k(&[1.0, 2.0], 50)), (2, expected.clone()));
    let tree = KdTree::<f64, 2, _>::read_from_in(&of_matrix[..], rig.parallel()).unwrap();
    assert_eq!(tree.nearest_k(&[1.0, 2.0], 50), expected);
    let error = KdTree::<f64, 3, _>::read_from_in(&of_matrix[..], rig.parallel()).unwrap_err();
    assert!(matches!(error.refusal(), Some(Error::OtherContents { .. })));
}

#[test]
fn a_wrong_shape_is_an_error_or_matches_nothing() {
    let (rig, mut values) = (Rig::default(), vec![1.0; 60]);
    let build = |values: &[f64], columns| {
        KdTree::builder().build_matrix_in(values, columns, rig.parallel())
    };
    let is_invalid = |error: Error| matches!(error, Error::InvalidParameter { .. });
    for (len, columns) in [(60, 0), (0, 0), (60, 7), (0, 65_536), (60, usize::MAX)] {
        assert!(build(&values[..len], columns).is_err_and(is_invalid));
    }
    let (tree, empty) = (build(&values, 3).unwrap(), build(&[], 6).unwrap());
    assert_eq!((empty.columns(), empty.nearest(&values[..6])), (6, None));
    for query in [&values[..0], &values[..2], &values[..4]] {
        assert_eq!((tree.nearest(query), tree.within(query, 9.0).count()), (None, 0));
        assert_eq!(
            tree.count_in_box(query, &values[..3]) + tree.count_in_box(&values[..3], query),
            0
        );
    }
    assert!(tree.nearest_k_table(&values[..4], 1).is_err_and(is_invalid));
    assert!(tree.join_within(&empty, 1.0).is_err_and(is_invalid));
    let narrow = Periodic::new(&[5.0, 5.0][..]).unwrap();
    assert_eq!(tree.search(&values[..3]).metric(narrow).nearest(), None);
    assert!(tree.with_metric(narrow).all_nearest_k(1).is_err_and(is_invalid));
    assert!(KdTree::<f64, 2, _>::try_from(tree).is_err_and(|tree| tree.len() == 20));

    values[59] = f64::NAN;
    assert!(matches!(build(&values, 3), Err(Error::NotANumber { index: 19, .. })));
    values[13] = 1e200;
    assert!(matches!(build(&values, 6), Err(Error::OutOfRange { index: 2, .. })));
}
