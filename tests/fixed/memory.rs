//! The trees keep to the rules of large and small memory.

use std::ops::Range;

use writelight::{Error, IntervalTree, PriorityTree, RangeTree};

use crate::common::{
    Rig, Shape, TestContext, assert_all_reported, assert_within_small_memory, fail_each_allocation,
    workloads,
};

pub fn pairs(n: usize, shape: Shape) -> Vec<(f64, f64)> {
    workloads::points(n, shape, 1).into_iter().map(|[x, y]| (x, y)).collect()
}

/// Intervals that overlap as much as a million standard ones do, whatever their number.
pub fn intervals(n: usize, shape: Shape) -> Vec<Range<i32>> {
    let squeeze = |[start, length]: [f64; 2]| workloads::interval([start * n as f64 / 1e6, length]);
    workloads::points(n, shape, 1).into_iter().map(squeeze).collect()
}

struct Inputs(Vec<Range<i32>>, Vec<(f64, f64)>, Vec<u64>);

impl Inputs {
    fn new(n: usize) -> Self {
        let mut intervals = intervals(n, Shape::Uniform);
        intervals[n / 2] = 5..5;
        Self(intervals, pairs(n, Shape::Uniform), vec![1; n])
    }

    /// Builds and queries all three trees, and calls `inspect` while they live.
    fn build(&self, context: TestContext<'_>, inspect: &mut dyn FnMut()) -> Result<(), Error> {
        let intervals = IntervalTree::new_in(&self.0, context)?.with_weights(&self.2)?;
        let priority = PriorityTree::new_in(&self.1, context)?;
        let range = RangeTree::new_in(&self.1, context)?.with_weights(&self.2)?;
        assert_eq!(intervals.sum_overlapping(..) + 1, range.sum(.., ..));
        assert_eq!(priority.count(..0.5, 0.5..), range.count(..0.5, 0.5..));
        inspect();
        Ok(())
    }
}

#[test]
fn a_failed_allocation_is_an_error_and_leaks_nothing() {
    let inputs = Inputs::new(700);
    assert!(fail_each_allocation(4096, |context| inputs.build(context, &mut || ())) >= 30);
}

#[test]
fn every_byte_of_a_tree_was_reported() {
    assert_all_reported(|context, audit| Inputs::new(9000).build(context, audit).unwrap());
}

#[test]
fn scratch_stays_within_small_memory() {
    let inputs = Inputs::new(30_000);
    assert_within_small_memory(|context| inputs.build(context, &mut || ()).unwrap());
}

#[test]
fn a_build_peaks_within_two_and_a_half_finished_trees() {
    fn check<T>(rig: &Rig, _tree: T) {
        assert!(2 * rig.peak() <= 5 * rig.live(), "{} for {}", rig.peak(), rig.live());
    }
    let (Inputs(intervals, pairs, _), rigs) = (Inputs::new(100_000), <[Rig; 3]>::default());
    check(&rigs[0], IntervalTree::new_in(&intervals, rigs[0].parallel()).unwrap());
    check(&rigs[1], PriorityTree::new_in(&pairs, rigs[1].parallel()).unwrap());
    check(&rigs[2], RangeTree::new_in(&pairs, rigs[2].parallel()).unwrap());
}
