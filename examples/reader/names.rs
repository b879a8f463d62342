//! Recognises coordinates by their names.

use super::rows::Row;

/// What the axes are called, east first, in each system of coordinates. Altitude is left out of
/// the first because it is not in degrees.
const SYSTEMS: [[&[&str]; 3]; 3] = [
    [
        &["lng", "lon", "long", "longitude", "longitud", "länge", "längengrad", "経度", "经度"],
        &["lat", "latitude", "latitud", "breite", "breitengrad", "緯度", "纬度"],
        &[],
    ],
    [&["x", "xcoord"], &["y", "ycoord"], &["z", "zcoord"]],
    [&["easting", "east"], &["northing", "north"], &["elevation", "height", "z"]],
];

/// The lower-case words of a name, without a unit in brackets: `startLat (deg)` has two.
fn words(name: &str) -> Vec<String> {
    let name = name.split(['(', '[']).find(|part| !part.is_empty()).unwrap_or_default();
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars() {
        if last.is_lowercase() && (c.is_uppercase() || c.is_ascii_digit()) {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        last = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The other words of `name`, if one of its words is among `aliases`.
fn qualifier(name: &str, aliases: &[&str]) -> Option<Vec<String>> {
    let mut words = words(name);
    words.remove(words.iter().position(|word| aliases.contains(&word.as_str()))?);
    Some(words)
}

/// The sets of columns whose names differ only in the axis, the plainest names first.
pub fn coordinate_sets(header: &Row) -> Vec<Vec<usize>> {
    let mut sets = Vec::new();
    for [east, north, up] in SYSTEMS {
        for (x, name) in header.cells().enumerate() {
            let Some(rest) = qualifier(name, east) else { continue };
            let find = |axis: &[&str]| {
                header.cells().position(|name| qualifier(name, axis).as_ref() == Some(&rest))
            };
            if let Some(y) = find(north) {
                sets.push((rest.len(), [x, y].into_iter().chain(find(up)).collect()));
            }
        }
    }
    sets.sort_by_key(|&(words, _)| words);
    sets.into_iter().map(|(_, set)| set).collect()
}

pub fn is_axis(name: &str) -> bool {
    SYSTEMS.as_flattened().iter().any(|axis| qualifier(name, axis).is_some_and(|x| x.is_empty()))
}

pub fn is_longitude(name: &str) -> bool {
    qualifier(name, SYSTEMS[0][0]).is_some()
}

pub fn is_latitude(name: &str) -> bool {
    qualifier(name, SYSTEMS[0][1]).is_some()
}

/// Whether the name is that of a column which numbers or identifies the rows.
pub fn is_label(name: &str) -> bool {
    name.is_empty() || qualifier(name, &["id", "fid", "index", "no", "nr", "row", "code"]).is_some()
}

pub fn is_unit(cell: &str) -> bool {
    const UNITS: [&str; 13] = [
        "deg", "degree", "degrees", "m", "km", "cm", "mm", "ft", "feet", "metres", "meters", "px",
        "µm",
    ];
    !cell.contains(|c: char| c.is_numeric())
        && (cell.starts_with(['°', '(', '[']) || qualifier(cell, &UNITS).is_some())
}

pub fn is_total(cell: &str) -> bool {
    const TOTALS: [&str; 7] = ["total", "totals", "sum", "summe", "gesamt", "average", "mean"];
    qualifier(cell, &TOTALS).is_some_and(|rest| rest.is_empty() || rest == ["grand"])
}

/// Whether the user's `wanted` names this column.
pub fn matches(name: &str, wanted: &str) -> bool {
    name.trim_start_matches(['#', ' ']).to_lowercase() == wanted.to_lowercase() || name == wanted
}
