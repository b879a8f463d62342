//! The bulk updates share the array of a node's children, and that of a treap's nodes, among tasks.

use writelight::{Alpha, Context, DynamicRangeTree};

use crate::support::{Threads, Watched, model};

/// Gives each fork of a bulk insertion and of a bulk removal a thread in turn.
#[test]
fn bulk_updates_touch_disjoint_nodes() {
    let point = |at: u16| (at * 37 % 128, at * 11 % 128);
    let (old, new): (Vec<_>, Vec<_>) =
        ((0..128).map(point).collect(), (128..136).map(point).collect());
    let run = move |threads: &Threads, memory: &Watched| {
        let mut tree =
            DynamicRangeTree::new_in(Alpha::new(2).unwrap(), Context::new(memory, threads));
        tree.insert_all(&old).unwrap();
        let first = threads.forks();
        let handles = tree.insert_all(&new).unwrap();
        assert_eq!(tree.count(0..128, 0..128), 136);
        assert_eq!(tree.remove_all(&handles), 8);
        assert_eq!(tree.count(0..128, 0..128), 128);
        first..threads.forks()
    };
    let forks = std::sync::Arc::new(std::sync::Mutex::new(0..0));
    let (counted, sequential) = (forks.clone(), run.clone());
    model(0, move || {
        *counted.lock().unwrap() = sequential(&Threads::at(0..0), &Watched::new(30_000))
    });
    let forks = forks.lock().unwrap().clone();
    // Each update forks three times among the four leaves, and the others are in the treaps.
    assert!(forks.len() > 6, "{forks:?}");
    for first in forks.step_by(2) {
        let run = run.clone();
        model(1, move || _ = run(&Threads::at(first..first + 2), &Watched::new(30_000)));
    }
}
