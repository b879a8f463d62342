//! k-d trees.
