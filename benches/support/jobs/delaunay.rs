//! Triangulating the first two coordinates, and their convex hull.

use writelight::{Backend, Delaunay, Error};

use crate::support::meter::{Input, Meter, Row, row};

pub const ROWS: &[Row] =
    &[row!("Delaunay", "writelight", tuned), row!("convex hull", "writelight", hull)];

fn tuned(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    let points = input.plane();
    meter.measure(points.len(), || (), |()| Delaunay::new_in(&points, context))
}

fn hull(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    let points = input.plane();
    meter.measure(points.len(), || (), |()| writelight::convex_hull_in(&points, context))
}
