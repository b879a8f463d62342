//! The page traffic of the builds, beside the textbook's: it prints the figures, and redraws
//! `docs/paging.svg`. The cache has 1,024 pages of 4 KiB, and the small memory is 1 MiB.

#[path = "../../../support/pages.rs"]
mod pages;
#[path = "charts/plot.rs"]
mod plot;
#[allow(dead_code)]
#[path = "../../../support/textbook/mod.rs"]
mod textbook;

use pages::{PAGE, Paged, Pager};
use peers::workloads::{self, Shape};
use plot::{Panel, Series, draw};
use writelight::*;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Job<'a> = &'a dyn Fn(usize, Context<Paged<'_>, Sequential>) -> Result<(), Error>;

const SIZES: [usize; 3] = [250_000, 1_000_000, 4_000_000];

/// The bytes paged in and out for each of `n` elements.
fn traffic(n: usize, job: Job<'_>) -> Outcome<[f64; 2]> {
    let pager = Pager::new(1024);
    job(n, Context::new(pager.memory(PAGE), Sequential))?;
    let traffic = pager.take();
    Ok([traffic.paged_in, traffic.paged_out].map(|bytes| bytes as f64 / n as f64))
}

fn points<const D: usize>(n: usize) -> Vec<[f64; D]> {
    workloads::points(n, Shape::Uniform, 1)
}

fn main() -> Outcome {
    let keys = |n| workloads::keys(n, Shape::Uniform, 1);
    let intervals = |n| workloads::intervals(n, Shape::Uniform, 1);
    let pairs = |n| points::<2>(n).into_iter().map(<(f64, f64)>::from).collect::<Vec<_>>();
    let cube = |low: [f64; 3]| (low, low.map(|x| x + 0.001));
    let boxes = |n| points(n).into_iter().map(cube).collect::<Vec<_>>();
    let alone: [(&str, Job<'_>); 4] = [
        ("box build", &|n, c| BoxTree::new_in(&boxes(n), c).map(drop)),
        ("interval build", &|n, c| IntervalTree::new_in(&intervals(n), c).map(drop)),
        ("priority build", &|n, c| PriorityTree::new_in(&pairs(n), c).map(drop)),
        ("range build", &|n, c| RangeTree::new_in(&pairs(n), c).map(drop)),
    ];
    for (name, job) in alone {
        println!("{name}; in and out at {}: {:.1?}", SIZES[2], traffic(SIZES[2], job)?);
    }

    let charted: [(&str, Job<'_>, &str, Job<'_>); 3] = [
        (
            "sort",
            &|n, c| {
                sort_unstable_in(&mut keys(n), c);
                Ok(())
            },
            "textbook mergesort",
            &|n, c| textbook::sort::mergesort(&mut keys(n), &u64::cmp, c),
        ),
        (
            "k-d build",
            &|n, c| KdTree::new_in(&points::<3>(n), c).map(drop),
            "textbook top-down",
            &|n, c| textbook::kd::TopDown::new(&points::<3>(n), c).map(drop),
        ),
        (
            "Delaunay",
            &|n, c| Delaunay::new_in(&points::<2>(n), c).map(drop),
            "divide and conquer",
            &|n, c| {
                textbook::delaunay::DivideAndConquer::new(&points(n), c);
                Ok(())
            },
        ),
    ];
    let mut rows = [Vec::new(), Vec::new()];
    for (title, ours, baseline, theirs) in charted {
        let measure = |job| SIZES.into_iter().map(|n| traffic(n, job)).collect::<Outcome<Vec<_>>>();
        let methods = [("writelight", measure(ours)?), (baseline, measure(theirs)?)];
        for (way, (row, label)) in rows.iter_mut().zip(["in", "out"]).enumerate() {
            let series = methods.iter().map(|(name, figures)| {
                Series::new(
                    name,
                    SIZES.iter().zip(figures).map(|(&n, both)| (n as f64, both[way])).collect(),
                )
            });
            row.push(Panel { title: format!("{title}: paged {label}"), series: series.collect() });
        }
    }
    let panels: Vec<Panel> = rows.into_iter().flatten().collect();
    draw("paging", ["n", "bytes per element"], &SIZES.map(|n| n as f64), &panels)
}
