//! The static interval tree beside superintervals and coitrees, and the priority search and range
//! trees beside rstar. Every competitor lists ids into the same checksum, and they must agree.

#[path = "../../../../tests/fixed/bed.rs"]
mod bed;

use std::cell::{Cell, LazyCell};
use std::ops::Range;

use coitrees::{COITree, IntervalTree as _};
use peers::random::Random;
use peers::workloads::{self, Shape};
use peers::{Entry, Suite, entry};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};
use superintervals::IntervalMap;
use writelight::{IntervalTree, PriorityTree, RangeTree};

const STABS: usize = 200_000;

/// The least and the greatest corner.
type Rectangle = [[f64; 2]; 2];

/// The checksum of a contest's first run, which every later run must repeat.
#[derive(Default)]
struct Agreed(Cell<Option<usize>>);

impl Agreed {
    /// A competitor that adds up `answer` over `queries`. Its tree is built when first needed.
    fn entry<'a, T, Q>(
        &'a self,
        name: &'a str,
        tree: &'a LazyCell<T, impl FnOnce() -> T>,
        queries: &'a [Q],
        answer: impl Fn(&T, &Q, &mut Vec<u32>) -> usize + 'a,
    ) -> Entry<'a> {
        let run = move |tree: &T| {
            let mut buffer = Vec::new();
            let sum = queries.iter().map(|query| answer(tree, query, &mut buffer)).sum();
            assert_eq!(self.0.replace(Some(sum)).unwrap_or(sum), sum, "{name} disagrees");
        };
        entry(name, || &**tree, run)
    }
}

fn superintervals(intervals: &[Range<i32>]) -> IntervalMap<u32> {
    let mut map = IntervalMap::new();
    map.reserve(intervals.len());
    intervals
        .iter()
        .zip(0..)
        .for_each(|(interval, id)| map.add(interval.start, interval.end - 1, id));
    map.build();
    map
}

fn coitree(intervals: &[coitrees::Interval<u32>]) -> COITree<u32, u32> {
    COITree::new(intervals)
}

fn intervals(suite: &Suite, input: &str, intervals: &[Range<i32>], queries: &[Range<i32>]) {
    let close = |(i, id): (&Range<i32>, u32)| coitrees::Interval::new(i.start, i.end - 1, id);
    let closed: Vec<_> = intervals.iter().zip(0..).map(close).collect();
    let builds = [
        entry("writelight", || (), |()| IntervalTree::new(intervals)),
        entry("superintervals", || (), |()| superintervals(intervals)),
        entry("coitrees", || (), |()| coitree(&closed)),
    ];
    suite.contest(&format!("interval-build/{input}"), intervals.len(), &builds);

    let ours = LazyCell::new(|| IntervalTree::new(intervals).unwrap());
    let (map, coi) =
        (LazyCell::new(|| superintervals(intervals)), LazyCell::new(|| coitree(&closed)));
    let points: Vec<_> = queries.iter().map(|query| query.start..query.start + 1).collect();
    let mut ascending = queries.to_vec();
    ascending.sort_by_key(|query| query.start);
    for (job, queries) in [("stab", &points[..]), ("overlap", queries), ("sweep", &ascending)] {
        let agreed = Agreed::default();
        let sweep = |tree: &IntervalTree<i32>, _: &(), _: &mut Vec<u32>| {
            let mut cursor = tree.cursor();
            queries.iter().map(|query| cursor.overlapping(query.clone()).sum::<usize>()).sum()
        };
        let entries = [
            match job {
                "sweep" => agreed.entry("writelight", &ours, &[()], sweep),
                "stab" => {
                    agreed.entry("writelight", &ours, queries, |t, q, _| t.stab(&q.start).sum())
                }
                _ => agreed
                    .entry("writelight", &ours, queries, |t, q, _| t.overlapping(q.clone()).sum()),
            },
            agreed.entry("superintervals, iterator", &map, queries, |map, q, _| {
                map.search_values_iter(q.start, q.end - 1).map(|&id| id as usize).sum()
            }),
            agreed.entry("superintervals, buffer", &map, queries, |map, q, found| {
                found.clear();
                map.search_values(q.start, q.end - 1, found);
                found.iter().map(|&id| id as usize).sum()
            }),
            agreed.entry("coitrees", &coi, queries, |tree, q, _| {
                let mut sum = 0;
                tree.query(q.start, q.end - 1, |node| sum += node.metadata.to_owned() as usize);
                sum
            }),
        ];
        suite.contest(&format!("{job}/{input}"), queries.len(), &entries);
    }
}

/// `count` rectangles that hold about `results` points each, made by `grow(centre, size)` around
/// points of the input, the size found by bisection.
fn rectangles(
    tree: &RangeTree<f64, f64>,
    points: &[[f64; 2]],
    (count, results): (usize, usize),
    grow: impl Fn([f64; 2], f64) -> Rectangle,
) -> Vec<Rectangle> {
    let mut random = Random::new(2);
    let mut rectangle = || {
        let (centre, mut sizes) = (points[random.below(points.len())], 1e-9..1e3f64);
        for _ in 0..14 {
            let size = (sizes.start * sizes.end).sqrt();
            let [low, high] = grow(centre, size);
            let enough = tree.count(low[0]..=high[0], low[1]..=high[1]) >= results;
            *(if enough { &mut sizes.end } else { &mut sizes.start }) = size;
        }
        grow(centre, sizes.end)
    };
    (0..count).map(|_| rectangle()).collect()
}

