//! p-batching with rules of our own, on piles of equal objects and on wide ones.

use writelight::incremental::{PBatched, Side, Split, SplitRule};
use writelight::{Backend, Error, KdTree, Slice, SliceMut};

use crate::common::{
    Rig, TestContext, assert_piles_cost_little, for_each_context, refuse_each_allocation,
};
use crate::leaves::leaves;
use crate::oracle::sorted;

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
#[cfg_attr(feature = "brief", ignore = "thorough")]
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
#[cfg_attr(feature = "brief", ignore = "thorough")]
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
#[cfg_attr(feature = "brief", ignore = "thorough")]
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
#[cfg_attr(feature = "brief", ignore = "thorough")]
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
