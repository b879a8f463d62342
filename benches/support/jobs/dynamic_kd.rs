//! Inserting points one by one into the k-d trees that change.

use writelight::{Backend, DynamicKdTree, Error, KdForest};

use crate::support::meter::{Input, Meter, Row, row};

pub const ROWS: &[Row] = &[
    row!("k-d insert", "writelight, single tree", single_tree),
    row!("k-d insert", "writelight, forest", forest),
];

fn single_tree(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    meter.measure(
        input.points.len(),
        || DynamicKdTree::new_in(context),
        |mut tree| {
            input.points.iter().try_for_each(|&point| tree.insert(point).map(drop)).map(|()| tree)
        },
    )
}

fn forest(input: &Input, context: impl Backend, meter: &dyn Meter) -> Result<(), Error> {
    meter.measure(
        input.points.len(),
        || KdForest::new_in(context),
        |mut forest| {
            input
                .points
                .iter()
                .try_for_each(|&point| forest.insert(point).map(drop))
                .map(|()| forest)
        },
    )
}
