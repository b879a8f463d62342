//! From an index to the nearest rows.

use std::io::Write;

use writelight::{Error, KdTree, Neighbor};

use crate::Outcome;
use crate::options::Query;
use crate::rows::Rows;

/// An index up to this size is checked whole, which then takes no time that a person would notice.
const CHECKED: u64 = 256 << 20;

pub fn answer(query: &Query, out: &mut dyn Write) -> Outcome {
    let found = match query.point[..] {
        [x, y] => search(query, [x, y])?,
        _ => search(query, [0, 1, 2].map(|axis| query.point[axis]))?,
    };
    let mut rows = Rows::open(&query.index)?;
    writeln!(out, "{:>14}  {:>8}  row", "distance", "line")?;
    for Neighbor { id, distance, .. } in found {
        let (line, text) = rows.get(id)?;
        let is_plain = distance == 0.0 || (1e-3..1e7).contains(&distance);
        let distance = if is_plain { format!("{distance:.6}") } else { format!("{distance:.6e}") };
        writeln!(out, "{distance:>14}  {line:>8}  {text}")?;
    }
    Ok(())
}

fn search<const D: usize>(query: &Query, point: [f64; D]) -> Outcome<Vec<Neighbor<usize>>> {
    let name = query.index.display();
    // SAFETY: `build` replaces an index whole, and never writes to one.
    let tree =
        unsafe { KdTree::<f64, D>::open(&query.index) }.map_err(|error| match error.refusal() {
            Some(Error::OtherContents { .. }) => {
                format!("{error}; give one coordinate for each column")
            }
            Some(Error::NotOurFile) => format!("{error}; make an index with `nearby build`"),
            _ => error.to_string(),
        })?;
    if query.index.metadata()?.len() <= CHECKED {
        tree.verify().map_err(|error| format!("{name}: {error}; build it again"))?;
    }
    Ok(tree.search(&point).within(query.within).nearest_k(query.count))
}
