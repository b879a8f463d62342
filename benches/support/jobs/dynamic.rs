//! Growing the dynamic trees one item at a time, at two values of α, and a tenth more in bulk.

use writelight::{
    Alpha, Backend, DynamicIntervalTree, DynamicPriorityTree, DynamicRangeTree, Error,
};

use crate::support::meter::{Input, Meter, Row, row};
use crate::support::workloads;

pub const ROWS: &[Row] = &[
    row!("interval insert", "writelight, α = 16", |i, c, m| intervals(i, c, m, Plan::Grow(16))),
    row!("interval insert", "writelight, α = 2", |i, c, m| intervals(i, c, m, Plan::Grow(2))),
    row!("priority insert", "writelight, α = 16", |i, c, m| priorities(i, c, m, Plan::Grow(16))),
    row!("priority insert", "writelight, α = 2", |i, c, m| priorities(i, c, m, Plan::Grow(2))),
    row!("range insert", "writelight, α = 16", |i, c, m| ranges(i, c, m, Plan::Grow(16))),
    row!("range insert", "writelight, α = 2", |i, c, m| ranges(i, c, m, Plan::Grow(2))),
    row!("interval batch", "writelight", |i, c, m| intervals(i, c, m, Plan::Bulk)),
    row!("interval batch", "one by one", |i, c, m| intervals(i, c, m, Plan::OneByOne)),
    row!("priority batch", "writelight", |i, c, m| priorities(i, c, m, Plan::Bulk)),
    row!("priority batch", "one by one", |i, c, m| priorities(i, c, m, Plan::OneByOne)),
    row!("range batch", "writelight", |i, c, m| ranges(i, c, m, Plan::Bulk)),
    row!("range batch", "one by one", |i, c, m| ranges(i, c, m, Plan::OneByOne)),
];

#[derive(Clone, Copy)]
enum Plan {
    /// Every item singly, from empty, at this α.
    Grow(usize),
    /// The last eleventh of the items at once, into a tree built from the others.
    Bulk,
    /// The same items singly.
    OneByOne,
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
            let (alpha, (old, new)) = match plan {
                Plan::Grow(alpha) => (Alpha::new(alpha)?, items.split_at(0)),
                _ => (Alpha::default(), items.split_at(items.len() - items.len() / 11)),
            };
            let filled = || {
                let mut tree = $tree::new_in(alpha, context);
                tree.insert_all(old).map(|_| tree)
            };
            let outcome = meter.measure(new.len(), filled, |tree| {
                let mut tree = tree?;
                match plan {
                    Plan::Bulk => drop(tree.insert_all(new)?),
                    _ => new.iter().cloned().try_for_each(|item| tree.insert(item).map(drop))?,
                }
                Ok(tree)
            });
            // Only a batch of the whole input names a bad item by its place in the input.
            outcome
                .or_else(|error| $tree::new_in(alpha, context).insert_all(&items).and(Err(error)))
        }
    };
}

job!(intervals, DynamicIntervalTree, workloads::interval);
job!(priorities, DynamicPriorityTree, |[x, y]| (x, y));
job!(ranges, DynamicRangeTree, |[x, y]| (x, y));
