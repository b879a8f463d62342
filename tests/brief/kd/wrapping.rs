//! Metrics that wrap around: the globe, a periodic box, and one of a user's.

use writelight::{
    DynamicKdTree, Error, GreatCircle, Handle, KdForest, KdTree, MatrixKdTree, Metric, Neighbor,
    Periodic,
};

use super::oracle_of_sets::{Row, answers, expected, ranked};
use crate::common::{Random, Rig, check, workloads};

const EARTH: GreatCircle = GreatCircle::EARTH;

/// Half of the coordinates are from `special`, and the rest between its first two.
fn points(len: usize, special: [&[f64]; 2], seed: u64) -> Vec<[f64; 2]> {
    let mut random = Random::new(seed);
    let mut draw = |special: &[f64]| match random.below(2) {
        0 => special[random.below(special.len())],
        _ => special[0] + (special[1] - special[0]) * random.unit(),
    };
    (0..len).map(|_| special.map(&mut draw)).collect()
}

const GLOBE: [&[f64]; 2] = [
    &[-180.0, 360.0, 180.0, 0.0, 179.999_999, -179.999_999, 359.999_999, 90.0, -720.0],
    &[-90.0, 90.0, 0.0, 89.999_999, -89.999, 45.0],
];

const BOX: [&[f64]; 2] =
    [&[-12.0, 25.0, 0.0, 10.0, 5.0, 9.999_999_999, -1e-12], &[0.0, 0.3, 0.15, 0.1]];

/// Checks every query of all four trees under `$metric`.
macro_rules! assert_trees {
    ($rig:expr, $metric:expr, $special:expr, ($seed:expr, $k:expr, $radius:expr)) => {{
        let (rig, seed) = (&$rig, u64::from($seed));
        let (all, others) = (points(130, $special, seed), points(20, $special, seed + 999));
        let options = KdTree::builder().leaf_size(1 + seed as usize % 9);
        let [tree, second] = [&all, &others].map(|x| options.build_in(x, rig.parallel()).unwrap());
        let expected = expected([&all, &others], &$metric, $k, $radius);
        answers!(tree, (second, others, &others), $metric, $k, $radius).assert_are(&expected);

        let mut dynamic = DynamicKdTree::new_in(rig.parallel());
        let mut forest = KdForest::new_in(rig.parallel());
        let handles: [Vec<Handle>; 2] = [
            all.iter().map(|&point| dynamic.insert(point).unwrap()).collect(),
            all.iter().map(|&point| forest.insert(point).unwrap()).collect(),
        ];
        for (point, expected) in others.iter().zip(&expected.searches) {
            assert_eq!(&searches!(dynamic, &handles[0], point, $metric, $k, $radius), expected);
            assert_eq!(&searches!(forest, &handles[1], point, $metric, $k, $radius), expected);
        }
        ([tree, second].map(MatrixKdTree::from), others, expected)
    }};
}

macro_rules! searches {
    ($tree:expr, $handles:expr, $point:expr, $metric:expr, $k:expr, $radius:expr) => {{
        let search = $tree.search($point).metric($metric);
        let (nearest, several) = (search.nearest(), search.nearest_k($k));
        let mut within = by_index(search.within($radius), $handles);
        within.sort_by_key(|found| found.0);
        [by_index(nearest, $handles), by_index(several, $handles), within]
    }};
}

fn by_index(found: impl IntoIterator<Item = Neighbor<Handle>>, handles: &[Handle]) -> Row {
    found
        .into_iter()
        .map(|found| (handles.binary_search(&found.id).unwrap(), found.distance))
        .collect()
}

#[test]
fn the_globe_matches_brute_force_in_every_tree() {
    fn property(seed: u8, k: u8) {
        let (k, radius) = (usize::from(k % 40), [0.0, 1.0, 2e6, 1.1e7, 3e7][usize::from(seed % 5)]);
        let rig = Rig::default();
        let ([matrix, second], others, expected) =
            assert_trees!(rig, EARTH, GLOBE, (seed, k, radius));
        answers!(matrix, (second, others, others.as_flattened()), EARTH, k, radius)
            .assert_are(&expected);
    }
    check(8, 255, property as fn(_, _));
}

