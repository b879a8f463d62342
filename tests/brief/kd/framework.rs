//! p-batching with rules of our own, whose objects straddle or never separate.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::incremental::{PBatched, Partition, Side, Split, SplitRule};
use writelight::{Backend, Error, SliceMut};

use super::leaves::leaves;
use super::oracle::sorted;
use crate::common::{Random, Rig, TestContext, assert_within_small_memory, for_each_context};

type Span = (u32, u32);

/// Halves a range of numbers while it is wide, and holds more than four of the closed spans.
struct Halve(Vec<Span>);

impl SplitRule for Halve {
    type Object = Span;
    type Region = Span;
    type Splitter = u32;

    fn object(&self, id: usize) -> Span {
        self.0[id]
    }

    fn split<C: Backend>(
        &self,
        &(low, high): &Span,
        batch: SliceMut<'_, Span, C>,
    ) -> Result<Option<Split<u32, Span>>, Error> {
        let mid = low.midpoint(high);
        Ok((batch.len() > 4 && high - low > 64)
            .then(|| Split::new(mid, (low, mid), (mid + 1, high))))
    }

    fn side(&self, &mid: &u32, &(start, end): &Span) -> Side {
        match (start <= mid, mid < end) {
            (true, true) => Side::Both,
            (true, false) => Side::Left,
            (false, _) => Side::Right,
        }
    }
}

fn spans(n: usize, longest: usize) -> Halve {
    let mut random = Random::new(1);
    let span = |_| {
        let start = random.below(60_000) as u32;
        (start, start + random.below(longest) as u32)
    };
    Halve((0..n).map(span).collect())
}

/// Checks that each leaf has just the spans that touch it, and returns the number of leaves and ids.
fn assert_leaves(rule: &Halve, tree: &Partition<u32, Span, TestContext<'_>>) -> (usize, usize) {
    let totals = if let Some((_, children)) = tree.split() {
        let [left, right] = children.each_ref().map(|child| assert_leaves(rule, child));
        (left.0 + right.0, left.1 + right.1)
    } else {
        let &(low, high) = tree.region().unwrap();
        let touching = (0..rule.0.len()).filter(|&id| rule.0[id].0 <= high && low <= rule.0[id].1);
        assert_eq!(sorted(tree.ids()), sorted(touching));
        assert!(
            tree.ids().len() <= 4
                || high - low <= 64
                || tree.ids().all(|id| rule.0[id].1 > low.midpoint(high))
        );
        (1, tree.ids().len())
    };
    assert_eq!((tree.leaves(), tree.len()), totals);
    totals
}

#[test]
fn an_object_reaches_every_leaf_that_it_touches() {
    for (n, p) in [(0, 1), (3, 1), (2000, 1), (2000, 30), (2000, 500), (2000, 2000)] {
        let rule = spans(n, 200);
        for_each_context(|context| {
            assert_leaves(
                &rule,
                &PBatched::new(p).build_in(&rule, n, (0, 65_535), context).unwrap(),
            );
        });
    }
}

#[test]
fn buckets_hold_every_id_once_also_below_a_node_left_whole() {
    let rule = spans(5000, 1);
    for (region, levels, expected) in
        [((0, 65_535), 4, 16), ((0, 200), 4, 16), ((0, 10), 4, 1), ((0, 65_535), 0, 1)]
    {
        for_each_context(|context| {
            let buckets =
                PBatched::new(16).buckets_in(&rule, 5000, region, levels, context).unwrap();
            assert_eq!(buckets.len(), expected);
            for bucket in 0..expected {
                assert_eq!(
                    buckets.ids(bucket).count(),
                    buckets.start(bucket + 1) - buckets.start(bucket)
                );
                assert!(buckets.ids(bucket).is_sorted());
                assert!(buckets.ids(bucket).all(|id| buckets.region(bucket).0 <= rule.0[id].0));
            }
            assert!(
                sorted((0..expected).flat_map(|bucket| buckets.ids(bucket)))
                    .into_iter()
                    .eq(0..5000)
            );
        });
    }
}

/// Always splits, and sends each object the way that its function says. A region is its depth.
struct Steer(fn(usize) -> Side);

impl SplitRule for Steer {
    type Object = usize;
    type Region = usize;
    type Splitter = ();

    fn object(&self, id: usize) -> usize {
        id
    }

    fn split<C: Backend>(
        &self,
        &depth: &usize,
        _: SliceMut<'_, usize, C>,
    ) -> Result<Option<Split<(), usize>>, Error> {
        Ok(Some(Split::new((), depth + 1, depth + 1)))
    }

    fn side(&self, (): &(), &id: &usize) -> Side {
        self.0(id)
    }
}

