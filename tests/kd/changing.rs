//! The dynamic tree and the forest: sequences of updates, and their amortised bounds.

use std::collections::VecDeque;

use writelight::{DynamicKdTree, Error, Handle, KdBalance, KdForest, KdSplit};

use crate::common::workloads::{points, scan};
use crate::common::{
    Pattern, Random, Rig, Shape, assert_all_reported, assert_within_small_memory, check,
    cost_and_span, fail_each_allocation, for_each_context, on_small_stack,
};
use crate::operations::{Operation, assert_operations};
use crate::oracle::assert_queries;

/// Runs `$body` with `$tree` as each of the three kinds of tree, and `$kind` as its number.
macro_rules! for_each_tree {
    ($context:expr, |$tree:ident, $kind:pat_param| $body:expr) => {{
        for (kind, balance) in [KdBalance::Loose, KdBalance::Tight].into_iter().enumerate() {
            let split = [KdSplit::LongestSide, KdSplit::Cycling][kind];
            #[allow(unused_mut)]
            let (mut $tree, $kind) =
                (DynamicKdTree::builder().balance(balance).split(split).build_in($context), kind);
            $body;
        }
        #[allow(unused_mut)]
        let (mut $tree, $kind) = (KdForest::new_in($context), 2);
        $body;
    }};
}

#[test]
fn operations_match_a_plain_list() {
    fn property(seed: u64, count: u8) {
        let operations = operations(seed, count.into());
        for_each_context(|context| {
            for_each_tree!(context, |tree, _| assert_operations!(tree, &operations).unwrap())
        });
    }
    check(25, 100, property as fn(u64, u8));
}

fn operations(seed: u64, count: usize) -> Vec<Operation> {
    let mut random = Random::new(seed);
    let operation = |_| {
        let [kind, x, y, number, ..] = random.word().to_be_bytes();
        (kind, (x as i8, y as i8), number)
    };
    (0..count).map(operation).collect()
}

#[test]
fn a_failed_allocation_changes_nothing() {
    // Single and bulk insertions, the last into a tree large enough to share it out, then removals.
    let mut updates =
        vec![(0, (0, 0), 255), (212, (5, 9), 201), (0, (-9, 3), 250), (212, (3, 7), 130)];
    updates.extend([(6, (0, -1), 7), (9, (100, 0), 0), (4, (1, 1), 70)]);
    // Only with the smaller cache is that batch divided among tasks.
    let dynamic = [256 << 10, 32 << 10].map(|small_memory| {
        fail_each_allocation(small_memory, |context| {
            assert_operations!(DynamicKdTree::new_in(context), &updates)
        })
    });
    let forest = fail_each_allocation(256 << 10, |context| {
        assert_operations!(KdForest::new_in(context), &updates)
    });
    assert!(dynamic.iter().all(|&failures| failures > 100) && forest > 10);
}

#[test]
fn a_small_tree_shares_out_only_a_large_batch() {
    let all = points::<3>(5048, Shape::Uniform, 1);
    for (m, forks) in [(1000, false), (2048, true)] {
        let (cost, span) = cost_and_span(|context| {
            let mut tree = DynamicKdTree::new_in(context);
            all[..3000].iter().for_each(|&point| _ = tree.insert(point).unwrap());
            let handles = tree.insert_all(&all[3000..3000 + m]).unwrap();
            assert_eq!(tree.remove_all(&handles), m);
        });
        assert_eq!(span < cost.work(1), forks, "{m} points: {cost:?} in {span}");
    }
}

#[test]
fn a_bad_point_changes_nothing() {
    let rig = Rig::default();
    for_each_tree!(rig.sequential(), |tree, _| {
        let mut batch = points::<3>(500, Shape::Uniform, 1);
        let listed: Vec<_> =
            tree.insert_all(&batch).unwrap().into_iter().zip(batch.clone()).collect();
        batch[499][1] = f64::NAN;
        assert!(matches!(tree.insert_all(&batch), Err(Error::NotANumber { index: 499, .. })));
        assert!(matches!(tree.insert([f64::INFINITY; 3]), Err(Error::Infinite { .. })));
        assert_queries!(tree.clone(), listed, [0.0; 3], [1.0; 3], usize::MAX);
    });
}

