//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use encoding_rs::Encoding;

use crate::read::{Column, Format, Mark, quote};

pub const HELP: &str = "\
Runs writelight's sort and structures on a set of points, beside their textbook versions,
and prints the time, reads and writes of each.

Usage: cargo run --release --example tour -- [FILE] [OPTIONS]

  FILE               a CSV file with one point to a row, or - for standard input
  --points N         without FILE: how many points to generate (default 100000)
  --svg OUT          also draw the Delaunay triangulation of the first two coordinates
  -h, --help         print this

How to read FILE. Each is worked out from the file if it is not given:
  --columns X,Y[,Z]  the coordinates, by name or by position from 1; east first, then north.
                     Otherwise those named like x/y/z, lng/lat or easting/northing, or else
                     the only two or three columns of numbers
  --separator S      comma, semicolon, tab, space, or one character
  --decimal MARK     point or comma
  --encoding NAME    such as utf-16le, windows-1251 or shift_jis
  --skip N           ignore the first N lines
  --skip-bad-rows    leave out and count the rows that hold no point, instead of stopping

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
            let (name, attached) = match text.split_once('=') {
                Some((name, value)) => (name, Some(OsString::from(value))),
                None => (&*text, None),
            };
            let value = || {
                let next = || arguments.next().filter(|x| !x.as_encoded_bytes().starts_with(b"--"));
                attached.or_else(next).ok_or(format!("{name} needs a value"))
            };
            let format = &mut options.format;
            match name {
                "-h" | "--help" => return Ok(Self { help: true, ..Self::default() }),
                "--svg" => options.svg = Some(value()?.into()),
                "--points" => options.points = Some(parse(name, value()?, POINTS, points)?),
                "--columns" => format.columns = parse(name, value()?, COLUMNS, columns)?,
                "--separator" => {
                    format.separator = Some(parse(name, value()?, SEPARATORS, separator)?);
                }
                "--decimal" => format.mark = Some(parse(name, value()?, "point or comma", mark)?),
                "--encoding" => {
                    let label = |text: &str| Encoding::for_label_no_replacement(text.as_bytes());
                    format.encoding = Some(parse(name, value()?, "a name like latin1", label)?);
                }
                "--skip" => {
                    format.skip = parse(name, value()?, "a number of lines", |n| n.parse().ok())?;
                }
                "--skip-bad-rows" if name == text => format.skip_bad_rows = true,
                _ => return Err(format!("there is no option {}", quote(&text))),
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
const COLUMNS: &str = "two or three names or positions from 1, like lng,lat or 3,2";
const SEPARATORS: &str = "comma, semicolon, tab, space or one punctuation character";

fn parse<T>(
    name: &str,
    value: OsString,
    expected: &str,
    parser: impl Fn(&str) -> Option<T>,
) -> Result<T, String> {
    let value = value.to_string_lossy();
    parser(&value).ok_or_else(|| format!("{name} takes {expected}, not {}", quote(&value)))
}

fn points(text: &str) -> Option<usize> {
    let n: f64 = text.replace('_', "").parse().ok()?;
    (n.fract() == 0.0 && (1.0..=1e8).contains(&n)).then_some(n as usize)
}

fn columns(text: &str) -> Option<Vec<Column>> {
    let column = |text: &str| match text.parse::<usize>() {
        Ok(position) => position.checked_sub(1).map(Column::Index),
        Err(_) => (!text.is_empty()).then(|| Column::Name(text.into())),
    };
    let columns: Vec<Column> = text.split(',').map(str::trim).map(column).collect::<Option<_>>()?;
    (2..=3).contains(&columns.len()).then_some(columns)
}

fn separator(text: &str) -> Option<u8> {
    match text.as_bytes() {
        b"comma" => Some(b','),
        b"semicolon" => Some(b';'),
        b"tab" | b"\\t" | b"\t" => Some(b'\t'),
        b"space" | b" " => Some(b' '),
        &[byte] if byte.is_ascii_punctuation() && !b"\".-+".contains(&byte) => Some(byte),
        _ => None,
    }
}

fn mark(text: &str) -> Option<Mark> {
    match text {
        "point" | "." => Some(Mark::Point),
        "comma" | "," => Some(Mark::Comma),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