/// With 4 KiB of small memory, the larger inputs are settled in large memory.
#[test]
fn a_rule_that_never_separates_ends_at_once_or_at_the_greatest_depth() {
    let rig = Rig::with_small_memory(4096);
    for (n, p) in [(20, 20), (20, 3), (300, 300), (300, 100)] {
        let sizes = |side| {
            let tree = PBatched::new(p).build_in(&Steer(side), n, 0, rig.sequential()).unwrap();
            let sizes = leaves(&tree).into_iter().map(|(depth, ids)| (depth, ids.len()));
            (tree.leaves(), sizes.filter(|&(_, len)| len > 0).collect::<Vec<_>>())
        };
        assert_eq!(sizes(|_| Side::Both), (1, vec![(0, n)]));
        assert_eq!(sizes(|_| Side::Left), (65, vec![(64, n)]));
        assert_eq!(sizes(|_| Side::Right), (65, vec![(64, n)]));
        // The straddlers are on their own at once, and the last object never leaves them.
        let (count, sizes) = sizes(|id| if id == 0 { Side::Right } else { Side::Both });
        assert_eq!((count, sizes.last()), (65, Some(&(64, n))));
    }
}

#[test]
fn a_leaf_is_split_only_once_it_has_more_than_p() {
    for_each_context(|context| {
        for p in [10, 400] {
            let (rule, options) = (spans(p + 1, 1), PBatched::new(p).finish(false));
            let leaves = |n| options.build_in(&rule, n, (0, 65_535), context).unwrap().leaves();
            assert_eq!((leaves(p), leaves(p + 1)), (1, 2));
        }
    });
}

#[test]
fn the_seed_alone_decides_the_order_within_leaves() {
    let (rule, mut found) = (spans(3000, 1), Vec::new());
    for_each_context(|context| {
        // Nothing splits so narrow a region, so the last group is too long for 4 KiB.
        let ids = |seed| {
            leaves(&PBatched::new(750).seed(seed).build_in(&rule, 3000, (0, 9), context).unwrap())
        };
        found.push([ids(1), ids(2)]);
    });
    assert!(found.iter().all(|each| *each == found[0]) && found[0][0] != found[0][1]);
    assert!(found[0][0][0].1[1500..].is_sorted());
    assert_within_small_memory(|context| {
        drop(PBatched::new(750).build_in(&rule, 3000, (0, 9), context).unwrap());
    });
}

#[test]
fn the_limit_on_ids_counts_every_leaf_that_a_late_object_reaches() {
    let (rule, rig) = (spans(600, 9000), Rig::default());
    // Its last round is a single object, which overflows no leaf.
    let options = PBatched::new(64).finish(false);
    let build = |options: PBatched| {
        options.build_in(&rule, 513, (0, 65_535), rig.sequential()).map(|tree| tree.len())
    };
    let ids = build(options).unwrap();
    assert_eq!(build(options.most_ids(ids)), Ok(ids));
    let refused = build(options.most_ids(ids - 1));
    assert!(matches!(refused, Err(Error::TooManyItems { limit, .. }) if limit == ids - 1));
}

#[test]
fn a_batch_that_fits_small_memory_is_written_once() {
    let (rule, rig) = (spans(3000, 1), Rig::default());
    let tree = PBatched::new(3000).build_in(&rule, 3000, (0, 500), rig.sequential()).unwrap();
    assert!(tree.leaves() == 8 && rig.memory.cost().writes < 2 * 3000, "{:?}", rig.memory.cost());
    assert_eq!(format!("{tree:?}"), "Partition { len: 3000, leaves: 8 }");
}

/// Splits the numbers from 0 on at their median, and notes its longest batch.
#[derive(Default)]
struct Median(AtomicUsize);

impl SplitRule for Median {
    type Object = u32;
    type Region = ();
    type Splitter = u32;

    fn object(&self, id: usize) -> u32 {
        id as u32
    }

    fn split<C: Backend>(
        &self,
        (): &(),
        mut batch: SliceMut<'_, u32, C>,
    ) -> Result<Option<Split<u32, ()>>, Error> {
        let batch = batch.write(0..batch.len());
        self.0.fetch_max(batch.len(), Relaxed);
        Ok(Some(Split::new(*batch.select_nth_unstable(batch.len() / 2).1, (), ())))
    }

    fn side(&self, median: &u32, number: &u32) -> Side {
        if number < median { Side::Left } else { Side::Right }
    }
}

#[test]
fn buckets_are_even_and_their_batches_small_in_one_round_or_several() {
    for (small_memory, longest) in [(4096, 256..=512), (256 << 10, 2048..=2048)] {
        let (rule, rig) = (Median::default(), Rig::with_small_memory(small_memory));
        let buckets = PBatched::new(32).buckets_in(&rule, 32_000, (), 6, rig.sequential()).unwrap();
        let sizes: Vec<usize> = (0..buckets.len()).map(|at| buckets.ids(at).count()).collect();
        assert!(
            sizes.len() == 64 && sizes.iter().all(|len| (125..1000).contains(len)),
            "{sizes:?}"
        );
        assert!(longest.contains(&rule.0.load(Relaxed)), "{:?}", rule.0);
    }
}