#[test]
fn a_periodic_box_matches_brute_force_in_every_tree() {
    fn property(seed: u8, k: u8, open: bool) {
        let (k, radius) = (usize::from(k % 40), [0.0, 0.1, 1.0, 5.0, 7.0][usize::from(seed % 5)]);
        let metric = Periodic::new([10.0, if open { f64::INFINITY } else { 0.3 }]).unwrap();
        let rig = Rig::default();
        let ([matrix, second], others, expected) =
            assert_trees!(rig, metric, BOX, (seed, k, radius));
        answers!(matrix, (second, others, others.as_flattened()), metric, k, radius)
            .assert_are(&expected);
    }
    check(8, 255, property as fn(_, _, _));
}

/// Blocks along streets on a cylinder that is 10 around, with only what a user can supply. No radius
/// reaches beyond 5.5.
#[derive(Clone, Copy)]
struct Cylinder;

impl Metric<f64, 2> for Cylinder {
    type Key = f64;

    fn key(&self, a: &[f64; 2], b: &[f64; 2]) -> f64 {
        let around = (a[0] - b[0]).abs() % 10.0;
        around.min(10.0 - around) + (a[1] - b[1]).abs()
    }

    fn cell_key(&self, point: &[f64; 2], low: &[f64; 2], high: &[f64; 2]) -> f64 {
        let centre = [low[0].midpoint(high[0]), point[1].max(low[1]).min(high[1])];
        self.key(point, &centre) - (high[0] - low[0]) / 2.0 - 1e-9
    }

    fn distance(&self, key: f64) -> f64 {
        key
    }

    fn limit(&self, distance: f64) -> f64 {
        distance.min(5.5)
    }
}

#[test]
fn a_users_bound_serves_every_query() {
    let rig = Rig::default();
    for (seed, k, radius) in [(0u8, 3, 0.5), (4, 35, 3.0)] {
        assert_trees!(rig, Cylinder, BOX, (seed, k, radius));
    }
    // No radius reaches the last point, so the rows are short.
    let tree = KdTree::builder().build_in(&[[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]], rig.parallel());
    let graph = tree.unwrap().with_metric(Cylinder).all_nearest_k(2).unwrap();
    assert!(graph.iter().map(|row| row.len()).eq([1, 1, 0]));
}

/// The angle between the points' vectors, which is accurate at any distance.
fn arc(a: &[f64; 2], b: &[f64; 2]) -> f64 {
    let [a, b] = [a, b].map(|point| {
        let [(x, y), (z, across)] = point.map(|degrees| (degrees % 360.0).to_radians().sin_cos());
        [x * across, y * across, z]
    });
    let length = |sign: f64| (0..3).map(|at| (a[at] + sign * b[at]).powi(2)).sum::<f64>().sqrt();
    2.0 * 6_371_008.8 * length(-1.0).atan2(length(1.0))
}

fn distance<M: Metric<f64, 2>>(metric: M, a: &[f64; 2], b: &[f64; 2]) -> f64 {
    metric.distance(metric.key(a, b))
}

#[test]
fn distances_agree_with_other_formulas() {
    for [a, b] in points(20_000, GLOBE, 1).as_chunks().0 {
        let (found, arc) = (distance(EARTH, a, b), arc(a, b));
        assert!((found - arc).abs() < if arc < 1.9e7 { 1e-6 } else { 0.3 }, "{a:?} {b:?}: {found}");
    }
    for (a, b) in
        [([180.0, 7.0], [-180.0, 7.0]), ([0.0, 90.0], [77.0, 90.0]), ([-1.0, 0.0], [359.0, 0.0])]
    {
        assert_eq!(distance(EARTH, &a, &b), 0.0);
    }
    let unit = GreatCircle::new(1.0).unwrap();
    assert!((distance(unit, &[0.0; 2], &[0.0, 90.0]) - std::f64::consts::FRAC_PI_2).abs() < 1e-15);

    let metric = Periodic::new([10.0, 0.3]).unwrap();
    for [a, b] in points(2000, BOX, 1).as_chunks().0 {
        let gap = |axis: usize, length: f64| {
            let image = |turns: i32| (a[axis] - b[axis] + f64::from(turns) * length).abs();
            (-5..=5).map(image).fold(f64::INFINITY, f64::min)
        };
        assert!((distance(metric, a, b) - gap(0, 10.0).hypot(gap(1, 0.3))).abs() < 1e-14);
    }
    let (day, now) = (86_400_000_000_000i64, 1_700_000_000_000_000_001);
    assert_eq!(Periodic::new([day as f64]).unwrap().key(&[now], &[now + day + 3]), 9.0);
    for bad in [0.0, -1.0, f64::NAN] {
        assert!(Periodic::new([1.0, bad]).is_err() && GreatCircle::new(bad).is_err());
    }
}

