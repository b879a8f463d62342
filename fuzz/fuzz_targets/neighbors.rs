//! Graphs, pairs, joins, tables and searches under each kind of metric, in a `KdTree` and in a
//! `MatrixKdTree`, against brute force.
#![no_main]

#[path = "../../tests/kd/oracle_of_sets.rs"]
mod oracle_of_sets;

use libfuzzer_sys::fuzz_target;

mod trees {
    use writelight::{Euclidean, GreatCircle, KdTree, Periodic};

    use super::oracle_of_sets::{answers, expected};

    pub fn check([all, others]: [&[[f64; 2]]; 2], [metric, leaf_size, k, radius]: [u8; 4]) {
        let options = KdTree::builder().leaf_size(usize::from(leaf_size % 64) + 1);
        let [tree, second] = [all, others].map(|points| options.build(points).unwrap());
        let [matrix, other] =
            [all, others].map(|x| options.build_matrix(x.as_flattened(), 2).unwrap());
        let (k, radius, flat) =
            (usize::from(k % 48), f64::from(radius) * 0.75, others.as_flattened());
        macro_rules! check {
            ($metric:expr) => {{
                let expected = expected([all, others], &$metric, k, radius);
                answers!(tree, (second, others, others), $metric, k, radius).assert_are(&expected);
                answers!(matrix, (other, others, flat), $metric, k, radius).assert_are(&expected);
            }};
        }
        match metric {
            0..64 => check!(Euclidean),
            64..128 => check!(GreatCircle::new(180.0 / std::f64::consts::PI).unwrap()),
            _ => check!(
                Periodic::new([f64::from(metric) * 0.3, 180.0 / f64::from(metric % 4)]).unwrap()
            ),
        }
    }
}

fuzz_target!(|input: ([u8; 4], u8, &[u8])| {
    let (options, cut, bytes) = input;
    // Longitudes go twice around, and latitudes reach the poles.
    let point =
        |&[x, y]: &[u8; 2]| [f64::from(x) * 3.0 - 360.0, f64::from(y.min(240)) * 0.75 - 90.0];
    let points: Vec<[f64; 2]> = bytes.as_chunks().0.iter().take(700).map(point).collect();
    trees::check(points.split_at(points.len() * usize::from(cut) / 255).into(), options);
});
