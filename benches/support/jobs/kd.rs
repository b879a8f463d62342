//! Building and querying the static k-d tree.

use writelight::{Backend, Error, KdTree, KdTreeBuilder};

use crate::support::meter::{Input, Meter, Row, row};
use crate::support::textbook::kd::TopDown;

/// Calls `$job` with the input's points in their own dimension, and the other arguments.
macro_rules! in_dimension {
    ($job:ident $(, $argument:expr)*) => {
        |input: &Input, context, meter| match input.dimensions {
            2 => $job(&input.plane(), context, meter $(, $argument)*),
            _ => $job(&input.points, context, meter $(, $argument)*),
        }
    };
}

pub const ROWS: &[Row] = &[
    row!("k-d build", "writelight", in_dimension!(build, |_| KdTree::builder())),
    row!(
        "k-d build",
        "paper's rounds, p = log² n",
        in_dimension!(build, |log| KdTree::builder().p(log * log))
    ),
    row!("k-d build", "textbook top-down", in_dimension!(build_top_down)),
    row!("k-d 10 nearest", "writelight", in_dimension!(query)),
    row!("k-d 10 nearest", "textbook top-down", in_dimension!(query_top_down)),
];

/// Every fifth point, in no spatial order of ours.
fn queries<const D: usize>(points: &[[f64; D]]) -> Vec<[f64; D]> {
    points.iter().copied().step_by(5).collect()
}

fn build<const D: usize>(
    points: &[[f64; D]],
    context: impl Backend,
    meter: &dyn Meter,
    options: fn(usize) -> KdTreeBuilder,
) -> Result<(), Error> {
    let options = options(points.len().max(2).ilog2() as usize);
    meter.measure(points.len(), || (), |()| options.build_in(points, context))
}

fn build_top_down<const D: usize>(
    points: &[[f64; D]],
    context: impl Backend,
    meter: &dyn Meter,
) -> Result<(), Error> {
    meter.measure(points.len(), || (), |()| TopDown::new(points, context))
}

fn query<const D: usize>(
    points: &[[f64; D]],
    context: impl Backend,
    meter: &dyn Meter,
) -> Result<(), Error> {
    let (tree, queries) = (KdTree::new_in(points, context)?, queries(points));
    let ask = |()| Ok(queries.iter().map(|query| tree.nearest_k(query, 10).len()).sum::<usize>());
    meter.measure(queries.len(), || (), ask)
}

fn query_top_down<const D: usize>(
    points: &[[f64; D]],
    context: impl Backend,
    meter: &dyn Meter,
) -> Result<(), Error> {
    let (tree, queries) = (TopDown::new(points, context)?, queries(points));
    let ask = |()| Ok(queries.iter().map(|query| tree.nearest_k(query, 10).len()).sum::<usize>());
    meter.measure(queries.len(), || (), ask)
}
