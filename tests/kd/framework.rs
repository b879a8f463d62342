//! p-batching with a rule of our own, whose objects straddle.

use writelight::incremental::{PBatched, Partition, Side, Split, SplitRule};
use writelight::{Backend, Error, SliceMut};

use crate::common::{Random, TestContext, for_each_context};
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
