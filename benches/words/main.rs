//! The table of counted words: `cargo bench --bench words -- [JOB] [N...]`.

#[path = "../support/mod.rs"]
mod support;

use support::meter::Input;

fn main() -> Result<(), writelight::Error> {
    let (mut sizes, mut filter) = (Vec::new(), String::new());
    for argument in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        match argument.parse::<f64>() {
            Ok(n) => sizes.push(n as usize),
            Err(_) => filter = argument,
        }
    }
    if sizes.is_empty() {
        sizes = vec![100_000, 1_000_000];
    }
    println!("| Job | Method | n | Reads per item | Writes per item | Span | Work / span |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    let inputs: Vec<Input> = sizes.into_iter().map(Input::uniform).collect();
    for row in support::jobs::rows() {
        if !format!("{}/{}", row.job, row.method).contains(&filter) {
            continue;
        }
        for input in &inputs {
            let counts = row.count(input)?;
            println!(
                "| {} | {} | {} | {:.1} | {:.2} | {} | {} |",
                row.job,
                row.method,
                input.points.len(),
                counts.per_item(counts.cost.reads),
                counts.per_item(counts.cost.writes),
                counts.span,
                counts.cost.work(1) / counts.span.max(1),
            );
        }
    }
    Ok(())
}
