//! Graphs, pairs and joins: against brute force, and their counted bounds.

use writelight::{Error, Euclidean, KdTree};

use crate::common::workloads::points;
use crate::common::{
    Rig, Shape, check, cost_and_span, for_each_context, heap_peak, refuse_each_allocation,
};
use crate::oracle_of_sets::{answers, expected};

fn assert_sets(all: &[[f64; 3]], others: &[[f64; 3]], leaf_size: usize, k: usize, radius: f64) {
    let expected = expected([all, others], &Euclidean, k, radius);
    for_each_context(|context| {
        let build = |points| KdTree::builder().leaf_size(leaf_size).build_in(points, context);
        let (tree, second) = (build(all).unwrap(), build(others).unwrap());
        answers!(tree, (second, others, others), Euclidean, k, radius).assert_are(&expected);
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn random_sets_match_brute_force() {
    fn property(points: Vec<(i8, i8)>, (spread, leaf_size, k, radius): (u8, u8, u8, u8)) {
        let point = |&(x, y): &(i8, i8)| [x, y, x ^ y].map(|x| f64::from(x >> (spread % 8)));
        let points: Vec<[f64; 3]> = points.iter().map(point).collect();
        let (all, others) = points.split_at(points.len() * usize::from(spread) / 255);
        let radius = f64::from(radius >> 2 >> (spread % 8));
        assert_sets(all, others, usize::from(leaf_size % 64) + 1, usize::from(k % 40), radius);
    }
    check(25, 400, property as fn(_, _));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn sets_of_every_size_and_shape_match_brute_force() {
    let others = points::<3>(40, Shape::Uniform, 2);
    for n in [0, 1, 2, 3, 33] {
        for (k, radius) in [(0, -1.0), (1, f64::NAN), (n, 0.0), (usize::MAX, f64::INFINITY)] {
            assert_sets(&points(n, Shape::Uniform, 1), &others[..n], 32, k, radius);
        }
    }
    // Several tasks, whose blocks end inside leaves; piles; and a second tree that is the larger,
    // with rows that overfill the least small memory.
    assert_sets(&points(1100, Shape::Clustered, 1), &others, 27, 10, 0.15);
    assert_sets(&points(600, Shape::Duplicates, 1), &others, 32, 120, 0.0);
    assert_sets(&points(400, Shape::Duplicates, 1), &others, 7, 20, 0.0);
    assert_sets(&others, &points(1100, Shape::Uniform, 1), 5, 31, 0.7);
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn whole_sets_write_each_result_once_in_parallel() {
    let (n, radius) = (40_000, 0.05);
    let all = points::<3>(n, Shape::Uniform, 1);
    let rig = Rig::default();
    let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
    let (build, held) = (rig.memory.cost(), rig.allocations());

    rig.memory.reset();
    let (graph, peak) = heap_peak(|| tree.all_nearest_k(10).unwrap());
    assert_eq!((rig.memory.cost().writes, rig.allocations()), (20 * n as u64, held));
    assert!(peak <= size_of_val(graph.as_slice()) + 10_000, "{peak}");
    for (at, point) in all.iter().enumerate().step_by(97) {
        assert_eq!(graph.row(at), &tree.nearest_k(point, 11)[1..]);
    }

    rig.memory.reset();
    let count = tree.count_pairs_within(radius).unwrap();
    tree.for_each_pair_within(radius, |_, _, _| ()).unwrap();
    assert_eq!(rig.memory.cost().writes, 0);
    let (pairs, peak) = heap_peak(|| tree.pairs_within(radius).unwrap());
    assert!(pairs.len() as u64 == count && peak <= size_of_val(&pairs[..]) + 12 * n, "{peak}");
    assert!((2 * count..2 * count + 4 * n as u64).contains(&rig.memory.cost().writes));

    let (cost, span) = cost_and_span(|context| {
        let tree = KdTree::new_in(&all, context).unwrap();
        assert!(
            tree.all_nearest_k(10).unwrap() == graph && tree.pairs_within(radius).unwrap() == pairs
        );
    });
    assert!((cost.work(1) - build.work(1)) / span >= 40, "{cost:?} over {span}");
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn piles_and_wide_radii_are_counted_without_a_look_at_each_pair() {
    let (rig, n) = (Rig::default(), 60_000u64);
    let piles: Vec<[f64; 3]> = (0..n).map(|at| [(at % 2) as f64; 3]).collect();
    let spread = points::<3>(n as usize, Shape::Uniform, 1);
    for (all, radius, pairs) in [(piles, 0.0, n / 2 * (n / 2 - 1)), (spread, 2.0, n * (n - 1) / 2)]
    {
        let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
        rig.memory.reset();
        assert_eq!(tree.count_pairs_within(radius), Ok(pairs));
        assert!(rig.memory.cost().reads < pairs / 10, "{:?}", rig.memory.cost());
        rig.memory.reset();
        assert_eq!(tree.all_nearest_k(3).unwrap().as_slice().len(), 3 * all.len());
        assert!(rig.memory.cost().reads < 2000 * n, "{:?}", rig.memory.cost());
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn points_around_a_cluster_do_not_work_their_way_through_it() {
    let (rig, mut all) = (Rig::default(), points::<3>(20_000, Shape::Uniform, 1));
    for (at, point) in all.iter_mut().enumerate().take(1000) {
        *point = point.map(|x| (x - 0.5) * 1.3f64.powi(at as i32 / 20));
    }
    let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
    rig.memory.reset();
    all.iter().for_each(|point| drop(tree.nearest_k(point, 11)));
    let singly = rig.memory.cost().reads;
    rig.memory.reset();
    tree.all_nearest_k(10).unwrap();
    assert!(rig.memory.cost().reads < 2 * singly, "{:?} and {singly}", rig.memory.cost());
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_result_that_is_refused_is_an_error() {
    let all = points::<3>(150, Shape::Uniform, 1);
    let [large, global] = refuse_each_allocation(4096, |context, refusal| {
        let tree = KdTree::new_in(&all, context).unwrap();
        let count = refusal.during(|| tree.count_pairs_within(0.3))?;
        assert_eq!(refusal.during(|| tree.pairs_within(0.3))?.len() as u64, count);
        assert_eq!(refusal.during(|| tree.all_nearest_k(3))?.row(9).len(), 3);
        assert_eq!(refusal.during(|| tree.within_table(&all[..2], 2.0))?.row(1).len(), 150);
        Ok::<(), Error>(())
    });
    assert!(large > 2 && global > 8, "{large} and {global}");
}
