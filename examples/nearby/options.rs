//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::reader::{Format, option, parse, quote};

pub const HELP: &str = "\
Finds the rows of a CSV file that are near a point, through an index that is built once.
If the columns are a longitude and a latitude, distances are kilometres along great circles.

Usage: cargo run --release --example nearby -- build FILE INDEX [OPTIONS]
       cargo run --release --example nearby -- query INDEX X Y [Z] [--count K] [--within R]

  FILE               a CSV file with one point to a row, or - for standard input
  INDEX              where the k-d tree is saved; the rows' text goes beside it, in INDEX.rows
  --count K          print at most K rows, nearest first (default 5, or all those --within)
  --within R         print only the rows within this distance
  -h, --help         print this

";

pub const EXAMPLES: &str = "
Examples:
  cargo run --release --example nearby -- build cities.csv cities.wl
  cargo run --release --example nearby -- query cities.wl -77.04 38.9 --count 3
";

pub enum Command {
    Help,
    Build { file: PathBuf, index: PathBuf, format: Format },
    Query(Query),
}

pub struct Query {
    pub index: PathBuf,
    pub point: Vec<f64>,
    pub count: usize,
    pub within: f64,
}

impl Command {
    pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Self, String> {
        let (mut words, mut format) = (Vec::new(), Format::default());
        let (mut count, mut within) = (None, None);
        while let Some(argument) = arguments.next() {
            let text = argument.to_string_lossy();
            // One dash begins a negative coordinate.
            if text != "-h" && !text.starts_with("--") {
                words.push(argument);
                continue;
            }
            let (name, value) = option(&text, &mut arguments);
            match name {
                "-h" | "--help" => return Ok(Self::Help),
                "--count" => {
                    count = Some(parse(name, value()?, "a whole number", |k| k.parse().ok())?)
                }
                "--within" => {
                    let distance = |text: &str| number(text).filter(|&radius| radius >= 0.0);
                    within = Some(parse(name, value()?, "a distance of 0 or more", distance)?);
                }
                _ => format.set((&text, name), value)?,
            }
        }
        let Some((verb, words)) = words.split_first() else { return Ok(Self::Help) };
        match (&*verb.to_string_lossy(), words) {
            ("build", _) if count.is_some() || within.is_some() => {
                Err("--count and --within are for a query".into())
            }
            ("build", [file, index]) => {
                Ok(Self::Build { file: file.into(), index: index.into(), format })
            }
            ("build", _) => Err("build takes a CSV file, and the index to make".into()),
            ("query", _) if format != Format::default() => {
                Err("the options that say how to read a file are for build".into())
            }
            ("query", [index, point @ ..]) if (2..=3).contains(&point.len()) => {
                let coordinate =
                    |x: &OsString| parse("a coordinate", x.clone(), "a number", number);
                Ok(Self::Query(Query {
                    index: index.into(),
                    point: point.iter().map(coordinate).collect::<Result<_, _>>()?,
                    count: count.unwrap_or(if within.is_some() { usize::MAX } else { 5 }),
                    within: within.unwrap_or(f64::INFINITY),
                }))
            }
            ("query", _) => Err("query takes an index, and two or three coordinates".into()),
            (verb, _) => Err(format!("{} is neither build nor query", quote(verb))),
        }
    }
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}
