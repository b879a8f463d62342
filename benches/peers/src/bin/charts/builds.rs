//! The counted costs of the builds, beside the textbook's.

use writelight::Cost;

use crate::plot::{Panel, Points, Series, draw};
use crate::support::meter::{Counts, Input, Row};
use crate::{OMEGAS, Outcome, support};

const SIZES: [usize; 4] = [1000, 10_000, 100_000, 1_000_000];

/// The builds that are charted, each with its baseline.
const BUILDS: [(&str, &str); 6] = [
    ("sort", "textbook mergesort"),
    ("k-d build", "textbook top-down"),
    ("Delaunay", "textbook divide and conquer"),
    ("interval build", "textbook top-down"),
    ("priority build", "textbook top-down"),
    ("range build", "textbook top-down"),
];

/// Writes against n, and work against ω.
pub fn chart() -> Outcome {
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
    match (ours.writes < theirs.writes, ours.reads > theirs.reads) {
        (true, true) => format!("even at ω = {omega:.1}"),
        (true, false) => "ahead at any ω".into(),
        (false, _) => "writes more".into(),
    }
}
