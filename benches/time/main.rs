//! The time of every job on 10^6 uniform points: `cargo bench --bench time -- [JOB]`.

#[path = "../support/mod.rs"]
mod support;

use std::cell::Cell;
use std::fmt;

use divan::Bencher;
use support::meter::{Input, Meter, Row};

fn main() {
    divan::main();
}

#[derive(Clone, Copy)]
struct Named(&'static Row);

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.0.job, self.0.method)
    }
}

struct Divan<'a, 'b>(Cell<Option<Bencher<'a, 'b>>>);

impl Meter for Divan<'_, '_> {
    fn run(&self, items: usize, setup: &dyn Fn(), body: &dyn Fn()) {
        let bencher = self.0.take().expect("a job measures once");
        bencher.counter(items).with_inputs(setup).bench_local_values(|()| body());
    }
}

#[divan::bench(args = support::jobs::rows().into_iter().map(Named), sample_count = 5, sample_size = 1)]
fn job(bencher: Bencher, row: Named) {
    let meter = Divan(Cell::new(Some(bencher)));
    row.0.run(&Input::uniform(1_000_000), &meter).expect("the job runs");
}
