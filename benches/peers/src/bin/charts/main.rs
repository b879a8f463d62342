//! Redraws the charts in `docs` from fresh measurements: `cargo run --release --bin charts`.

mod plot;
#[path = "../../../../support/mod.rs"]
mod support;

use std::error::Error;
use std::time::Instant;

use plot::{Panel, Points, Series, draw};
use support::meter::{Counts, Input, Row};
use support::textbook::kd::TopDown;
use support::textbook::sort::mergesort;
use support::workloads::{self, Shape};
use writelight::{
    Alpha, Context, Cost, Counting, DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree,
    KdTree, Plain, Sequential, Throttled,
};

const SIZES: [usize; 4] = [1000, 10_000, 100_000, 1_000_000];
const OMEGAS: [u64; 5] = [1, 3, 10, 30, 100];
const ALPHAS: [usize; 6] = [2, 4, 8, 16, 32, 64];

/// The builds that are charted, each with its write-heavy baseline.
const BUILDS: [(&str, &str); 6] = [
    ("sort", "textbook mergesort"),
    ("k-d build", "textbook top-down"),
    ("Delaunay", "Algorithm 2, untraced"),
    ("interval build", "textbook top-down"),
    ("priority build", "textbook top-down"),
    ("range build", "textbook top-down"),
];

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    builds()?;
    alphas()?;
    throttled()
}

/// Writes against n, and work against ω.
fn builds() -> Outcome {
    let (inputs, rows) = (SIZES.map(Input::uniform), support::jobs::rows());
    let (mut writes, mut work) = (Vec::new(), Vec::new());
    for (job, baseline) in BUILDS {
        let mut counts = Vec::new();
        for method in ["writelight", baseline] {
            let row: &Row =
                rows.iter().find(|row| (row.job, row.method) == (job, method)).ok_or(job)?;
            counts.push((
                method,
                inputs.iter().map(|input| row.count(input)).collect::<Result<Vec<_>, _>>()?,
            ));
        }
        let series = |points: &dyn Fn(&[Counts]) -> Points| {
            counts.iter().map(|(method, counts)| Series::new(method, points(counts))).collect()
        };
        let by_size = |counts: &[Counts]| {
            counts.iter().map(|c| (c.items as f64, c.per_item(c.cost.writes))).collect()
        };
        writes.push(Panel { title: job.into(), series: series(&by_size) });
        let by_omega = |counts: &[Counts]| {
            let largest = counts[SIZES.len() - 1];
            OMEGAS.map(|omega| (omega as f64, largest.per_item(largest.cost.work(omega)))).into()
        };
        let [ours, theirs] = [0, 1].map(|method| counts[method].1[SIZES.len() - 1].cost);
        work.push(Panel {
            title: format!("{job}: {}", break_even(ours, theirs)),
            series: series(&by_omega),
        });
    }
    draw("writes", ["n", "words written per element"], &SIZES.map(|n| n as f64), &writes)?;
    draw("work", ["ω", "work per element"], &OMEGAS.map(|omega| omega as f64), &work)
}

/// The ω from which we do less work.
fn break_even(ours: Cost, theirs: Cost) -> String {
    let omega =
        (ours.reads as f64 - theirs.reads as f64) / (theirs.writes as f64 - ours.writes as f64);
    match (ours.writes < theirs.writes, omega > 1.0) {
        (true, true) => format!("even at ω = {omega:.1}"),
        (true, false) => "ahead from ω = 1".into(),
        (false, _) => "no fewer writes".into(),
    }
}

/// The reads of a query against the writes of an insertion, as α varies.
fn alphas() -> Outcome {
    let points = workloads::points::<2>(100_000, Shape::Uniform, 1);
    let queries = workloads::points::<2>(2000, Shape::Uniform, 2);
    macro_rules! panel {
        ($title:expr, $tree:ident, $item:expr, |$grown:ident, $x:ident, $y:ident| $query:expr) => {{
            let mut costs = [
                ("written by an insertion", Vec::new()),
                ("read by an insertion", Vec::new()),
                ("read by a query", Vec::new()),
            ];
            for alpha in ALPHAS {
                let memory = Counting::new();
                let mut $grown =
                    $tree::new_in(Alpha::new(alpha)?, Context::new(&memory, Sequential));
                points.iter().try_for_each(|&point| $grown.insert($item(point)).map(drop))?;
                let inserting = memory.cost();
                memory.reset();
                queries.iter().for_each(|&[$x, $y]| _ = std::hint::black_box($query));
                let words = [
                    (inserting.writes, &points),
                    (inserting.reads, &points),
                    (memory.cost().reads, &queries),
                ];
                for ((_, series), (words, items)) in costs.iter_mut().zip(words) {
                    series.push((alpha as f64, words as f64 / items.len() as f64));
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

/// Wall time on one thread when writes are slow.
fn throttled() -> Outcome {
    type Slow = Context<Throttled, Sequential>;
    let time = |name, job: &dyn Fn(Slow) -> Result<(), writelight::Error>| {
        let point = |omega| {
            let start = Instant::now();
            job(Context::new(Throttled::new(Plain, omega), Sequential))?;
            Ok((omega as f64, start.elapsed().as_secs_f64() * 1e3))
        };
        OMEGAS
            .into_iter()
            .map(point)
            .collect::<Outcome<_>>()
            .map(|points| Series::new(name, points))
    };
    let (keys, points) = (
        workloads::keys(200_000, Shape::Uniform, 1),
        workloads::points::<3>(200_000, Shape::Uniform, 1),
    );
    let our_sort = |context| {
        writelight::sort_unstable_in(&mut keys.clone(), context);
        Ok(())
    };
    let sorts = vec![
        time("writelight", &our_sort)?,
        time("textbook mergesort", &|context| mergesort(&mut keys.clone(), &u64::lt, context))?,
    ];
    let trees = vec![
        time("writelight", &|context| KdTree::new_in(&points, context).map(drop))?,
        time("textbook top-down", &|context| TopDown::new(&points, context).map(drop))?,
    ];
    let panels = [
        Panel { title: "sort".into(), series: sorts },
        Panel { title: "k-d build".into(), series: trees },
    ];
    draw("throttled", ["ω", "milliseconds"], &OMEGAS.map(|omega| omega as f64), &panels)
}
