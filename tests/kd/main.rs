//! The k-d trees against brute force, on hard inputs, and their counted bounds.

mod built;
mod changing;
#[path = "../common/mod.rs"]
mod common;
mod costs;
mod faults;
mod framework;
mod hard;
mod leaves;
mod operations;
mod oracle;
mod oracle_of_sets;
mod searches;
mod sets;
mod subjects;

use built::{assert_tree, checked};
use common::{check, for_each_context};
use writelight::{KdSplit, KdTree};

#[test]
fn random_points_and_options_match_brute_force() {
    fn property(points: Vec<(i16, i16)>, (spread, leaf_size, p, seed): (u8, u8, Option<u8>, u8)) {
        let point = |&(x, y): &(i16, i16)| [x, y, x ^ y].map(|x| f64::from(x >> (spread % 16)));
        let points: Vec<[f64; 3]> = points.iter().map(point).collect();
        let split = [KdSplit::LongestSide, KdSplit::Cycling][usize::from(seed % 2)];
        let options = KdTree::builder()
            .split(split)
            .leaf_size(usize::from(leaf_size % 64) + 1)
            .seed(seed.into());
        let options = p.map_or(options, |p| options.p(usize::from(p) + 1));
        for_each_context(|context| {
            drop(checked(options.build_in(&points, context).unwrap(), &points))
        });
    }
    check(60, 1500, property as fn(Vec<(i16, i16)>, (u8, u8, Option<u8>, u8)));
}

#[test]
fn the_tree_is_the_same_on_every_scheduler() {
    let points = common::workloads::points::<3>(30_000, common::Shape::Clustered, 1);
    for options in [KdTree::builder(), KdTree::builder().p(100)] {
        let rig = common::Rig::default();
        // The order of a box query is the order of the leaves.
        let [a, b] = [rig.sequential(), rig.parallel()].map(|context| {
            let tree = checked(options.build_in(&points, context).unwrap(), &points);
            tree.in_box(&[0.0; 3], &[1.0; 3]).collect::<Vec<_>>()
        });
        assert!(a == b);
    }
}

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn public_data_matches_brute_force() {
    let rig = common::Rig::default();
    let scan = common::workloads::scan().expect("WRITELIGHT_DATA is set");
    let mut sets = vec![scan.iter().map(|point| point.map(f64::from)).collect::<Vec<_>>()];
    for (_, places) in common::workloads::places() {
        sets.push(places.into_iter().map(|[x, y]| [x, y, 0.0]).collect());
    }
    for points in sets {
        assert_tree(&points, rig.parallel());
    }
}
