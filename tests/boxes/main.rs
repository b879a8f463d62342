//! The box tree against brute force, on hard inputs, and its counted bounds.

#[path = "../common/mod.rs"]
mod common;
mod costs;
mod hard;
mod hierarchy;
mod oracle;
mod rays;

use common::{Random, Shape, TestContext, check, for_each_context, workloads};
use oracle::{Corners, assert_first_hit, assert_overlaps, between};
use writelight::{BoxStrategy, BoxTree, BoxTreeBuilder, Ray, Scalar};

/// The paper's tree, with its default p.
fn planes() -> BoxTreeBuilder {
    BoxTree::builder().strategy(BoxStrategy::Planes)
}

/// Cubes around points in the unit cube, whose sides are up to `size` times the points' spacing.
fn scene(n: usize, shape: Shape, size: f64) -> Vec<Corners<f64, 3>> {
    let (mut random, most) = (Random::new(2), size / (n as f64).cbrt());
    let around = |low: [f64; 3]| (low, low.map(|x| x + most * random.unit()));
    workloads::points(n, shape, 1).into_iter().map(around).collect()
}

/// Builds a tree, and checks its bound and queries that are mixed from the faces of its boxes.
/// Every plane lies at a face, so rays start on planes, run within them and pass through edges.
fn assert_tree<'a, S: Scalar, const D: usize>(
    boxes: &[Corners<S, D>],
    options: BoxTreeBuilder,
    context: TestContext<'a>,
) -> BoxTree<S, D, TestContext<'a>> {
    let tree = options.build_in(boxes, context).unwrap();
    assert_eq!((tree.len(), tree.is_empty()), (boxes.len(), boxes.is_empty()));
    assert!((boxes.len()..=16 * boxes.len()).contains(&tree.references()));
    let mut random = Random::new(boxes.len() as u64);
    let mut any = |mixed: bool| -> [S; D] {
        let mut id = random.below(boxes.len());
        std::array::from_fn(|axis| {
            id = if mixed { random.below(boxes.len()) } else { id };
            boxes.get(id).map_or(S::zero(), |&(low, high)| [low, high][random.below(2)][axis])
        })
    };
    assert_overlaps(&tree, boxes, ([S::min_value(); D], [S::max_value(); D]));
    for round in 0..24 {
        let (from, to) = (any(round % 2 == 0), any(false));
        for query in [between(from, to), (from, from), (from, to)] {
            assert_overlaps(&tree, boxes, query);
        }
        let towards: [f64; D] =
            std::array::from_fn(|k| to[k].to_f64().unwrap() - from[k].to_f64().unwrap());
        let only = |keep: &dyn Fn(usize) -> bool| -> [f64; D] {
            std::array::from_fn(|k| if keep(k) { towards[k] } else { -0.0 })
        };
        for direction in [towards, only(&|k| k == round % D), only(&|k| k != round % D)] {
            assert_first_hit(&tree, boxes, Ray::new(&from, &direction));
        }
    }
    tree
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn random_boxes_and_options_match_exact_arithmetic() {
    fn property(input: Vec<(u8, u8, u8, u8)>, (spread, p, seed): (u8, Option<u8>, u8)) {
        let corners = |&(x, y, width, height): &(u8, u8, u8, u8)| {
            let low = [x, y].map(|x| i64::from(x >> (spread % 6)));
            (low, [low[0] + i64::from(width % 5), low[1] + i64::from(height % 3).pow(4)])
        };
        let boxes: Vec<Corners<i64, 2>> = input.iter().map(corners).collect();
        let options = BoxTree::builder().seed(seed.into());
        let p = p.filter(|p| p % 3 > 0);
        let options = p.map_or(options, |p| options.p(usize::from(p % 32) + 1));
        for_each_context(|context| {
            let tree = assert_tree(&boxes, options, context);
            let mut random = Random::new(seed.into());
            for _ in 0..20 {
                let origin = [(); 2].map(|()| random.below(256 >> (spread % 6)) as i64);
                let direction = [(); 2].map(|()| random.below(15) as i64 - 7);
                let exact = |id: usize| oracle::entry(boxes[id], origin, direction);
                let (limit, ray) = (random.below(12) as f64, Ray::new(&origin, &direction));
                assert!((0..boxes.len()).all(|id| ray.enters(&boxes[id]) == exact(id)));
                let first = oracle::first(boxes.len(), exact);
                let cast = |ray| tree.first_hit(&ray, exact).map(|hit| (hit.t, hit.id));
                assert_eq!(cast(ray), first);
                assert_eq!(cast(ray.up_to(limit)), first.filter(|&(t, _)| t <= limit));
                let is_shaded = first.is_some_and(|(t, _)| t <= limit);
                assert_eq!(tree.any_hit(&ray.up_to(limit), exact), is_shaded);
            }
        });
    }
    check(60, 300, property as fn(_, _));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_back_end_builds_the_same_tree() {
    for (shape, p) in Shape::ALL.into_iter().zip([150, 1, 3000, 700]) {
        let (boxes, mut trees) = (scene(3000, shape, 1.0), Vec::new());
        for_each_context(|context| {
            let tree = assert_tree(&boxes, BoxTree::builder().p(p), context).clone();
            let order: Vec<usize> = tree.overlapping(&[-9.0; 3], &[9.0; 3]).collect();
            trees.push((tree.expected_cost(), tree.references(), order));
        });
        assert!(trees.iter().all(|tree| *tree == trees[0]), "{shape:?}");
    }
}

#[test]
fn the_expected_cost_is_that_of_the_cheapest_planes() {
    let rig = common::Rig::default();
    let cost = |boxes: &[Corners<i64, 2>]| {
        planes().build_in(boxes, rig.sequential()).unwrap().expected_cost()
    };
    assert_eq!(cost(&[]), 0.0);
    assert_eq!(cost(&[([0, 0], [1, 1]); 5]), 5.0);
    // Half-perimeters: the root has 10. The plane x = 1 leaves 2 and 9, and x = 8 divides that
    // into 8, which is empty, and 2.
    let piles = [vec![([0, 0], [1, 1]); 6], vec![([8, 0], [9, 1]); 4]].concat();
    assert!((cost(&piles) - (1.0 + 0.2 * 6.0 + 0.9 + 0.2 * 4.0)).abs() < 1e-12);
}
