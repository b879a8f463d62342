//! The points of a tour, and the account of where they came from.

use std::io::{self, Write};

use writelight::Error;

use crate::reader::{self, Format, Table};
use crate::support::meter::Input;

pub struct Points {
    pub input: Input,
    /// The file's name, or how the points were made.
    pub source: String,
    /// The column of each coordinate; none for generated points.
    pub axes: Vec<String>,
    /// Why it is those columns.
    pub reason: String,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// The line of each point; none for generated points.
    pub lines: Vec<usize>,
}

/// The points in `bytes`, the contents of the file `source`.
pub fn read(source: &str, bytes: &[u8], format: &Format) -> Result<Points, String> {
    let Table { points, axes, reason, notes, lines, .. } = reader::read(bytes, format, &|_| ())?;
    let input = Input { points, dimensions: axes.len() };
    Ok(Points { input, source: source.into(), axes, reason, notes, lines })
}

impl Points {
    pub fn generate(n: usize) -> Self {
        Self {
            input: Input::uniform(n),
            source: "generated uniformly in the unit cube".into(),
            axes: Vec::new(),
            reason: String::new(),
            notes: vec!["give a CSV file to use your own points; see --help".into()],
            lines: Vec::new(),
        }
    }

    /// The least and the greatest coordinate on `axis`.
    pub fn bounds(&self, axis: usize) -> [f64; 2] {
        let values = self.input.points.iter().map(|point| point[axis]);
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
    }

    /// The bounds on `axis`, and its column.
    pub fn describe_axis(&self, axis: usize) -> String {
        let [low, high] = self.bounds(axis);
        let name = ["x", "y", "z"][axis];
        match self.axes.get(axis) {
            Some(column) => format!("{name} = {column}, from {low:?} to {high:?}"),
            None => format!("{name} from {low:.6} to {high:.6}"),
        }
    }

    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let Input { points, dimensions } = &self.input;
        writeln!(out, "Input    {}", self.source)?;
        write!(out, "Points   {} in {dimensions} dimensions", points.len())?;
        match (self.lines.first(), self.lines.last()) {
            (Some(first), Some(last)) => {
                writeln!(out, ", on lines {first} to {last}\nColumns  {}", self.reason)?;
            }
            _ => writeln!(out)?,
        }
        for axis in 0..*dimensions {
            let label = if axis == 0 { "Bounds" } else { "" };
            writeln!(out, "{label:8} {}", self.describe_axis(axis))?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "Note     {note}"))
    }

    /// The library's error, with the file's line in place of an index.
    pub fn explain(&self, error: Error) -> String {
        let message = error.to_string();
        match error.index().and_then(|index| Some((index, self.lines.get(index)?))) {
            Some((index, line)) => {
                message.replacen(&format!("item {index}"), &format!("the point on line {line}"), 1)
            }
            None => message,
        }
    }
}
