//! Turns the rows under the header into points.

use super::layout::Layout;
use super::number::{Notation, is_missing, is_number};
use super::rows::Row;
use super::{Progress, names};

/// The rows of a file and the columns to take from them.
pub struct Body<'a> {
    pub layout: &'a Layout<'a>,
    pub columns: &'a [usize],
}

/// One note for all the `lines` of which `what` is true.
pub fn note(notes: &mut Vec<String>, lines: &[usize], what: &str) {
    match lines {
        [] => {}
        [line] => notes.push(format!("line {line}: {what}")),
        [line, rest @ ..] => notes.push(format!("line {line} and {} more: {what}", rest.len())),
    }
}

impl<'a> Body<'a> {
    fn coordinates(&self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        self.columns.iter().map(|&column| row.cell(column))
    }

    /// The rows that should be points. All others are noted.
    pub fn rows(&self, notes: &mut Vec<String>) -> Result<Vec<&'a Row>, String> {
        let Layout { above, header, body, width, .. } = *self.layout;
        let is_point = |row: &&'a Row| row.width() == width && self.coordinates(row).all(is_number);
        if let Some(Row { line, .. }) = above.iter().rfind(|x| is_point(x) && !self.is_comment(x)) {
            return Err(format!(
                "line {line}: this looks like a point, but is above the table; \
                 move it, or leave it out with --skip {line}"
            ));
        }
        let lines: Vec<usize> = above.iter().map(|row| row.line).collect();
        note(notes, &lines, "skipped, above the table");

        let (mut rows, mut units, mut asides) = (Vec::new(), Vec::new(), Vec::new());
        for (index, row) in body.iter().enumerate() {
            if index == 0 && header.is_some() && self.coordinates(row).all(names::is_unit) {
                units.push(row.line);
            } else if self.is_comment(row) || header.is_some_and(|x| x.cells().eq(row.cells())) {
                asides.push(row.line);
            } else {
                rows.push(row);
            }
        }
        note(notes, &units, "skipped as units");
        note(notes, &asides, "skipped as a comment or a repeated header");
        let broken = rows.iter().filter(|row| row.cells().any(|cell| cell.contains('\n')));
        let lines: Vec<usize> = broken.map(|row| row.line).collect();
        note(notes, &lines, "a quoted cell runs over several lines, which are read as one row");
        Ok(rows)
    }

    /// `#` also starts colours, numbered names and a spreadsheet's errors, which are data.
    fn is_comment(&self, row: &'a Row) -> bool {
        let first = row.cell(0);
        let is_alone = row.filled() == 1 && !is_missing(first);
        let is_prose = first.starts_with("# ") && !self.coordinates(row).all(is_number);
        is_prose || is_alone && (first.starts_with('#') || first.starts_with("```"))
    }

    /// The points in `rows`, and the line of each.
    pub fn points(
        &self,
        rows: &[&'a Row],
        notation: Notation,
        skip_bad_rows: bool,
        notes: &mut Vec<String>,
        progress: Progress<'_>,
    ) -> Result<(Vec<[f64; 3]>, Vec<usize>), String> {
        let (mut points, mut lines, mut grouped) = (Vec::new(), Vec::new(), Vec::new());
        let (mut first_fault, mut faults) = (None, 0);
        let thousands = notation.mark.other();
        for (index, &row) in rows.iter().enumerate() {
            if index % 4096 == 0 {
                progress(index as f64 / rows.len() as f64);
            }
            if index + 1 == rows.len() && self.is_total(row, &points, notation) {
                note(notes, &[row.line], "skipped as a row of totals");
                break;
            }
            match self.point(row, notation) {
                Ok(point) => {
                    points.push(point);
                    lines.push(row.line);
                    if self.coordinates(row).any(|cell| cell.contains(thousands.symbol())) {
                        grouped.push(row.line);
                    }
                }
                Err(fault) => {
                    first_fault.get_or_insert(fault);
                    faults += 1;
                }
            }
        }
        if points.is_empty() {
            let line = self.layout.header.map_or(1, |header| header.line);
            return Err(first_fault.unwrap_or(format!("line {line}: there are no points below")));
        }
        if let Some(fault) = first_fault {
            let count = format!("{faults} of {} rows", faults + points.len());
            if !skip_bad_rows {
                return Err(format!("{fault}; --skip-bad-rows would leave out {count}"));
            }
            notes.push(format!("{count} are left out; the first is {fault}"));
        }
        note(notes, &grouped, &format!("a {} is read as marking thousands", thousands.name()));
        Ok((points, lines))
    }

    /// The row's point, or why it has none.
    fn point(&self, row: &Row, notation: Notation) -> Result<[f64; 3], String> {
        self.check_width(row)?;
        let mut point = [0.0; 3];
        for (value, &column) in point.iter_mut().zip(self.columns) {
            *value = notation.parse(row.cell(column)).map_err(|cause| {
                format!("line {}, {}: {cause}", row.line, self.layout.describe(column))
            })?;
        }
        Ok(point)
    }

    /// A cell too many or too few shifts other numbers into the coordinates' places.
    fn check_width(&self, row: &Row) -> Result<(), String> {
        let Layout { header, width: usual, ref numeric, .. } = *self.layout;
        let (line, width) = (row.line, row.width());
        let expected = header.map_or(usual, Row::width);
        let whose = if header.is_some() { "the header has" } else { "other rows have" };
        let counts = || format!("line {line}: {whose} {expected} cells and this row {width}");
        if row.filled() > header.map_or(usual, |x| x.filled().max(usual.min(expected)))
            || width > expected.max(usual)
        {
            return Err(format!("{}; a cell that holds the separator needs quotes", counts()));
        }
        // Some programs leave off empty cells at the end. That is safe where a shift would show,
        // because it would bring text into the last coordinate.
        let after = self.columns.iter().max().map_or(0, |last| last + 1);
        if width < after || width < header.map_or(usual, Row::filled) && numeric.contains(&after) {
            return Err(counts());
        }
        Ok(())
    }

    /// Whether `row`, which follows `points`, is a spreadsheet's total rather than a place
    /// that is called Total.
    fn is_total(&self, row: &Row, points: &[[f64; 3]], notation: Notation) -> bool {
        let sums_up = |point: [f64; 3]| {
            (0..3).all(|axis| {
                let sum: f64 = points.iter().map(|point| point[axis]).sum();
                let is_near = |x: f64| (point[axis] - x).abs() <= 1e-3 * x.abs();
                is_near(sum) || is_near(sum / points.len() as f64)
            })
        };
        row.cells().any(names::is_total) && self.point(row, notation).map_or(true, sums_up)
    }
}
