//! Inserting points one by one into the k-d trees that change.

use writelight::{DynamicKdTree, KdForest, KdTree};

use crate::support::doubling;
use crate::support::meter::{Input, Meter, Row, row};

macro_rules! insertions {
    ($tree:ident) => {
        |input: &Input, context, meter: &dyn Meter| {
            // A single insertion cannot say which point of the input it refuses.
            KdTree::new(&input.points)?;
            let insert_all = |mut tree: $tree<_, 3, _>| {
                let insert = |run: &[_]| run.iter().try_for_each(|&p| tree.insert(p).map(drop));
                doubling::grow(&input.points, insert, || meter.lap()).map(|()| tree)
            };
            meter.measure(input.points.len(), || $tree::new_in(context), insert_all)
        }
    };
}

pub const ROWS: &[Row] = &[
    row!("k-d insert", "writelight, single tree", insertions!(DynamicKdTree)),
    row!("k-d insert", "writelight, forest", insertions!(KdForest)),
];
