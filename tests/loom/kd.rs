//! The queries of many points, whose tasks write interleaved rows of one table.

use writelight::{Backend, Context, KdTree, Memory, Plain};

use crate::support::{Leaking, Threads, Watched, model};

/// Watches only writes, since the reads of the searches would overflow loom's 16-bit clocks.
struct Writes(Watched);

impl Memory for Writes {
    type Allocator = Leaking;

    fn allocator(&self) -> Leaking {
        Leaking
    }

    fn write(&self, address: usize, bytes: usize) {
        self.0.write(address, bytes);
    }
}

/// One query for each way of sharing a table, as numbers.
fn answer(query: usize, context: impl Backend) -> Vec<usize> {
    // The search by leaves takes 256 points to a task, and the others far fewer.
    let len = if query == 0 { 300 } else { 70 };
    let points: Vec<[i16; 1]> = (0..len).map(|at| [at * 37 % len]).collect();
    let tree = KdTree::new_in(&points, context).unwrap();
    let ids = |found: &[writelight::Neighbor]| found.iter().map(|found| found.id).collect();
    match query {
        0 => ids(tree.all_nearest_k(1).unwrap().as_slice()),
        1 => ids(tree.within_table(&points, 1).unwrap().as_slice()),
        2 => ids(&tree.nearest_k_batch(&points, 1).unwrap().concat()),
        _ => tree.pairs_within(1).unwrap().into_iter().flat_map(<[usize; 2]>::from).collect(),
    }
}

#[test]
fn rows_of_a_table_are_written_by_one_task_each() {
    for query in 0..4 {
        let counter = Threads::at(0..0);
        let expected = answer(query, Context::new(Plain, &counter));
        assert!(counter.forks() > 0);
        for first in (0..counter.forks()).step_by(2) {
            let expected = expected.clone();
            model(1, move || {
                let (memory, threads) =
                    (Writes(Watched::new(20_000)), Threads::at(first..first + 2));
                assert_eq!(answer(query, Context::new(&memory, &threads)), expected);
            });
        }
    }
}
