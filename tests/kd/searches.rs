//! Approximation, batches and buffers.

use writelight::{KdTree, NeighborBuffer};

use crate::common::workloads::points;
use crate::common::{Rig, Shape, allocations};

#[test]
fn approximation_keeps_its_bound_and_saves_reads() {
    let (rig, all) = (Rig::default(), points::<3>(20_000, Shape::Uniform, 1));
    let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
    let queries = points::<3>(300, Shape::Uniform, 2);
    let [exact, rough] = [0.0, 1.0].map(|epsilon| {
        rig.memory.reset();
        let search = |query| tree.search(query).approximate(epsilon).unwrap().nearest_k(5);
        (queries.iter().flat_map(search).collect::<Vec<_>>(), rig.memory.cost().reads)
    });
    assert_eq!(rough.0.len(), 5 * queries.len());
    assert!(
        exact.0.iter().zip(&rough.0).all(|(exact, rough)| rough.distance <= 2.0 * exact.distance)
    );
    assert!(rough.1 < exact.1 * 3 / 4);
}

#[test]
fn batches_equal_single_queries() {
    // Only for the larger tree are they put in order.
    for n in [2000, 20_000] {
        let (rig, all) = (Rig::default(), points::<3>(n, Shape::Uniform, 1));
        let tree = KdTree::new_in(&all, rig.parallel()).unwrap();
        let mut queries = points::<3>(500, Shape::Uniform, 2);
        let full = tree.nearest_k_table(&queries, 3).unwrap();
        queries[77][1] = f64::NAN;
        let (nearest, three) =
            (tree.nearest_batch(&queries).unwrap(), tree.nearest_k_batch(&queries, 3).unwrap());
        let within = tree.within_batch(&queries, 0.1).unwrap();
        for (at, query) in queries.iter().enumerate() {
            assert_eq!((nearest[at], &three[at]), (tree.nearest(query), &tree.nearest_k(query, 3)));
            assert_eq!(within[at], tree.nearest_k(query, tree.within(query, 0.1).count()));
            assert_eq!(full.row(at) == three[at], at != 77);
        }
        assert!(tree.nearest_k_table(&queries, 3).unwrap().iter().eq(&three));
        assert!(tree.within_table(&queries, 0.1).unwrap().iter().eq(&within));
    }
}

#[test]
fn a_buffer_that_has_grown_allocates_nothing() {
    let (rig, all) = (Rig::default(), points::<3>(3000, Shape::Uniform, 1));
    let (tree, mut buffer) =
        (KdTree::new_in(&all, rig.sequential()).unwrap(), NeighborBuffer::new());
    tree.nearest_k_into(&all[0], usize::MAX, &mut buffer).unwrap();
    for (query, k) in all.iter().zip([0, 1, 10, 32, 33, 500, 3000, usize::MAX]) {
        let (expected, before) = (tree.nearest_k(query, k), (allocations(), rig.allocations()));
        assert_eq!(tree.nearest_k_into(query, k, &mut buffer).unwrap(), expected);
        assert_eq!((allocations(), rig.allocations()), before);
    }
    assert_eq!(tree.nearest_k_into(&[f64::NAN; 3], 3, &mut buffer).unwrap(), []);
}
