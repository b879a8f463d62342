//! Reads points from CSV as people save it.
//!
//! Whatever is guessed or left out is reported, and what could be read in two ways is refused with
//! its line. The steps are `text`, `rows`, `layout` and `body`.

mod body;
mod layout;
mod names;
mod number;
mod options;
mod rows;
mod text;

use encoding_rs::Encoding;

use body::{Body, note};
use layout::Layout;
pub use number::Mark;
use number::Notation;
pub use options::{FORMAT_HELP, option, parse};
use rows::Row;

/// The points of a file.
pub struct Table {
    /// The third coordinate is 0 if there are two `axes`.
    pub points: Vec<[f64; 3]>,
    /// The column of each coordinate.
    pub axes: Vec<String>,
    /// Which of those is the longitude, if they are just that and a latitude.
    pub longitude: Option<usize>,
    /// Why it is those columns.
    pub reason: String,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// The line of each point, from 1.
    pub lines: Vec<usize>,
    /// The file, decoded, with every line ending in `\n`.
    pub text: String,
}

/// Learns how much of the reading is done, from 0 to 1.
pub type Progress<'a> = &'a dyn Fn(f64);

/// A column that the user chose.
#[derive(Debug, PartialEq)]
pub enum Column {
    Name(String),
    /// From 0.
    Index(usize),
}

impl Column {
    fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }
}

/// What the user said about the file. The rest is worked out.
#[derive(Debug, Default, PartialEq)]
pub struct Format {
    pub columns: Vec<Column>,
    pub separator: Option<u8>,
    pub mark: Option<Mark>,
    pub encoding: Option<&'static Encoding>,
    pub skip: usize,
    pub skip_bad_rows: bool,
}

/// The user's text, shortened and with its control characters escaped, for a message.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The points in the `bytes` of a file.
pub fn read(bytes: &[u8], format: &Format, progress: Progress<'_>) -> Result<Table, String> {
    let mut notes = Vec::new();
    let text = text::decode(bytes, format.encoding, &mut notes)?;
    let (rows, separator) = table(&text, format, &|done| progress(done / 2.0))?;
    let layout = Layout::find(&rows, &format.columns)?;
    let (columns, reason) = layout.columns(&format.columns)?;
    let body = Body { layout: &layout, columns: &columns };
    let rows = body.rows(&mut notes)?;

    let [east, north] = [0, 1].map(|axis| layout.name(columns[axis]));
    let degrees = names::is_longitude(east) && names::is_latitude(north);
    let swapped = names::is_latitude(east) && names::is_longitude(north);
    let thousands = !(degrees || swapped) || columns.len() == 3;
    let guess = |notes| number::guess_mark(&rows, &columns, thousands, separator, notes);
    let mark = format.mark.map_or_else(|| guess(&mut notes), Ok)?;
    let notation = Notation { mark, thousands };
    if (separator, mark) != (b',', Mark::Point) {
        let (separator, mark) = (char::from(separator), mark.name());
        notes.push(format!("read with the separator {separator:?} and a decimal {mark}"));
    }

    let progress = &|done: f64| progress(0.5 + done / 2.0);
    let (points, lines) =
        body.points(&rows, notation, format.skip_bad_rows, &mut notes, progress)?;
    if degrees {
        let is_off = |[x, y, _]: [f64; 3]| x.abs() > 360.0 || y.abs() > 90.0;
        let off: Vec<_> =
            (0..lines.len()).filter(|&i| is_off(points[i])).map(|i| lines[i]).collect();
        note(&mut notes, &off, "kept, but not on the globe; are the columns swapped?");
    }
    if swapped {
        notes.push("latitude is given first, so it is x and north is to the right".into());
    }
    let axes = columns.iter().map(|&column| layout.describe(column)).collect();
    let longitude = ((degrees || swapped) && columns.len() == 2).then_some(usize::from(!degrees));
    Ok(Table { points, axes, longitude, reason, notes, lines, text })
}

/// The rows of `text`, and their separator.
fn table(text: &str, format: &Format, progress: Progress<'_>) -> Result<(Vec<Row>, u8), String> {
    let declared = text.lines().next().and_then(rows::declared_separator);
    let skip = format.skip.max(usize::from(declared.is_some()));
    // Skipped lines are emptied, so that the others keep their numbers.
    let lines = text.split_inclusive('\n').enumerate();
    let text: String = lines.map(|(index, line)| if index < skip { "\n" } else { line }).collect();
    if format.skip > 0 && text.trim().is_empty() {
        return Err(format!("nothing is left after --skip {skip}"));
    }
    if text
        .trim_start()
        .strip_prefix(['{', '[', '<'])
        .is_some_and(|rest| rest.trim_start().starts_with(['{', '[', '"', '?', '!']))
    {
        return Err("the file is JSON or XML, not CSV".into());
    }
    let guess = || rows::guess_separator(&text, |row| layout::is_header(row, &format.columns));
    let separator = format.separator.or(declared).unwrap_or_else(guess);
    let mut rows = rows::split(&text, separator, progress)?;
    if separator == b' ' {
        rows.iter_mut().for_each(Row::join_comment_sign);
    }
    Ok((rows, separator))
}
