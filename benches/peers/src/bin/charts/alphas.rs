//! The counted costs of the α-labeled trees.

use std::cell::RefCell;

use writelight::{
    Alpha, Context, Counting, DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree,
    Sequential,
};

use crate::Outcome;
use crate::plot::{Panel, Series, draw};
use crate::support::doubling;
use crate::support::workloads::{self, Shape};

const ALPHAS: [usize; 6] = [2, 4, 8, 16, 32, 64];

/// The reads of a query against the writes of an insertion, as α varies. All are means over the
/// last doubling.
pub fn chart() -> Outcome {
    let points = workloads::points::<2>(100_000, Shape::Uniform, 1);
    let queries = workloads::points::<2>(500, Shape::Uniform, 2);
    macro_rules! panel {
        ($title:expr, $tree:ident, $item:expr, |$grown:ident, $x:ident, $y:ident| $query:expr) => {{
            let mut costs = [
                ("written by an insertion", Vec::new()),
                ("read by an insertion", Vec::new()),
                ("read by a query", Vec::new()),
            ];
            for alpha in ALPHAS {
                let memory = Counting::new();
                let context = Context::new(&memory, Sequential);
                let grown = RefCell::new($tree::new_in(Alpha::new(alpha)?, context));
                let (mut laps, mut asking) = (Vec::new(), 0);
                let insert = |run: &[[f64; 2]]| {
                    run.iter().try_for_each(|&p| grown.borrow_mut().insert($item(p)).map(drop))
                };
                doubling::grow(&points, insert, || {
                    let (before, $grown) = (memory.cost(), grown.borrow());
                    laps.push([before.writes, before.reads - asking]);
                    queries.iter().for_each(|&[$x, $y]| _ = std::hint::black_box($query));
                    asking += memory.cost().reads - before.reads;
                })?;
                let mean =
                    |at: usize| doubling::mean(points.len(), laps.iter().map(|x| x[at] as f64));
                let words = [mean(0), mean(1), asking as f64 / (laps.len() * queries.len()) as f64];
                for ((_, series), words) in costs.iter_mut().zip(words) {
                    series.push((alpha as f64, words));
                }
            }
            Panel {
                title: $title.into(),
                series: costs.map(|(name, points)| Series::new(name, points)).into(),
            }
        }};
    }
    let pair = |[x, y]: [f64; 2]| (x, y);
    let panels = [
        panel!("interval tree", DynamicIntervalTree, workloads::interval, |tree, x, y| tree
            .stab(&workloads::interval([x, y]).start)
            .count()),
        panel!("priority tree", DynamicPriorityTree, pair, |tree, x, _y| tree
            .query(x..x + 0.01, 0.99..)
            .count()),
        panel!("range tree", DynamicRangeTree, pair, |tree, x, y| tree
            .query(x..x + 0.01, y..y + 0.01)
            .count()),
    ];
    draw("alpha", ["α", "words"], &ALPHAS.map(|alpha| alpha as f64), &panels)
}
