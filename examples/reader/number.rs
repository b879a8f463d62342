//! Numbers as people write them.

use super::quote;
use super::rows::Row;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// What sets thousands apart where this marks decimals.
    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    pub fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

/// How a file writes its numbers.
#[derive(Clone, Copy)]
pub struct Notation {
    pub mark: Mark,
    /// Whether thousands may be set apart. Degrees have none.
    pub thousands: bool,
}

impl Notation {
    /// The cell as Rust would write it, if it is a number in this notation.
    fn respell(self, cell: &str) -> Option<String> {
        let (mark, other) = (self.mark.symbol(), self.mark.other().symbol());
        let cell = cell.strip_suffix('°').unwrap_or(cell).replace(['\u{2212}', '\u{2013}'], "-");
        let (sign, unsigned) = cell.split_at(usize::from(cell.starts_with(['-', '+'])));
        let (whole, rest) =
            unsigned.split_at(unsigned.find([mark, 'e', 'E']).unwrap_or(unsigned.len()));
        let groups: Vec<&str> =
            whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let well_grouped = self.thousands
            && (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && !rest.contains(['e', 'E'])
            && groups[1..].iter().all(|group| group.len() == 3);
        let digits = groups.concat();
        let plain = format!("{sign}{digits}{}", rest.replacen(mark, ".", 1));
        let valid = (groups.len() == 1 || well_grouped)
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && !rest.contains(other)
            && !rest.ends_with(',')
            && plain.parse::<f64>().is_ok();
        valid.then_some(plain)
    }

    pub fn accepts(self, cell: &str) -> bool {
        self.respell(cell).is_some()
    }

    /// The cell's finite value, or what is wrong with it.
    pub fn parse(self, cell: &str) -> Result<f64, String> {
        let Some(plain) = self.respell(cell) else {
            return Err(match cell {
                "" => "the cell is empty".into(),
                _ if !is_number(cell) => format!("{} is not a finite number", quote(cell)),
                _ => format!(
                    "{} is not a number{} with a decimal {} (see --decimal)",
                    quote(cell),
                    if self.thousands { "" } else { " of degrees" },
                    self.mark.name(),
                ),
            });
        };
        let value = plain.parse().ok().filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| format!("{} is too large for an f64", quote(cell)))?;
        if plain.parse::<i128>().is_ok_and(|integer| integer != value as i128) {
            return Err(format!("{} is an integer that an f64 would round", quote(cell)));
        }
        Ok(value)
    }
}

/// Whether the cell is a number in any notation.
pub fn is_number(cell: &str) -> bool {
    [Mark::Point, Mark::Comma].iter().any(|&mark| Notation { mark, thousands: true }.accepts(cell))
}

/// Whether the cell is a usual way of saying that a number is missing.
pub fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["na", "n/a", "nan", "null", "none", "inf", "-inf", "-", "?"];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || cell.starts_with('#') && (cell == "#N/A" || cell.ends_with(['!', '?']))
}

/// The decimal mark of `columns`. Any cell that can be read in only one way settles it; `1,234`
/// and `1.234` can be read in two.
pub fn guess_mark(
    rows: &[&Row],
    columns: &[usize],
    thousands: bool,
    separator: u8,
    notes: &mut Vec<String>,
) -> Result<Mark, String> {
    let [point, comma] = [Mark::Point, Mark::Comma].map(|mark| Notation { mark, thousands });
    let (mut doubtful, mut all_marked) = (None, true);
    for (line, cell) in rows.iter().flat_map(|row| columns.iter().map(|&c| (row.line, row.cell(c))))
    {
        match (point.respell(cell), comma.respell(cell)) {
            (Some(_), None) => return Ok(Mark::Point),
            (None, Some(_)) => return Ok(Mark::Comma),
            (Some(one), Some(other)) if one != other => doubtful = doubtful.or(Some((line, cell))),
            (Some(_), Some(_)) => all_marked = false,
            (None, None) => {}
        }
    }
    let Some((line, cell)) = doubtful else { return Ok(Mark::Point) };
    let mark = if cell.contains(',') { Mark::Comma } else { Mark::Point };
    if mark == Mark::Point && separator != b';' {
        return Ok(mark);
    }
    let doubt = format!("line {line}: the {} in {}", mark.name(), quote(cell));
    if all_marked && separator != b',' {
        notes.push(format!("{doubt} is taken as decimal, as every number has one (see --decimal)"));
        return Ok(mark);
    }
    Err(format!("{doubt} may mark decimals or thousands; give --decimal point or --decimal comma"))
}
