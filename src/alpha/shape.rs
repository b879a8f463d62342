//! A tree's shape, for the tests of the paper's lemmas. It is not part of the stable interface.

use arrayvec::ArrayVec;

use super::node::MAX_LEVELS;
use super::{AlphaTree, Keyed};
use crate::Backend;

/// The label of one critical node.
///
/// Weights count entries, dummies included. Apart from the root, a node at level i is built with
/// 32αⁱ to 64αⁱ of them, and is rebuilt when they have doubled.
///
/// ```
/// use writelight::DynamicIntervalTree;
///
/// let mut tree = DynamicIntervalTree::new();
/// tree.insert_all(&(0..100).map(|start| start..start + 5).collect::<Vec<_>>())?;
/// let shape: Vec<_> = tree.critical_nodes().map(|node| (node.level, node.weight)).collect();
/// assert_eq!(shape, [(1, 100), (0, 50), (0, 50)]);
/// # Ok::<(), writelight::Error>(())
/// ```
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CriticalNode {
    /// The height in critical nodes; 0 for a leaf.
    pub level: usize,
    /// The present weight.
    pub weight: usize,
    /// The weight when the node was built, but for a root at least 32αⁱ.
    pub initial_weight: usize,
    /// The number of critical children, which one fewer secondary nodes divide.
    pub children: usize,
}

impl<T: Keyed, A, C: Backend> AlphaTree<T, A, C> {
    /// The critical nodes, each before its children. See [`CriticalNode`] for an example.
    #[doc(hidden)]
    pub fn critical_nodes(&self) -> impl core::iter::FusedIterator<Item = CriticalNode> {
        let (mut root, mut stack) = (self.root(), ArrayVec::<_, MAX_LEVELS>::new());
        let next = move || {
            let mut node = root.take();
            while node.is_none() {
                node = Iterator::next(stack.last_mut()?);
                if node.is_none() {
                    stack.pop();
                }
            }
            let node = node?;
            stack.push(node.children());
            Some(CriticalNode {
                level: node.level(),
                weight: node.node.sizes(node.context).weight as usize,
                initial_weight: node.node.label(node.context).initial_weight as usize,
                children: node.children().len(),
            })
        };
        core::iter::from_fn(next).fuse()
    }
}
