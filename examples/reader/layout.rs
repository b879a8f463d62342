//! Finds the header, the first row of data and the coordinate columns.

use super::number::{is_missing, is_number};
use super::rows::{Row, SAMPLE};
use super::{Column, names, quote};

/// Where a file keeps its points.
pub struct Layout<'a> {
    /// Titles and the like.
    pub above: &'a [Row],
    pub header: Option<&'a Row>,
    pub body: &'a [Row],
    /// The usual number of cells in a row of the body.
    pub width: usize,
    /// The columns that mostly hold numbers.
    pub numeric: Vec<usize>,
}

/// Whether `row` has the names that the user gave or, if there are none, names of coordinates.
pub fn is_header(row: &Row, wanted: &[Column]) -> bool {
    let mut given = wanted.iter().filter_map(Column::name).peekable();
    if given.peek().is_none() {
        return !names::coordinate_sets(row).is_empty();
    }
    given.all(|name| row.cells().any(|cell| names::matches(cell, name)))
}

/// The most common width among the rows that could be points; of two, the earlier.
fn usual_width(rows: &[Row]) -> Option<usize> {
    let points = rows.iter().take(SAMPLE).filter(|row| row.numbers() >= 2);
    let widths: Vec<usize> = points.map(Row::width).collect();
    widths.iter().rev().copied().max_by_key(|&w| widths.iter().filter(|&&x| x == w).count())
}

impl<'a> Layout<'a> {
    pub fn find(rows: &'a [Row], wanted: &[Column]) -> Result<Self, String> {
        let first = rows.first().ok_or("the file is empty")?;
        let sample = &rows[..rows.len().min(SAMPLE)];
        let named = (sample.iter().position(|row| is_header(row, wanted)))
            .or_else(|| sample.iter().position(|row| is_header(row, &[])));
        let (header, start) = match named {
            Some(header) => (Some(header), header + 1),
            None => Self::find_by_shape(sample).ok_or_else(|| {
                let text = quote(&first.cells().collect::<Vec<_>>().join(" "));
                format!(
                    "no row has two numbers in cells of their own; line {} is {text}",
                    first.line
                )
            })?,
        };
        let (above, body) = (&rows[..header.unwrap_or(start)], &rows[start..]);
        let header = header.map(|index| &rows[index]);
        let width = usual_width(body).or(header.map(Row::width)).unwrap_or(0);
        let is_numeric = |&column: &usize| {
            let cells = body.iter().take(SAMPLE).map(|row| row.cell(column));
            let (numbers, texts): (Vec<_>, Vec<_>) =
                cells.filter(|x| !x.is_empty() && !is_missing(x)).partition(|x| is_number(x));
            !numbers.is_empty() && numbers.len() >= texts.len()
        };
        Ok(Self { above, header, body, width, numeric: (0..width).filter(is_numeric).collect() })
    }

    /// The header, if any, and the first row of data, when no names are known.
    fn find_by_shape(rows: &[Row]) -> Option<(Option<usize>, usize)> {
        let width = usual_width(rows)?;
        let point = rows.iter().position(|row| row.width() == width && row.numbers() >= 2)?;
        let under_numbers = || (0..width).filter(|&column| is_number(rows[point].cell(column)));
        // A faulty first row must be reported, not passed over as a header or a title.
        let is_data = |row: &&Row| {
            let mut cells = under_numbers().map(|column| row.cell(column));
            row.numbers() >= 2 && !row.cell(0).starts_with('#')
                || row.width() > 1 && cells.any(|cell| is_number(cell) || is_missing(cell))
                || row.width() == 1 && row.numbers() == 1
        };
        let start = point - rows[..point].iter().rev().take_while(is_data).count();
        let mut above = (0..start).rev().skip_while(|&index| {
            index > 0 && under_numbers().all(|column| names::is_unit(rows[index].cell(column)))
        });
        let header = above.next().filter(|&index| rows[index].filled() >= 2);
        let header = header
            .filter(|&index| rows[index].filled() <= width)
            .filter(|&index| rows[index].width() >= rows[point].filled());
        Some((header, header.map_or(start, |index| index + 1)))
    }

