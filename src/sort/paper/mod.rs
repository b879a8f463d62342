//! The paper's incremental sort (section 4).
//!
//! The items go into an unbalanced search tree in a random order. Each round of prefix doubling
//! traces its items to the tree's empty slots, by reads alone, and settles the few that share a
//! slot by Algorithm 1. It takes O(n log n) reads and O(n) writes in expectation, and O(log² n)
//! depth with high probability.

mod insert;
mod read_out;
#[cfg(all(test, not(loom)))]
mod tests;
mod tree;

use self::insert::Levels;
use self::tree::Tree;
use crate::{Array, Backend, Error};

/// The indices `0..len` in stable sorted order. `is_less` compares two items by index.
///
/// If it is inconsistent, the result is still a permutation, and takes O(n log n) work.
pub(super) fn order<C: Backend>(
    len: usize,
    is_less: &(impl Fn(usize, usize) -> bool + Sync),
    seed: u64,
    context: C,
) -> Result<Array<u32, C>, Error> {
    let tree = Tree::new(len, seed, context)?;
    if insert::insert_all(&tree, Levels::new(len), is_less)? {
        return read_out::in_order(&tree);
    }
    // The tree grew too high, and finishing it could take quadratic time.
    drop(tree);
    let mut order = Array::tabulate(len, context, |index| index as u32)?;
    super::stable(order.as_mut(), &|&a, &b| {
        is_less(b as usize, a as usize).cmp(&is_less(a as usize, b as usize))
    });
    Ok(order)
}
