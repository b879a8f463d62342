//! Growing the dynamic trees from empty: one item at a time, at two values of α, and in batches.

use writelight::{
    Alpha, Backend, DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree, Error,
};

use crate::support::meter::{Input, Meter, Row, row};
use crate::support::{doubling, workloads};

pub const ROWS: &[Row] = &[
    row!("interval insert", "writelight, α = 16", |i, c, m| intervals(i, c, m, Plan::Singly(16))),
    row!("interval insert", "writelight, α = 2", |i, c, m| intervals(i, c, m, Plan::Singly(2))),
    row!("interval insert", "in batches, α = 16", |i, c, m| intervals(i, c, m, Plan::Batches)),
    row!("priority insert", "writelight, α = 16", |i, c, m| priorities(i, c, m, Plan::Singly(16))),
    row!("priority insert", "writelight, α = 2", |i, c, m| priorities(i, c, m, Plan::Singly(2))),
    row!("priority insert", "in batches, α = 16", |i, c, m| priorities(i, c, m, Plan::Batches)),
    row!("range insert", "writelight, α = 16", |i, c, m| ranges(i, c, m, Plan::Singly(16))),
    row!("range insert", "writelight, α = 2", |i, c, m| ranges(i, c, m, Plan::Singly(2))),
    row!("range insert", "in batches, α = 16", |i, c, m| ranges(i, c, m, Plan::Batches)),
];

#[derive(Clone, Copy)]
enum Plan {
    /// At this α.
    Singly(usize),
    /// Each adds 4% to the tree.
    Batches,
}

macro_rules! job {
    ($name:ident, $tree:ident, $item:expr) => {
        fn $name(
            input: &Input,
            context: impl Backend,
            meter: &dyn Meter,
            plan: Plan,
        ) -> Result<(), Error> {
            let items: Vec<_> = input.unit_plane().into_iter().map($item).collect();
            let alpha = match plan {
                Plan::Singly(alpha) => Alpha::new(alpha)?,
                Plan::Batches => Alpha::default(),
            };
            let outcome = meter.measure(
                items.len(),
                || $tree::new_in(alpha, context),
                |mut tree| {
                    let insert = |run: &[_]| match plan {
                        Plan::Singly(_) => {
                            run.iter().cloned().try_for_each(|x| tree.insert(x).map(drop))
                        }
                        Plan::Batches => tree.insert_all(run).map(drop),
                    };
                    doubling::grow(&items, insert, || meter.lap()).map(|()| tree)
                },
            );
            // Only a batch of the whole input names a bad item by its place in the input.
            outcome
                .or_else(|error| $tree::new_in(alpha, context).insert_all(&items).and(Err(error)))
        }
    };
}

job!(intervals, DynamicIntervalTree, workloads::interval);
job!(priorities, DynamicPriorityTree, |[x, y]| (x, y));
job!(ranges, DynamicRangeTree, |[x, y]| (x, y));
