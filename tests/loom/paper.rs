//! The priority write, the semisort, and the paper's sort and triangulation.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::incremental::{PBatched, Side, Split, SplitRule};
use writelight::{
    Backend, Context, Delaunay, DelaunayStrategy, Error, Parallel, Plain, PriorityCell, SliceMut,
    SortStrategy, Sorter,
};

use crate::support::{Threads, model};

/// Models `body` once for each of its forks, giving threads to that fork and the `width - 1` next.
fn model_each_fork(preemptions: usize, width: usize, body: fn(&Threads)) {
    let forks = Arc::new(AtomicUsize::new(0));
    let count = forks.clone();
    model(0, move || {
        let threads = Threads::at(0..0);
        body(&threads);
        count.store(threads.forks(), Relaxed);
    });
    assert!(forks.load(Relaxed) > width, "the input is too small to fork");
    for fork in 0..forks.load(Relaxed) {
        model(preemptions, move || body(&Threads::at(fork..fork + width)));
    }
}

#[test]
fn the_least_of_three_priority_writes_wins() {
    model(3, || {
        let (cell, threads) = (PriorityCell::new(), Threads::at(0..2));
        let write = |value| cell.write(value, Plain);
        let (_, (least, tied)) =
            threads.join(|| write(7), || threads.join(|| write(2), || write(2)));
        assert_eq!(cell.get(), Some(2));
        assert!(least != tied, "exactly one of two equal writes is stored");
    });
}

/// A node's comparisons are with its ancestors, so the same comparisons mean the same tree.
fn comparisons(parallel: &Threads) -> Vec<(u8, u8)> {
    let (mut keys, made) = ([3u8, 0, 5, 1, 4, 2], std::sync::Mutex::new(Vec::new()));
    let compare = |a: &u8, b: &u8| {
        made.lock().unwrap().push((*a, *b));
        a.cmp(b)
    };
    let sorter = Sorter::new().strategy(SortStrategy::Incremental);
    sorter.sort_by_in(&mut keys, compare, Context::new(Plain, parallel));
    assert_eq!(keys, [0, 1, 2, 3, 4, 5]);
    let mut made = made.into_inner().unwrap();
    made.sort_unstable();
    made
}

#[test]
fn algorithm_1_builds_one_tree_under_every_schedule() {
    model_each_fork(2, 2, |threads| {
        assert_eq!(comparisons(threads), comparisons(&Threads::at(0..0)));
    });
}

/// It covers the table of spokes, and the links between triangles.
#[test]
fn algorithm_2_makes_one_mesh_under_every_schedule() {
    model_each_fork(2, 1, |threads| {
        let points = [[0, 0], [8, 0], [8, 8], [0, 8], [2, 3], [6, 4]];
        let builder = Delaunay::builder().strategy(DelaunayStrategy::Traced);
        let mesh = builder.build_in(&points, Context::new(Plain, threads)).unwrap();
        let mut triangles: Vec<[usize; 3]> = mesh.triangles().collect();
        triangles.iter_mut().for_each(|corners| corners.sort_unstable());
        triangles.sort_unstable();
        assert_eq!(triangles, [[0, 1, 4], [0, 3, 4], [1, 2, 5], [1, 4, 5], [2, 3, 5], [3, 4, 5]]);
    });
}

/// Leaves the root whole, so that all the arrivals of a round contend for one cursor.
struct Whole;

impl SplitRule for Whole {
    type Object = ();
    type Region = ();
    type Splitter = ();

    fn object(&self, _: usize) {}

    fn split<C: Backend>(
        &self,
        (): &(),
        _: SliceMut<'_, (), C>,
    ) -> Result<Option<Split<(), ()>>, Error> {
        Ok(None)
    }

    fn side(&self, (): &(), (): &()) -> Side {
        Side::Left
    }
}

#[test]
fn the_semisort_gives_each_arrival_a_place_of_its_own() {
    model_each_fork(2, 1, |threads| {
        let leaf = PBatched::new(4).build_in(&Whole, 8, (), Context::new(Plain, threads)).unwrap();
        let mut ids: Vec<usize> = leaf.ids().collect();
        ids.sort_unstable();
        assert!(ids.into_iter().eq(0..8));
    });
}
