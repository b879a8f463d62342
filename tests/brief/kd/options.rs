//! Metrics of open space, and filters.

use writelight::{Chebyshev, KdTree, Manhattan, Metric, Neighbor};

use super::oracle::{assert_same, ranked, sorted};
use crate::common::workloads::points;
use crate::common::{Rig, Shape};

/// The Minkowski distance of order 3.
struct Cubic;

impl Metric<f64, 3> for Cubic {
    type Key = f64;

    fn key(&self, a: &[f64; 3], b: &[f64; 3]) -> f64 {
        (0..3).map(|axis| (a[axis] - b[axis]).abs().powi(3)).sum()
    }

    fn distance(&self, key: f64) -> f64 {
        key.cbrt()
    }

    fn limit(&self, distance: f64) -> f64 {
        distance.powi(3)
    }
}

#[test]
fn every_metric_matches_brute_force() {
    let (rig, all) = (Rig::default(), points::<3>(3000, Shape::Duplicates, 1));
    let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
    for query in points::<3>(20, Shape::Uniform, 2) {
        let check = |nearest: Vec<Neighbor>,
                     within: Vec<Neighbor>,
                     of_gaps: fn([f64; 3]) -> f64| {
            let distance =
                |point: &[f64; 3]| of_gaps([0, 1, 2].map(|a| (point[a] - query[a]).abs()));
            let mut expected: Vec<(usize, f64)> = all.iter().map(distance).enumerate().collect();
            expected.sort_by(|a, b| a.1.total_cmp(&b.1));
            assert_same(&nearest, &expected[..150]);
            let inside =
                expected.iter().filter(|(_, distance)| *distance <= 0.4).map(|&(id, _)| id);
            assert_eq!(sorted(within.iter().map(|neighbor| neighbor.id)), sorted(inside));
        };
        macro_rules! check {
            ($metric:expr, $of_gaps:expr) => {
                let search = tree.search(&query).metric($metric);
                check(search.nearest_k(150), search.within(0.4).into_iter().collect(), $of_gaps);
            };
        }
        check!(Manhattan, |[x, y, z]| x + y + z);
        check!(Chebyshev, |[x, y, z]| x.max(y).max(z));
        check!(Cubic, |gaps| gaps.iter().map(|gap| gap.powi(3)).sum::<f64>().cbrt());
    }
}

#[test]
fn filters_combine_with_each_other_and_with_a_radius() {
    let (rig, all) = (Rig::default(), points::<3>(3000, Shape::Duplicates, 1));
    let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
    let kept: Vec<(usize, [f64; 3])> =
        all.iter().copied().enumerate().filter(|(id, _)| id % 6 == 0).collect();
    for query in points::<3>(20, Shape::Uniform, 2) {
        let mut expected = ranked(&kept, &query);
        expected.retain(|&(_, distance)| distance <= 0.3);
        let search =
            tree.search(&query).filter(|id| id % 2 == 0).within(0.3).filter(|id| id % 3 == 0);
        assert_same(&search.nearest_k(25), &expected[..expected.len().min(25)]);
        assert_eq!(
            sorted(search.into_iter().map(|n| n.id)),
            sorted(expected.iter().map(|&(id, _)| id))
        );
    }
}
