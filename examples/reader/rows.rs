//! From text to rows of cells.

use csv::{ReaderBuilder, StringRecord};

use super::Progress;
use super::number::is_number;

/// How many lines or rows a guess about the layout looks at.
pub const SAMPLE: usize = 500;

/// A row that is not blank.
pub struct Row {
    /// The line on which it starts, from 1.
    pub line: usize,
    record: StringRecord,
}

impl Row {
    /// The cell without its padding; empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        let is_padding = |c: char| c.is_whitespace() || "\0\u{feff}\u{200b}".contains(c);
        self.record.get(column).unwrap_or_default().trim_matches(is_padding)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub fn width(&self) -> usize {
        self.record.len()
    }

    /// The width without the empty cells at the end.
    pub fn filled(&self) -> usize {
        (0..self.width()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Makes `# x y` two cells, as `# x,y` is.
    pub fn join_comment_sign(&mut self) {
        if self.cell(0) == "#" {
            let first = format!("# {}", self.cell(1));
            self.record = [first.as_str()].into_iter().chain(self.cells().skip(2)).collect();
        }
    }

    /// How many cells are numbers.
    pub fn numbers(&self) -> usize {
        self.cells().filter(|cell| is_number(cell)).count()
    }
}

/// The separator that a first line such as `sep=;` declares.
pub fn declared_separator(line: &str) -> Option<u8> {
    let (key, rest) = line.trim_matches('"').split_at_checked(4)?;
    let separator = rest.trim_start_matches(' ').bytes().next().filter(u8::is_ascii)?;
    key.eq_ignore_ascii_case("sep=").then_some(separator)
}

/// The separator that yields rows of numbers, and if possible a header.
pub fn guess_separator(text: &str, is_header: impl Fn(&Row) -> bool) -> u8 {
    let lines = text.split_inclusive('\n').filter(|line| !line.trim().is_empty());
    let sample: String = lines.take(SAMPLE).collect();
    let trials = b"\t;|, ".map(|separator| {
        let rows = parse(&tidy(&sample, separator).0, separator, &|_| ()).unwrap_or_default();
        let points: Vec<&Row> = rows.iter().filter(|row| row.numbers() >= 2).collect();
        // Commas and spaces also occur inside cells, so they come last. Between the two, the
        // comma wins unless spaces leave nothing but numbers, as in `1,5 2,5`.
        let rank = match separator {
            b',' => 1,
            b' ' if points.iter().any(|row| row.numbers() < row.width()) => 0,
            b' ' if points.is_empty() => 0,
            b' ' => 2,
            _ if points.is_empty() => 0,
            _ => 3,
        };
        (separator, points.len(), rows.iter().any(&is_header), rank)
    });
    let most = trials.iter().map(|trial| trial.1).max().unwrap_or(0);
    let best = trials
        .into_iter()
        .rev()
        .max_by_key(|&(_, points, header, rank)| (2 * points >= most, header, rank));
    best.map_or(b',', |trial| trial.0)
}

/// The rows of `text`. A space as the separator stands for any run of spaces and tabs.
pub fn split(text: &str, separator: u8, progress: Progress<'_>) -> Result<Vec<Row>, String> {
    match tidy(text, separator) {
        (_, Some(line)) => {
            Err(format!("line {line}: a cell opens a quote and does not end with one"))
        }
        (bytes, None) => parse(&bytes, separator, progress).map_err(|error| error.to_string()),
    }
}

fn parse(bytes: &[u8], separator: u8, progress: Progress<'_>) -> csv::Result<Vec<Row>> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut rows = Vec::new();
    for record in builder.from_reader(bytes).into_records() {
        let record = record?;
        // A record's position is before the empty lines that precede it.
        let line = record.position().map_or(0, |start| {
            if start.record() % 4096 == 0 {
                progress(start.byte() as f64 / bytes.len() as f64);
            }
            let rest = bytes[start.byte() as usize..].iter();
            start.line() as usize + rest.take_while(|&&byte| byte == b'\n').count()
        });
        rows.extend(Some(Row { line, record }).filter(|row| row.filled() > 0));
    }
    Ok(rows)
}

/// Removes the padding before cells, which would hide their quotes from the parser. Also returns
/// the first line with a stray quote, from which the parser would swallow rows without a word.
fn tidy(text: &str, separator: u8) -> (Vec<u8>, Option<usize>) {
    let is_padding = |byte: u8| b" \t".contains(&byte) && (byte != separator || byte == b' ');
    let is_end = |byte: u8| byte == separator || byte == b'\n';
    let (mut tidied, mut stray) = (Vec::with_capacity(text.len()), None);
    let (mut line, mut opened, mut at_start) = (1, None, true);
    let mut bytes = text.bytes().peekable();
    while let Some(mut byte) = bytes.next() {
        match opened {
            Some(_) if byte != b'"' => {}
            Some(_) if bytes.next_if_eq(&b'"').is_some() => tidied.push(b'"'),
            Some(first) => {
                opened = None;
                let next = bytes.peek().filter(|&&next| !is_end(next) && !is_padding(next));
                // The parser would also read `"1"2` as 12.
                if next.is_some_and(|next| first < line || next.is_ascii_digit()) {
                    stray = stray.or(Some(first));
                }
            }
            None if at_start && is_padding(byte) => continue,
            None if separator == b' ' && is_padding(byte) => {
                while bytes.next_if(|&next| is_padding(next)).is_some() {}
                if bytes.peek().is_none_or(|&next| next == b'\n') {
                    continue;
                }
                (byte, at_start) = (b' ', true);
            }
            None => {
                opened = (at_start && byte == b'"').then_some(line);
                at_start = is_end(byte);
            }
        }
        line += usize::from(byte == b'\n');
        tidied.push(byte);
    }
    (tidied, stray.or(opened))
}