#[test]
fn a_point_off_the_globe_gives_no_answer_until_it_is_removed() {
    let (rig, mut all) = (Rig::default(), points(300, GLOBE, 1));
    let nearest = ranked(&EARTH, &all, &[9.0, 89.0])[0];
    let build = |all: &[[f64; 2]]| KdTree::builder().build_in(all, rig.parallel()).unwrap();
    for query in [[0.0, 90.001], [0.0, -139.0], [f64::INFINITY, 0.0], [1e300, 0.0]] {
        let tree = build(&all);
        assert_eq!(tree.search(&query).metric(EARTH).nearest(), None);
        assert_eq!(tree.with_metric(EARTH).nearest_k_table(&[query], 3).unwrap().row(0), []);
    }
    (all[250], all[170]) = ([35.7, 139.7], [0.0, -91.0]);
    let tree = build(&all);
    assert_eq!(tree.search(&[0.0; 2]).metric(EARTH).into_iter().count(), 0);
    let error = tree.with_metric(EARTH).count_pairs_within(1.0).unwrap_err();
    assert!(matches!(error, Error::OutsideMetric { index: 170, .. }), "{error}");

    macro_rules! assert_recovers {
        ($tree:expr) => {
            let mut tree = $tree;
            let handles: Vec<Handle> =
                all.iter().map(|&point| tree.insert(point).unwrap()).collect();
            for stray in [170, 250] {
                assert_eq!(tree.search(&[9.0, 89.0]).metric(EARTH).nearest(), None);
                let error = tree.with_metric(EARTH).nearest_k_table(&all[..1], 1).unwrap_err();
                assert_eq!(error.index(), tree.iter().position(|item| item.0 == handles[stray]));
                tree.remove(handles[stray]);
            }
            assert_eq!(
                by_index(tree.search(&[9.0, 89.0]).metric(EARTH).nearest(), &handles),
                [nearest]
            );
        };
    }
    assert_recovers!(DynamicKdTree::new_in(rig.parallel()));
    assert_recovers!(KdForest::new_in(rig.parallel()));
}

#[test]
fn a_search_across_a_seam_reads_little() {
    let (rig, mut random) = (Rig::default(), Random::new(1));
    let place =
        |_| [360.0 * random.unit() - 180.0, (2.0 * random.unit() - 1.0).asin().to_degrees()];
    let all: Vec<[f64; 2]> = (0..20_000).map(place).collect();
    let tree = KdTree::builder().build_in(&all, rig.parallel()).unwrap();
    for query in [[180.0, 0.0], [-180.0, 60.0], [0.0, 90.0], [350.0, -88.0], [3.0, 40.0]] {
        rig.memory.reset();
        tree.search(&query).metric(EARTH).nearest_k(5);
        tree.search(&query).metric(Periodic::new([360.0, 180.0]).unwrap()).nearest_k(5);
        assert!(rig.memory.cost().reads < 5000, "{query:?}: {:?}", rig.memory.cost());
    }
}

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn public_data_on_the_globe_matches_brute_force() {
    let (rig, cities) = (Rig::default(), workloads::places().remove(0).1);
    let tree = KdTree::builder().build_in(&cities, rig.parallel()).unwrap();
    let graph = tree.with_metric(EARTH).all_nearest_k(5).unwrap();
    let remote = (0..cities.len()).filter(|&at| at % 400 == 0 || cities[at][0].abs() > 177.0);
    let own = remote.map(|at| (cities[at], graph.row(at).to_vec(), 1));
    let search = |query| (query, tree.search(&query).metric(EARTH).nearest_k(5), 0);
    for (query, found, skipped) in own.chain(points(60, GLOBE, 1).into_iter().map(search)) {
        let mut arcs: Vec<f64> = cities.iter().map(|city| arc(&query, city)).collect();
        assert!(found.iter().all(|found| (found.distance - arcs[found.id]).abs() < 1e-6));
        arcs.sort_by(f64::total_cmp);
        assert!(
            (0..5).all(|at| (found[at].distance - arcs[at + skipped]).abs() < 1e-6),
            "{query:?}"
        );
    }
}
