//! Triangulating the first two coordinates, and their convex hull.

use writelight::{Backend, Delaunay, Error};

use crate::support::meter::{Input, Meter, Row, row};
use crate::support::textbook::delaunay::DivideAndConquer;

pub const ROWS: &[Row] = &[
    row!("Delaunay", "writelight", tuned),
    row!("Delaunay", "textbook divide and conquer", divide_and_conquer),
    row!("convex hull", "writelight", hull),
];

fn tuned(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    let points = input.plane();
    meter.measure(points.len(), || (), |()| Delaunay::new_in(&points, context))
}

fn divide_and_conquer(
    input: &Input,
    context: impl Backend,
    meter: &dyn Meter,
) -> Result<(), Error> {
    // Its predicates are exact only where their products neither overflow nor vanish.
    let mut points = input.plane();
    let largest = points.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
    let scale = if (1e-20..1e20).contains(&largest) { 1.0 } else { largest };
    for x in points.as_flattened_mut() {
        *x = if (*x / scale).abs() > 1e-60 { *x / scale } else { 0.0 };
    }
    meter.measure(points.len(), || (), |()| Ok(DivideAndConquer::new(&points, context)))
}

fn hull(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    let points = input.plane();
    meter.measure(points.len(), || (), |()| writelight::convex_hull_in(&points, context))
}