fn pairs(suite: &Suite, input: &str, points: &[[f64; 2]]) {
    let pairs: Vec<(f64, f64)> = points.iter().map(|&[x, y]| (x, y)).collect();
    let tagged = || points.iter().zip(0u32..).map(|(&p, id)| GeomWithData::new(p, id)).collect();
    let rstar = || entry("rstar", tagged, RTree::bulk_load);
    let ours = entry("writelight", || (), |()| PriorityTree::new(&pairs));
    suite.contest(&format!("priority-build/{input}"), pairs.len(), &[ours, rstar()]);
    let ours = entry("writelight", || (), |()| RangeTree::new(&pairs));
    suite.contest(&format!("range-build/{input}"), pairs.len(), &[ours, rstar()]);

    let priority = LazyCell::new(|| PriorityTree::new(&pairs).unwrap());
    let range = LazyCell::new(|| RangeTree::new(&pairs).unwrap());
    let peer = LazyCell::new(|| RTree::bulk_load(tagged()));
    let top = points.iter().map(|point| point[1]).fold(f64::MIN, f64::max);
    let square = |[x, y]: [f64; 2], size| [[x - size, y - size], [x + size, y + size]];
    let cap = |[x, _]: [f64; 2], size: f64| [[x - size, top - 2.0 * size], [x + size, top]];
    let column = |[x, y]: [f64; 2], size: f64| [[x - size, y], [x + size, top]];
    let jobs: [(_, _, &dyn Fn(_, _) -> _); 4] = [
        ("three-sided-square", (20_000, 100), &cap),
        ("three-sided-tall", (5_000, 100), &column),
        ("range-report", (20_000, 100), &square),
        ("range-count", (200, points.len() / 10), &square),
    ];
    for (job, sizes, grow) in jobs {
        let contest = format!("{job}/{input}");
        if !suite.wants(&contest) {
            continue;
        }
        let (agreed, queries) = (Agreed::default(), rectangles(&range, points, sizes, grow));
        let ours = match job {
            "range-count" => agreed.entry("writelight", &range, &queries, |tree, [a, b], _| {
                tree.count(a[0]..=b[0], a[1]..=b[1])
            }),
            "range-report" => agreed.entry("writelight", &range, &queries, |tree, [a, b], _| {
                tree.query(a[0]..=b[0], a[1]..=b[1]).sum()
            }),
            _ => agreed.entry("writelight", &priority, &queries, |tree, [a, b], _| {
                tree.query(a[0]..=b[0], a[1]..).sum()
            }),
        };
        let worth = |id: u32| if job == "range-count" { 1 } else { id as usize };
        let iterator = agreed.entry("rstar, iterator", &peer, &queries, |tree, &[a, b], _| {
            tree.locate_in_envelope(AABB::from_corners(a, b)).map(|point| worth(point.data)).sum()
        });
        let visitor = agreed.entry("rstar, visitor", &peer, &queries, |tree, &[a, b], _| {
            let mut sum = 0;
            let _ = tree.locate_in_envelope_int(AABB::from_corners(a, b), |point| {
                sum += worth(point.data);
                std::ops::ControlFlow::<()>::Continue(())
            });
            sum
        });
        suite.contest(&contest, queries.len(), &[ours, iterator, visitor]);
    }
}

fn main() {
    let suite = Suite::from_args();
    let wants =
        |jobs: &str, input| jobs.split(' ').any(|job| suite.wants(&format!("{job}/{input}")));
    let on_intervals = |input| wants("interval-build stab overlap sweep", input);
    let on_pairs = |input| {
        wants("priority-build three-sided-square three-sided-tall", input)
            || wants("range-build range-report range-count", input)
    };
    for shape in Shape::ALL.into_iter().filter(|shape| on_intervals(shape.name())) {
        // Few of the queries of a clustered input, since each has thousands of results.
        let count = if shape == Shape::Clustered { STABS / 50 } else { STABS };
        let queries = workloads::intervals(count, shape, 2);
        intervals(&suite, shape.name(), &workloads::intervals(suite.n, shape, 1), &queries);
    }
    if ["gerp", "exons"].into_iter().any(on_intervals) {
        // Each file is queried with the other, and then with itself.
        let files = bed::genome();
        for ((name, own), (_, other)) in files.iter().zip(files.iter().rev()) {
            intervals(&suite, name, own, &[&other[..], own].concat());
        }
    }
    for shape in Shape::ALL.into_iter().filter(|shape| on_pairs(shape.name())) {
        pairs(&suite, shape.name(), &workloads::points(suite.n, shape, 1));
    }
    if ["cities", "zipcodes"].into_iter().any(on_pairs) {
        workloads::places().iter().for_each(|(name, points)| pairs(&suite, name, points));
    }
}