    /// The column's name; empty if it has none.
    pub fn name(&self, column: usize) -> &'a str {
        self.header.map_or("", |header| header.cell(column))
    }

    /// The column as messages call it.
    pub fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("{} (column {})", quote(name), column + 1),
        }
    }

    fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let mut list: Vec<String> = columns.into_iter().map(|c| self.describe(c)).collect();
        if list.len() > 20 {
            list.splice(20.., ["...".into()]);
        }
        list.join(", ")
    }

    /// The coordinate columns, and why it is these.
    pub fn columns(&self, wanted: &[Column]) -> Result<(Vec<usize>, String), String> {
        if !wanted.is_empty() {
            let columns: Vec<_> =
                wanted.iter().map(|c| self.locate(c)).collect::<Result<_, _>>()?;
            return match (1..columns.len()).find(|&i| columns[..i].contains(&columns[i])) {
                Some(i) => Err(format!("--columns has {} twice", self.describe(columns[i]))),
                None => Ok((columns, "given by --columns".into())),
            };
        }
        let mut sets = self.header.map(names::coordinate_sets).unwrap_or_default().into_iter();
        let Some(mut columns) = sets.next() else { return self.columns_by_content() };
        for &column in &columns {
            self.locate(&Column::Name(self.name(column).into()))?;
        }
        let mut reason = String::from("guessed from their names");
        if columns.len() == 3 && self.body.iter().all(|row| row.cell(columns[2]).is_empty()) {
            reason += &format!("; {} is empty", self.list(columns.pop()));
        }
        if let Some(others) = sets.next() {
            reason += &format!("; --columns can choose {} instead", self.list(others));
        }
        Ok((columns, reason))
    }

    fn locate(&self, wanted: &Column) -> Result<usize, String> {
        let width = self.header.map_or(self.width, Row::filled);
        let name = match *wanted {
            Column::Index(index) if index < width => return Ok(index),
            Column::Index(index) => {
                return Err(format!("there is no column {}; the file has {width}", index + 1));
            }
            Column::Name(ref name) => name,
        };
        let Some(Row { line, .. }) = self.header else {
            return Err(format!(
                "no header has {}; give positions, like --columns 1,2",
                quote(name)
            ));
        };
        let mut found: Vec<_> =
            (0..width).filter(|&c| names::matches(self.name(c), name)).collect();
        if found.iter().any(|&column| self.name(column) == name) {
            found.retain(|&column| self.name(column) == name);
        }
        let name = quote(name);
        match found[..] {
            [column] => Ok(column),
            [] => {
                Err(format!("line {line}: no column is {name}; there are {}", self.list(0..width)))
            }
            _ => Err(format!(
                "line {line}: {} share a name; give --columns by position",
                self.list(found)
            )),
        }
    }

    fn columns_by_content(&self) -> Result<(Vec<usize>, String), String> {
        let mut columns = self.numeric.clone();
        let mut reason = String::from("guessed as the only columns of numbers");
        if columns.len() > 2 && self.is_label(columns[0]) {
            reason += &format!(" but {}, which labels the rows", self.describe(columns.remove(0)));
        }
        // One axis by name means that its partner is missing or misspelt, not that any will do.
        let lone_axis = (0..self.width).any(|column| names::is_axis(self.name(column)));
        if (2..=3).contains(&columns.len()) && !lone_axis {
            return Ok((columns, reason));
        }
        Err(format!(
            "line {}: cannot tell which columns are the coordinates; there are numbers in {}; \
             choose two or three with --columns",
            self.header.or(self.body.first()).map_or(1, |row| row.line),
            if self.numeric.is_empty() { "none".into() } else { self.list(self.numeric.clone()) },
        ))
    }

    fn is_label(&self, column: usize) -> bool {
        let value = |row: &Row| row.cell(column).parse::<u32>().ok().map(u64::from);
        let counts =
            |first: u64| self.body.iter().zip(first..).all(|(row, n)| value(row) == Some(n));
        self.header.is_some() && names::is_label(self.name(column))
            || self.body.len() > 3 && (counts(0) || counts(1))
    }
}
