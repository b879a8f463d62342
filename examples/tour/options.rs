//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::reader::{Format, option, parse, quote};

pub const HELP: &str = "\
Runs writelight's sort and structures on a set of points, beside their textbook versions,
and prints the time, reads and writes of each.

Usage: cargo run --release --example tour -- [FILE] [OPTIONS]

  FILE               a CSV file with one point to a row, or - for standard input
  --points N         without FILE: how many points to generate (default 100000)
  --svg OUT          also draw the Delaunay triangulation of the first two coordinates
  -h, --help         print this

";

pub const EXAMPLES: &str = "
Examples:
  cargo run --release --example tour
  cargo run --release --example tour -- --points 1e6
  cargo run --release --example tour -- cities.csv --svg cities.svg
  cargo run --release --example tour -- scan.txt --columns 2,3,4
";

/// What the user asked for.
#[derive(Debug, Default)]
pub struct Options {
    pub help: bool,
    pub file: Option<PathBuf>,
    pub points: Option<usize>,
    pub svg: Option<PathBuf>,
    pub format: Format,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Self, String> {
        let mut options = Self::default();
        while let Some(argument) = arguments.next() {
            let text = argument.to_string_lossy();
            if text == "-" || !text.starts_with('-') {
                if options.file.is_some() {
                    let extra = quote(&text);
                    return Err(format!("{extra} is a second file; columns go in --columns X,Y"));
                }
                options.file = Some(argument.into());
                continue;
            }
            let (name, value) = option(&text, &mut arguments);
            match name {
                "-h" | "--help" => return Ok(Self { help: true, ..Self::default() }),
                "--svg" => options.svg = Some(value()?.into()),
                "--points" => options.points = Some(parse(name, value()?, POINTS, points)?),
                _ => options.format.set((&text, name), value)?,
            }
        }
        match options.file {
            Some(_) if options.points.is_some() => Err("give a file or --points, not both".into()),
            None if options.format != Format::default() => {
                Err("the options say how to read a file, but no file is given".into())
            }
            _ => Ok(options),
        }
    }
}

const POINTS: &str = "a whole number from 1 to 100000000";

fn points(text: &str) -> Option<usize> {
    let n: f64 = text.replace('_', "").parse().ok()?;
    (n.fract() == 0.0 && (1.0..=1e8).contains(&n)).then_some(n as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reader::Column;

    fn options(line: &str) -> Result<Options, String> {
        Options::parse(line.split_whitespace().map(OsString::from))
    }

    #[test]
    fn values_follow_a_space_or_an_equals_sign() {
        let given = options("--columns=lng,2 a.csv --svg a.svg --separator tab").unwrap();
        assert_eq!(given.format.columns, [Column::Name("lng".into()), Column::Index(1)]);
        assert_eq!((given.file, given.svg), (Some("a.csv".into()), Some("a.svg".into())));
        assert_eq!(given.format.separator, Some(b'\t'));
        assert_eq!(options("--points 1e6").unwrap().points, Some(1_000_000));
    }

    #[test]
    fn mistakes_are_named() {
        for (line, cause) in [
            ("--points 0", "--points takes"),
            ("--points 2.5", "--points takes"),
            ("--points 1e30", "--points takes"),
            ("--svg --points 5", "--svg needs a value"),
            ("a.csv --points 5", "not both"),
            ("a.csv --columns 0,1", "positions from 1"),
            ("a.csv --columns x", "two or three"),
            ("a.csv x y", "second file"),
            ("--columns x,y", "no file"),
            ("--colums x,y", "no option \"--colums\""),
        ] {
            assert!(options(line).unwrap_err().contains(cause), "{line}");
        }
    }
}
