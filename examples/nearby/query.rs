//! From an index to the nearest rows.

use std::io::Write;

use writelight::{Error, GreatCircle, Mapped, MatrixKdTree, Neighbor};

use crate::Outcome;
use crate::options::Query;
use crate::rows::Rows;

/// An index up to this size is checked whole, which then takes no time that a person would notice.
const CHECKED: u64 = 256 << 20;

/// In kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

pub fn answer(query: &Query, out: &mut dyn Write) -> Outcome {
    let tree = open(query)?;
    let mut rows = Rows::open(&query.index)?;
    let found = match (rows.longitude, &query.point[..]) {
        (Some(0), &[east, north]) | (Some(1), &[north, east]) => {
            if north.abs() > 90.0 || east.abs() > 360.0 {
                let first = if rows.longitude == Some(0) { "longitude" } else { "latitude" };
                return Err(format!("that is not on the globe; give the {first} first").into());
            }
            let (point, globe) = ([east, north], GreatCircle::new(EARTH_RADIUS)?);
            tree.search(&point).metric(globe).within(query.within).nearest_k(query.count)
        }
        (_, point) => tree.search(point).within(query.within).nearest_k(query.count),
    };
    writeln!(out, "{:>14}  {:>8}  row", rows.longitude.map_or("distance", |_| "km"), "line")?;
    for Neighbor { id, distance, .. } in found {
        let (line, text) = rows.get(id)?;
        let is_plain = distance == 0.0 || (1e-3..1e7).contains(&distance);
        let distance = if is_plain { format!("{distance:.6}") } else { format!("{distance:.6e}") };
        writeln!(out, "{distance:>14}  {line:>8}  {text}")?;
    }
    Ok(())
}

fn open(query: &Query) -> Outcome<Mapped<MatrixKdTree<f64>>> {
    let name = query.index.display();
    // SAFETY: `build` replaces an index whole, and never writes to one.
    let tree =
        unsafe { MatrixKdTree::open(&query.index) }.map_err(|error| match error.refusal() {
            Some(Error::NotOurFile) => format!("{error}; make an index with `nearby build`"),
            _ => error.to_string(),
        })?;
    if tree.columns() != query.point.len() {
        return Err(
            format!("{name} has {} columns; give a coordinate for each", tree.columns()).into()
        );
    }
    if query.index.metadata()?.len() <= CHECKED {
        tree.verify().map_err(|error| format!("{name}: {error}; build it again"))?;
    }
    Ok(tree)
}
