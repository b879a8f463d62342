//! `Counting` beside valgrind: `cargo run --release --bin counts -- [JOB] [N]`.
//!
//! Write-backs well above eight bytes for each counted word mean writes that are not counted, or
//! that dirty a line for one word.

#[path = "../../../support/mod.rs"]
mod support;

use peers::writebacks::{self, CHILD};
use support::meter::{Input, Meter, Row};
use writelight::Error;

/// Lets valgrind see the job and nothing else.
struct Isolated;

impl Meter for Isolated {
    fn run(&self, _: usize, setup: &dyn Fn(), body: &dyn Fn()) {
        setup();
        writebacks::isolate(&mut || body());
    }

    fn lap(&self) {
        writebacks::lap();
    }
}

fn name(row: &Row) -> String {
    format!("{}/{}", row.job, row.method)
}

fn main() -> Result<(), Error> {
    let (mut n, mut filter, mut is_child) = (1_000_000, String::new(), false);
    for argument in std::env::args().skip(1) {
        match argument.parse::<f64>() {
            Ok(number) => n = number as usize,
            Err(_) if argument == CHILD => is_child = true,
            Err(_) => filter = argument,
        }
    }
    let (input, rows) = (Input::uniform(n), support::jobs::rows());
    if is_child {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        pool.build_global().expect("rayon starts");
        let row = rows.iter().find(|row| name(row) == filter).expect("a job of that name");
        return row.run(&input, &Isolated);
    }
    println!("| Job | Words written per item | Bytes written back | Bytes over 8 × words |");
    println!("|---|--:|--:|--:|");
    for row in rows.iter().filter(|row| name(row).contains(&filter)) {
        let counts = row.count(&input)?;
        let words = counts.per_item(counts.cost.writes);
        let bytes = writebacks::measure(counts.items, &[&name(row), &n.to_string()]);
        println!("| {} | {words:.2} | {bytes:.1} | {:.2} |", name(row), bytes / (8.0 * words));
    }
    Ok(())
}
