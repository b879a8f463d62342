//! Sorting the first coordinate.

use writelight::{Backend, Error};

use crate::support::meter::{Input, Meter, Row, row};
use crate::support::textbook;

pub const ROWS: &[Row] = &[
    row!("sort", "writelight", unstable),
    row!("sort", "writelight, stable", stable),
    row!("sort", "textbook mergesort", mergesort),
];

/// Measures `sort` on the first coordinates.
pub fn measure(
    input: &Input,
    meter: &dyn Meter,
    sort: impl Fn(&mut [f64]) -> Result<(), Error>,
) -> Result<(), Error> {
    let keys = || input.points.iter().map(|point| point[0]).collect::<Vec<_>>();
    meter.measure(input.points.len(), keys, |mut keys| sort(&mut keys).map(|()| keys))
}

fn unstable(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    measure(input, meter, |keys| {
        writelight::sort_unstable_by_in(keys, f64::total_cmp, context);
        Ok(())
    })
}

fn stable(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    measure(input, meter, |keys| {
        writelight::sort_by_in(keys, f64::total_cmp, context);
        Ok(())
    })
}

fn mergesort(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    measure(input, meter, |keys| textbook::sort::mergesort(keys, &f64::total_cmp, context))
}
