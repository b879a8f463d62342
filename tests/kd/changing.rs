//! The dynamic tree and the forest: sequences of updates, and their amortised bounds.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::{Context, DynamicKdTree, Error, Handle, KdForest};

use crate::common::workloads::{points, scan};
use crate::common::{
    Pattern, Random, Rig, Schedule, Shape, assert_all_reported, assert_within_small_memory, check,
    cost_and_span, fail_each_allocation, for_each_context, on_small_stack,
};
use crate::operations::{Operation, assert_operations};
use crate::oracle::assert_queries;
use crate::subjects::{Changing, Kind, spots, tight};

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn operations_match_a_plain_list() {
    fn property(seed: u64, count: u8) {
        let operations = operations(seed, count.into());
        for_each_context(|context| {
            for kind in Kind::ALL {
                assert_operations(kind.empty(context), &operations).unwrap();
            }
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
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_failed_allocation_changes_nothing() {
    // Single and bulk insertions, the last into a tree large enough to share it out, then removals.
    let mut updates =
        vec![(0, (0, 0), 255), (212, (5, 9), 201), (0, (-9, 3), 250), (212, (3, 7), 130)];
    updates.extend([(6, (0, -1), 7), (9, (100, 0), 0), (4, (1, 1), 70)]);
    // Only with the smaller cache is that batch divided among tasks.
    let dynamic = [256 << 10, 32 << 10].map(|small_memory| {
        fail_each_allocation(small_memory, |context| {
            assert_operations(Kind::Loose.empty(context), &updates)
        })
    });
    let forest = fail_each_allocation(256 << 10, |context| {
        assert_operations(Kind::Forest.empty(context), &updates)
    });
    assert!(dynamic.iter().all(|&failures| failures > 100) && forest > 10);
}

#[test]
fn a_small_tree_shares_out_only_a_large_batch() {
    let all = points::<3>(5048, Shape::Uniform, 1);
    for (m, forks) in [(1000, false), (2048, true)] {
        let (cost, span) = cost_and_span(|context| {
            let mut tree = Kind::Loose.empty(context);
            all[..3000].iter().for_each(|&point| _ = tree.insert(point).unwrap());
            let handles = tree.insert_all(&spots(&all[3000..3000 + m])).unwrap();
            assert_eq!(tree.remove_all(&handles), m);
        });
        assert_eq!(span < cost.work(1), forks, "{m} points: {cost:?} in {span}");
    }
}

#[test]
fn a_bad_point_changes_nothing() {
    let rig = Rig::default();
    for kind in Kind::ALL {
        let mut tree = kind.empty(rig.sequential());
        let mut batch = points::<3>(500, Shape::Uniform, 1);
        let listed: Vec<_> =
            tree.insert_all(&spots(&batch)).unwrap().into_iter().zip(batch.clone()).collect();
        batch[499][1] = f64::NAN;
        assert!(matches!(
            tree.insert_all(&spots(&batch)),
            Err(Error::NotANumber { index: 499, .. })
        ));
        assert!(matches!(tree.insert([f64::INFINITY; 3]), Err(Error::Infinite { .. })));
        assert_queries(&*tree.duplicate(), &listed, &[0.0; 3], &[1.0; 3], usize::MAX);
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn heights_and_amortised_writes_keep_the_papers_bounds() {
    on_small_stack(|| {
        for pattern in [Pattern::Random, Pattern::Sorted, Pattern::OrganPipe, Pattern::AllEqual] {
            for log_n in [11, 15] {
                let rig = Rig::default();
                for kind in Kind::ALL {
                    let mut tree = kind.empty(rig.sequential());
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
                    ][kind as usize];
                    assert!(
                        writes <= most_writes,
                        "{pattern:?} {kind:?} 2^{log_n}: {writes} writes"
                    );
                    assert!(
                        tree.height() as u64 <= highest,
                        "{pattern:?} {kind:?}: {}",
                        tree.height()
                    );

                    rig.memory.reset();
                    assert!(tree.nearest(&[1.0, 1.1, 0.5]).is_some());
                    assert!(
                        rig.memory.cost().reads < 10_000,
                        "{pattern:?} {kind:?}: {:?}",
                        rig.memory.cost()
                    );
                    assert!(handles.iter().all(|&handle| tree.remove(handle).is_some()));
                    assert!(
                        rig.memory.cost().writes >> log_n <= 80,
                        "{kind:?}: {:?}",
                        rig.memory.cost()
                    );
                    assert_eq!(rig.live(), 0);
                }
            }
        }
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_sliding_window_stays_right_and_memory_follows_the_live_size() {
    let drift = |(at, [x, y, z]): (usize, [f64; 3])| [x + at as f64 / 3000.0, y, z];
    let uniform = points::<3>(30_000, Shape::Uniform, 1);
    assert_window(&uniform.iter().copied().enumerate().map(drift).collect::<Vec<_>>());
    assert_window(&(0..12_000).map(|at| uniform[at % 3]).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn a_sliding_window_over_public_data_stays_right() {
    let scan = scan().expect("WRITELIGHT_DATA is set");
    assert_window(&scan.iter().map(|point| point.map(f64::from)).collect::<Vec<_>>());
}

fn assert_window(stream: &[[f64; 3]]) {
    let rig = Rig::default();
    for kind in Kind::ALL {
        let mut tree = kind.empty(rig.parallel());
        let mut window = VecDeque::new();
        for (at, &point) in stream.iter().enumerate() {
            window.push_back((tree.insert(point).unwrap(), point));
            if window.len() > 3000 {
                let (handle, point) = window.pop_front().unwrap();
                assert_eq!(tree.remove(handle), Some(point));
            }
            if at % 2503 == 0 {
                assert_queries(&*tree, window.make_contiguous(), &point, &stream[at / 2], 10);
                assert!(rig.live() < 3000 * 200, "{} bytes", rig.live());
            }
        }
        let most: Vec<Handle> = window.iter().skip(100).map(|&(handle, _)| handle).collect();
        assert_eq!(tree.remove_all(&most), 2900);
        assert!(rig.live() < 100 * 200, "{} bytes", rig.live());
    }
}

/// Each chooses one of a few points, given its place in the stream and a random word.
const FEW_DISTINCT: [fn(usize, u64) -> usize; 7] = [
    |at, _| at % 16,
    |_, word| word as usize % 16,
    |_, _| 0,
    |_, word| word as usize % 2,
    |_, word| word as usize % 100,
    |at, _| at / 500 % 16,
    |_, word| word.trailing_zeros() as usize,
];

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_few_points_inserted_over_and_over_take_few_writes_at_every_size() {
    let (n, mut random) = (1 << 16, Random::new(1));
    let uniform = points::<3>(n, Shape::Uniform, 1);
    // Returns the most words written for each point, at any size from 1,000 on.
    let insert = |rig: &Rig, kind: Kind, stream: &[[f64; 3]], batch: usize| {
        let (mut tree, mut most) = (kind.empty(rig.sequential()), 0);
        rig.memory.reset();
        for points in stream.chunks(batch) {
            match points {
                &[point] => _ = tree.insert(point).unwrap(),
                _ => _ = tree.insert_all(&spots(points)).unwrap(),
            }
            most = most.max(rig.memory.cost().writes / tree.len().max(1000) as u64);
        }
        assert!(tree.height() <= 24, "{kind:?}: {}", tree.height());
        rig.memory.reset();
        tree.nearest_k(&stream[0], 10);
        assert!(rig.memory.cost().reads < 15_000, "{kind:?}: {:?}", rig.memory.cost());
        assert_queries(&*tree, &tree.listed(), &stream[0], &stream[700], 100);
        most
    };
    let rig = Rig::default();
    let forest = insert(&rig, Kind::Forest, &uniform[..n / 8], 1);
    for (pattern, draw) in FEW_DISTINCT.into_iter().enumerate() {
        let stream: Vec<_> = (0..n).map(|at| uniform[draw(at, random.word())]).collect();
        let most = [1, 4096].map(|batch| insert(&rig, Kind::Loose, &stream, batch));
        assert!(most[0] < 30 && most[1] < 30, "pattern {pattern}: {most:?}");
        assert!(insert(&rig, Kind::Forest, &stream[..n / 8], 1) <= forest + 1, "pattern {pattern}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn bulk_removal_and_rebuilding_have_no_sequential_pass() {
    let all = spots(&points::<3>(240_000, Shape::Uniform, 1));
    for kind in [Kind::Loose, Kind::Forest] {
        // The spans of a build, and of that with an update that rebuilds it or removes many.
        let [build, grow, shrink] = [(0, 0), (100_000, 0), (0, 40_000)].map(|(more, fewer)| {
            let run = cost_and_span(|context| {
                let mut tree = kind.empty(context);
                let handles = tree.insert_all(&all[..140_000]).unwrap();
                tree.insert_all(&all[140_000..140_000 + more]).unwrap();
                assert_eq!(tree.remove_all(&handles[..fewer]), fewer);
            });
            run.1
        });
        let (grow, shrink) = (grow - build, shrink - build);
        assert!(grow < 1_000_000 && shrink < 400_000, "{kind:?}: {grow} and {shrink}");
    }
}

#[test]
fn bulk_updates_match_brute_force_and_count_honestly() {
    let (first, second) =
        (points::<3>(20_000, Shape::Uniform, 1), points::<3>(5000, Shape::Clustered, 2));
    assert_all_reported(|context, audit| {
        for kind in Kind::ALL {
            let mut tree = kind.empty(context);
            let mut listed: Vec<_> =
                tree.insert_all(&spots(&first)).unwrap().into_iter().zip(first.clone()).collect();
            listed
                .extend(tree.insert_all(&spots(&second)).unwrap().into_iter().zip(second.clone()));
            let gone: Vec<_> = listed
                .extract_if(.., |(_, point)| point[0] < 0.2)
                .map(|(handle, _)| handle)
                .collect();
            assert_eq!(tree.remove_all(&gone), gone.len());
            audit();
            for &query in &second[..3] {
                assert_queries(&*tree, &listed, &query, &[0.1; 3], 40);
            }
        }
    });
    // Not boxed, which would count against the small memory.
    let fill = |tree: &mut dyn Changing<'_>| {
        first[..3000].iter().for_each(|&point| assert!(tree.insert(point).is_ok()));
    };
    assert_within_small_memory(|context| {
        fill(&mut DynamicKdTree::new_in(context));
        fill(&mut tight().build_in(context));
        fill(&mut KdForest::new_in(context));
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn rewrites_are_reported() {
    let all = points::<3>(4000, Shape::Uniform, 1);
    assert_all_reported(|context, audit| {
        for kind in Kind::ALL {
            let mut tree = kind.empty(context);
            let mut handles = Vec::new();
            for round in all.chunks(800) {
                handles.extend(tree.insert_all(&spots(&round[..700])).unwrap());
                audit();
                for &point in &round[700..] {
                    handles.push(tree.insert(point).unwrap());
                    audit();
                }
                // A clone has no spare room, so its arrays must grow.
                tree = tree.duplicate();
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
        }
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_single_update_never_forks() {
    let (rig, joins) = (Rig::default(), AtomicUsize::new(0));
    // Sorted, so that the whole tree is rebuilt over and over.
    let all = points::<3>(20_000, Shape::Sorted, 1);
    for kind in Kind::ALL {
        let mut tree = kind.empty(Context::new(&rig.memory, Schedule::Counted(&joins)));
        let handles: Vec<Handle> = all.iter().map(|&point| tree.insert(point).unwrap()).collect();
        assert!(handles.iter().all(|&handle| tree.remove(handle).is_some()));
        assert_eq!(joins.load(Relaxed), 0, "{kind:?}");
        tree.insert_all(&spots(&all)).unwrap();
        assert!(joins.swap(0, Relaxed) > 0, "{kind:?}");
    }
}
