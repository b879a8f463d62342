//! Redraws the charts in `docs` from fresh measurements: `cargo run --release --bin charts`.

mod alphas;
mod builds;
mod plot;
#[path = "../../../../support/mod.rs"]
mod support;
mod throttled;

const OMEGAS: [u64; 5] = [1, 3, 10, 30, 100];

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    builds::chart()?;
    alphas::chart()?;
    throttled::chart()
}
