//! Checking a static tree as it is built.

use writelight::{KdTree, Scalar};

use super::oracle::{Measured, assert_queries};
use crate::common::{Random, TestContext};

/// Builds a tree with the default options, which compiles none of the paper's rounds, and checks it.
pub fn assert_tree<'a, S: Scalar + Measured, const D: usize>(
    points: &[[S; D]],
    context: TestContext<'a>,
) -> KdTree<S, D, TestContext<'a>> {
    checked(KdTree::new_in(points, context).unwrap(), points)
}

/// Checks queries at some of a tree's points and at points mixed from several.
pub fn checked<'a, S: Scalar + Measured, const D: usize>(
    tree: KdTree<S, D, TestContext<'a>>,
    points: &[[S; D]],
) -> KdTree<S, D, TestContext<'a>> {
    let listed: Vec<(usize, [S; D])> = points.iter().copied().enumerate().collect();
    let mut random = Random::new(points.len() as u64);
    let mut any = || points.get(random.below(points.len())).copied().unwrap_or([S::zero(); D]);
    for k in [0, 1, 10, 33, 300] {
        let query = if k == 10 { any() } else { std::array::from_fn(|axis| any()[axis]) };
        assert_queries(&tree, &listed, &query, &any(), k);
    }
    tree
}
