//! The static tree's counted bounds, and that the counts are honest.

use writelight::{Error, KdSplit, KdTree, Neighbor};

use crate::common::workloads::points;
use crate::common::{
    Rig, Shape, assert_all_reported, assert_within_small_memory, cost_and_span, heap_peak,
};
use crate::oracle::{assert_same, ranked};

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_million_points_take_few_writes_little_memory_and_a_short_span() {
    let all = points::<3>(1_000_000, Shape::Uniform, 1);
    let (cost, span) =
        cost_and_span(|context| assert!(KdTree::new_in(&all, context).unwrap().height() <= 17));
    assert!((3_500_000..5_200_000).contains(&cost.writes), "{cost:?}");
    assert!(cost.work(1) / span >= 32, "{cost:?} over {span}");

    let rig = Rig::default();
    let _tree = KdTree::new_in(&all[..100_000], rig.parallel()).unwrap();
    assert!(rig.peak() < rig.live() * 5 / 4);
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn p_trades_height_against_writes() {
    let (n, log_n) = (1usize << 17, 17);
    let all = points::<3>(n, Shape::Sorted, 1);
    let build = |p: usize, small_memory| {
        let rig = Rig::with_small_memory(small_memory);
        let options = KdTree::builder().split(KdSplit::Cycling).leaf_size(1).p(p);
        let tree = options.build_in(&all, rig.parallel()).unwrap();
        (tree.height(), rig.memory.cost().writes / n as u64)
    };
    // The theorem asks for Ω(p) of small memory.
    let (batched, batched_writes) = build(log_n * log_n * log_n, 1 << 20);
    let (top_down, top_down_writes) = build(n, 4096);
    assert_eq!(top_down, log_n);
    assert!(batched <= log_n + 1, "{batched}");
    assert!((log_n + 8..4 * log_n).contains(&build(1, 4096).0));
    assert!(2 * batched_writes < top_down_writes, "{batched_writes} against {top_down_writes}");
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn the_rounds_write_linearly_in_a_span_that_hardly_grows() {
    let [small, large] = [40_000, 320_000].map(|n| {
        let all = points::<3>(n, Shape::Uniform, 1);
        let (cost, span) = cost_and_span(|context| {
            drop(KdTree::builder().p(300).build_in(&all, context).unwrap())
        });
        (cost.writes as f64 / n as f64, span)
    });
    assert!(large.0 < 1.15 * small.0 && large.1 < 3 * small.1, "{small:?} and {large:?}");
}

#[test]
fn queries_read_little_and_write_only_their_results() {
    let rig = Rig::default();
    let mut all = points::<3>(100_000, Shape::Uniform, 1);
    // Half of the points are one pile.
    all.iter_mut().step_by(2).for_each(|point| *point = [0.5; 3]);
    let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
    for query in [[0.5; 3], [0.501, 0.499, 0.5], [0.2, 0.7, 0.4]] {
        rig.memory.reset();
        assert_eq!(tree.nearest(&query).unwrap().id == 0, query[0] > 0.4);
        assert_eq!(rig.memory.cost().writes, 0);
        tree.nearest_k(&query, 10);
        assert_eq!(rig.memory.cost().writes, 20);
        assert!(rig.memory.cost().reads < 15_000, "{:?}", rig.memory.cost());
    }
    rig.memory.reset();
    assert!(tree.count_in_box(&[0.01, -1.0, -1.0], &[2.0; 3]) > 99_000);
    assert!(rig.memory.cost().work(1000) < 30_000, "{:?}", rig.memory.cost());
}

#[test]
fn the_counts_are_honest() {
    for (n, options) in
        [(120, KdTree::builder()), (30_000, KdTree::builder()), (9000, KdTree::builder().p(50))]
    {
        let all = points::<3>(n, Shape::Duplicates, 1);
        assert_within_small_memory(|context| drop(options.build_in(&all, context).unwrap()));
        assert_all_reported(|context, audit| {
            let _tree = options.build_in(&all, context).unwrap();
            audit();
        });
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn very_many_results_take_few_writes_each_and_no_scratch_outside_the_memory() {
    let all = points::<3>(120_000, Shape::Uniform, 1);
    let expected = ranked(&all.iter().copied().enumerate().collect::<Vec<_>>(), &[0.5; 3]);
    for (small_memory, most) in [(256 << 10, [4, 10]), (4096, [10, 20])] {
        let rig = Rig::with_small_memory(small_memory);
        let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
        for len in [5000, 20_000, 35_000, 120_000] {
            let query = |most: u64, ask: &dyn Fn() -> Result<Vec<Vec<Neighbor>>, Error>| {
                rig.memory.reset();
                let (lists, peak) = heap_peak(|| ask().unwrap());
                assert_same(&lists[0], &expected[..len]);
                assert!(rig.memory.cost().writes <= most * len as u64, "{:?}", rig.memory.cost());
                assert!(peak <= size_of_val(&lists[0][..]) + small_memory, "{peak} for {len}");
            };
            query(most[0], &|| tree.within_batch(&[[0.5; 3]], expected[len - 1].1));
            query(most[1], &|| tree.nearest_k_batch(&[[0.5; 3]], len));
        }
    }
}
