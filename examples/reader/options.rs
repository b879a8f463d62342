//! The options that say how to read a file.

use std::ffi::OsString;

use encoding_rs::Encoding;

use super::{Column, Format, Mark, quote};

pub const FORMAT_HELP: &str = "\
How to read FILE. Each is worked out from the file if it is not given:
  --columns X,Y[,Z]  the coordinates, by name or by position from 1; east first, then north.
                     Otherwise those named like x/y/z, lng/lat or easting/northing, or else
                     the only two or three columns of numbers
  --separator S      comma, semicolon, tab, space, or one character
  --decimal MARK     point or comma
  --encoding NAME    such as utf-16le, windows-1251 or shift_jis
  --skip N           ignore the first N lines
  --skip-bad-rows    leave out and count the rows that hold no point, instead of stopping
";

/// Splits `--name=value`, or else leaves `text` whole and takes its value from the next of
/// `arguments` when that is asked for.
pub fn option<'a>(
    text: &'a str,
    arguments: &'a mut dyn Iterator<Item = OsString>,
) -> (&'a str, impl FnOnce() -> Result<OsString, String>) {
    let (name, attached) = text.split_once('=').map_or((text, None), |(a, b)| (a, Some(b.into())));
    let mut next = move || arguments.next().filter(|x| !x.as_encoded_bytes().starts_with(b"--"));
    (name, move || attached.or_else(&mut next).ok_or(format!("{name} needs a value")))
}

impl Format {
    /// Takes the [`option`] that was typed as `text`, or says that there is none of that `name`.
    pub fn set(
        &mut self,
        (text, name): (&str, &str),
        value: impl FnOnce() -> Result<OsString, String>,
    ) -> Result<(), String> {
        match name {
            "--columns" => self.columns = parse(name, value()?, COLUMNS, columns)?,
            "--separator" => self.separator = Some(parse(name, value()?, SEPARATORS, separator)?),
            "--decimal" => self.mark = Some(parse(name, value()?, "point or comma", mark)?),
            "--encoding" => {
                let label = |text: &str| Encoding::for_label_no_replacement(text.as_bytes());
                self.encoding = Some(parse(name, value()?, "a name like latin1", label)?);
            }
            "--skip" => self.skip = parse(name, value()?, "a number of lines", |n| n.parse().ok())?,
            "--skip-bad-rows" if name == text => self.skip_bad_rows = true,
            _ => return Err(format!("there is no option {}", quote(text))),
        }
        Ok(())
    }
}

const COLUMNS: &str = "two or three names or positions from 1, like lng,lat or 3,2";
const SEPARATORS: &str = "comma, semicolon, tab, space or one punctuation character";

/// The `value` of the option `name`, or what was `expected` of it.
pub fn parse<T>(
    name: &str,
    value: OsString,
    expected: &str,
    parser: impl Fn(&str) -> Option<T>,
) -> Result<T, String> {
    let value = value.to_string_lossy();
    parser(&value).ok_or_else(|| format!("{name} takes {expected}, not {}", quote(&value)))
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