#[test]
fn heights_and_amortised_writes_keep_the_papers_bounds() {
    on_small_stack(|| {
        for pattern in [Pattern::Random, Pattern::Sorted, Pattern::OrganPipe, Pattern::AllEqual] {
            for log_n in [11, 15] {
                let rig = Rig::default();
                for_each_tree!(rig.sequential(), |tree, kind| {
                    let values = pattern.values(1 << log_n);
                    let insert =
                        |&x: &u32| tree.insert([f64::from(x), f64::from(x % 13), 0.0]).unwrap();
                    rig.memory.reset();
                    let handles: Vec<Handle> = values.iter().map(insert).collect();
                    let (writes, levels) = (rig.memory.cost().writes >> log_n, log_n - 4);
                    let (most_writes, highest) = [
                        (20 * levels, 2 * levels + 2),
                        (7 * levels * levels, levels + 4),
                        (5 * levels, levels + 1),
                    ][kind];
                    assert!(writes <= most_writes, "{pattern:?} {kind} 2^{log_n}: {writes} writes");
                    assert!(
                        tree.height() as u64 <= highest,
                        "{pattern:?} {kind}: {}",
                        tree.height()
                    );

                    rig.memory.reset();
                    assert_eq!(tree.nearest(&[1.0, 1.1, 0.5]).is_some(), !tree.is_empty());
                    assert!(
                        rig.memory.cost().reads < 10_000,
                        "{pattern:?} {kind}: {:?}",
                        rig.memory.cost()
                    );
                    assert!(handles.iter().all(|&handle| tree.remove(handle).is_some()));
                    assert!(
                        rig.memory.cost().writes >> log_n <= 80,
                        "{kind}: {:?}",
                        rig.memory.cost()
                    );
                    assert_eq!(rig.live(), 0);
                });
            }
        }
    });
}

#[test]
fn a_sliding_window_stays_right_and_memory_follows_the_live_size() {
    let drift = |(at, [x, y, z]): (usize, [f64; 3])| [x + at as f64 / 3000.0, y, z];
    let drifting =
        points::<3>(30_000, Shape::Uniform, 1).into_iter().enumerate().map(drift).collect();
    let laser = scan().map(|scan| scan.iter().map(|point| point.map(f64::from)).collect());
    for stream in laser.into_iter().chain([drifting]) {
        let (rig, stream): (Rig, Vec<[f64; 3]>) = (Rig::default(), stream);
        for_each_tree!(rig.parallel(), |tree, _| {
            let mut window = VecDeque::new();
            for (at, &point) in stream.iter().enumerate() {
                window.push_back((tree.insert(point).unwrap(), point));
                if window.len() > 3000 {
                    let (handle, point) = window.pop_front().unwrap();
                    assert_eq!(tree.remove(handle), Some(point));
                }
                if at % 2503 == 0 {
                    assert_queries!(tree, window.make_contiguous(), point, stream[at / 2], 10);
                    assert!(rig.live() < 3000 * 200, "{} bytes", rig.live());
                }
            }
            let most: Vec<Handle> = window.iter().skip(100).map(|&(handle, _)| handle).collect();
            assert_eq!(tree.remove_all(&most), 2900);
            assert!(rig.live() < 100 * 200, "{} bytes", rig.live());
        });
    }
}

#[test]
fn bulk_updates_match_brute_force_and_count_honestly() {
    let (first, second) =
        (points::<3>(20_000, Shape::Uniform, 1), points::<3>(5000, Shape::Clustered, 2));
    assert_all_reported(|context, audit| {
        for_each_tree!(context, |tree, _| {
            let mut listed: Vec<_> =
                tree.insert_all(&first).unwrap().into_iter().zip(first.clone()).collect();
            listed.extend(tree.insert_all(&second).unwrap().into_iter().zip(second.clone()));
            let gone: Vec<_> = listed
                .extract_if(.., |(_, point)| point[0] < 0.2)
                .map(|(handle, _)| handle)
                .collect();
            assert_eq!(tree.remove_all(&gone), gone.len());
            audit();
            for &query in &second[..3] {
                assert_queries!(tree, listed, query, [0.1; 3], 40);
            }
        });
    });
    assert_within_small_memory(|context| {
        for_each_tree!(context, |tree, _| first[..3000]
            .iter()
            .for_each(|&point| assert!(tree.insert(point).is_ok())));
    });
}

#[test]
fn rewrites_are_reported() {
    let all = points::<3>(4000, Shape::Uniform, 1);
    assert_all_reported(|context, audit| {
        for_each_tree!(context, |tree, _| {
            let mut handles = Vec::new();
            for round in all.chunks(800) {
                handles.extend(tree.insert_all(&round[..700]).unwrap());
                audit();
                for &point in &round[700..] {
                    handles.push(tree.insert(point).unwrap());
                    audit();
                }
                // A clone has no spare room, so its arrays must grow.
                tree = tree.clone();
                audit();
            }
            for handles in handles.chunks(400) {
                for &handle in &handles[..10] {
                    assert!(tree.remove(handle).is_some());
                    audit();
                }
                assert_eq!(tree.remove_all(handles), 390);
                audit();
            }
        });
    });
}
