//! The answers and errors of the priority search tree and the range tree.

use writelight::{Error, PriorityTree, RangeTree};

use crate::assert_alike;
use crate::common::{Pattern, Rig, check, on_small_stack, sizes};
use crate::inputs::{ODD_FLOATS, odd_ranges, pairs, ranges};
use crate::oracle::{Bounds, bounds, check_priority, check_range};

const ALPHAS: [usize; 6] = [2, 3, 8, 16, 100, usize::MAX];

fn boxes(count: usize, most: usize) -> Vec<(Bounds<f64>, Bounds<f64>)> {
    let side = |seed| ranges(count, most, most as u64 + seed, f64::from);
    side(0).into_iter().zip(side(1)).collect()
}

#[test]
fn random_pairs_answer_as_the_oracle_on_every_back_end() {
    fn property(items: Vec<(u8, u8)>, queries: Vec<[u8; 6]>, alpha: usize) {
        let pairs: Vec<(f64, f64)> = items.iter().map(|&(x, y)| (x.into(), y.into())).collect();
        let side = |side: &[u8]| bounds(side[0], side[1].into(), side[2].into());
        let queries: Vec<_> = queries.iter().take(15).map(|q| (side(q), side(&q[3..]))).collect();
        assert_alike(|context| check_priority(&pairs, &queries, context));
        assert_alike(|context| check_range(&pairs, &queries, ALPHAS[alpha % 6], context));
    }
    check(40, 1500, property as fn(_, _, _));
}

#[test]
fn every_pattern_and_size_answers_as_the_oracle_on_a_small_stack() {
    on_small_stack(|| {
        let rig = Rig::default();
        for (turn, n) in sizes(13).enumerate() {
            for (index, x) in Pattern::ALL.into_iter().enumerate() {
                let pairs = pairs(x, Pattern::ALL[(index + turn) % 7], n);
                let queries = [boxes(4, n), boxes(1, 2)].concat();
                check_priority(&pairs, &queries, rig.sequential());
                check_range(&pairs, &queries, ALPHAS[(index + turn) % 6], rig.sequential());
            }
        }
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn large_trees_answer_alike_on_every_back_end_and_at_every_alpha() {
    // More leaves than one pass of the ordered filter serves.
    let n = 35_000;
    let (pairs, queries) = (pairs(Pattern::Random, Pattern::Random, n), boxes(12, n));
    assert_alike(|context| check_priority(&pairs, &queries, context));
    assert_alike(|context| check_range(&pairs, &queries, 16, context));
    for alpha in ALPHAS {
        check_range(&pairs, &queries, alpha, Rig::default().parallel());
    }
}

#[test]
fn zeros_subnormals_and_infinities_keep_their_meaning() {
    let pairs: Vec<_> = ODD_FLOATS.iter().flat_map(|&x| ODD_FLOATS.map(|y| (x, y))).collect();
    let all = bounds(0, 0.0, 0.0);
    let queries: Vec<_> = odd_ranges().into_iter().flat_map(|r| [(r, all), (all, r)]).collect();
    check_priority(&pairs, &queries, Rig::default().sequential());
    check_range(&pairs, &queries, 16, Rig::default().sequential());
}

#[test]
fn the_first_bad_pair_is_named() {
    let rig = Rig::default();
    let build = |pairs: &[(f64, f64)], presorted| {
        let priority = PriorityTree::builder().presorted(presorted).build_in(pairs, rig.parallel());
        let range = RangeTree::builder().presorted(presorted).build_in(pairs, rig.parallel());
        assert_eq!(priority.as_ref().err(), range.as_ref().err());
        range.map(drop)
    };
    let mut pairs = pairs(Pattern::Sorted, Pattern::Random, 10_000);
    assert_eq!(build(&pairs, true), Ok(()));
    pairs[9999].1 = f64::NAN;
    assert!(matches!(build(&pairs, true), Err(Error::NotANumber { index: 9999, .. })));
    pairs[5000].0 = -1.0;
    assert!(matches!(build(&pairs, true), Err(Error::Unsorted { index: 5000, .. })));
    pairs[7000].0 = f64::NAN;
    assert!(matches!(build(&pairs, false), Err(Error::NotANumber { index: 7000, .. })));
}
