//! p-batching with a rule of our own, whose objects straddle.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::incremental::{PBatched, Partition, Side, Split, SplitRule};
use writelight::{Backend, Error, KdTree, Slice, SliceMut};

use crate::common::{
    Random, Rig, TestContext, assert_piles_cost_little, assert_within_small_memory,
    for_each_context, refuse_each_allocation,
};
use crate::oracle::sorted;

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

/// The region and the ids of each leaf, from the left.
fn leaves<S, G: Copy>(tree: &Partition<S, G, TestContext<'_>>) -> Vec<(G, Vec<usize>)> {
    match tree.split() {
        Some((_, children)) => children.iter().flat_map(leaves).collect(),
        None => {
            assert_eq!(tree.is_empty(), tree.ids().len() == 0);
            vec![(*tree.region().unwrap(), tree.ids().collect())]
        }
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

/// Splits numbers at their median, or just above it if it is the least, unless they are all equal
/// or no more than `leaf`.
struct Distinct<'a> {
    numbers: Slice<'a, u32, TestContext<'a>>,
    leaf: usize,
}

impl SplitRule for Distinct<'_> {
    type Object = u32;
    type Region = ();
    type Splitter = u32;

    fn object(&self, id: usize) -> u32 {
        *self.numbers.get(id)
    }

    fn split<C: Backend>(
        &self,
        (): &(),
        mut batch: SliceMut<'_, u32, C>,
    ) -> Result<Option<Split<u32, ()>>, Error> {
        let batch = batch.write(0..batch.len());
        batch.sort_unstable();
        let (len, least) = (batch.len(), batch[0]);
        let median = batch[len / 2].max(least + 1);
        Ok((len > self.leaf && least < batch[len - 1]).then(|| Split::new(median, (), ())))
    }

    fn side(&self, median: &u32, number: &u32) -> Side {
        if number < median { Side::Left } else { Side::Right }
    }
}

#[test]
fn piles_of_equal_objects_cost_about_what_distinct_ones_do() {
    let (n, scramble) = (1 << 17, |id: usize| (id as u32 + 1).wrapping_mul(0x9e37_79b9) >> 1);
    assert_piles_cost_little(n, |source, context| {
        let numbers: Vec<u32> = source.iter().map(|&id| scramble(id)).collect();
        let rule = Distinct { numbers: Slice::new(&numbers, context), leaf: 400 };
        assert_eq!(PBatched::new(400).build_in(&rule, n, (), context).unwrap().len(), n);
    });
    assert_piles_cost_little(n / 2, |source, context| {
        let point = |&id: &usize| [1, 2, 3].map(|axis| f64::from(scramble(id * axis + axis)));
        let points: Vec<[f64; 3]> = source.iter().map(point).collect();
        assert_eq!(KdTree::builder().p(400).build_in(&points, context).unwrap().len(), n / 2);
    });
}

#[test]
fn a_rule_sees_the_last_stranger_in_a_pile_and_a_batch_as_long_as_it_waits_for() {
    let (n, mut found) = (80_000, Vec::new());
    // The pile's ids are close together, so a first distribution does not divide them.
    let stranger = |id: usize| if id % 9001 == 7 { id as u32 } else { 40_000 };
    let (piled, distinct): (Vec<u32>, Vec<u32>) =
        (0..n).map(|id| (if id < 4000 { 1 } else { stranger(id) }, id as u32)).unzip();
    for_each_context(|context| {
        let build = |numbers, leaf, finish| {
            let rule = Distinct { numbers: Slice::new(numbers, context), leaf };
            let tree = PBatched::new(8).finish(finish).build_in(&rule, n, (), context).unwrap();
            leaves(&tree).into_iter().map(|((), ids)| sorted(ids)).collect::<Vec<_>>()
        };
        let piles = build(&piled, 1, true);
        assert!(piles.iter().all(|ids| ids.iter().all(|&id| piled[id] == piled[ids[0]])));
        assert!(sorted(piles.iter().flatten().copied()).into_iter().eq(0..n));
        found.push(piles);
        for (leaf, finish) in [(2000, true), (30_000, true), (30_000, false)] {
            assert!(build(&distinct, leaf, finish).iter().all(|ids| ids.len() <= leaf));
        }
    });
    assert!(found.iter().all(|each| *each == found[0]));
}

#[test]
fn every_failed_allocation_is_an_error() {
    let numbers: Vec<u32> = (0..2400).map(|id| if id % 20 == 0 { id } else { 7 }).collect();
    for (small_memory, p) in [(4096, 100), (256 << 10, 30)] {
        let counts = refuse_each_allocation(small_memory, |context, refusal| {
            let rule = Distinct { numbers: Slice::new(&numbers, context), leaf: 30 };
            let options = PBatched::new(p).most_ids(2400);
            assert_eq!(refusal.during(|| options.build_in(&rule, 2400, (), context))?.len(), 2400);
            let buckets = refusal.during(|| options.buckets_in(&rule, 2400, (), 3, context))?;
            assert_eq!(buckets.start(buckets.len()), 2400);
            Ok(())
        });
        assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
    }
}

/// A box in 4,096 dimensions, of which the first number counts the splits above.
type Wide = [u64; 8192];

/// Cuts off one number at a time.
struct Peel;

impl SplitRule for Peel {
    type Object = [u64; 4096];
    type Region = Wide;
    type Splitter = u64;

    fn object(&self, id: usize) -> [u64; 4096] {
        [id as u64; 4096]
    }

    fn split<C: Backend>(
        &self,
        &[depth, ..]: &Wide,
        batch: SliceMut<'_, [u64; 4096], C>,
    ) -> Result<Option<Split<u64, Wide>>, Error> {
        let below = [depth + 1; 8192];
        Ok((batch.len() > 1).then(|| Split::new(depth, below, below)))
    }

    fn side(&self, &depth: &u64, object: &[u64; 4096]) -> Side {
        if object[0] <= depth { Side::Left } else { Side::Right }
    }
}

#[test]
fn wide_objects_and_regions_fit_a_default_stack_at_the_greatest_depth() {
    for (p, small_memory) in [(2, 256 << 10), (70, 8 << 20)] {
        let build = move || {
            let (rig, options) = (Rig::with_small_memory(small_memory), PBatched::new(p));
            let tree = &options.build_in(&Peel, 70, [0; 8192], rig.sequential());
            assert_eq!(tree.as_ref().map(|tree| (tree.leaves(), tree.len())), Ok((65, 70)));
            let buckets = options.buckets_in(&Peel, 70, [0; 8192], 2, rig.sequential());
            assert_eq!(buckets.map(|buckets| buckets.start(4)), Ok(70));
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(build).unwrap().join().unwrap();
    }
}
