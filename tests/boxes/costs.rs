//! Counted bounds, and the honesty of the counts.

use writelight::{BoxTree, BoxTreeBuilder, Ray};

use crate::common::{self, Random, Rig, Shape};
use crate::oracle::Corners;
use crate::{planes, scene};

/// A tree's expected traversal cost, and the words that its build writes for each box.
fn measure(boxes: &[Corners<f64, 3>], options: BoxTreeBuilder, small_memory: usize) -> (f64, f64) {
    let rig = Rig::with_small_memory(small_memory);
    let tree = options.build_in(boxes, rig.sequential()).unwrap();
    (tree.expected_cost(), rig.memory.cost().writes as f64 / boxes.len() as f64)
}

/// The sampled planes' expected cost and writes, over those of the exact heuristic.
fn ratios(n: usize, shape: Shape, small_memory: usize) -> (f64, f64) {
    let boxes = scene(n, shape, 0.5);
    let [sampled, exact] =
        [planes(), planes().p(n)].map(|options| measure(&boxes, options, small_memory));
    println!("{n} {shape:?}: (cost, words) {sampled:.2?} sampled, {exact:.2?} exact");
    (sampled.0 / exact.0, sampled.1 / exact.1)
}

/// The exact build's writes grow with the levels that do not fit small memory. This is a million
/// boxes and the default small memory, both divided by 16.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn sampling_costs_a_tenth_more_at_a_third_of_the_writes() {
    let (cost, writes) = ratios(62_500, Shape::Uniform, 16 << 10);
    assert!(cost <= 1.1 && writes <= 1.0 / 3.0, "{cost} {writes}");
}

#[test]
#[ignore = "takes minutes"]
fn so_it_does_for_a_million_boxes() {
    for shape in [Shape::Uniform, Shape::Clustered] {
        let (cost, writes) = ratios(1_000_000, shape, 256 << 10);
        assert!(cost <= 1.1 && writes <= 1.0 / 3.0, "{cost} {writes}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn sampling_costs_a_tenth_more_on_every_shape() {
    for shape in Shape::ALL {
        assert!(ratios(8000, shape, 256 << 10).0 <= 1.1, "{shape:?}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn the_hierarchy_writes_less_than_the_planes_on_every_shape() {
    for shape in Shape::ALL {
        let boxes = scene(8000, shape, 0.5);
        let [hierarchy, sampled, exact] = [BoxTree::builder(), planes(), planes().p(boxes.len())]
            .map(|options| measure(&boxes, options, 256 << 10).1);
        println!("{shape:?}: {hierarchy:.1} words, against {sampled:.1} and {exact:.1}");
        assert!(hierarchy < sampled.min(exact), "{shape:?}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn writes_are_linear_and_queries_write_nothing() {
    let strategies = [(BoxTree::builder(), 11, 14.0), (planes(), 18, 7.0)];
    for (n, (options, words, step)) in
        [4000, 40_000].into_iter().flat_map(|n| strategies.map(|s| (n, s)))
    {
        let (boxes, rig, mut random) =
            (scene(n, Shape::Uniform, 0.5), Rig::default(), Random::new(1));
        let tree = options.build_in(&boxes, rig.parallel()).unwrap();
        assert!(rig.memory.cost().writes <= words * n as u64, "{:?}", rig.memory.cost());
        let cost = tree.expected_cost();
        assert!(cost < 6.0 * (n as f64).cbrt(), "{cost}");

        rig.memory.reset();
        for _ in 0..100 {
            let ray =
                Ray::new(&[(); 3].map(|()| random.unit()), &[(); 3].map(|()| random.normal()));
            let mut asked = Vec::new();
            tree.first_hit(&ray, |id| {
                assert!(!asked.contains(&id));
                asked.push(id);
                None
            });
        }
        // A plane is two words, and a box with its id seven. An inner group is eight boxes.
        let reads = rig.memory.cost().reads as f64 / 100.0;
        println!("{n}: {reads} words read, at a cost of {cost}");
        assert!(reads <= step * cost);
        assert_eq!(rig.memory.cost().writes, 0);

        rig.memory.reset();
        assert!(tree.overlapping(&[0.0; 3], &[1.0; 3]).next().is_some());
        assert!(tree.overlapping(&boxes[7].0, &boxes[7].1).any(|id| id == 7));
        let cost = rig.memory.cost();
        assert!(cost.reads < 800 && cost.writes == 0, "{cost:?}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn piles_of_equal_boxes_cost_about_what_distinct_ones_do() {
    let distinct = scene(1 << 16, Shape::Uniform, 0.5);
    for options in [BoxTree::builder(), planes()] {
        common::assert_piles_cost_little(distinct.len(), |source, context| {
            let boxes: Vec<_> = source.iter().map(|&id| distinct[id]).collect();
            assert!(options.build_in(&boxes, context).unwrap().references() >= boxes.len());
        });
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_write_is_reported_and_scratch_is_small() {
    let boxes = scene(16_384, Shape::Uniform, 0.5);
    common::assert_all_reported(|context, audit| {
        let _trees = [BoxTree::builder(), planes()]
            .map(|options| options.build_in(&boxes[..3000], context).unwrap());
        audit();
    });
    common::assert_within_small_memory(|context| {
        // The largest batch that is settled in small memory is the worst.
        let most = writelight::Memory::small_memory(&context) / 16;
        BoxTree::builder().p(most).build_in(&boxes[..most], context).unwrap();
        planes().build_in(&boxes[..4000], context).unwrap();
        BoxTree::new_in(&boxes, context).unwrap();
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_failed_allocation_is_an_error() {
    let boxes = scene(300, Shape::Uniform, 1.0);
    let piled = vec![boxes[0]; 100];
    let [few, some, all] = [10, 40, 300].map(|p| planes().p(p));
    for (boxes, options) in
        [(&boxes, BoxTree::builder()), (&boxes, some), (&boxes, all), (&piled, few)]
    {
        let build = |context: common::TestContext<'_>| {
            let tree = options.build_in(boxes, context)?;
            assert_eq!(tree.overlapping(&[0.0; 3], &[2.0; 3]).count(), boxes.len());
            Ok(())
        };
        assert!(common::fail_each_allocation(4096, build) > 5);
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn so_is_one_on_the_global_heap() {
    let boxes = scene(150, Shape::Uniform, 1.0);
    let piled = [vec![boxes[0]; 2100], boxes[..9].to_vec()].concat();
    for (boxes, options, small_memory) in [
        (&boxes, BoxTree::builder(), 4096),
        (&boxes, planes().p(20), 256 << 10),
        (&boxes, planes().p(150), 4096),
        (&piled, planes().p(200), 4096),
    ] {
        let counts = common::refuse_each_allocation(small_memory, |context, refusal| {
            let tree = refusal.during(|| options.build_in(boxes, context))?;
            let ray = Ray::new(&boxes[0].0, &[1.0; 3]);
            let (all, hit, cost) = refusal.during(|| {
                let all = tree.overlapping(&[0.0; 3], &[2.0; 3]).count();
                (all, tree.first_hit(&ray, |id| ray.enters(&boxes[id])), tree.expected_cost())
            });
            assert!(all == boxes.len() && hit.is_some_and(|hit| hit.id == 0) && cost > 1.0);
            Ok(())
        });
        assert!(counts.iter().all(|&count| count > 5), "{counts:?}");
    }
}
