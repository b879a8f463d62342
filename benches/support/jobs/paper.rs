//! The paper's own sort and triangulation.

use writelight::{Backend, Delaunay, DelaunayStrategy, Error, SortStrategy, Sorter};

use crate::support::meter::{Input, Meter, Row, row};

pub const ROWS: &[Row] = &[
    row!("sort", "the paper's, incremental", incremental),
    row!("Delaunay", "the paper's, traced", traced),
    row!("Delaunay", "the paper's, untraced", untraced),
];

fn incremental(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    super::sort::measure(input, meter, |keys| {
        Sorter::new().strategy(SortStrategy::Incremental).sort_by_in(keys, f64::total_cmp, context);
        Ok(())
    })
}

fn traced(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    triangulate(DelaunayStrategy::Traced, input, context, meter)
}

fn untraced(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    triangulate(DelaunayStrategy::Untraced, input, context, meter)
}

fn triangulate(
    strategy: DelaunayStrategy,
    input: &Input,
    context: impl Backend,
    meter: &dyn Meter,
) -> Result<(), Error> {
    let (points, builder) = (input.plane(), Delaunay::builder().strategy(strategy));
    meter.measure(points.len(), || (), |()| builder.build_in(&points, context))
}
