//! Builds an index file from a CSV of points, and answers queries from it in a new process at once:
//! `cargo run --release --example nearby -- --help`.
// As a test, it belongs to the package in `tests/brief`.
#![cfg(any(not(test), feature = "brief"))]

mod build;
mod options;
mod query;
#[path = "../reader/mod.rs"]
mod reader;
mod rows;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::process::ExitCode;

use options::{Command, EXAMPLES, HELP};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let (error, code) = match Command::parse(std::env::args_os().skip(1)) {
        Err(mistake) => (format!("{mistake} (see --help)"), 2),
        Ok(command) => match run(&command, &mut io::stdout().lock()) {
            Ok(()) => return ExitCode::SUCCESS,
            Err(error) => match error.downcast_ref::<io::Error>().map(io::Error::kind) {
                // The reader, such as `head`, has all it wants.
                Some(io::ErrorKind::BrokenPipe) => return ExitCode::SUCCESS,
                _ => (error.to_string(), 1),
            },
        },
    };
    // Unlike `eprintln!`, this does not panic if nobody is listening.
    let _ = writeln!(io::stderr(), "nearby: {error}");
    ExitCode::from(code)
}

fn run(command: &Command, out: &mut dyn Write) -> Outcome {
    match command {
        Command::Help => Ok(write!(out, "{HELP}{}{EXAMPLES}", reader::FORMAT_HELP)?),
        Command::Build { file, index, format } => build::build(file, index, format, out),
        Command::Query(query) => query::answer(query, out),
    }
}
