//! Building the static interval, priority search and range trees.

use writelight::{Backend, Error, IntervalTree, PriorityTree, RangeTree};

use crate::support::meter::{Input, Meter, Row, row};
use crate::support::textbook::trees;
use crate::support::workloads;

pub const ROWS: &[Row] = &[
    row!("interval build", "writelight", interval),
    row!("interval build", "textbook top-down", textbook_interval),
    row!("priority build", "writelight", priority),
    row!("priority build", "textbook top-down", textbook_priority),
    row!("range build", "writelight", range),
    row!("range build", "textbook top-down", textbook_range),
];

/// Measures `build` on the intervals that the points stand for.
fn on_intervals<T>(
    input: &Input,
    meter: &dyn Meter,
    build: impl Fn(&[std::ops::Range<i32>]) -> Result<T, Error>,
) -> Result<(), Error> {
    let intervals: Vec<_> = input.unit_plane().into_iter().map(workloads::interval).collect();
    meter.measure(intervals.len(), || (), |()| build(&intervals))
}

/// Measures `build` on the first two coordinates.
fn on_pairs<T>(
    input: &Input,
    meter: &dyn Meter,
    build: impl Fn(&[(f64, f64)]) -> Result<T, Error>,
) -> Result<(), Error> {
    let pairs: Vec<_> = input.points.iter().map(|&[x, y, _]| (x, y)).collect();
    meter.measure(pairs.len(), || (), |()| build(&pairs))
}

fn interval(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    on_intervals(input, meter, |intervals| IntervalTree::new_in(intervals, context))
}

fn textbook_interval(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    on_intervals(input, meter, |intervals| trees::IntervalTree::new(intervals, context))
}

fn priority(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    on_pairs(input, meter, |pairs| PriorityTree::new_in(pairs, context))
}

fn textbook_priority(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    on_pairs(input, meter, |pairs| trees::PriorityTree::new(pairs, context))
}

fn range(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    on_pairs(input, meter, |pairs| RangeTree::new_in(pairs, context))
}

fn textbook_range(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    on_pairs(input, meter, |pairs| trees::RangeTree::new(pairs, context))
}
