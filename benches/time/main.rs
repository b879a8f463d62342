//! The time of every job on 10^6 uniform points: `cargo bench --bench time -- [JOB]`.

#[path = "../support/mod.rs"]
mod support;

use support::meter::Input;

const ROUNDS: usize = 5;

fn main() -> Result<(), writelight::Error> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let (filter, input) = (filter.unwrap_or_default(), Input::uniform(1_000_000));
    println!("| Job | Method | Fastest of {ROUNDS}, ms | Median | Slowest |");
    println!("|---|---|--:|--:|--:|");
    for row in support::jobs::rows() {
        if format!("{}/{}", row.job, row.method).contains(&filter) {
            let mut times = (0..ROUNDS).map(|_| row.time(&input)).collect::<Result<Vec<_>, _>>()?;
            times.sort();
            let [low, median, high] =
                [0, ROUNDS / 2, ROUNDS - 1].map(|at| times[at].as_secs_f64() * 1e3);
            println!("| {} | {} | {low:.1} | {median:.1} | {high:.1} |", row.job, row.method);
        }
    }
    Ok(())
}
