//! The parallel tree against the sequential one, which only the crate can see.

use alloc::vec;
use alloc::vec::Vec;

use super::insert::{Levels, insert_all};
use super::tree::{ROOT, Tree};
use crate::primitives::random::{Permutation, hash};
use crate::{Context, Counting, Sequential};

/// The children of each node when the items are inserted one by one.
fn sequential_tree(keys: &[u64], seed: u64) -> Vec<Option<u32>> {
    let order = Permutation::new(keys.len(), seed);
    let key = |node: usize| (keys[order.get(node)], order.get(node));
    let mut children = vec![None; 2 * keys.len()];
    for node in 1..keys.len() {
        let mut slot = usize::from(key(node) > key(0));
        while let Some(child) = children[slot] {
            slot = 2 * child as usize + usize::from(key(node) > key(child as usize));
        }
        children[slot] = Some(node as u32);
    }
    children
}

#[test]
fn the_parallel_tree_is_the_sequential_tree() {
    for (seed, len) in (0..).zip((1..40).chain([127, 128, 129, 1000, 20_000])) {
        for distinct in [1, 2, u64::MAX] {
            let keys: Vec<u64> = (0..len).map(|index| hash(seed, index) % distinct).collect();
            let expected = sequential_tree(&keys, seed);
            // With one or two levels to a round, much is left to the final round.
            for incremental in [1, 2, Levels::new(keys.len()).incremental] {
                let tree = Tree::new(keys.len(), seed, Context::default()).unwrap();
                let levels = Levels { incremental, ..Levels::new(keys.len()) };
                assert!(insert_all(&tree, levels, &|a, b| keys[a] < keys[b]).unwrap());
                assert_eq!(tree.cell(ROOT).get(), Some(0));
                let children = (0..2 * len as u32).map(|slot| tree.cell(slot).get());
                assert!(children.eq(expected.iter().copied()), "{len} keys, {levels:?}");
            }
        }
    }
}

#[test]
fn input_made_for_the_seed_is_sorted_in_n_log_n() {
    let (len, seed) = (20_000, 5);
    let order = Permutation::new(len, seed);
    // The tree would be a path: from the start, or only once the initial round is over.
    for random_prefix in [0, len / 4] {
        let mut keys = vec![0; len];
        for node in 0..len {
            let key = if node < random_prefix { hash(0, node as u64) / 2 } else { 1 << 63 };
            keys[order.get(node)] = key + node as u64;
        }
        let memory = Counting::new();
        let context = Context::new(&memory, Sequential);
        let sorted = super::order(len, &|a, b| keys[a] < keys[b], seed, context).unwrap();
        assert!(memory.cost().work(1) < 100 * len as u64 * u64::from(len.ilog2()));
        let sorted: Vec<u64> = sorted.as_slice().iter().map(|&item| keys[item as usize]).collect();
        keys.sort_unstable();
        assert_eq!(sorted, keys);
    }
}
