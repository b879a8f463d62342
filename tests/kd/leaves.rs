//! What p-batching has built.

use writelight::incremental::Partition;

use crate::common::TestContext;

/// The region and the ids of each leaf, from the left.
pub fn leaves<S, G: Copy>(tree: &Partition<S, G, TestContext<'_>>) -> Vec<(G, Vec<usize>)> {
    match tree.split() {
        Some((_, children)) => children.iter().flat_map(leaves).collect(),
        None => {
            assert_eq!(tree.is_empty(), tree.ids().len() == 0);
            vec![(*tree.region().unwrap(), tree.ids().collect())]
        }
    }
}
