//! α-labeling: a balanced tree whose updates write to few nodes (section 7.3 of the paper).
//!
//! A balanced binary tree keeps a weight on every node, so an update writes all along its path.
//! [`AlphaTree`] keeps weights, and an [`Augmentation`], only on its *critical* nodes: those whose
//! weight, when they were built, lay in a band 2αⁱ to 4αⁱ. The *secondary* nodes between them only
//! divide the keys. A path has O(log<sub>α</sub> n) critical nodes, and when the weight of one has
//! doubled, its subtree is rebuilt in perfect balance. The root is critical even if it is lighter than
//! its band, and then counts as having begun at 2αⁱ. Removal leaves a dummy, and the whole tree is
//! rebuilt when half of it is dummies.
//!
//! [`DynamicIntervalTree`](crate::DynamicIntervalTree),
//! [`DynamicPriorityTree`](crate::DynamicPriorityTree) and
//! [`DynamicRangeTree`](crate::DynamicRangeTree) are three augmentations of it. [`Augmentation`]
//! shows how to write another. With the `std` feature, only their bulk updates fork.
//!
//! The layout differs from the paper's in two ways, both for the sake of caches. A unit of weight is
//! 16 items, so a leaf is a bucket that insertions append to. And the secondary nodes below a
//! critical node are a sorted array, so a search passes O(log α) of them where the paper allows
//! 4α + 1, and no α makes the tree deep. The price is that a split shifts the array: see [`Alpha`].

mod augmentation;
mod batch;
mod build;
pub(crate) mod client;
mod entry;
mod flatten;
#[cfg(feature = "serde")]
mod form;
mod index;
mod inner;
mod label;
mod node;
mod order;
mod recovery;
mod shape;
mod tree;
mod view;
pub(crate) mod walk;

pub use augmentation::{Augmentation, Site};
pub use batch::Batch;
pub use entry::{Entry, Keyed};
pub use label::Alpha;
#[doc(hidden)]
pub use shape::CriticalNode;
pub use tree::AlphaTree;
pub use view::{NodeMut, NodeRef};

pub use crate::parts::store::Handle;
