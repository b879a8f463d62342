//! A tour of the library on generated points or your own: `cargo run --release --example tour`.
//! Add `-- --help` for the options.
// As a test, it belongs to the package in `tests/brief`.
#![cfg(any(not(test), feature = "brief"))]

#[cfg(test)]
mod baselines;
mod options;
mod points;
#[allow(dead_code)]
#[path = "../reader/mod.rs"]
mod reader;
#[cfg(test)]
mod reading;
#[path = "../../benches/support/mod.rs"]
mod support;
mod svg;
mod table;

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use options::{EXAMPLES, HELP, Options};
use points::Points;
use reader::{FORMAT_HELP, Format};

const DEFAULT_POINTS: usize = 100_000;

fn main() -> ExitCode {
    let (errors, code) = match Options::parse(std::env::args_os().skip(1)) {
        Err(mistake) => (vec![format!("{mistake} (see --help)")], 2),
        Ok(options) => match run(&options, &mut io::stdout().lock()) {
            Ok(errors) => (errors, 1),
            Err(error) => (vec![format!("cannot write the output: {error}")], 1),
        },
    };
    for error in &errors {
        // Unlike `eprintln!`, this does not panic if nobody is listening.
        let _ = writeln!(io::stderr(), "tour: {error}");
    }
    ExitCode::from(if errors.is_empty() { 0 } else { code })
}

/// Does as much of the tour as can be done, and returns what went wrong with the rest.
fn run(options: &Options, out: &mut impl Write) -> io::Result<Vec<String>> {
    if options.help {
        return write!(out, "{HELP}{FORMAT_HELP}{EXAMPLES}").map(|()| Vec::new());
    }
    let points = match &options.file {
        None => Points::generate(options.points.unwrap_or(DEFAULT_POINTS)),
        Some(path) => match load(path, &options.format) {
            Ok(points) => points,
            Err(error) => return Ok(vec![error]),
        },
    };
    points.print(out)?;
    let mut errors = Vec::new();
    if let Some(path) = &options.svg {
        match svg::save(&points, path) {
            Ok(count) => writeln!(out, "Drawing  {}, triangles: {count}", path.display())?,
            Err(cause) => errors.push(format!("cannot draw {}: {cause}", path.display())),
        }
    }
    writeln!(out)?;
    errors.extend(table::print(&support::jobs::rows(), &points, out)?);
    Ok(errors)
}

fn load(path: &Path, format: &Format) -> Result<Points, String> {
    let (source, bytes) = if path == Path::new("-") {
        let mut bytes = Vec::new();
        ("standard input".into(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (path.display().to_string(), std::fs::read(path))
    };
    let bytes = bytes.map_err(|error| format!("cannot read {source}: {error}"))?;
    points::read(&source, &bytes, format).map_err(|cause| format!("{source}: {cause}"))
}

#[test]
fn the_tour_prints_every_row_for_generated_points() {
    let options = Options::parse(["--points", "500"].into_iter().map(Into::into)).unwrap();
    let mut out = Vec::new();
    assert_eq!(run(&options, &mut out).unwrap(), Vec::<String>::new());
    let out = String::from_utf8(out).unwrap();
    assert!(out.contains("500 in 3 dimensions"));
    assert!(
        support::jobs::rows().iter().all(|row| out.contains(row.job) && out.contains(row.method))
    );
}
