//! What the trees are made of, beside [`alpha`](crate::alpha).

pub(crate) mod bulk;
pub(crate) mod keys;
pub(crate) mod post_sorted;
pub(crate) mod records;
pub(crate) mod store;
pub(crate) mod treap;
