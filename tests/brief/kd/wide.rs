//! Points of 32 KiB, whose coordinates are large integers besides.

use writelight::{DynamicKdTree, Handle, KdBalance, KdForest, KdSplit, KdTree};

use super::oracle::{Queries, assert_queries};
use crate::common::{Random, Rig, TestContext, for_each_context};

const D: usize = 4096;

type Wide = [i64; D];

/// Timestamps that vary along the last axes only. A third of the points are one pile.
fn points(len: usize) -> Vec<Wide> {
    let (mut random, mut points) = (Random::new(3), vec![[1_700_000_000_000_000_001; D]; len]);
    for (_, point) in points.iter_mut().enumerate().filter(|(at, _)| at % 3 > 0) {
        point[D - 3..].iter_mut().for_each(|x| *x += random.below(50) as i64);
    }
    points
}

fn assert_answers<I: Ord + Copy + std::fmt::Debug>(
    tree: &dyn Queries<I, i64, D>,
    ids: impl IntoIterator<Item = I>,
    points: &[Wide],
) {
    let listed: Vec<_> = ids.into_iter().zip(points.iter().copied()).collect();
    assert_queries(tree, &listed, &points[0], &points[1], 5);
    assert_queries(tree, &listed, &points[2], &points[0], 40);
}

/// Runs `body` on the stack that a thread has by default, whatever the harness gives this one.
fn on_default_stack(body: impl FnOnce() + Send) {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| drop(thread.spawn_scoped(scope, body).unwrap()));
}

#[test]
fn every_static_build_takes_wide_points() {
    let all = points(150);
    let (longest, cycling) = (KdTree::builder(), KdTree::builder().split(KdSplit::Cycling));
    on_default_stack(|| {
        for options in [longest, cycling.leaf_size(1), longest.p(1), cycling.p(150)] {
            for_each_context(|context| {
                assert_answers(&options.build_in(&all, context).unwrap(), 0.., &all);
            });
        }
    });
}

#[test]
fn a_wide_point_is_written_once_and_split_along_its_longest_side() {
    let (rig, all) = (Rig::default(), points(2500));
    let tree = KdTree::new_in(&all, rig.parallel()).unwrap();
    assert!(rig.memory.cost().writes < (all.len() * (D + 20)) as u64, "{:?}", rig.memory.cost());
    rig.memory.reset();
    assert_eq!(tree.nearest(&all[1]).unwrap().id, 1);
    assert!(rig.memory.cost().reads < (all.len() * D / 10) as u64, "{:?}", rig.memory.cost());
}

macro_rules! assert_updates {
    ($tree:expr, $all:expr) => {{
        let (mut tree, all) = ($tree, &$all);
        let mut handles: Vec<Handle> = tree.insert_all(&all[..400]).unwrap();
        handles.extend(all[400..540].iter().map(|point| tree.insert(*point).unwrap()));
        handles.extend(tree.insert_all(&all[540..]).unwrap());
        assert!(tree.remove(handles[0]).is_some_and(|point| point == all[0]));
        assert_eq!(tree.remove_all(&handles[..900]), 899);
        assert_answers(&tree, handles.split_off(900), &all[900..]);
    }};
}

#[test]
fn the_changing_trees_take_wide_points() {
    // With so little small memory, the last batch is shared out among the pool's threads.
    let (rig, all) = (Rig::with_small_memory(16 << 10), points(1060));
    let dynamic = |context: TestContext<'_>, balance, split| {
        let options = DynamicKdTree::builder().balance(balance).split(split);
        assert_updates!(options.build_in(context), all);
    };
    on_default_stack(|| dynamic(rig.parallel(), KdBalance::Loose, KdSplit::LongestSide));
    on_default_stack(|| dynamic(rig.parallel(), KdBalance::Tight, KdSplit::Cycling));
    on_default_stack(|| assert_updates!(KdForest::new_in(rig.parallel()), all));
}
