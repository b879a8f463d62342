//! The queries of many points by brute force, under any metric. The fuzz target shares it.

use writelight::{Metric, Neighbor, NeighborTable};

/// A point's index and distance.
pub type Row = Vec<(usize, f64)>;

/// What a tree says of its own points, and of some others that are in a second tree.
#[derive(Debug, Default, PartialEq)]
pub struct Answers {
    pub graph: Vec<Row>,
    /// For each other point: by `nearest`, by `nearest_k`, and by iterating within the radius.
    pub searches: Vec<[Row; 3]>,
    /// The `k` nearest to each other point, and those within the radius.
    pub tables: [Vec<Row>; 2],
    /// Of the tree with itself, and with the second: listed, counted and visited.
    pub pairs: [Pairs; 2],
}

pub type Pairs = (Vec<(usize, usize)>, u64, Vec<(usize, usize, f64)>);

pub fn row<'a>(found: impl IntoIterator<Item = &'a Neighbor>) -> Row {
    found.into_iter().map(|found| (found.id, found.distance)).collect()
}

pub fn rows(table: NeighborTable) -> Vec<Row> {
    table.iter().map(row).collect()
}

/// The [`Answers`] of `$tree`. `$batch` is the `$others`, which `$second` holds, as it takes them.
macro_rules! answers {
    ($tree:expr, ($second:expr, $others:expr, $batch:expr), $metric:expr, $k:expr, $radius:expr) => {{
        use super::oracle_of_sets::{Answers, row, rows};
        let (tree, second, k, radius): (_, _, usize, f64) = (&$tree, &$second, $k, $radius);
        let (all, visited) = (tree.with_metric($metric), std::sync::Mutex::new(Vec::new()));
        let visit =
            |i: usize, j: usize, distance: f64| visited.lock().unwrap().push((i, j, distance));
        let searches = $others.iter().map(|point| {
            let search = tree.search(point).metric($metric);
            let (nearest, several) = (row(&search.nearest()), row(&search.nearest_k(k)));
            [nearest, several, row(&search.within(radius).into_iter().collect::<Vec<_>>())]
        });
        let own =
            all.for_each_pair_within(radius, visit).map(|()| visited.lock().unwrap().split_off(0));
        all.for_each_join_within(second, radius, visit).unwrap();
        let (listed, counted) =
            (all.join_within(second, radius), all.count_join_within(second, radius));
        Answers {
            graph: rows(all.all_nearest_k(k).unwrap()),
            searches: searches.collect(),
            tables: [all.nearest_k_table($batch, k), all.within_table($batch, radius)]
                .map(|table| rows(table.unwrap())),
            pairs: [
                (
                    all.pairs_within(radius).unwrap(),
                    all.count_pairs_within(radius).unwrap(),
                    own.unwrap(),
                ),
                (listed.unwrap(), counted.unwrap(), visited.into_inner().unwrap()),
            ],
        }
    }};
}
pub(crate) use answers;

/// All of `points`, nearest to `query` first and ties by index.
pub fn ranked<const D: usize>(
    metric: &dyn Metric<f64, D, Key = f64>,
    points: &[[f64; D]],
    query: &[f64; D],
) -> Row {
    let mut all: Row = points.iter().map(|point| metric.key(query, point)).enumerate().collect();
    all.sort_by(|a, b| a.1.total_cmp(&b.1));
    all.into_iter().map(|(id, key)| (id, metric.distance(key))).collect()
}

pub fn expected<const D: usize>(
    [points, others]: [&[[f64; D]]; 2],
    metric: &dyn Metric<f64, D, Key = f64>,
    k: usize,
    radius: f64,
) -> Answers {
    let mut answers = Answers::default();
    let inside =
        |all: &Row| -> Row { all.iter().copied().filter(|found| found.1 <= radius).collect() };
    let first = |all: &Row, k: usize| all[..k.min(all.len())].to_vec();
    for (i, point) in points.iter().enumerate() {
        let mut all = ranked(metric, points, point);
        all.retain(|found| found.0 != i);
        answers.graph.push(first(&all, k));
        let later = inside(&all).into_iter().filter(|found| found.0 > i);
        answers.pairs[0].2.extend(later.map(|(j, distance)| (i, j, distance)));
    }
    for (j, other) in others.iter().enumerate() {
        let all = ranked(metric, points, other);
        answers.searches.push([first(&all, 1), first(&all, k), inside(&all)]);
        answers.tables[0].push(first(&all, k));
        answers.tables[1].push(inside(&all));
        answers.pairs[1].2.extend(inside(&all).into_iter().map(|(i, distance)| (i, j, distance)));
    }
    for (listed, counted, visited) in &mut answers.pairs {
        *listed = visited.iter().map(|&(i, j, _)| (i, j)).collect();
        listed.sort_unstable();
        *counted = listed.len() as u64;
    }
    answers.sorted()
}

impl Answers {
    /// With those in order whose order is not stated.
    fn sorted(mut self) -> Self {
        self.searches.iter_mut().for_each(|search| search[2].sort_by_key(|found| found.0));
        for (.., visited) in &mut self.pairs {
            visited.sort_unstable_by_key(|&(i, j, _)| (i, j));
        }
        self
    }

    pub fn assert_are(self, expected: &Self) {
        let found = self.sorted();
        found.graph.iter().zip(&expected.graph).for_each(|(a, b)| assert_eq!(a, b));
        found.searches.iter().zip(&expected.searches).for_each(|(a, b)| assert_eq!(a, b));
        assert_eq!(found.pairs.each_ref().map(|x| x.1), expected.pairs.each_ref().map(|x| x.1));
        assert!(found == *expected);
    }
}
